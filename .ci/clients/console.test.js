// The staff console in a real browser: signing in, browsing and acting.
import assert from "node:assert/strict";
import { randomInt } from "node:crypto";
import { test } from "node:test";
import { assertAccessible, open, press, shot, type, url } from "./browser.js";
import { alerted, arrived, badge, box, button, consoleAt, keyOf, link, manage, newIssue, newProperty, newRepair, signIn, submit, unique, valueOf } from "./staff.js";

test("a key alone opens its service, for this tab and until signing out", async (t) => {
  const page = await open(t, "/console");
  await shot(page, "console-sign-in");
  for (const wrong of ["wrong", "demo-repairs-client", "clé→"]) {
    await signIn(page, wrong);
    await alerted(page, "not a staff key");
  }
  await assertAccessible(page);
  await signIn(page, keyOf("repairs"));
  await arrived(page, "Housing repairs");
  await page.reload();
  await arrived(page, "Housing repairs");
  assert.deepEqual(await page.evaluate(() => [localStorage.length, document.cookie]), [0, ""]);
  await button(page, "Sign out").click();
  await arrived(page, "Sign in");
  assert.equal(await page.evaluate(() => sessionStorage.length), 0);
});

test("without JavaScript the page says that it needs it", async (t) => {
  const page = await open(t, "/console", { javaScript: false });
  assert.match(await page.locator("main").innerText(), /needs JavaScript/);
  await assertAccessible(page);
});

test("the hash cannot aim the key outside its index", async (t) => {
  const page = await consoleAt(t, "repairs");
  const sent = [];
  page.on("request", (request) => request.headers()["x-api-key"] && sent.push(request.url()));
  for (const path of [
    "/manage/issues",
    "/manage/repairs/../issues",
    "/manage/repairs/%2e%2e/issues",
    "/manage/repairs2",
    "/v1/repairs",
  ]) {
    await page.goto(`${url}/console#${path}`);
    await page.getByText("not part of the service").waitFor();
    await link(page, "Housing repairs").click();
    await arrived(page, "Housing repairs");
  }
  assert.deepEqual(new Set(sent), new Set([`${url}/manage/repairs`, `${url}/manage/repairs/overview`]));
});

test("a collection is filtered and paged, and the back button returns", async (t) => {
  const postcode = `ZE${randomInt(1, 9)} ${randomInt(10)}ZY`;
  for (const number of [1, 2, 3]) await newProperty({ address: `${number} Quillon Walk`, postcode });
  const page = await consoleAt(t, "repairs");
  await press(page, "Properties");
  await arrived(page, "Properties");
  await type(page, /^Postcode/, postcode);
  await type(page, /^Page size/, "2");
  await press(page, "Apply filters");
  await link(page, "Clear filters").waitFor();
  assert.equal(await page.getByRole("cell", { name: postcode }).count(), 2);
  await shot(page, "console-filter");
  await press(page, "Next page");
  await link(page, "Previous page").waitFor();
  await page.getByRole("rowheader").getByRole("link").first().click();
  await arrived(page, /^Property /);
  assert.match(await page.title(), /^Property /);
  assert.equal(await valueOf(page, "Maintainable").innerText(), "Yes");
  await page.goBack();
  await arrived(page, "Properties");
  assert.equal(await page.getByLabel("Postcode").inputValue(), postcode);

  const here = page.url();
  await page.locator("a[href='#main']").press("Enter");
  await page.locator("main:focus").waitFor();
  assert.equal(page.url(), here);
});

test("an issue is closed by keyboard alone", async (t) => {
  const issue = await newIssue({ description: "A bench has lost a slat" });
  const page = await open(t, `/console#/manage/${issue}`);
  await type(page, "Staff key", keyOf("issues"));
  await press(page, "Sign in");
  await press(page, "Change status");
  await arrived(page, "Change status");
  await type(page, "Status", "Closed");
  await type(page, "Note (optional)", "Mended");
  await press(page, "Public");
  await shot(page, "console-action");
  await press(page, "Change status");
  await alerted(page, "Change status: done");
  const { status, statusNotes } = await manage("GET", issue);
  assert.deepEqual([status, statusNotes], ["Closed", "Mended"]);
});

test("a report's warnings and side effects are shown", async (t) => {
  const { repairRequestReference, workOrders } = await newRepair();
  const [done, pending] = workOrders.map((order) => order.workOrderReference);
  await manage("POST", `repairs/work-orders/${done}/operations/complete/execute`, {});
  const page = await consoleAt(t, `repairs/repairs/${repairRequestReference}#add-work-order`);
  await page.getByLabel(/^sor code/i).fill("20060020");
  await button(page, "Add a work order").click();
  await alerted(page, "Also changed");

  await page.getByText("More actions").click();
  await link(page, "Cancel").click();
  await button(page, "Yes, cancel").click();
  await alerted(page, `Work orders include ${done}, which stays completed`);
  assert.equal(await page.locator(".lead").innerText(), "The tap drips");
  await assertAccessible(page);
  await shot(page, "console-warning");
  await link(page, `Work orders / ${pending}`).click();
  await arrived(page, `Work order ${pending}`);
  await badge(page, "Cancelled");
});

