// Turns the API's names and values into what people read.

const INITIALISM = /^(api|csv|id|json|pdf|sor|uri|url)$/i;

/**
 * The zone and the map of the service whose page is shown.
 * @type {import("./types.js").Locality}
 */
export const locality = {};

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {string} text */
export const uncapitalised = (text) => text.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());

/**
 * @param {string} name
 * @param {import("./types.js").Schema} [schema]
 */
export function labelOf(name, schema) {
  if (schema?.title) return schema.title;
  if (name === "_num") return "Page size";
  const words = name.split(/[-_ ]+|(?<=[a-z])(?=[A-Z])/).filter(Boolean);
  return capitalised(words.map((word) => (INITIALISM.test(word) ? word.toUpperCase() : uncapitalised(word))).join(" "));
}

/**
 * Names a link that has no title by the end of its path.
 * @param {string} href
 */
export function nameOf(href, segments = 1) {
  const names = new URL(href).pathname.split("/").slice(-segments).map(decodeURIComponent);
  return names.map((name) => (/^[a-z-]+$/.test(name) ? labelOf(name) : name)).join(" / ");
}

const DAY = /** @type {const} */ ({ day: "numeric", month: "short", year: "numeric" });

/**
 * The readable form of an RFC 3339 date or time, if the text is one.
 * @param {string} text
 */
export function timeOf(text) {
  const time = new Date(text);
  if (!/^\d{4}-\d\d-\d\d(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/.test(text) || Number.isNaN(time.getTime())) return undefined;
  // A date alone is parsed as UTC, and would be the day before anywhere to the west.
  if (!text.includes("T")) return time.toLocaleDateString([], { ...DAY, timeZone: "UTC" });
  const { timeZone } = locality;
  const isThisYear = new Set([time, new Date()].map((it) => it.toLocaleDateString([], { year: "numeric", timeZone }))).size === 1;
  const clock = /** @type {const} */ ({ hour: "numeric", minute: "2-digit", timeZone, timeZoneName: timeZone ? undefined : "short" });
  return time.toLocaleString([], { ...DAY, year: isThisYear ? undefined : "numeric", ...clock });
}

/**
 * Such as "in 3 days" or "5 hours ago".
 * @param {string} text
 */
export function distanceOf(text) {
  const hours = (Date.parse(text) - Date.now()) / 3_600_000;
  const [count, unit] = Math.abs(hours) >= 48 ? [hours / 24, "day"] : Math.abs(hours) >= 1 ? [hours, "hour"] : [hours * 60, "minute"];
  return new Intl.RelativeTimeFormat("en").format(Math.trunc(count), /** @type {Intl.RelativeTimeFormatUnit} */ (unit));
}

/** @param {unknown} value */
export function textOf(value) {
  if (typeof value === "boolean") return value ? "Yes" : "No";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}
