// Who is using the console, and the index of each service that lets them in. Those are staff keys,
// which last as long as the tab, or a person, whose session is in a cookie that scripts cannot read.

const NAME = "civicline-console";

/** @typedef {{href: string, title: string, key?: string}} Index */
/** @typedef {{id: string, name: string, ask: string}} Person */
/** @typedef {{indexes: Index[], person?: Person}} Session */

/** @type {Session | null} */
let ofPerson = null;

/** @returns {Session | null} */
export function session() {
  const ofKey = JSON.parse(sessionStorage.getItem(NAME) ?? "null");
  return ofKey?.indexes?.[0]?.key ? ofKey : ofPerson;
}

/** @param {Session} accepted */
export function startSession(accepted) {
  if (!accepted.person) sessionStorage.setItem(NAME, JSON.stringify(accepted));
  else ofPerson = accepted;
}

export function endSession() {
  sessionStorage.removeItem(NAME);
  ofPerson = null;
}

/**
 * The session's index that a URL is under, once any `..` in it is resolved.
 * @param {string} href
 */
export function indexOver(href) {
  if (!URL.canParse(href)) return undefined;
  const { origin, pathname } = new URL(href);
  return session()?.indexes.find((index) => `${origin}${pathname}/`.startsWith(`${new URL(index.href).href}/`));
}

/** @param {string} href */
export const isInService = (href) => indexOver(href) !== undefined;
