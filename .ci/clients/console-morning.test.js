// A morning's work in the demo town, by keyboard: from each service's overview to the record that needs it.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { DESKTOP, PHONE, assertAccessible, open, press, shot, type } from "./browser.js";
import { alerted, arrived, badge, box, consoleAt, manage, unique, valueOf } from "./staff.js";

async function look(page, title, picture) {
  await arrived(page, title);
  await assertAccessible(page);
  await shot(page, `morning-${picture}`);
}

/** Follows a count to its list, which must be that long, and opens the first record on it. */
async function openFirst(page, title, list) {
  const name = new RegExp(`^\\d+ ${title}$`);
  const count = parseInt(await page.getByRole("link", { name }).innerText());
  await press(page, name);
  await look(page, list, title.replace(/\W+/g, "-"));
  const rows = page.getByRole("rowheader");
  assert.equal(await rows.count(), count);
  await press(page, await rows.first().innerText());
}

for (const viewport of [PHONE, DESKTOP]) {
  test(`one click opens every service, and each count leads to its work, at ${viewport.width} px`, async (t) => {
    const page = await open(t, "/", { viewport });
    await press(page, "Sign in to the staff console");
    await look(page, "Open311", "city");
    await openFirst(page, "Overdue", /./);
    await look(page, /^Issue /, "report");
    await badge(page, "Overdue");

    await press(page, "811 responses");
    await look(page, "811 responses", "centre");
    await openFirst(page, "On hold", "Tickets");
    await look(page, /^Ticket /, "ticket");
    await page.getByRole("link", { name: /^Lift/ }).waitFor();

    await press(page, "Housing repairs");
    await look(page, "Housing repairs", "landlord");
    await openFirst(page, "Open emergencies", "Repairs");
    await look(page, /^Repair /, "repair");
    await badge(page, "Emergency");
    await press(page, "Housing repairs");
    await arrived(page, "Housing repairs");
    await openFirst(page, "Today’s visits", "Work orders");
    await look(page, /^Work order /, "order");
    await press(page, "Housing repairs");
    await arrived(page, "Housing repairs");
    await openFirst(page, "Legal deadlines within 5 days", /^Hazard/);
    await look(page, /^Hazard/, "hazard");

    await press(page, "Registry");
    await look(page, "Registry", "registry");
  });
}

test("a chart has its table and its CSV, and the city's open page has the same", async (t) => {
  const page = await consoleAt(t, "issues");
  await press(page, "4 weeks");
  await page.locator("[aria-current]").getByText("4 weeks").waitFor();
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, /CSV/)]);
  await press(page, "Show the table");
  const weeks = page.getByRole("table").first().getByRole("row");
  const lines = (await readFile(await download.path(), "utf8")).trim().split("\n");
  assert.deepEqual([lines.length, await weeks.count()], [5, 5]);
  const figures = lines[1].split(",").slice(1);
  assert.deepEqual(await weeks.nth(1).getByRole("cell").allInnerTexts(), figures);

  const published = await open(t, "/open311/figures", { javaScript: false });
  await published.getByRole("rowheader", { name: "Street cleaning" }).waitFor();
  await assertAccessible(published);
  await shot(published, "morning-figures");
});

test("times are in the service's zone, and not the browser's", async (t) => {
  const { raisedAt } = await manage("GET", "repairs/repairs/50000101");
  await manage("PATCH", "repairs/settings", { timeZone: "Asia/Kolkata" });
  t.after(() => manage("PATCH", "repairs/settings", { timeZone: "Europe/London" }));
  const page = await consoleAt(t, "repairs/repairs/50000101");
  const there = new Date(Date.parse(raisedAt) + 5.5 * 3_600_000).toISOString().slice(11, 16).replace(/^0/, "0?");
  assert.match(await page.locator(".timeline li").filter({ hasText: "Reported" }).innerText(), new RegExp(` ${there}\\b`));
});

test("one group of settings is changed, with its help beside it", async (t) => {
  const page = await consoleAt(t, "issues/settings");
  await press(page, "Change: Limits");
  await look(page, "Limits", "settings");
  assert.equal(await page.locator("form input").count(), 2);
  await type(page, /^Searches per minute/, "900");
  await press(page, "Save changes");
  await alerted(page, "Update: done");
  assert.equal(await valueOf(page, "Searches per minute").innerText(), "900");
});

test("a file is tried, and then imported without being chosen again", async (t) => {
  const home = unique("U");
  const page = await consoleAt(t, "repairs/imports");
  await press(page, "Import a file");
  await arrived(page, "Import a file");
  await type(page, "Kind", "Properties");
  const buffer = Buffer.from(`UPRN,Address,Postcode\n${home},1 Reed Row,E8 1HH\nX1,2 Reed Row,nowhere\n`);
  await box(page, "File").setInputFiles({ name: "homes.csv", mimeType: "text/csv", buffer });
  await press(page, "Try it first");
  await page.locator(".notice").filter({ hasText: "Nothing has been changed yet" }).getByText(/postcode must/).waitFor();
  await assertAccessible(page);
  await shot(page, "morning-trial");
  await assert.rejects(manage("GET", `repairs/properties/${home}`), /no such property/);
  await press(page, "Run it");
  await look(page, /^Import \d/, "import");
  assert.equal((await manage("GET", `repairs/properties/${home}`)).address, "1 Reed Row");
});
