import { cpus } from "node:os";
import { measureFunctions } from "./functions.js";
import { measureImports } from "./imports.js";
import { measureLists } from "./lists.js";
import { measureShares } from "./shares.js";
import { measureSweep } from "./sweep.js";

const [scratch, ...parts] = process.argv.slice(2);
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
const all = { functions: measureFunctions, shares: measureShares, sweep: measureSweep, imports: measureImports, lists: measureLists };
for (const [part, measure] of Object.entries(all)) {
  if (parts.length === 0 || parts.includes(part)) await measure(scratch);
}
