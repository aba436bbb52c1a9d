// A local store, and the release binaries that are pointed at it.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { Instance, cpuOf } from "./runtime.js";

const target = process.env.CARGO_TARGET_DIR ?? `${import.meta.dirname}/../target`;
export const command = `${target}/installed/bin/civicline`;
export const run = promisify(execFile);

/**
 * Starts `civicline serve --demo` on a folder, for its engine.
 * @param {string} folder
 * @param {boolean} [hasHistory]
 */
export async function serve(folder, hasHistory) {
  const flags = ["--demo", ...(hasHistory ? [] : ["--no-history"]), "--data", folder, "--port", "0", "--dynamodb-port", "0"];
  const child = spawn(command, ["serve", ...flags]);
  const end = () => child.kill();
  process.on("exit", end);
  child.on("exit", () => process.off("exit", end));
  const lines = [child.stdout, child.stderr].map((input) => once(createInterface({ input }), "line"));
  const [api, engine] = (await Promise.all(lines)).map(([line]) => String(line.split(" ").at(-1)));
  return { api, engine, pid: child.pid, stop: () => (child.kill(), once(child, "exit")) };
}

/**
 * Lets the server's sweeper do the work that imports have left, which would otherwise be in the figures.
 * It sweeps as it starts, so the work is done when a new server is idle at once.
 * @param {string} folder
 */
export async function settle(folder) {
  for (let waits = Infinity; waits > 3; ) {
    const { pid, stop } = await serve(folder);
    for (let before = (waits = 0); cpuOf(pid) - before > 20; waits++) {
      before = cpuOf(pid);
      await setTimeout(1000);
    }
    await stop();
  }
}

/**
 * @param {string} folder
 * @param {string} kind with any flags
 * @param {object[]} records
 */
export async function importInto(folder, kind, records) {
  const file = `${folder}.jsonl`;
  await writeFile(file, records.map((record) => JSON.stringify(record)).join("\n"));
  await run(command, ["import", ...kind.split(" "), file, "--data", folder]);
}

/**
 * @param {string} name a function's binary, or "node"
 * @param {string} engine
 * @param {Record<string, string>} [more] of its environment
 */
export function start(name, engine, more) {
  const words = name === "node" ? [process.execPath, `${import.meta.dirname}/baseline.js`] : [`${target}/lambda/${name}/bootstrap`];
  return Instance.of(words, { AWS_ENDPOINT_URL_DYNAMODB: engine, ...more });
}

/**
 * Invokes a function, which must succeed.
 * @param {Instance} instance
 * @param {string} event
 */
export async function call(instance, event) {
  const reply = await instance.invoke(event);
  if (reply.statusCode >= 300 || /"rejected"|"statusCode":5/.test(reply.body)) throw new Error(`${event.slice(0, 300)}: ${reply.body.slice(0, 300)}`);
  return reply;
}
