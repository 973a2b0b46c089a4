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

// Warn before leaving with unsaved answers, and ignore the second click of a double click.
const unsaved = new Set();
let submittedAt = 0;
document.addEventListener("input", ({ target }) => {
  const hasOwnWarning = target.closest(".thread") || target.form?.matches("#grid, [data-captions]");
  const writing = target.matches("textarea") && target.form?.matches("[method=post]") && !hasOwnWarning;
  if (writing || target.form?.matches("[hx-trigger^=input]")) unsaved.add(target.form);
});
const unsentComment = (form) => [...document.querySelectorAll(".thread textarea")].find((box) => box.value.trim() && box.form !== form);
document.addEventListener("submit", (event) => {
  if (event.defaultPrevented) return;
  const unsent = unsentComment(event.target);
  if (unsent) {
    event.preventDefault();
    for (let fold = unsent.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    if (!unsent.closest(".thread").querySelector(".unsent")) {
      const textContent = "This has not been sent. Send it or clear it, then try again.";
      unsent.parentElement.before(Object.assign(document.createElement("p"), { className: "error unsent", role: "alert", textContent }));
    }
    return unsent.focus();
  }
  if (Date.now() - submittedAt < 700) event.preventDefault();
  submittedAt = Date.now();
  unsaved.delete(event.target);
  if (event.target.dataset.slow) event.target.querySelector("button.primary").textContent = event.target.dataset.slow;
});
window.addEventListener("beforeunload", (event) => (unsaved.size || (unsentComment() && Date.now() - submittedAt > 700)) && event.preventDefault());

// A job that ends reloads its page, but not from under someone who is writing.
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (!event.detail.xhr.getResponseHeader("HX-Refresh") || !(unsaved.size || unsentComment())) return;
  event.preventDefault();
  event.detail.target.textContent = "This has finished. To see it, reload the page once you have sent what you typed.";
});

// A running result that could not be refreshed must not stay on the page looking current.
function withdrawResult(result, why) {
  result.textContent = why;
  for (const echo of document.querySelectorAll(".echo")) echo.textContent = "";
}
for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(failure, ({ detail }) => {
    if (detail.target?.id === "running") withdrawResult(detail.target, "The result could not be refreshed. Save to try again.");
  });
}
// Nor may the sign-in page be swapped in when a session has ended. A form is sent plainly, so that the portal keeps it.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const signedOut = new URL(detail.xhr.responseURL).pathname.startsWith("/sign-in/");
  if (!signedOut && detail.xhr.status !== 403) return;
  const { elt, triggeringEvent: cause } = detail.requestConfig;
  detail.shouldSwap = false;
  if (cause?.type === "submit") {
    const { name, value } = cause.submitter ?? {};
    if (name) elt.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
    elt.submit();
  } else if (cause?.type === "click" && elt.href) {
    if (!unsaved.size) return location.assign(elt.href);
    const textContent = "You have been signed out. Sign in from another tab, then try again. What you typed is still here.";
    if (!elt.nextElementSibling?.matches(".error")) elt.after(Object.assign(document.createElement("p"), { className: "error", role: "alert", textContent }));
  } else if (signedOut && elt.matches("[hx-trigger^=input]")) {
    withdrawResult(detail.target, "You have been signed out. Carry on and save: your answers are kept while you sign in.");
  }
});

for (const button of document.querySelectorAll("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}
