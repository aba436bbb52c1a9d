// A report's whole life, on a phone: from a typed address to the photo of the finished work.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { PHONE, assertAccessible, open, press, shot, type, url } from "./browser.js";
import { emailTo, read } from "./inbox.js";
import { manage } from "./maps.js";
import { alerted, arrived, box, button, consoleAt, link, newIssue, submit, valueOf } from "./staff.js";

const [REPORTER, NEIGHBOUR, CREW] = ["tamsin", "idris", "wardens"].map((name) => `${name}@example.org`);
const SERVICES = ["Fallen tree", "Dead tree", "Broken swing", "Blocked drain", "Faded lines", "Full bin", "Dumped sofa"];
const codeOf = (name) => name.toLowerCase().replace(" ", "-");

for (const [place, name] of SERVICES.entries()) {
  const service = { service_name: name, group: place < 3 ? "Parks" : place < 5 ? "Streets" : "Cleaning", target_days: 3 };
  await manage("issues", "PUT", `services/${codeOf(name)}`, service);
}
const routing = [{ team: "wardens", services: ["fallen-tree"], districts: ["south"] }];
await manage("issues", "PATCH", "settings", { teams: { wardens: { name: "Tree wardens", email: CREW } }, routing });
after(async () => {
  for (const name of SERVICES) await manage("issues", "DELETE", `services/${codeOf(name)}`);
});

async function look(page, heading, picture) {
  await page.getByRole("heading", { name: heading, level: 1 }).waitFor();
  await assertAccessible(page);
  await shot(page, `city-${picture}`);
}

async function confirm(page, address) {
  await page.goto((await emailTo(address, /^Confirm/)).unsubscribe);
  await press(page, "Yes, send me messages");
}

test("a report is routed, followed by a neighbour and closed with a photo, and both are told", async (t) => {
  const page = await open(t, "/open311/report", { viewport: PHONE });
  await look(page, "Report a problem", "groups");
  await page.getByLabel("Search the list").fill("TREE fall");
  await page.getByRole("radio", { name: "Fallen tree" }).check();
  assert.equal(await page.getByRole("radio").count(), 1);
  await page.getByLabel("Address or nearest landmark").fill("3 weir l");
  await button(page, "3 Weir Lane, Alderbrook").waitFor();
  await look(page, "Report a problem", "address");
  await button(page, "3 Weir Lane, Alderbrook").click();
  await page.getByText("Point chosen: 37.39850, -121.97450").waitFor();
  await button(page, "Continue").click();
  await page.getByLabel("Describe the problem").fill("A willow is down across the footpath.");
  await page.getByLabel("Email address").fill(REPORTER);
  await page.getByLabel("Yes, by email").check();
  await button(page, "Send the report").click();
  await valueOf(page, "Dealt with by").getByText("Tree wardens").waitFor();
  const report = page.url().replace("&sent=1", "");
  await confirm(page, REPORTER);

  const neighbour = await open(t, "/open311/report?step=2&service_code=fallen-tree&address_string=1+Weir+Ln", { viewport: PHONE, javaScript: false });
  await look(neighbour, "Report a problem", "nearby");
  await press(neighbour, "This affects me too");
  await look(neighbour, "This affects me too", "follow");
  await type(neighbour, /Email address/, NEIGHBOUR);
  await press(neighbour, "Send me the link");
  await look(neighbour, "Check your messages", "sent");
  await confirm(neighbour, NEIGHBOUR);
  await type(neighbour, "Add a comment", "Pushchairs have to go into the road.");
  await press(neighbour, "Send");
  await neighbour.getByText("It has been added to the report").waitFor();
  await look(neighbour, /Fallen tree/, "own-page");

  const email = await read(t, await emailTo(CREW, /^For your team/), "city-email-team");
  const href = await email.getByRole("link", { name: "Open it in the console" }).getAttribute("href");
  const staff = await consoleAt(t, href.split("#/manage/")[1], (it) => it.setViewportSize(PHONE));
  await link(staff, "Change status").click();
  await box(staff, "Status").selectOption({ label: "Fixed" });
  await box(staff, "Note (optional)").fill("Cut up and cleared.");
  await box(staff, "Public").check();
  await box(staff, "Photo (optional)").setInputFiles({ name: "done.png", mimeType: "image/png", buffer: await page.screenshot({ caret: "initial" }) });
  await look(staff, "Change status", "close");
  await submit(staff, "Change status");
  await alerted(staff, "Change status: done");

  for (const address of [REPORTER, NEIGHBOUR]) assert.match((await emailTo(address, /: Fixed$/)).text, /Cut up and cleared/);
  await read(t, await emailTo(NEIGHBOUR, /: Fixed$/), "city-email-fixed");
  await page.goto(report);
  await page.getByText("This affects 1 other person.").waitFor();
  await page.getByRole("img", { name: "Photo", exact: true }).scrollIntoViewIfNeeded();
  await look(page, /Fallen tree/, "report");
  await press(page, "Ask staff to check this report");
  await look(page, "Ask staff to check this report", "flag");
  await page.getByLabel("It is offensive").check();
  await press(page, "Send");
  await look(page, /Staff will look at it/, "flagged");
});

test("a pin gets its address, but never over one that was typed", async (t) => {
  const page = await open(t, "/open311/report?lat=37.4026&long=-121.9771");
  await button(page, "Use the middle of the map").click();
  const address = page.getByLabel("Address or nearest landmark");
  await page.waitForFunction((input) => input.value === "20 Kestrel Way, Alderbrook", await address.elementHandle());
  await address.fill("By the bakery");
  await button(page, "Use the middle of the map").click();
  assert.equal(await address.inputValue(), "By the bakery");
});

test("the map follows the view and the filters, and groups thousands of pins into a few", async (t) => {
  const page = await open(t, "/open311/v1/issue#17/37.4058/-121.9712");
  await page.getByTitle("Graffiti, 300 Foundry Street", { exact: true }).waitFor();
  await page.getByLabel("Status").selectOption("Open");
  await page.getByTitle("Graffiti, 300 Foundry Street", { exact: true }).waitFor({ state: "detached" });

  let sent = 0;
  await page.route("**/pins.json*", (route) => {
    const pin = (n) => ({ url, title: `Report ${n}`, status: "Open", lat: 37.4058 + Math.sin(n) / 300, long: -121.9712 + Math.sin(n * 1.7) / 250 });
    route.fulfill({ json: { pins: Array.from({ length: 500 }, () => pin(sent++)), next: `${url}/open311/pins.json?after=${sent}` } });
  });
  await page.getByRole("button", { name: "Zoom out" }).click();
  await page.getByText("The newest are shown: 3000").waitFor();
  assert.ok((await page.locator(".pin").count()) < 150);
  await look(page, /./, "map");
});

test("staff give several reports to a team at once", async (t) => {
  const ids = [await newIssue(), await newIssue()].map((path) => path.split("/").pop());
  const page = await consoleAt(t, "issues/issues?unassigned=true");
  for (const id of ids) await box(page, `Select ${id}`).check();
  await assertAccessible(page);
  await shot(page, "city-selection");
  await button(page, "Give to a team").click();
  await arrived(page, "Give to a team");
  await box(page, "Team (optional)").selectOption({ label: "Tree wardens" });
  await submit(page, "Give to a team");
  await alerted(page, "Give to a team: done");
  assert.equal(await page.locator("table").getByText(ids[0]).count(), 0);
});
