// Sends the edited rows to the server as they are typed, and shows what comes back.

import { cellsOf } from "./sheet.js";

const LEVELS = ["error", "needed", "caution", "echo"];

function note(input, [level, message] = []) {
  const cell = input.parentElement;
  cell.classList.remove(...LEVELS);
  cell.querySelector(".note")?.remove();
  input.ariaInvalid = level === "error" ? "true" : null;
  input.removeAttribute("aria-describedby");
  if (!level) return;
  cell.classList.add(level);
  cell.append(Object.assign(document.createElement("span"), { className: "note", id: `${input.id}:note`, textContent: message }));
  input.setAttribute("aria-describedby", `${input.id}:note`);
}

function showRisks(sheet, risks) {
  for (const row of sheet.all) {
    const [risk, share, found] = [row.querySelector(".risk"), row.querySelector(".share"), risks[row.dataset.id]];
    if (!risk) return;
    if (risk.dataset.value !== String(found?.value ?? "")) risk.dataset.value = found?.value ?? "";
    if (risk.textContent !== (found?.risk ?? "")) risk.textContent = found?.risk ?? "";
    if (share.textContent === (found?.share ?? "")) continue;
    share.textContent = found?.share ?? "";
    share.style.setProperty("--share", `${found?.width ?? 0}%`);
  }
}

export class Preview {
  constructor(form, sheets) {
    Object.assign(this, { form, sheets, running: form.querySelector("#grid-running"), busy: false, again: false });
    this.touched = new Set(sheets.flatMap((sheet) => sheet.edited)); // an undone row needs its hints back
  }

  // One request at a time, and only the last answer is shown.
  // `row` is the only one to have changed, if that is known.
  async refresh(row) {
    for (const each of row ? [row] : this.sheets.flatMap((sheet) => sheet.edited)) this.touched.add(each);
    this.typedIn = row;
    this.again = true;
    if (this.busy) return;
    this.busy = true;
    const slow = setTimeout(() => this.form.classList.add("stale"), 300);
    let answer;
    while (this.again) {
      this.again = false;
      if (this.typedIn?.querySelector(".risk")) await this.showAlone(this.typedIn);
      if (!this.again) answer = await this.ask((each) => this.touched.has(each));
    }
    this.busy = false;
    this.show(answer);
    clearTimeout(slow);
    this.form.classList.remove("stale");
    this.form.dispatchEvent(new Event("grid:shown"));
  }

  // A row's own risk takes a fraction of the time that the shares and verdicts do, so it comes first.
  async showAlone(row) {
    const isNeeded = (each) => each === row || (this.touched.has(each) && each.parentElement !== row.parentElement);
    const answer = await this.ask(isNeeded, { alone: row.dataset.id });
    if (this.again || !answer?.risk) return;
    row.querySelector(".risk").textContent = answer.risk;
    this.form.dispatchEvent(new Event("grid:row-shown"));
    await new Promise((drawn) => (document.hidden ? drawn() : requestAnimationFrame(() => setTimeout(drawn))));
  }

  async ask(isSent, more = {}) {
    const body = new URLSearchParams({ preview: "1", ...more });
    const rows = this.sheets.flatMap((sheet) => sheet.all.filter(isSent));
    const inputs = [...this.form.querySelectorAll(":scope > input"), ...rows.flatMap((row) => [...row.querySelectorAll("input")])];
    for (const input of inputs) if (input.type !== "checkbox") body.append(input.name, input.value);
    try {
      // The header tells the portal that this is not a save, to be kept if the session has ended.
      const response = await fetch(location.pathname, { method: "POST", body, headers: { "HX-Request": "true" } });
      return await response.json();
    } catch {
      return null;
    }
  }

  show(answer) {
    for (const sheet of this.sheets) showRisks(sheet, (sheet.name === "hazards" && answer?.risks) || {});
    if (!answer) {
      this.html = null;
      this.running.textContent = "The results could not be refreshed. Carry on and save: nothing that you have typed is lost.";
      return;
    }
    if (this.html !== answer.running) this.running.innerHTML = answer.running;
    this.html = answer.running;
    for (const old of this.form.querySelectorAll("td > .note")) {
      if (!(old.previousElementSibling.name in answer.notes)) note(old.previousElementSibling);
    }
    for (const [name, found] of Object.entries(answer.notes)) {
      const input = document.getElementById(name);
      if (input && (input.nextElementSibling?.textContent !== found[1] || !input.parentElement.classList.contains(found[0]))) note(input, found);
    }
    for (const row of this.touched) {
      if (!row.isConnected || row.matches(".removed")) continue;
      const hints = answer.hints[row.closest("[data-table]").dataset.table][row.dataset.id] ?? {};
      for (const input of cellsOf(row)) {
        const hint = input && hints[input.name.split(":")[2]];
        if (!hint) input?.removeAttribute("placeholder");
        else if (input.placeholder !== hint) input.placeholder = hint;
      }
    }
  }
}
