// What the console's tests share. Other tests use the same server, so each makes its own records.
import assert from "node:assert/strict";
import { randomInt } from "node:crypto";
import { open, url } from "./browser.js";
import "./maps.js";

export const keyOf = (service) => `demo-${service}-staff`;
export const unique = (prefix) => `${prefix}${randomInt(1e7, 1e8)}`;

async function call(key, method, path, body) {
  const isForm = body instanceof FormData;
  const headers = { "x-api-key": key, ...(!isForm && { "content-type": "application/json" }) };
  const response = await fetch(url + path, { method, headers, body: isForm ? body : JSON.stringify(body) });
  const text = await response.text();
  assert.ok(response.ok, `${method} ${path}: ${text}`);
  return text && JSON.parse(text);
}

export const manage = (method, path, body) => call(keyOf(path.split("/")[0]), method, `/manage/${path}`, body);

export async function newProperty(fields) {
  const property = { propertyReference: unique("P"), address: "1 Quillon Walk", postcode: "ZE9 9ZZ", ...fields };
  await manage("POST", "repairs/properties", property);
  return `repairs/properties/${property.propertyReference}`;
}

export async function newIssue(fields) {
  const form = new FormData();
  const all = { api_key: "demo-issues-client", service_code: "general", address_string: "4 Quillon Walk", ...fields };
  for (const [name, value] of Object.entries(all)) form.set(name, value);
  const [{ service_request_id: id }] = await call(all.api_key, "POST", "/open311/v2/requests.json", form);
  return `issues/issues/${id}`;
}

export async function newRepair() {
  const propertyReference = (await newProperty()).split("/").pop();
  return call("demo-repairs-client", "POST", "/v1/repairs", {
    propertyReference,
    problemDescription: "The tap drips",
    priority: "N",
    contact: { name: "Wren Halloway", telephoneNumber: "07700 900123" },
    workOrders: [{ sorCode: "20060020" }, { sorCode: "20110010" }],
  });
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const link = (page, name) => page.getByRole("link", { name, exact: true });
export const box = (scope, name) => scope.getByLabel(name, { exact: true });
export const group = (scope, name) => scope.getByRole("group", { name, exact: true });
export const alerted = (page, text) => page.getByRole("alert").filter({ hasText: text }).waitFor();
export const valueOf = (page, term) => page.locator(`dt:text-is("${term}") + dd`);
export const arrived = (page, title) => page.locator("h1:focus").filter({ hasText: title }).waitFor();

export const badge = (page, text) => page.locator(".standing .tag").getByText(text, { exact: true }).waitFor();

export async function signIn(page, key) {
  await box(page, "Staff key").fill(key);
  await page.keyboard.press("Enter");
}

/** Follows a deep link, which leads through the sign-in page. */
export async function consoleAt(t, path, prepare) {
  const page = await open(t, `/console#/manage/${path}`);
  await prepare?.(page);
  await signIn(page, keyOf(path.split(/[/#]/)[0]));
  await button(page, "Sign out").waitFor();
  return page;
}

export async function submit(page, name) {
  const [request] = await Promise.all([
    page.waitForRequest((each) => each.method() !== "GET"),
    button(page, name).click(),
  ]);
  return request;
}
