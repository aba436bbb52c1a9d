// Each list and search, with the same result, in a store and in one that is ten times as large.
import { search } from "./functions.js";
import { metered } from "./relays.js";
import { judged, quantile, row, table } from "./report.js";
import { event } from "./runtime.js";
import { call, serve, start } from "./stack.js";
import { SIZES, stores } from "./stores.js";

const [ROUNDS, RUNS] = [10, 20];
const SINCE = "start_date=2026-01-01&page_size=50";

/** @type {Record<string, [name: string, targets: string[]]>} */
const LISTS = {
  locate: ["locate-api", [
    "/members/M1/outstanding",
    "/tickets/DEMO-1003/responses",
    ...["tickets", "tickets?overdue=true", "tickets?member=M1", "deliveries", "on-time-rates?from=2026-01-01&to=2026-01-31"].map((list) => `/manage/locate/${list}`),
  ]],
  issues: ["issue-api", [
    "/open311/v1/issue",
    "/open311/v1/search?query=zeppelin",
    "/open311/v1/find?bounding_box=39.99,-100.01,40.01,-99.99",
    `/open311/v2/requests?${SINCE}`,
    `/open311/v2/requests?${SINCE}&status=open`,
    `/open311/v2/requests?${SINCE}&service_code=pothole`,
    `/open311/v2/requests?${SINCE}&lat=40&long=-100&radius=1000`,
    "/open311/v2/requests?updated_after=2026-01-02&updated_before=2026-01-02&page_size=50",
    "/open311/v2/requests?updated_after=2026-01-01&page_size=50",
    "/open311/v2/servicerequestupdates?page_size=50",
    "/manage/issues/issues",
    "/manage/issues/issues?status=Closed",
    "/manage/issues/issues?serviceCode=street-light",
    "/manage/issues/issues?hidden=true",
    "/manage/issues/services",
  ]],
  repairs: ["repair-api", [
    "/v1/properties?postcode=E11AA",
    "/v1/repairs?propertyReference=00078345",
    ...["repairs", "work-orders", "properties", "sor-codes", "suppliers", "accounts"].map((list) => `/manage/repairs/${list}`),
  ]],
  registry: ["registry-api", ["offenders", "offenders?lastName=Lorem", "changes"].map((list) => `/manage/registry/jurisdictions/GA/${list}`)],
};

const SEARCHES = {
  Zip: { zips: ["30001"] },
  Radius: { latitude: 40, longitude: -100, distance: 1 },
  Surname: { firstName: "A", lastName: "Loremipsum" },
};

/**
 * The items that a request reads, its times, and its reply, in each store.
 * @param {string[]} engines
 * @param {string} name
 * @param {string} request
 */
async function compare(engines, name, request) {
  const sides = [];
  for (const engine of engines) {
    const meter = await metered(engine);
    const counted = await start(name, meter.url);
    await call(counted, request);
    meter.items = 0;
    const { body } = await call(counted, request);
    await counted.stop();
    sides.push({ items: meter.items, body, engine, runs: /** @type {number[]} */ ([]) });
  }
  // One process can be a tenth slower than the next, so each round has new ones, in the other order.
  for (let round = 0; round < ROUNDS; round++) {
    const order = round % 2 ? [sides[1], sides[0]] : sides;
    const instances = await Promise.all(order.map(({ engine }) => start(name, engine)));
    for (let run = -3; run < RUNS; run++) {
      for (const [index, instance] of instances.entries()) {
        const { ms } = await call(instance, request);
        if (run >= 0) order[index].runs.push(ms);
      }
    }
    await Promise.all(instances.map((instance) => instance.stop()));
  }
  return sides;
}

/** @type {(label: string, sides: Awaited<ReturnType<typeof compare>>) => void} */
function growth(label, [small, large]) {
  const ratios = [(large.items || 1) / (small.items || 1), quantile(large.runs) / quantile(small.runs)];
  row(label, `${large.items}`, quantile(large.runs), ...ratios.map((ratio) => judged(ratio, { most: 1.2 })));
}

/** @param {string} scratch */
export async function measureLists(scratch) {
  const services = Object.keys(LISTS);
  const folders = await Promise.all(services.map((service) => stores(scratch, service)));
  table(`List of ${SIZES[1]}`, "Items read", "ms", `Items ÷ those of ${SIZES[0]}`, "Time ÷ likewise");
  const searches = [];
  for (const [index, service] of services.entries()) {
    const servers = await Promise.all(folders[index].map((folder) => serve(folder)));
    const [engines, [name, targets]] = [servers.map(({ engine }) => engine), LISTS[service]];
    for (const target of targets) {
      growth(`\`${target.replace(`${SINCE}&`, "")}\``, await compare(engines, name, event(`GET ${target}`, `demo-${service}-staff`)));
    }
    for (const [label, query] of service === "registry" ? Object.entries(SEARCHES) : []) {
      const sides = await compare(engines, "offender-search", search({ jurisdictions: ["GA"], maxResults: 1000, ...query }));
      growth(`NSOPW ${label.toLowerCase()} search`, sides);
      searches.push({ label, ...sides[1] });
    }
    await Promise.all(servers.map(({ stop }) => stop()));
  }
  table(`Search of ${SIZES[1]} records`, "People", "Items read for each", "Median, ms", "p99, ms");
  for (const { label, items, body, runs } of searches) {
    const people = JSON.parse(body).offenders.length;
    row(label, `${people}`, judged(items / people, { most: 3 }), quantile(runs), quantile(runs, 0.99));
  }
}
