// The members' desk does not know how staff sign in, so this asks the site.

const root = new URL("../", import.meta.url);

const offer = document.getElementById("work-account");
if (offer) offer.hidden = !(await (await fetch(new URL("auth/session", root))).json()).canSignIn;

// The form only clears the browser's cookies. This also ends a person's session on the server.
const form = document.getElementById("sign-out");
form?.addEventListener("submit", async (event) => {
  event.preventDefault();
  await Promise.allSettled([fetch(new URL("auth/sign-out", root), { method: "POST" })]);
  /** @type {HTMLFormElement} */ (form).submit();
});
