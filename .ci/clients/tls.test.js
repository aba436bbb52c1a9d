// A real function reaches its store over TLS, and only when the certificate is right.
import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:https";
import { tmpdir } from "node:os";
import { env } from "node:process";
import { text } from "node:stream/consumers";
import { after, test } from "node:test";
import { ask, certify } from "../../bench/relays.js";
import { Instance, event } from "../../bench/runtime.js";

const folder = mkdtempSync(`${tmpdir()}/tls-`);
after(() => rmSync(folder, { recursive: true }));
const { key, cert } = await certify(folder);
const trust = { AWS_CA_BUNDLE: `${folder}/ca.pem` };

/** Makes one search. Each of `mishaps` answers one of the first calls to the store, in place of the engine. */
async function search(t, { host = "127.0.0.1", environment = trust, mishaps = [], options } = {}) {
  const calls = [];
  const server = createServer({ key, cert, ...options }, async (request, response) => {
    const body = await text(request);
    calls.push(JSON.parse(body));
    if (mishaps.length > 0) return mishaps.shift()(response);
    response.end(await ask(env.CIVICLINE_STORE, request.headers["x-amz-target"].split(".")[1], body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const endpoint = `https://${host}:${server.address().port}`;
  const instance = await Instance.of([`${env.CIVICLINE_BINARIES}/offender-search`], { AWS_ENDPOINT_URL_DYNAMODB: endpoint, ...environment });
  t.after(() => instance.stop().then(() => server.close().closeAllConnections()));
  const query = JSON.stringify({ jurisdictions: ["DC"], firstName: "orr", lastName: "ofictional" });
  const { body } = await instance.invoke(event("POST /nsopw-api/v1.0/query", "demo-registry-client", query));
  return { isFound: body.includes("DEMO-1"), calls };
}

test("a store is reached with any usual curve, and with TLS 1.2", async (t) => {
  for (const options of [{ ecdhCurve: "X25519" }, { ecdhCurve: "P-256" }, { ecdhCurve: "P-384" }, { maxVersion: "TLSv1.2" }]) {
    assert.ok((await search(t, { options })).isFound, JSON.stringify(options));
  }
});

test("nothing is sent to a store with an unknown authority, or another's name", async (t) => {
  for (const wrong of [{ environment: {} }, { host: "localhost" }]) {
    assert.deepEqual(await search(t, wrong), { isFound: false, calls: [] });
  }
});

test("a dropped call and a server's error are each tried again", async (t) => {
  const mishaps = [(response) => response.destroy(), (response) => response.writeHead(503).end("{}")];
  const { isFound, calls } = await search(t, { mishaps });
  assert.ok(isFound);
  assert.deepEqual(calls.slice(0, 3), [calls[0], calls[0], calls[0]]);
});
