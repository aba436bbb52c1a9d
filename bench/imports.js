// Imports a city's export of requests into an empty store on disk.
import { mkdtemp, rm, stat, writeFile } from "node:fs/promises";
import { judged, row, table, times } from "./report.js";
import { command, run } from "./stack.js";

const SYLLABLES = "al bar cor den el far gil hol ir ken lin mor nor or pel quin ros sil tor wen".split(" ");

/** A number below `count` that depends only on its arguments. With a `skew` above 1, small ones come up more often. */
const pick = (/** @type {number} */ n, /** @type {number} */ salt, /** @type {number} */ count, skew = 1) =>
  Math.floor((Math.abs(Math.sin(n * 12.9898 + salt * 78.233) * 43758.5453) % 1) ** skew * count);
const word = (/** @type {number} */ n) => [n, n / 20, n / 400].map((part) => SYLLABLES[Math.floor(part) % 20]).join("");

/**
 * A row like those that cities publish: 120 services, 1,500 streets, one in seven still open, and words from a third of residents.
 * @param {number} n
 */
export function cityRequest(n) {
  const [service, isOpen] = [pick(n, 1, 120, 3), pick(n, 2, 7) === 0];
  const after = (/** @type {number} */ hours) => new Date(Date.UTC(2024, 0, 1) + n * 15e4 + hours * 36e5).toISOString();
  return {
    service_request_id: `SR${24_000_000 + n}`,
    service_name: `${word(7000 + service)} ${["repair", "complaint", "pickup request"][service % 3]}`,
    status: isOpen ? "Open" : "Closed",
    agency_responsible: `Department of ${word(7500 + (service % 12))}`,
    description: pick(n, 3, 3) === 0 ? times(8, (at) => word(2000 + pick(n, 10 + at, 4000, 3))).join(" ") : "",
    requested_datetime: after(0),
    closed_datetime: isOpen ? "" : after(pick(n, 4, 400, 2) + 1),
    address: `${pick(n, 5, 9000) + 1} ${word(pick(n, 6, 1500, 2))} ${["St", "Ave", "Blvd"][pick(n, 7, 3)]}`,
    zipcode: `${60601 + pick(n, 8, 60)}`,
    lat: 41.65 + pick(n, 9, 370_000) / 1e6,
    long: -87.85 + pick(n, 20, 320_000) / 1e6,
  };
}

/** @type {(binary: string, rows: number) => Promise<{seconds: number, megabytes: number, kilobytes: number}>} */
async function importCity(binary, rows) {
  // Not in the scratch folder, which may be a RAM disk.
  const folder = await mkdtemp("/var/tmp/civicline-");
  try {
    const lines = [Object.keys(cityRequest(0)), ...times(rows, (n) => Object.values(cityRequest(n)))];
    await writeFile(`${folder}/city.csv`, lines.join("\n"));
    const words = [binary, "import", "requests", "city.csv", "--data", "store"];
    const { stdout, stderr } = await run("/usr/bin/time", ["--format", "%e %M", ...words], { cwd: folder });
    if (!stdout.includes(`${rows} stored`)) throw new Error(stdout + stderr);
    const [seconds, peak] = String(stderr.trim().split("\n").at(-1)).split(" ").map(Number);
    return { seconds, megabytes: peak / 1024, kilobytes: (await stat(`${folder}/store/store.db`)).size / 1000 / rows };
  } finally {
    await rm(folder, { recursive: true });
  }
}

export async function measureImports() {
  const earlier = process.env.EARLIER;
  table("Command", "Rows", "Seconds", "Rows a second", "Peak memory, MB", "Stored for each, KB");
  const rates = [];
  for (const [name, binary, rows] of /** @type {const} */ ([["This", command, 20_000], ["This", command, 200_000], ["Earlier", earlier, 20_000]])) {
    if (!binary) continue;
    const { seconds, megabytes, kilobytes } = await importCity(binary, rows);
    row(name, `${rows}`, seconds, rows / seconds, megabytes, kilobytes);
    rates.push(rows / seconds);
  }
  if (earlier) console.log(`\nTimes as fast as the earlier one: ${judged(rates[0] / rates[2], { least: 8 })}`);
}
