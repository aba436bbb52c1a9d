// The routes that need the processor, under the share of it that each size of memory buys.
import { readFileSync } from "node:fs";
import { withShare } from "./quota.js";
import { times, quantile, row, table } from "./report.js";
import { event, memoryOf } from "./runtime.js";
import { cityRequest } from "./imports.js";
import { call, importInto, serve, settle, start } from "./stack.js";

const SIZES = [256, 512, 1024, 1769];
const RUNS = 5;
let sent = 0;

/** @type {(line: string, key: string | undefined, headers?: Record<string, string>) => () => string} */
const read = (line, key, headers) => () => event(`GET ${line}`, key, "", undefined, { "accept-encoding": "gzip", ...headers });
/** @type {(ticket: string) => object} */
const response = (ticket) => ({ ticket, code: "GAS01", facilities: ["Gas"], action: "DELAYED", comment: `${sent++}` });

/** A phone's 12 megapixels: grey, and so quicker to decode than a real scene. */
function photo() {
  /** @type {(marker: number, bytes: number[]) => number[]} */
  const segment = (marker, bytes) => [0xff, marker, 0, bytes.length + 2, ...bytes];
  const head = [
    [0xff, 0xd8],
    segment(0xdb, [0, ...times(64, () => 1)]),
    segment(0xc0, [8, 3024 >> 8, 3024 & 255, 4032 >> 8, 4032 & 255, 3, 1, 0x22, 0, 2, 0x11, 0, 3, 0x11, 0]),
    ...[0x00, 0x10].map((kind) => segment(0xc4, [kind, 1, ...times(16, () => 0)])),
    segment(0xda, [3, 1, 0, 2, 0, 3, 0, 0, 63, 0]),
  ];
  const part = '--b\r\nContent-Disposition: form-data; name="media"; filename="a"\r\n\r\n';
  const body = Buffer.concat([part, head.flat(), Buffer.alloc((3024 * 4032 * 12) / 256 / 8), [0xff, 0xd9], "\r\n--b--\r\n"].map((it) => Buffer.from(it)));
  return event("POST /open311/v2/requests.json?service_code=general&address_id=1", "demo-issues-client", body, "multipart/form-data; boundary=b");
}

const repair = readFileSync(`${import.meta.dirname}/../functions/repair-create/src/sample.json`, "utf8");
const day = (/** @type {number} */ ago) => new Date(Date.now() - ago * 864e5).toISOString().slice(0, 10);
const hal = { accept: "application/hal+json" };

/** @type {[string, string, () => string][]} */
const WORK = [
  ["An 811 response", "single-response", () => event("POST /response", "demo-locate-client", JSON.stringify(response("T1")))],
  ["A batch for 100 tickets", "batch-response", () => event("POST /response/batch", "demo-locate-client", JSON.stringify({ responses: times(100, (n) => response(`T${n}`)) }))],
  ["A ticket as a PDF", "locate-api", read("/manage/locate/tickets/DEMO-1001", "demo-locate-staff", { accept: "application/pdf" })],
  ["The on-time report", "locate-api", read(`/manage/locate/on-time-rates?from=${day(80)}`, "demo-locate-staff", hal)],
  ["A report with a photo", "issue-create", photo],
  ["A page of 1,000 requests", "issue-api", read("/open311/v2/requests.json?page_size=1000", "demo-issues-client")],
  ["The city's overview", "issue-api", read("/manage/issues/overview", "demo-issues-staff", hal)],
  ["A new repair", "repair-create", () => event("POST /v1/repairs", "demo-repairs-client", repair)],
  ["The within-target report", "repair-api", read(`/manage/repairs/within-target?from=${day(80)}`, "demo-repairs-staff", hal)],
  ["A search of 300 people", "offender-search", () => event("POST /nsopw-api/v1.0/query", "demo-registry-client", JSON.stringify({ jurisdictions: ["GA"], zips: ["82001"] }))],
  ["`/openapi.json`", "site", read("/openapi.json", undefined)],
];

/** @param {string} scratch */
export async function measureShares(scratch) {
  const folder = `${scratch}/shares`;
  await (await serve(folder, true)).stop();
  const memberList = [{ memberId: "GAS01", facilityTypeList: [{ typeName: "Gas" }] }];
  await importInto(folder, "tickets", times(100, (n) => ({ header: { ticketNumber: `T${n}` }, timeline: { createdOn: day(0) }, memberList })));
  await importInto(folder, "requests", times(1000, (n) => ({ ...cityRequest(n), requested_datetime: day(1) })));
  const locations = [{ type: "R", streetAddress: "1 Long Road", zipCode: "82001" }];
  await importInto(folder, "offenders --jurisdiction GA", times(300, (n) => ({ id: `${n}`, name: { firstName: "Nemo" }, locations, offenderUri: "https://example.org/" })));
  await settle(folder);
  const { engine, stop } = await serve(folder);

  table("Work", "Function", "Its own CPU, ms", ...SIZES.map((size) => `At ${size} MB, ms`), "Reply, KB");
  let hasQuota = true;
  for (const [what, name, request] of WORK) {
    const instance = await start(name, engine, { PHOTO_FOLDER: `${folder}/photos` });
    const { body } = await call(instance, request());
    const runs = SIZES.map(() => /** @type {{ms: number, cpu: number}[]} */ ([]));
    for (let run = 0; run < RUNS; run++) {
      for (const [index, size] of SIZES.entries()) {
        const outcome = await withShare(instance, size, () => call(instance, request()));
        runs[index].push(outcome);
        hasQuota &&= outcome.hasQuota;
      }
    }
    const cells = runs.map((each, index) => {
      const ms = +quantile(each.map(({ ms }) => ms)).toPrecision(2);
      return SIZES[index] === memoryOf(name) ? `**${ms}**` : ms;
    });
    row(what, name, +quantile(runs.flat().map(({ cpu }) => cpu)).toPrecision(2), ...cells, Math.ceil(body.length / 1000));
    await instance.stop();
  }
  console.log(hasQuota ? "\nMeasured under a cgroup's quota." : "\nWorked out from processor time, since no cgroup could be made.");
  await stop();
}
