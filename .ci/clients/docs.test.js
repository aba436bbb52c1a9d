// Runs each block of the README and the docs that has a request in it, as a reader would, and follows their links.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { env } from "node:process";
import { test } from "node:test";
import { promisify } from "node:util";

const STRICT_CURL = `curl() { command curl --fail-with-body --silent --show-error --noproxy '*' "$@"; }`;
const FIRST_STEPS = "docs/start/first-steps.md";
// Every other page gets the demo without its history, which is slow to load.
const FLAGS = { [FIRST_STEPS]: [], "README.md": ["--demo"], "docs/integrate/manage.md": ["--demo"] };
const docs = readdirSync("docs", { recursive: true }).filter((name) => name.endsWith(".md"));
const pages = ["README.md", "CONTRIBUTING.md", ...docs.sort().map((name) => `docs/${name}`)];
const examples = pages
  .map((page) => [page, [...readFileSync(page, "utf8").matchAll(/```sh\n(.*?)```/gs)].map(([, block]) => block)])
  .map(([page, blocks]) => [page, blocks.filter((block) => /^curl /m.test(block))])
  .filter(([, blocks]) => blocks.length > 0);
assert.ok(examples.length >= 7);
assert.ok(examples.some(([page]) => page === FIRST_STEPS));

for (const [page, blocks] of examples) {
  test(`the requests of ${page} succeed`, async (t) => {
    const options = { cwd: mkdtempSync(`${tmpdir()}/docs-`), env: { ...env, PATH: `${env.CIVICLINE_BINARIES}:${env.PATH}` } };
    const server = spawn("civicline", ["serve", "--port", "0", ...(FLAGS[page] ?? ["--demo", "--no-history"])], options);
    t.after(async () => {
      server.kill();
      await once(server, "exit");
      rmSync(options.cwd, { recursive: true });
    });
    const [address] = /127\.0\.0\.1:\d+/.exec(await once(server.stdout, "data"));
    for (const block of blocks) {
      await promisify(execFile)("bash", ["-ec", `${STRICT_CURL}\n${block.replaceAll("localhost:3000", address)}`], options);
    }
  });
}

/** A page without its code blocks, where a shell comment would pass for a heading. */
function prose(page) {
  return readFileSync(page, "utf8").replaceAll(/```.*?```/gs, "");
}

/** The anchors that GitHub gives a page's headings. It numbers a repeated heading from 1. */
function anchors(page) {
  const found = new Set();
  for (const [, heading] of prose(page).matchAll(/^#+ (.*)/gm)) {
    const slug = heading.toLowerCase().replaceAll(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
    let anchor = slug;
    for (let repeat = 1; found.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    found.add(anchor);
  }
  return found;
}

function resolves(page, link) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  return existsSync(target) && (anchor === undefined || anchors(target).has(anchor));
}

test("every relative link and anchor resolves", () => {
  const links = pages
    .flatMap((page) => [...prose(page).matchAll(/\]\(([^)\s]+)/g)].map(([, link]) => [page, link]))
    .filter(([, link]) => !URL.canParse(link));
  assert.ok(links.length >= 100);
  assert.deepEqual(links.filter(([page, link]) => !resolves(page, link)), []);
});
