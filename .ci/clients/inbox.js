// Reads the emails that the demo server would have sent.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { assertAccessible, open, shot, url } from "./browser.js";

/** Waits for an email to an address whose subject matches. */
export async function emailTo(address, subject) {
  for (let tries = 0; tries < 600; tries++) {
    const all = await (await fetch(`${url}/local/notices.json`)).json();
    const email = all.find((it) => it.to === address && subject.test(it.subject));
    if (email) return email;
    await setTimeout(100);
  }
  assert.fail(`${address} got no email like ${subject}`);
}

/** Shows an email's HTML in a page of its own, and checks it. */
export async function read(t, email, picture) {
  const page = await open(t, "/local/notices");
  await page.setContent(email.html);
  await assertAccessible(page);
  await shot(page, picture);
  return page;
}
