// Tickets that all fall due in the same minute, and the one sweep that must mark them late.
import { setTimeout } from "node:timers/promises";
import { withShare } from "./quota.js";
import { ask, secured } from "./relays.js";
import { judged, row, table, times } from "./report.js";
import { memoryOf } from "./runtime.js";
import { importInto, serve, settle, start } from "./stack.js";

const TICKETS = 5000;
/** Enough to import them, and to push each to its members. */
const SECONDS_TO_DEADLINE = 300;

/** @param {string} scratch */
export async function measureSweep(scratch) {
  const folder = `${scratch}/sweep`;
  await (await serve(folder)).stop();
  const due = Date.now() + SECONDS_TO_DEADLINE * 1000;
  const [createdOn, responseDue, legalOn] = [-48, 0, 8].map((hours) => new Date(due + hours * 36e5).toISOString());
  // Two of a ticket's six members have not answered.
  const memberList = times(6, (n) => ({ memberId: `M${n}`, facilityTypeList: [{ typeName: "Gas" }] }));
  const responseList = [{ responseDate: createdOn, responseCode: "MARKED" }];
  const responseHistory = times(4, (n) => ({ memberId: `M${n}`, facilityTypeList: ["Gas"], responseList }));
  const excavator = { phoneNumber: "770-555-0177", contactList: [{ contactType: "Caller", name: "Imani Okoro", emailAddress: "dig@example.org" }] };
  const ticket = (/** @type {number} */ n) => ({ header: { ticketNumber: `T${n}` }, timeline: { createdOn, responseDue, legalOn }, excavator, memberList, responseHistory });
  await importInto(folder, "tickets", times(TICKETS, ticket));
  await settle(folder);

  // The server has a sweeper too. It runs at the start, just before the deadline, and then not for a minute.
  await setTimeout(Math.max(0, due - Date.now() - 3000));
  const { engine, stop } = await serve(folder);
  const { url, trust } = await secured(engine, scratch);
  const sweeper = await start("sweeper", url, trust);
  sweeper.seconds = 55;
  const sweep = async () => /** @type {import("./runtime.js").Reply & {due: number}} */ (await sweeper.invoke("{}"));
  await sweep();
  if (Date.now() > due) throw new Error("the tickets fell due before the sweeper was ready");
  await setTimeout(due - Date.now() + 100);

  let found = 0;
  const { ms, cpu } = await withShare(sweeper, memoryOf("sweeper"), async () => {
    const reply = await sweep();
    found = reply.due;
    return reply;
  });
  table("Tickets due", "Memory, MB", "The sweep, s", "Its own CPU for each, ms", "Peak memory, MB", "Left for the next");
  // They are the tickets that still have a deadline behind them.
  const left = await stillDue(engine, new Date(due + 1000));
  row(judged(found, { least: TICKETS }), `${memoryOf("sweeper")}`, ms / 1000, cpu / TICKETS, sweeper.peak, judged(left, { most: 0 }));
  await Promise.all([sweeper.stop(), stop()]);
}

/** @type {(engine: string, time: Date) => Promise<number>} */
async function stillDue(engine, time) {
  const values = { ":list": { S: "waking" }, ":time": { S: time.toISOString() } };
  const scan = { TableName: "civicline-locate", IndexName: "list2", FilterExpression: "begins_with(pk2, :list) AND sk2 < :time", ExpressionAttributeValues: values };
  let [count, after] = [0, undefined];
  do {
    const page = JSON.parse(await ask(engine, "Scan", JSON.stringify({ ...scan, ExclusiveStartKey: after })));
    [count, after] = [count + page.Count, page.LastEvaluatedKey];
  } while (after);
  return count;
}
