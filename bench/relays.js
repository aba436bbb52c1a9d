// What can stand between a function and the engine: TLS, a delay, or a count of what is read.
import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import http from "node:http";
import net from "node:net";
import { text } from "node:stream/consumers";
import tls from "node:tls";
import { run } from "./stack.js";

/** @type {(server: net.Server, scheme?: string) => Promise<string>} */
async function listen(server, scheme = "http") {
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `${scheme}://127.0.0.1:${/** @type {net.AddressInfo} */ (server.address()).port}`;
}

/** @type {(engine: string, pass: (send: () => void) => void) => (caller: net.Socket) => void} */
const relay = (engine, pass) => (caller) => {
  const store = net.connect({ host: "127.0.0.1", port: Number(new URL(engine).port), noDelay: true });
  caller.setNoDelay().on("data", (bytes) => pass(() => store.write(bytes)));
  store.pipe(caller);
  for (const socket of [caller, store]) socket.on("error", () => {}).on("close", () => [caller, store].map((end) => end.destroy()));
};

/** @type {(engine: string, ms: number) => Promise<string>} */
export const delayed = (engine, ms) => listen(net.createServer(relay(engine, (send) => setTimeout(send, ms))));

/**
 * Makes an RSA authority, in `ca.pem`, and its certificate for 127.0.0.1.
 * @param {string} folder
 */
export async function certify(folder) {
  const make = ["req", "-x509", "-newkey", "rsa:2048", "-nodes"];
  await run("openssl", [...make, "-subj", "/CN=bench", "-keyout", "ca.key", "-out", "ca.pem"], { cwd: folder });
  const leaf = ["-subj", "/CN=engine", "-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:FALSE"];
  await run("openssl", [...make, ...leaf, "-CA", "ca.pem", "-CAkey", "ca.key", "-keyout", "key", "-out", "cert"], { cwd: folder });
  const [ca, key, cert] = await Promise.all(["ca.pem", "key", "cert"].map((name) => readFile(`${folder}/${name}`, "utf8")));
  return { ca, key, cert };
}

/**
 * Each function trusts what it would on Lambda, and this relay's own RSA authority as well.
 * @param {string} engine
 * @param {string} folder
 */
export async function secured(engine, folder) {
  const { ca, key, cert } = await certify(folder);
  await writeFile(`${folder}/all.pem`, [ca, ...tls.rootCertificates].join("\n"));
  await writeFile(`${folder}/few.pem`, [ca, ...tls.rootCertificates.slice(0, 5)].join("\n"));
  return {
    // Node's own choice can be P-384, and then its arithmetic is what is measured.
    url: await listen(tls.createServer({ key, cert, ecdhCurve: "X25519" }, relay(engine, (send) => send())), "https"),
    trust: { AWS_CA_BUNDLE: `${folder}/few.pem`, SSL_CERT_FILE: `${folder}/all.pem`, NODE_EXTRA_CA_CERTS: `${folder}/ca.pem` },
  };
}

/** @type {(engine: string, operation: string, body: string) => Promise<string>} */
export async function ask(engine, operation, body) {
  const authorization = "AWS4-HMAC-SHA256 Credential=local/20260101/us-east-1/dynamodb/aws4_request, SignedHeaders=host, Signature=0";
  const headers = {
    authorization,
    "content-type": "application/x-amz-json-1.0",
    "x-amz-date": "20260101T000000Z",
    "x-amz-target": `DynamoDB_20120810.${operation}`,
  };
  const [reply] = await once(http.request(engine, { method: "POST", headers }).end(body), "response");
  if (reply.statusCode !== 200) throw new Error(await text(reply));
  return text(reply);
}

/** @param {string} engine */
export async function metered(engine) {
  const meter = { url: "", items: 0 };
  const server = http.createServer(async (request, response) => {
    const reply = await ask(engine, String(request.headers["x-amz-target"]).split(".")[1], await text(request));
    const { ScannedCount, Responses = {}, Item } = JSON.parse(reply);
    meter.items += ScannedCount ?? Object.values(Responses).flat().length + Number(Boolean(Item));
    response.end(reply);
  });
  meter.url = await listen(server);
  return meter;
}
