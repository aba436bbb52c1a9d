// The ways in and out: through the organisation's provider, or with a staff key.

/** @import { Index, Person } from "./session.js" */
/** @import { View } from "./types.js" */
import { Refusal, sendWith } from "./api.js";
import { h } from "./dom.js";
import { framed } from "./controls.js";
import { form } from "./form.js";
import { currentRoute, mount, redirect, root } from "./route.js";
import { endSession, isInService, session, startSession } from "./session.js";

let canSignIn = false;

/** @param {string} message */
const keyFault = (message) => new Refusal([{ context: "", message }]);

/**
 * The index of each service that lets in a key, or else the person who is signed in.
 * @param {string} [key]
 */
async function indexesAccepting(key) {
  /** @type {Index[]} */
  const accepting = [];
  let outage;
  for (const href of mount.dataset.indexes?.match(/\S+/g) ?? []) {
    try {
      accepting.push({ href, key, title: (await (await sendWith(key, href)).json())._options.title });
      // A key is for one service.
      if (key) break;
    } catch (error) {
      if (!(error instanceof Refusal && [401, 403].includes(error.status))) outage = error;
    }
  }
  if (outage && accepting.length === 0) throw outage;
  return accepting;
}

/** Signs in to every service with the demo's keys, which only a local server has, and opens the city's. */
async function startDemo() {
  const keys = mount.dataset.demoKeys?.match(/\S+/g) ?? [];
  const indexes = (await Promise.all(keys.map(indexesAccepting))).flat();
  if (indexes.length === 0) return;
  startSession({ indexes });
  history.replaceState(null, "", `#${(indexes.find(({ href }) => href.endsWith("/issues")) ?? indexes[0]).href.slice(root.length)}`);
}

/** Finds out whether a person is signed in, and what they may open. */
export async function resumeSession() {
  const state = await (await sendWith(undefined, `${root}/auth/session`)).json();
  canSignIn = state.canSignIn;
  if (location.hash === "#demo") await startDemo();
  if (state.person && !session()) startSession({ person: state.person, indexes: await indexesAccepting() });
}

export async function signOut() {
  if (session()?.person) await sendWith(undefined, `${root}/auth/sign-out`, { method: "POST" });
  endSession();
}

function keyForm() {
  const input = h("input", { type: "password", autocomplete: "current-password" });
  const schema = { description: "It opens the service that it belongs to, until you sign out or close this tab." };
  const field = framed({ label: "Staff key", schema }, input, () => input.value.trim());
  return form(field, [h("button", {}, "Sign in")], async (key) => {
    if (!key) throw keyFault("Enter your staff key");
    // Other characters cannot go in a header, and no key has them.
    const indexes = /^[!-~]+$/.test(key) ? await indexesAccepting(key) : [];
    if (indexes.length === 0) throw keyFault("That is not a staff key for any service here. Check it, or ask for a new one");
    startSession({ indexes });
    const { href = "", rel } = currentRoute();
    redirect(isInService(href) ? href + (rel ? `#${rel}` : "") : indexes[0].href);
  });
}

/** @returns {View} */
export function signInView() {
  const start = `${root}/auth/sign-in?return=${encodeURIComponent(`/console${location.hash}`)}`;
  const ways = canSignIn
    ? [
        h("p", {}, h("a", { class: "button", href: start }, "Sign in with your work account")),
        h("details", {}, h("summary", {}, "Use a staff key instead"), keyForm()),
      ]
    : [keyForm()];
  return { title: "Sign in", caption: "Staff console", body: [h("div", { class: "narrow" }, ...ways)] };
}

/**
 * @param {Person} person
 * @returns {View}
 */
export function noRightsView({ id, name, ask }) {
  const body = [
    h("p", {}, `You are signed in as ${name}, but nobody has given you a right here.`),
    h("p", {}, `Ask ${ask}, and give them your id: `, h("code", {}, id)),
    h("p", {}, "Reload this page once they have done it."),
  ];
  return { title: "You have no access yet", caption: "Staff console", body: [h("div", { class: "narrow" }, ...body)] };
}
