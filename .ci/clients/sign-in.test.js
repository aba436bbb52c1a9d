// Signs in through a real OpenID provider, on a server of its own.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { env } from "node:process";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import Provider from "oidc-provider";
import { assertAccessible, open, press, shot, type } from "./browser.js";
import { useLoopbackMap } from "./maps.js";
import { arrived, button, link, submit } from "./staff.js";

const SECRET = "a secret/of+the client";
const PEOPLE = {
  ines: { name: "Ines Varga", roles: ["Streets"] },
  tam: { name: "Tam Okoro", groups: ["Chiefs"] },
  sam: { name: "Sam Oru" },
};

// Another host than the product's, so that the browser treats it as another site.
let provide;
const listener = createServer((request, response) => provide(request, response)).listen(0, "127.0.0.1");
await once(listener, "listening");
const issuer = `http://localhost:${listener.address().port}`;

const binary = join(env.CIVICLINE_BINARIES, "civicline");
const data = mkdtempSync(join(tmpdir(), "civicline-"));
const flags = ["--oidc-issuer", issuer, "--oidc-client-id", "civicline", "--staff-contact", "the IT desk"];
const server = spawn(binary, ["serve", "--demo", "--no-history", "--data", data, "--port", "0", ...flags], {
  env: { ...env, OIDC_CLIENT_SECRET: SECRET },
});
let logs = "";
server.stderr.on("data", (text) => (logs += text));
const root = (await once(createInterface({ input: server.stdout }), "line"))[0].split(" ").at(-1);
after(async () => {
  listener.close().closeAllConnections();
  server.kill();
  await once(server, "exit");
  rmSync(data, { recursive: true });
});
await useLoopbackMap(root);

const grant = (line) => execFileSync(binary, ["staff", "grant", "--data", data, ...line.split(" ")], { stdio: "pipe" });
grant("--service issues --level editor --claim roles=Streets");
grant("--service issues --level administrator --claim groups=Chiefs");
grant("--service repairs --level administrator --claim groups=Chiefs");

/** Starts the provider again, with a signing key that it has not had before. */
function rotateKey() {
  const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });
  provide = new Provider(issuer, {
    clients: [{ client_id: "civicline", client_secret: SECRET, redirect_uris: [`${root}/auth/callback`] }],
    jwks: { keys: [{ ...key, kid: randomUUID() }] },
    pkce: { required: () => true },
    conformIdTokenClaims: false,
    claims: { openid: ["sub"], profile: ["name", "roles", "groups"], email: ["email"] },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...PEOPLE[sub] }) }),
  }).callback();
}

/** Each sign-in has a new key, so all but the first also show that a rotation is followed. */
async function signIn(t, login, path = "") {
  rotateKey();
  const page = await open(t, `/console${path}`, { root });
  // The provider's own pages name a font host.
  await page.route(/fonts\.googleapis/, (route) => route.abort());
  await arrived(page, "Sign in");
  await assertAccessible(page);
  await shot(page, "sign-in");
  await press(page, "Sign in with your work account");
  await page.locator("[name=login]").fill(login);
  await page.locator("[name=password]").fill("any");
  await page.keyboard.press("Enter");
  const callback = page.waitForRequest(/\/auth\/callback/);
  await button(page, "Continue").click();
  await button(page, "Sign out").waitFor();
  return { page, callback: (await callback).url() };
}

test("a person signs in, works, and signs out", async (t) => {
  const { page, callback } = await signIn(t, "ines", "#/manage/issues/issues/1001");
  await arrived(page, "Issue 1001");
  assert.equal(await page.evaluate(() => document.cookie), "");
  await press(page, "More actions");
  await press(page, "Hide from the public");
  await submit(page, "Yes, hide from the public");
  await press(page, "More actions");
  await link(page, "Stop hiding it").waitFor();
  assert.equal(await link(page, "Settings").count(), 0);

  const { value } = (await page.context().cookies()).find(({ name }) => name === "__Host-civicline");
  const status = async () => (await fetch(`${root}/manage/issues`, { headers: { cookie: `__Host-civicline=${value}` } })).status;
  assert.equal(await status(), 200);
  await press(page, "Sign out");
  await arrived(page, "Sign in");
  assert.equal(await status(), 401);

  // Somebody who finds the callback in the browser's history gets no session from it.
  assert.equal((await page.goto(callback)).status(), 400);
  await assertAccessible(page);
  await shot(page, "sign-in-refused");
  assert.ok(logs.includes("signed in") && !logs.includes(SECRET) && !logs.includes(value));
});

test("somebody without a right is told whom to ask, and an administrator gives them one", async (t) => {
  const { page: newcomer } = await signIn(t, "sam");
  await arrived(newcomer, "You have no access yet");
  await newcomer.getByText("Ask the IT desk").waitFor();
  await assertAccessible(newcomer);
  await shot(newcomer, "no-access");

  const { page } = await signIn(t, "tam", "#/manage/repairs/rights");
  await press(page, "Create");
  await type(page, /^Person/, await newcomer.locator("code").innerText());
  await press(page, /^viewer$/i);
  await shot(page, "grant");
  await submit(page, "Create");
  await arrived(page, "Right");
  await newcomer.reload();
  await arrived(newcomer, "Housing repairs");
});

test("an administrator sees a record's trail, and answers a data request", async (t) => {
  const body = new URLSearchParams({
    api_key: "demo-issues-client",
    service_code: "general",
    address_string: "4 Quillon Walk",
    email: "wren@example.org",
    description: "A sofa is on the path. Write to wren@example.org",
  });
  assert.ok((await fetch(`${root}/open311/v2/requests.json`, { method: "POST", body })).ok);
  const { page } = await signIn(t, "tam", "#/manage/issues/issues/1001");
  await page.locator(".timeline li").filter({ hasText: "Ines Varga" }).filter({ hasText: "Hide" }).waitFor();
  await assertAccessible(page);
  await shot(page, "record-trail");

  await press(page, "Administration");
  await press(page, "Data requests");
  await press(page, "Create");
  await type(page, /^Contact/, "wren@example.org");
  await submit(page, "Create");
  await arrived(page, "Data request 2");
  await page.getByText("Write to wren@example.org").first().waitFor();
  await assertAccessible(page);
  await shot(page, "data-request");
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Export (JSONL)")]);
  assert.equal(download.suggestedFilename(), "data-request.jsonl");
  await press(page, "Erase what was found");
  await submit(page, "Yes, erase what was found");
  await page.getByText("Write to […]").first().waitFor();

  await press(page, "Retention");
  await press(page, "Preview");
  await type(page, /^Days/, "1");
  await submit(page, "Preview");
  await link(page, "Switch on as previewed").waitFor();
  await shot(page, "retention");
});

test("a page of another site cannot use the session", async (t) => {
  const { page } = await signIn(t, "ines");
  await page.goto(`${issuer}/.well-known/openid-configuration`);
  const outcome = await page.evaluate(async (root) => {
    const issue = `${root}/manage/issues/issues/1002`;
    await fetch(`${issue}/operations/hide/execute`, { method: "POST", credentials: "include", mode: "no-cors" });
    return fetch(issue, { credentials: "include" }).then(() => "read", () => "refused");
  }, root);
  assert.equal(outcome, "refused");
  assert.equal((await fetch(`${root}/open311/v2/requests/1002.json`)).status, 200);
});
