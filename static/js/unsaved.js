// Keeps typing from being lost, and an old running result from passing for a new one.

// The grid, captions and comments have warnings of their own.
const DETAILS = ".card[method=post]:has([type=text]):not([hx-post], :has([type=password], [name=code]))";
const WORTH_KEEPING = `form:is([hx-trigger^=input], [data-uploads], [method=post]:has(textarea), ${DETAILS}):not(#grid, [data-captions], .thread)`;
const answersIn = (form) =>
  JSON.stringify(
    [...form.querySelectorAll("input, select, textarea")]
      .filter((field) => field.form === form && field.type !== "hidden")
      .map((field) => (field.matches("[type=checkbox], [type=radio]") ? field.checked : field.value)),
  );
// What each form held when it was last saved: nothing, if the page is a refusal of it.
const saved = new Map([...document.querySelectorAll(WORTH_KEEPING)].map((form) => [form, answersIn(form)]));
const refused = document.querySelector(".error-summary")?.closest(WORTH_KEEPING);
if (refused) saved.set(refused, null);
const touched = new Set(refused ? [refused] : []);
const isUnsaved = () => [...touched].some((form) => form.isConnected && answersIn(form) !== saved.get(form));
document.addEventListener("input", ({ target }) => target.form?.matches(WORTH_KEEPING) && touched.add(target.form));

let submittedAt = 0; // to ignore the second click of a double click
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
  touched.delete(event.target);
  if (event.target.dataset.slow) event.target.querySelector("button.primary").textContent = event.target.dataset.slow;
});
window.addEventListener("beforeunload", (event) => (isUnsaved() || (unsentComment() && Date.now() - submittedAt > 700)) && event.preventDefault());

// A second click on Comment goes to the box that the first opened.
document.addEventListener("htmx:beforeRequest", (event) => {
  if (!event.target.matches("a.comment")) return;
  const subject = (url) => new URL(url, location).searchParams.get("on");
  const open = [...document.querySelectorAll("form.thread")].find((form) => subject(form.action) === subject(event.target.href));
  if (!open) return;
  event.preventDefault();
  open.querySelector("textarea").focus();
});

// A job that ends reloads its page, but not from under someone who is writing.
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (!event.detail.xhr.getResponseHeader("HX-Refresh") || !(isUnsaved() || unsentComment())) return;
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
    if (isUnsaved()) alert("You have been signed out. To keep what you typed, sign in from another tab, then try again.");
    else location.assign(elt.href);
  } else if (signedOut && elt.matches("[hx-trigger^=input]")) {
    withdrawResult(detail.target, "You have been signed out. Carry on and save: your answers are kept while you sign in.");
  }
});
