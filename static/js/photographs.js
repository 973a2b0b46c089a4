// Conveniences only: pictures are added and arranged without this file.

// What the portal takes in one request, less room for the form itself.
const MOST_MEGABYTES = 99;
const MOST_FILES = 60;

for (const form of document.querySelectorAll("[data-uploads]")) {
  const [chooser, button, progress] = ["[type=file]", "button", ".progress"].map((part) => form.querySelector(part));
  const say = (words, isError = false) => {
    progress.textContent = words;
    progress.classList.toggle("error", isError);
  };

  // Too much would be refused whole, and only after the wait for it to be sent.
  const checkAndAnnounce = (event) => {
    const files = [...chooser.files];
    const megabytes = Math.ceil(files.reduce((sum, file) => sum + file.size, 0) / 2 ** 20);
    if (megabytes > MOST_MEGABYTES || files.length > MOST_FILES) {
      event.preventDefault();
      event.stopImmediatePropagation();
      const limits = `${MOST_FILES} files and ${MOST_MEGABYTES} MB`;
      say(`You chose ${files.length}, of ${megabytes} MB in all. Add up to ${limits} at a time.`, true);
    } else if (files.length) {
      say(`Adding ${files.length} file${files.length > 1 ? "s" : ""}…`);
    }
  };
  form.addEventListener("submit", checkAndAnnounce, { capture: true });
  window.addEventListener("pageshow", () => say(""));

  // On a hazard's page, choosing is enough: Save and continue would otherwise leave the files behind.
  if (form.dataset.uploads !== "at-once") continue;
  button.hidden = true;
  chooser.addEventListener("change", () => chooser.files.length && form.requestSubmit());
  form.addEventListener("htmx:afterRequest", ({ detail }) => {
    button.hidden = Boolean(detail.successful);
    if (detail.successful) form.reset();
    say(detail.successful ? "" : "They were not added. They are still chosen, so try again.", !detail.successful);
  });
}

// Warn before leaving with captions unsaved, or with files on their way. Files only chosen are watched in unsaved.js.
const captions = document.querySelector("[data-captions]");
captions?.addEventListener("input", () => captions.classList.add("typed"));
captions?.addEventListener("submit", () => captions.classList.remove("typed"));
// Adding photographs saves the captions too.
document.querySelector("[data-uploads]")?.addEventListener("formdata", ({ formData }) => {
  if (!captions?.classList.contains("typed")) return;
  for (const [name, value] of new FormData(captions)) if (!formData.has(name)) formData.append(name, value);
  captions.classList.remove("typed");
});
window.addEventListener("beforeunload", (event) => {
  if (document.querySelector("[data-captions].typed, [data-uploads].htmx-request")) event.preventDefault();
});