test("stored markup and script links stay text", async (t) => {
  const markup = `<img src=x onerror=alert(1)></textarea>"><script>alert(2)</script>`;
  const script = "javascript:alert(3)";
  const code = unique("<b>");
  await manage("POST", "repairs/sor-codes", { sorCode: code, description: markup, supplierReference: script });
  t.after(() => manage("DELETE", `repairs/sor-codes/${encodeURIComponent(code)}`));
  const page = await consoleAt(t, "repairs/sor-codes?_num=200");
  const assertInert = async () =>
    assert.equal(await page.locator("#console :is(img, script, b, a:not([href^='#']))").count(), 0);
  await assertInert();
  await link(page, code).click();
  await arrived(page, code);
  await assertInert();
  assert.deepEqual(
    [await valueOf(page, "Description").innerText(), await valueOf(page, "Supplier reference").innerText()],
    [markup, script],
  );
  await link(page, "Update").click();
  assert.equal(await box(page, "Description").inputValue(), markup);
  await assertInert();
});

test("a hidden issue's photo is fetched with the key", async (t) => {
  const gif = Buffer.from("R0lGODlhAQABAIAAAAAAAP///ywAAAAAAQABAAACAUwAOw==", "base64");
  const issue = await newIssue({ media: new File([gif], "dot.gif", { type: "image/gif" }) });
  await manage("POST", `${issue}/operations/hide/execute`, {});
  const page = await consoleAt(t, issue);
  await page.waitForFunction(() => document.querySelector(".sides img")?.naturalWidth === 1);
});

test("a resource that the console has never met appears and works", async (t) => {
  const index = `${url}/manage/repairs`;
  const [hives, hive] = [`${index}/beehives`, `${index}/beehives/7`];
  const flavour = { anyOf: [{ oneOf: [{ const: "Heather" }, { const: "Lime" }] }, { type: "null" }] };
  const schema = { type: "object", properties: { jarCount: { type: "integer" }, flavour }, required: ["jarCount"] };
  const harvest = {
    rel: "harvest",
    title: "Take honey",
    href: `${hive}/harvest`,
    method: "POST",
    mediaType: "application/json",
    schema,
  };
  const replies = {
    [`GET ${hives}`]: { _links: { up: { href: index }, item: [{ href: hive, summary: { queenName: "Mab" } }] } },
    [`OPTIONS ${hives}`]: { title: "Beehives", links: [] },
    [`GET ${hive}`]: { queenName: "Mab", isSwarming: false, _links: { up: { href: hives } } },
    [`OPTIONS ${hive}`]: { title: "Beehive 7", links: [harvest] },
    [`POST ${harvest.href}`]: { outcome: "success", messages: [] },
  };
  const real = await manage("GET", "repairs");
  replies[`GET ${index}/overview`] = await manage("GET", "repairs/overview");
  replies[`GET ${index}`] = { ...real, _links: { ...real._links, beehives: { href: hives, title: "Beehives" } } };
  const answer = (route, request) => route.fulfill({ json: replies[`${request.method()} ${request.url()}`] });
  const page = await consoleAt(t, "repairs", (page) => page.route(({ href }) => href.startsWith(index), answer));

  await link(page, "Beehives").click();
  await link(page, "Mab").click();
  assert.equal(await valueOf(page, "Is swarming").innerText(), "No");
  await link(page, "Take honey").click();
  await box(page, "Jar count").fill("12");
  await page.getByLabel("Flavour").selectOption("Lime");
  assert.deepEqual((await submit(page, "Take honey")).postDataJSON(), { jarCount: 12, flavour: "Lime" });
  await alerted(page, "Take honey: done");
});

for (const service of ["locate", "issues", "repairs", "registry"]) {
  test(`each kind of view of ${service} is accessible`, async (t) => {
    if (service === "repairs") await newRepair();
    const page = await consoleAt(t, service);
    // Views of one kind differ only in their ids and filters, and one row stands for its table.
    const kindOf = (hash) => hash.replace(/\?[^#]*/, "").replace(/(?<=schemas)\/.*|\/[^/#]*[\dA-Z][^/#]*/g, "/one");
    const views = new Map([[`#/manage/${service}`, `#/manage/${service}`]]);
    for (const [kind, hash] of views) {
      await page.evaluate((hash) => {
        if (location.hash === hash) return;
        document.querySelector("h1").remove();
        location.hash = hash;
      }, hash);
      assert.notEqual(await page.locator("h1").innerText(), "This page cannot be shown", hash);
      const onward = await page.evaluate(() => {
        for (const details of document.querySelectorAll("details")) details.open = true;
        for (const adder of document.querySelectorAll(".group > button:not([hidden])")) adder.click();
        return [...document.querySelectorAll("#console :is(.parts, .related, .panel header, .actions:not(nav), tr:first-child > th) a")].map(
          (a) => a.getAttribute("href"),
        );
      });
      await assertAccessible(page);
      await shot(page, `console${kind.replace(/\W+/g, "-")}`);
      for (const next of onward) if (!views.has(kindOf(next))) views.set(kindOf(next), next);
    }
    assert.ok(views.size > 10, `only ${views.size} views were found`);
  });
}
