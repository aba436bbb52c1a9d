// The staff console. It knows the staff API's conventions and nothing of any service: each page is
// drawn from a resource's links, schemas and OPTIONS.

/** @import { Resource, View } from "./types.js" */
import { load } from "./api.js";
import { browseView, related, trailOf } from "./browse.js";
import { button, h } from "./dom.js";
import { forgetLookups } from "./lookups.js";
import { operationView } from "./operation.js";
import { messagesOf, problemNotice, sentence } from "./outcome.js";
import { currentIndex, currentRoute, link, mount, onRoute } from "./route.js";
import { session } from "./session.js";
import { noRightsView, resumeSession, signInView, signOut } from "./sign-in.js";
import { nameOf } from "./words.js";

const siteTitle = document.title;
/** @type {Resource | undefined} */
let home;
let latest = 0;

/** @param {string} index */
async function routedView(index) {
  const { href = index, rel } = currentRoute();
  try {
    if (home?.href !== index || href === index) home = await load(index);
    const resource = href === index ? home : await load(href);
    return rel ? operationView(resource, rel) : browseView(resource, await trailOf(resource));
  } catch (error) {
    const reasons = messagesOf(error).map((message) => h("p", {}, sentence(message)));
    return { title: "This page cannot be shown", body: [...reasons, button(() => render(), "Try again")] };
  }
}

/** @param {unknown} error */
const renderProblem = (error) => render(problemNotice(messagesOf(error).map((message) => sentence(message))));

function leave() {
  home = undefined;
  signOut().then(() => render(), renderProblem);
}

/**
 * @param {import("./session.js").Session} session
 * @param {string} [index]
 */
function menu({ indexes, person }, index) {
  const { href: here = index } = currentRoute();
  const sections = home && home.href === index && here !== index ? related(home) : [];
  const items = sections.map(({ href, title }) =>
    h("li", {}, link(href, title, { "aria-current": href === here && "page" })),
  );
  const account = h(
    "div",
    { class: "actions" },
    ...indexes.map(({ href, title }) => link(href, title, { "aria-current": indexes.length > 1 && href === index && "true" })),
    person && h("span", { class: "hint" }, person.name),
    button(leave, "Sign out"),
  );
  return h("nav", { "aria-label": "Console" }, account, items.length > 0 && h("ul", {}, ...items));
}

/** @param {import("./types.js").Link} back */
function backLink({ href, title }) {
  const known =
    home && [{ href: home.href, title: home.options.title }, ...related(home)].find((each) => each.href === href);
  return h("p", { class: "back" }, link(href, `Back to ${title ?? known?.title ?? nameOf(href)}`));
}

/** @param {import("./dom.js").Child} [notice] */
async function render(notice) {
  const turn = ++latest;
  const current = session();
  const index = currentIndex();
  forgetLookups();
  mount.setAttribute("aria-busy", "true");
  /** @type {View} */
  const { title, caption, back, body } = index ? await routedView(index) : current?.person ? noRightsView(current.person) : signInView();
  // A slow page must not replace one that was asked for after it.
  if (turn !== latest) return;

  const heading = h("h1", { tabindex: "-1" }, title);
  const page = h(
    "div",
    {},
    back && backLink(back),
    caption && h("p", { class: "caption" }, caption),
    heading,
    notice,
    ...body,
  );
  mount.replaceChildren(...(current ? [menu(current, index)] : []), page);
  mount.removeAttribute("aria-busy");
  document.title = [title, caption, siteTitle].filter(Boolean).join(" – ");
  scrollTo(0, 0);
  heading.focus();
}

resumeSession().then(
  () => onRoute(render),
  (error) => {
    onRoute(render);
    renderProblem(error);
  },
);
