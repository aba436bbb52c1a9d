// Narrows the report form's long list of services as the resident types.

const search = /** @type {HTMLElement} */ (document.getElementById("service-search"));
const input = /** @type {HTMLInputElement} */ (search.querySelector("input"));
const status = /** @type {HTMLElement} */ (document.getElementById("no-service"));
const groups = [...document.querySelectorAll("details")].filter((group) => group.closest(".services"));

/** @param {string} text */
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

input.addEventListener("input", () => {
  const words = plain(input.value).split(/\s+/).filter(Boolean);
  for (const group of groups) {
    const choices = [...group.querySelectorAll("label")];
    for (const choice of choices) {
      const text = plain(`${choice.textContent} ${choice.dataset.keywords} ${group.firstElementChild?.textContent}`);
      choice.hidden = !words.every((word) => text.includes(word));
    }
    group.hidden = choices.every((choice) => choice.hidden);
    group.open = words.length > 0 || groups.length === 1 || group.querySelector(":checked") !== null;
  }
  status.textContent = groups.every((group) => group.hidden) ? (status.dataset.none ?? "") : "";
});
// Enter would send the form, which has no answer yet.
input.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
search.hidden = false;
