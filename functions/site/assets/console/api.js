// Every request that the console makes.

/** @import { Message, Resource } from "./types.js" */
import { indexOver, isInService, session } from "./session.js";

export const HAL = "application/hal+json";

/** A failure that staff can act on, as the messages of an outcome report. */
export class Refusal extends Error {
  /** @param {Message[] | string} messages */
  constructor(messages, status = 0) {
    super("refused");
    this.messages = typeof messages === "string" ? [{ context: "request", message: messages }] : messages;
    this.status = status;
  }
}

/** @param {Response} response */
function adviceOn({ status, headers }) {
  if (status === 401 && session()?.person) return "Your session has ended. Reload the page to sign in again.";
  if (status === 401) return "Your key is no longer accepted. Sign out, then sign in with a current key.";
  if (status === 412) {
    return "Someone else has changed this since you opened it, so nothing was saved. Reload the page to see their version, then try again.";
  }
  if (status === 429)
    return `There have been too many requests. Wait ${headers.get("retry-after") ?? 60} seconds, then try again.`;
  if (status < 500) return undefined;
  return `The service had a problem. Try again, and if it goes on, report request ${headers.get("x-request-id") ?? status}.`;
}

/** @typedef {{method?: string, headers?: Record<string, string>, body?: string}} Request */

/**
 * Sends a key to a URL that the caller vouches for. A redirect would take the key along, so it fails.
 * @param {string | undefined} key Without one, the browser sends any cookie.
 * @param {string} href
 * @param {Request} [init]
 */
export async function sendWith(key, href, init) {
  const headers = { accept: HAL, ...init?.headers, ...(key && { "x-api-key": key }) };
  const response = await fetch(href, { ...init, headers, redirect: "error", cache: "no-store" }).catch(() => {
    throw new Refusal("The service could not be reached. Check your connection, then try again.");
  });
  if (response.ok) return response;
  const report = await response.json().catch(() => null);
  throw new Refusal(
    adviceOn(response) ?? report?.messages ?? `The request was refused (${response.status}).`,
    response.status,
  );
}

/**
 * @param {string} href
 * @param {Request} [init]
 */
export async function send(href, init) {
  if (!isInService(href)) {
    throw new Refusal("This address is not part of the service that you signed in to. Sign out to use another key or account.");
  }
  return sendWith(indexOver(href)?.key, href, init);
}

/**
 * @param {string} href
 * @returns {Promise<Resource>}
 */
export async function load(href) {
  const response = await send(href);
  const { _links = {}, _options, ...data } = await response.json();
  const links = Object.fromEntries(Object.entries(_links).map(([rel, link]) => [rel, [link].flat()]));
  const options = _options ?? (await (await send(href, { method: "OPTIONS" })).json());
  return { href, etag: response.headers.get("etag"), data, links, options };
}
