// The staff console. It knows the staff API's conventions and nothing of any service: each page is
// drawn from a resource's links, schemas and OPTIONS.

/** @import { Resource, View } from "./types.js" */
import { related } from "./actions.js";
import { load } from "./api.js";
import { button, h } from "./dom.js";
import { listView } from "./list.js";
import { forgetLookups } from "./lookups.js";
import { menu } from "./menu.js";
import { operationView } from "./operation.js";
import { messagesOf, problemNotice, sentence } from "./outcome.js";
import { overviewView } from "./overview.js";
import { recordView } from "./record.js";
import { currentIndex, currentRoute, link, mount, onRoute } from "./route.js";
import { session } from "./session.js";
import { noRightsView, resumeSession, signInView, signOut } from "./sign-in.js";
import { locality, nameOf } from "./words.js";

const siteTitle = document.title;
/** @type {Resource | undefined} */
let home;
let latest = 0;

/** @param {string} index */
async function routedView(index) {
  const { href = index, rel } = currentRoute();
  try {
    if (home?.href !== index || href === index) home = await load(index);
    Object.assign(locality, { timeZone: undefined, map: undefined }, home.data);
    const overview = home.links.overview?.[0].href;
    const resource = await load(href === index ? (overview ?? index) : href);
    if (rel) return operationView(resource, rel);
    if (resource.href.split("?")[0] === overview) return overviewView(resource, home.options.title);
    if (!resource.links.item) return await recordView(resource);
    return listView(resource, resource.links.item, related(home).find((it) => it.href === href)?.title);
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
    { class: "page" },
    back && back.href !== index && backLink(back),
    caption && h("p", { class: "caption" }, caption),
    heading,
    notice,
    ...body,
  );
  mount.replaceChildren(...(current ? menu(current, leave, home?.href === index ? home : undefined) : []), page);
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
