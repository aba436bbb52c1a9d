// A resident asks for news of a report, gets it, and stops it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, assertAccessible, open, press, shot, type } from "./browser.js";
import { emailTo, read } from "./inbox.js";
import { manage } from "./maps.js";

const ADDRESS = "noor@example.org";

test("a resident confirms an address, hears of an update and unsubscribes, without JavaScript", async (t) => {
  const form = await open(t, "/open311/report?step=2&service_code=graffiti&address_string=Tanner+Lane+underpass", { javaScript: false, viewport: PHONE });
  await type(form, "Describe the problem", "Paint on the tiles.");
  await press(form, "Yes, by email");
  await press(form, "Send the report");
  await form.getByRole("link", { name: /so that we can send you news/ }).waitFor();
  await assertAccessible(form);
  await type(form, "Email address", ADDRESS);
  await shot(form, "report-notify");
  await press(form, "Send the report");

  const page = await read(t, await emailTo(ADDRESS, /^Confirm/), "email-invitation");
  await press(page, "Confirm this address");
  await page.getByRole("heading", { name: "Do you want these messages?" }).waitFor();
  await assertAccessible(page);
  await shot(page, "consent-ask");
  await press(page, "Yes, send me messages");
  await page.getByRole("heading", { name: "You get these messages" }).waitFor();

  const [id] = /\d+/.exec((await emailTo(ADDRESS, /^We have your report/)).subject);
  const note = "The tiles have been cleaned.\nWe will add a coat that resists paint next month.";
  await manage("issues", "POST", `issues/${id}/operations/change-status/execute`, { status: "fixed", note, public: true });
  const update = await read(t, await emailTo(ADDRESS, /Fixed$/), "email-update");
  assert.match(await update.locator("body").innerText(), /tiles have been cleaned[^]*Tanner Lane underpass/);
  await press(update, "Unsubscribe");
  await press(update, "Stop these messages");
  await update.getByRole("heading", { name: "You do not get these messages" }).waitFor();
  await assertAccessible(update);
  await shot(await open(t, "/local/notices"), "tray");
});
