// A generic hypermedia client, told only the URL of a service's index.
import assert from "node:assert/strict";
import { env } from "node:process";
import { test } from "node:test";
import { Client, bearerAuth } from "ketting";

function index(service) {
  const client = new Client(`${env.CIVICLINE_URL}/manage/${service}`);
  client.use(bearerAuth(`demo-${service}-staff`));
  return client.go();
}

test("follows links down to a record and up again", async () => {
  const offender = await index("registry").follow("jurisdictions").follow("item").follow("offenders").follow("item");
  assert.equal((await offender.get()).data.jurisdictionId, "DC");
  assert.equal((await (await offender.follow("type")).get()).data.title, "offender");
  assert.equal((await (await offender.follow("up").follow("up")).get()).data.id, "DC");
});

test("pages through a search", async () => {
  let page = await index("repairs").follow("properties").follow("search", { postcode: "n16 8re", _num: 3 });
  const sizes = [(await page.followAll("item")).length];
  while ((await page.get()).links.has("next")) {
    page = await page.follow("next");
    sizes.push((await page.followAll("item")).length);
  }
  assert.deepEqual(sizes, [3, 1]);
});

test("creates, updates and deletes", async () => {
  const codes = await index("repairs").follow("sor-codes");
  const code = await codes.postFollow({ data: { sorCode: "K 1/2", description: "Oil a hinge", supplierReference: "S" } });

  const state = await code.get();
  // Not put(state): Ketting 8 would send the GET's Content-Length with the new body.
  await code.put({ data: { ...state.data, duration: 5 }, headers: { "If-Match": state.headers.get("ETag") } });
  await code.patch({ data: { description: "Oil two hinges" } });
  const { data } = await code.refresh();
  assert.deepEqual([data.sorCode, data.description, data.duration], ["K 1/2", "Oil two hinges", 5]);

  await code.delete();
  await assert.rejects(code.refresh(), { status: 404 });
});
