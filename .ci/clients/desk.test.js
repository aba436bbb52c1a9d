// A ticket goes from the centre to a member's phone, and its answer on to the excavator.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, assertAccessible, open, press, shot, type } from "./browser.js";
import { emailTo, read } from "./inbox.js";
import { manage } from "./maps.js";

const [MEMBER, EXCAVATOR] = ["locates@fenwater.example", "dee@spadeworks.example"];
const inHours = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString();

const ticket = (number, address, east, change = {}) => ({
  header: { ticketNumber: number, ticketVersion: 1, standardType: "Normal" },
  workSite: { fullAddress: address, place: "Alderbrook", intersection: "Heron Street" },
  geometry: { workSiteArea: [`POLYGON((${east} 33.99,${east + 0.0006} 33.99,${east + 0.0005} 33.9904,${east} 33.9904,${east} 33.99))`] },
  markingInformation: { markingInstructions: "The front yard, from the meter to the porch.", isWhiteLined: true },
  project: { workType: "Planting trees" },
  timeline: { createdOn: inHours(-50), legalOn: inHours(-1), responseDue: inHours(20), expiresOn: inHours(500) },
  excavator: { name: "Spadeworks", phoneNumber: "770-555-0150", contactList: [{ name: "Dee Spade", email: EXCAVATOR }] },
  memberList: [{ memberId: "FEN01", memberName: "Fen Water", facilityTypeList: [{ typeName: "Water" }, { typeName: "Sewer" }] }],
  ...change,
});

async function look(page, heading, picture) {
  await page.getByRole("heading", { name: heading }).first().waitFor();
  await page.waitForLoadState("networkidle");
  await assertAccessible(page);
  await shot(page, picture);
}

await manage("locate", "POST", "members", { code: "FEN01", name: "Fen Water", ticketEmail: MEMBER, damagePhone: "770-555-0166" });

test("a ticket is answered on a phone, the excavator may dig, and a re-mark stops the work", async (t) => {
  await manage("locate", "POST", "tickets", ticket("FEN-1", "14 Reed Lane", -84.17));
  const phone = await read(t, await emailTo(MEMBER, /^New ticket FEN-1/), "email-ticket");
  await phone.setViewportSize(PHONE);
  await press(phone, "See the map and answer");
  await look(phone, "Sign in", "desk-sign-in");
  await type(phone, "Your utility's key", "demo-locate-client");
  await phone.keyboard.press("Enter");
  await phone.locator(".leaflet-overlay-pane path").waitFor();
  await look(phone, "14 Reed Lane", "desk-ticket");
  await press(phone, /\(MARKED\)/);
  await type(phone, /Note for the excavator/, "Blue flags. The service is shallow near the porch.");
  await phone.getByLabel(/Photos or PDFs/).setInputFiles({ name: "marks.png", mimeType: "image/png", buffer: await phone.screenshot({ caret: "initial" }) });
  await press(phone, "Send the answer");
  await phone.getByText("Your answer has been recorded").waitFor();

  const status = await read(t, await emailTo(EXCAVATOR, /^Clear to dig: ticket FEN-1/), "email-clear");
  await status.getByRole("link").first().click();
  await status.locator(".leaflet-overlay-pane path").waitFor();
  await look(status, "Clear to dig", "status-with-site");
  assert.match(await status.locator("main").innerText(), /shallow near the porch[^]*770-555-0166/);
  assert.ok(await status.locator("img.thumb").first().evaluate((image) => image.naturalWidth));

  const markingInformation = { markingInstructions: "The front and side yards. Rain has washed the marks away." };
  const header = { ticketNumber: "FEN-1", ticketVersion: 2, standardType: "Remark" };
  await manage("locate", "POST", "tickets", { header, timeline: { createdOn: inHours(-50), responseDue: inHours(24) }, markingInformation });
  const stop = await read(t, await emailTo(EXCAVATOR, /^Do not dig: ticket FEN-1/), "email-stop");
  assert.match(await stop.locator("body").innerText(), /stop now/);
  await status.reload();
  await status.getByRole("heading", { name: "Do not dig" }).waitFor();
  await read(t, await emailTo(MEMBER, /^Revised ticket FEN-1/), "email-revised");
  await phone.reload();
  await press(phone, "14 Reed Lane");
  await look(phone, "What has changed", "desk-revised");
});

test("several tickets get one answer without JavaScript, unless one has changed meanwhile", async (t) => {
  const emergency = { header: { ticketNumber: "FEN-3", standardType: "Emergency" } };
  await manage("locate", "POST", "tickets", ticket("FEN-2", "2 Sedge Court", -84.165));
  await manage("locate", "POST", "tickets", ticket("FEN-3", "81 Bittern Road", -84.175, emergency));
  for (const javaScript of [true, false]) {
    const page = await open(t, "/members", { javaScript, viewport: PHONE });
    await type(page, "Your utility's key", "demo-locate-client");
    await page.keyboard.press("Enter");
    if (javaScript) await look(page, "Choose a member", "desk-members");
    await press(page, "FEN01");
    await page.getByRole("heading", { name: /to answer/ }).waitFor();
    assert.equal(await page.locator(".rows h2").first().innerText(), "81 Bittern Road");
    if (javaScript) {
      await look(page, /to answer/, "desk-list");
      await press(page, "Daily audit");
      await look(page, /audit|sent/i, "desk-audit");
      continue;
    }
    await press(page, "Select FEN-3");
    await press(page, "Select FEN-2");
    await press(page, "Answer the ticked tickets");
    await press(page, "Send the answer");
    await page.getByRole("link", { name: "Choose an answer" }).waitFor();
    await look(page, /Answer/, "desk-several");
    await manage("locate", "POST", "tickets/FEN-2/operations/remark/execute", {});
    await press(page, /\(CLEAR\)/);
    await press(page, "Send the answer");
    await page.getByText("The ticket has changed since you opened it").waitFor();
    await look(page, /recorded/, "desk-outcome");
    await press(page, "Account");
    await press(page, "Sign out");
    await page.getByRole("heading", { name: "Sign in" }).waitFor();
  }
});
