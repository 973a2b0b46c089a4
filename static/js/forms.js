// Conveniences only: every form works without this file.

document.querySelector(".error-summary, .asking")?.focus();

document.querySelectorAll("[data-with-script]").forEach((part) => (part.hidden = false));

document.addEventListener("click", ({ target }) => {
  // A link in the error summary may point into a closed fold.
  const wanted = target.closest(".error-summary a")?.hash;
  const field = wanted && document.getElementById(wanted.slice(1));
  for (let fold = field?.closest?.("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;

  if (target.dataset.tick) {
    for (const box of target.closest("fieldset").querySelectorAll("[type=checkbox]")) box.checked = target.dataset.tick === "all";
    target.dispatchEvent(new Event("input", { bubbles: true }));
  }

  const suggestion = target.closest("[data-suggest]");
  if (!suggestion) return;
  const name = suggestion.closest("[data-input]").dataset.input;
  const [value, basis] = [name, `${name}__basis`].map((each) => suggestion.form.elements[each]);
  value.value = suggestion.dataset.suggest;
  if (!basis.value || basis.value === basis.dataset.suggested) basis.value = basis.dataset.suggested = suggestion.dataset.basis;
  basis.closest("details").open = true;
  suggestion.closest("details").open = false;
  value.dispatchEvent(new Event("input", { bubbles: true }));
  value.focus();
});

// Of the published values that depend on speed, show those for the speed typed, or the next one up.
function narrowBySpeed() {
  const rows = [...document.querySelectorAll("[data-speed]")];
  const typed = Number(document.getElementById("id_speed_kmh")?.value) || Infinity;
  const nearest = rows.find((row) => row.dataset.speed >= typed)?.dataset.speed;
  for (const row of rows) row.hidden = Boolean(nearest) && row.dataset.speed !== nearest;
}
document.getElementById("id_speed_kmh")?.addEventListener("input", narrowBySpeed);
narrowBySpeed();

// A link from "needs a basis" arrives at the field with that fold open.
const arrivedAt = location.hash.startsWith("#field_") && document.getElementById(location.hash.slice(1));
if (arrivedAt) arrivedAt.querySelectorAll(".extras > details:first-child").forEach((fold) => (fold.open = true));

// A caution that arrives while typing may be about a field in a closed fold.
document.addEventListener("htmx:oobAfterSwap", ({ detail }) => {
  const fold = detail.target.querySelector(".caution")?.closest("details");
  if (fold) fold.open = true;
});

for (const button of document.querySelectorAll("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}
