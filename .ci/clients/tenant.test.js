// A tenant reports a repair on a phone, without JavaScript, and then moves and cancels its visit.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, assertAccessible, open, press, shot, type } from "./browser.js";
import { emailTo, read } from "./inbox.js";
import { manage } from "./maps.js";

const ADDRESS = "imre@example.org";
const SLOT = /\d+:\d+ [ap]m to /;

await manage("repairs", "PATCH", "settings", { pagesPerMinute: 1000 });

async function look(page, heading, picture) {
  await page.getByRole("heading", { name: heading, level: 1 }).waitFor();
  await assertAccessible(page);
  await shot(page, `tenant-${picture}`);
}

async function choose(page, answer) {
  await press(page, answer);
  await press(page, "Continue");
}

/** Chooses one of the times on offer, and returns its words. */
async function chooseTime(page, index) {
  const time = (await page.locator("label").filter({ hasText: SLOT }).nth(index).innerText()).trim();
  await press(page, time);
  return time;
}

test("a danger leads to a number to ring, and can be taken back", async (t) => {
  const page = await open(t, "/repairs", { javaScript: false, viewport: PHONE });
  await look(page, "Is any of these happening?", "dangers");
  await choose(page, /I can smell gas/);
  await look(page, "This needs a phone call", "gas");
  assert.equal(await page.getByRole("link", { name: /Call/ }).getAttribute("href"), "tel:0800111999");
  await press(page, "Back");
  await choose(page, "None of these");
  await press(page, "Continue");
  await page.getByRole("link", { name: /Enter a whole postcode/ }).waitFor();
  await look(page, "What is your postcode?", "postcode");
});

test("a tenant books, moves and cancels a visit", async (t) => {
  const page = await open(t, "/repairs", { javaScript: false, viewport: PHONE });
  await choose(page, "None of these");
  await type(page, "What is your postcode?", "n168re");
  await page.keyboard.press("Enter");
  await look(page, "What is your address?", "address");
  await choose(page, "10 Tallow Yard");
  await look(page, "What needs repairing?", "question");
  await choose(page, "A light bulb");
  await look(page, "What to do next", "advice");
  await press(page, "Back");
  await choose(page, "A tap, sink or pipe");
  await choose(page, "A tap is dripping");
  await look(page, "Tell us about the problem", "details");
  await type(page, "What is wrong?", "The cold tap in the kitchen drips all night.");
  await page.getByLabel(/Photo/).setInputFiles({ name: "tap.png", mimeType: "image/png", buffer: await page.screenshot({ caret: "initial" }) });
  await choose(page, "Yes");
  await look(page, "How can we reach you?", "contact");
  await type(page, "Your name", "Imre Fell");
  await type(page, "Phone number", "07700 900321");
  await type(page, /Email address/, ADDRESS);
  await choose(page, "Yes, by email");
  await look(page, "When can we visit?", "slots");
  const first = await chooseTime(page, 0);
  await press(page, "Continue");
  await press(page, "Change: Your name");
  await type(page, "Your name", "Imre Fellowes");
  await press(page, "Continue");
  await look(page, "Check your answers", "check");
  assert.match(await page.locator("dl").innerText(), /10 Tallow Yard[^]*drips all night[^]*added a photo[^]*Imre Fellowes/);
  await press(page, "Send my repair");
  await look(page, "We have your repair", "sent");
  await page.getByText(first).waitFor();

  const consent = await read(t, await emailTo(ADDRESS, /^Confirm/), "tenant-email-invitation");
  await press(consent, "Confirm this address");
  await press(consent, "Yes, send me messages");
  const email = await read(t, await emailTo(ADDRESS, /^We have your repair/), "tenant-email");
  await page.goto(await email.getByRole("link", { name: /move or cancel/ }).getAttribute("href"));
  await look(page, "Your repair", "repair");
  await press(page, "Move this visit");
  await press(page, "Show later times");
  const later = await chooseTime(page, 14);
  await look(page, "When can we visit?", "move");
  await press(page, "Book this time");
  await page.getByRole("heading", { name: later }).waitFor();
  assert.ok((await emailTo(ADDRESS, /is booked$/)).text.includes(later));

  await press(page, "Cancel this visit");
  await look(page, "Do you want to cancel this visit?", "cancel");
  await press(page, "Yes, cancel the visit");
  await look(page, "Your visit is cancelled", "cancelled");
  await page.getByRole("link", { name: "Book a visit" }).waitFor();
  await emailTo(ADDRESS, /is cancelled$/);
});
