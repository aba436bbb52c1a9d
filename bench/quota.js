// Holds a process to the share of a core that Lambda gives for some memory.
import { existsSync, mkdirSync, rmdirSync, writeFileSync } from "node:fs";

/** Lambda gives a whole core at this many megabytes, and less in proportion. */
export const WHOLE_CORE = 1769;
const PERIOD_US = 20_000;
const isFirstVersion = existsSync("/sys/fs/cgroup/cpu/cpu.cfs_quota_us");
const group = `/sys/fs/cgroup/${isFirstVersion ? "cpu/" : ""}civicline-bench-${process.pid}`;

/** @type {(pid: number | undefined, megabytes: number) => boolean} whether this machine allows a quota */
function limit(pid, megabytes) {
  const quota = Math.round((PERIOD_US * megabytes) / WHOLE_CORE);
  const files = isFirstVersion ? { "cpu.cfs_period_us": PERIOD_US, "cpu.cfs_quota_us": quota } : { "cpu.max": `${quota} ${PERIOD_US}` };
  try {
    mkdirSync(group, { recursive: true });
    for (const [name, value] of Object.entries({ ...files, "cgroup.procs": pid })) writeFileSync(`${group}/${name}`, `${value}`, { flag: "r+" });
    return true;
  } catch {
    return false;
  }
}

process.on("beforeExit", () => existsSync(group) && rmdirSync(group));

/**
 * Invokes a function that has started, under a cgroup's quota. Where there can be none, the time is worked out from its processor time.
 * @param {import("./runtime.js").Instance} instance
 * @param {number} megabytes
 * @param {() => Promise<import("./runtime.js").Reply>} invoke
 */
export async function withShare(instance, megabytes, invoke) {
  const [hasQuota, before] = [limit(instance.pid, megabytes), instance.cpu];
  const reply = await invoke();
  const cpu = instance.cpu - before;
  return { ...reply, cpu, hasQuota, ms: hasQuota ? reply.ms : reply.ms + cpu * (WHOLE_CORE / megabytes - 1) };
}
