// The five core functions beside the two baselines: cold, warm, in a batch, and at their largest.
import { readFileSync } from "node:fs";
import { delayed, secured } from "./relays.js";
import { judged, quantile, row, table, times } from "./report.js";
import { event } from "./runtime.js";
import { call, importInto, serve, settle, start } from "./stack.js";

const [COLD_RUNS, WARM_RUNS] = [31, 1000];
/** As parts of the floor's cold start, without TLS and with it. */
const COLD_TARGETS = [0.45, 0.85];
const BASELINES = ["node", "floor"];
let sent = 0;

/** A new comment keeps each from being a duplicate. */
const response = (ticket = "DEMO-1002") => ({ ticket, code: "GAS01", facilities: ["Gas"], action: "DELAYED", comment: `${sent++}` });
/** @type {(responses: object[]) => string} */
const batch = (responses) => event("POST /response/batch", "demo-locate-client", JSON.stringify({ responses }));
/** @type {(ticket?: string) => string} */
const single = (ticket) => event("POST /response", "demo-locate-client", JSON.stringify(response(ticket)));
/** @type {(query: object) => string} */
export const search = (query) => event("POST /nsopw-api/v1.0/query", "demo-registry-client", JSON.stringify(query));
const repair = readFileSync(`${import.meta.dirname}/../functions/repair-create/src/sample.json`, "utf8");

/** @type {Record<string, () => string>} */
const ORDINARY = {
  node: single,
  floor: single,
  "single-response": single,
  "batch-response": () => batch(times(3, () => response("T1"))),
  "issue-create": () => event("POST /open311/v2/requests.json", "demo-issues-client", "service_code=pothole&lat=37.4&long=-121.9", "text/plain"),
  "repair-create": () => event("POST /v1/repairs", "demo-repairs-client", repair),
  "offender-search": () => search({ jurisdictions: ["DC"], firstName: "orr", lastName: "ofictional" }),
};
const NAMES = Object.keys(ORDINARY);

/**
 * The functions take turns, so that a slow moment of the machine falls on all of them.
 * @param {string} engine
 * @param {Record<string, string>} [trust]
 */
async function cold(engine, trust) {
  const runs = NAMES.map(() => /** @type {number[]} */ ([]));
  for (let run = 0; run < COLD_RUNS; run++) {
    for (const [index, name] of NAMES.entries()) {
      const instance = await start(name, engine, trust);
      runs[index].push((await call(instance, ORDINARY[name]())).ms);
      await instance.stop();
    }
  }
  return runs.map((each) => quantile(each));
}

/** @param {string} engine */
async function warm(engine) {
  const instances = await Promise.all(NAMES.map((name) => start(name, engine)));
  const runs = NAMES.map(() => /** @type {number[]} */ ([]));
  for (const [index, instance] of instances.entries()) await call(instance, ORDINARY[NAMES[index]]());
  const started = instances.map(({ cpu }) => cpu);
  // The three that are compared go first, before the others give the engine background work.
  for (const [group, count] of /** @type {const} */ ([[[0, 1, 2], WARM_RUNS], [[3, 4, 5, 6], 200]])) {
    for (let run = 0; run < count; run += 50) {
      for (const index of group) {
        for (let n = 0; n < 50; n++) runs[index].push((await call(instances[index], ORDINARY[NAMES[index]]())).ms);
      }
    }
  }
  const figures = instances.map(({ peak, cpu }, index) => ({ peak, cpu: (cpu - started[index]) / runs[index].length, ms: quantile(runs[index]) }));
  await Promise.all(instances.map((instance) => instance.stop()));
  return figures;
}

/** @param {string} engine */
async function batched(engine) {
  const slow = await delayed(engine, 5);
  const [one, many] = [await start("single-response", slow), await start("batch-response", slow)];
  const [singly, together] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  for (let run = 0; run < 7; run++) {
    singly.push(0);
    for (let n = 0; n < 100; n++) singly[run] += (await call(one, single(`T${n}`))).ms;
    together.push((await call(many, batch(times(100, (n) => response(`T${n}`))))).ms);
  }
  await Promise.all([one.stop(), many.stop()]);
  table("With 5 ms added to each store call", "100 single calls, ms", "A batch of 100, ms", "Times faster");
  row("Responses to 100 tickets", quantile(singly), quantile(together), judged(quantile(singly) / quantile(together), { least: 10 }));
}

/** @type {(engine: string, folder: string) => Promise<void>} */
async function largest(engine, folder) {
  const locations = times(33, (n) => ({ type: "R", streetAddress: `${n} ${"Long ".repeat(20)}Road`, zipCode: "82001" }));
  const people = times(1000, (n) => ({ id: `${n}`, name: { firstName: "Nemo" }, locations, offenderUri: "https://example.org/" }));
  await importInto(folder, "offenders --jurisdiction GA", people);
  const locatedWkt = `LINESTRING(${times(165, (n) => `-84.${100_000 + n} 33.12345678`)})`;
  table("The largest request", "In, MB", "Out, MB", "Peak memory, MB");
  for (const [what, name, request] of [
    ["A batch of 1,000 with geometry", "batch-response", batch(times(1000, (n) => ({ ...response(`T${n}`), locatedWkt })))],
    ["A search that returns 1,000", "offender-search", search({ jurisdictions: ["GA"], zips: ["82001"], maxResults: 1000 })],
  ]) {
    const instance = await start(name, engine);
    const { body } = await call(instance, request);
    row(what, (request.length / 1e6).toFixed(1), (body.length / 1e6).toFixed(1), judged(instance.peak, { most: 128 }));
    await instance.stop();
  }
}

/** @param {string} scratch */
export async function measureFunctions(scratch) {
  const folder = `${scratch}/functions`;
  await (await serve(folder)).stop();
  const memberList = ["GAS01", "PWR01"].map((memberId) => ({ memberId, facilityTypeList: [{ typeName: "Gas" }] }));
  await importInto(folder, "tickets", times(1000, (n) => ({ header: { ticketNumber: `T${n}` }, timeline: { createdOn: "2026-01-05" }, memberList })));
  await settle(folder);
  /**
   * Each part has a new engine, because its transactions slow down with each that it has made.
   * @type {<T>(measure: (engine: string) => Promise<T>) => Promise<T>}
   */
  const afresh = async (measure) => {
    const { engine, stop } = await serve(folder);
    return measure(engine).finally(stop);
  };
  const coldWithTls = async (/** @type {string} */ engine) => {
    const { url, trust } = await secured(engine, scratch);
    return cold(url, trust);
  };
  const [steady, ...colds] = [await afresh(warm), await afresh(cold), await afresh(coldWithTls)];

  table("Function", "Cold, ms", "÷ floor", "Cold with TLS, ms", "÷ floor", "Warm, ms", "Its own CPU, ms", "Peak memory, MB");
  for (const [index, name] of NAMES.entries()) {
    const isOurs = !BASELINES.includes(name);
    const starts = colds.flatMap((each, kind) => [each[index], judged(each[index] / each[1], isOurs ? { most: COLD_TARGETS[kind] } : {})]);
    row(name, ...starts, steady[index].ms, steady[index].cpu, judged(steady[index].peak, isOurs ? { most: 16 } : {}));
  }
  const [node, floor, ours] = steady;
  table("single-response ÷", "Warm", "Its own CPU");
  row("floor", judged(ours.ms / floor.ms, { most: 1.01 }), ours.cpu / floor.cpu);
  row("node", ours.ms / node.ms, ours.cpu / node.cpu);
  await afresh(batched);
  await afresh((engine) => largest(engine, folder));
}
