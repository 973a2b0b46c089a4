// Makes the grid's form behave as a spreadsheet. The form works without it.

import { pointBeyond } from "./beyond.js";
import { thawUnseen } from "./frozen.js";
import { redo, remember, undo } from "./history.js";
import { Preview } from "./preview.js";
import { Sheet, cellsOf, shown } from "./sheet.js";
import { headed, linesIn, textOf } from "./text.js";

const MOST_LINES = 501;
const FAR = 1e6;
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-10, 0], PageDown: [10, 0], Home: [0, -FAR], End: [0, FAR] };

const form = document.getElementById("grid");
const status = document.getElementById("grid-status");
const sheets = [...form.querySelectorAll("[data-table]")].map((section) => new Sheet(section));
const preview = new Preview(form, sheets);
const sheetOf = (element) => sheets.find((sheet) => sheet.section.contains(element));
const isCell = (element) => element.matches?.("td > input");
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

sheets.forEach(pointBeyond);
sheets.forEach(thawUnseen);

let entry = null; // the input being typed in, and its text before
let editing = false; // whether the arrows move within the cell, as after F2
let tapped = null; // the cell that a finger chose, which a second tap edits
let touching = false;
let dragging = false;
let leaving = false;

function say(words, level = "") {
  status.className = level;
  status.textContent = words;
}

function describe(input) {
  const { label, help } = sheetOf(input).headings[input.parentElement.cellIndex - 1].dataset;
  const cut = input.scrollWidth > input.clientWidth || (!input.value && input.placeholder.length > 24);
  const about = input.dataset.help ?? `${label.replace(/\?$/, "")}. ${help}`;
  say([cut ? `“${shown(input).slice(0, 300)}”` : about, input.dataset.more].filter(Boolean).join(" "));
}

// Typing in one cell is one step to undo.
function commit() {
  if (!entry) return;
  const { input, was } = entry;
  const text = input.value;
  entry = { input, was: text };
  if (text !== was) remember({ redo: () => (input.value = text), undo: () => (input.value = was), at: input });
}

function enter(input) {
  [entry, editing, tapped] = [{ input, was: input.value }, false, null];
  input.select();
}

function edit(input) {
  editing = true;
  input.setSelectionRange(FAR, FAR);
}

// Anything that sets cells by other means than typing.
function operate(action) {
  commit();
  const result = action();
  if (isCell(document.activeElement)) enter(document.activeElement);
  else entry = null;
  return result;
}

function go(sheet, cell, down, across) {
  let next = sheet.from(cell, down, across);
  if (!next.firstElementChild) next = sheet.from(next, 0, Math.sign(across) || -1);
  next.querySelector("input")?.focus();
  sheet.select(document.activeElement.parentElement);
  operate(() => {});
}

function travel(direction, words) {
  const step = operate(direction);
  if (step?.at?.isConnected) step.at.focus();
  say(step ? `${words}ne.` : `Nothing to ${words.toLowerCase()}.`);
}

function onRows(sheet, action) {
  const rows = sheet.chosen;
  if (!rows.length) return say("Tick the rows first, or put the cursor in one.", "caution");
  operate(() => action(rows));
  sheet.tick(false);
}

const commands = {
  add: (sheet) => cellsOf(Array.from({ length: 5 }, () => sheet.newRow())[0])[0].focus(),
  fill: (sheet) => operate(() => sheet.fillDown()),
  undo: () => travel(undo, "Undo"),
  redo: () => travel(redo, "Redo"),
  sort: (sheet, button) => sheet.sort(button.closest("th")),
  duplicate: (sheet) =>
    onRows(sheet, (rows) => {
      cellsOf(sheet.duplicate(rows))[0].focus();
      say(`${counted(rows.length, "row")} duplicated. Change what differs.`);
    }),
  delete: (sheet) =>
    onRows(sheet, (rows) => say(`${counted(rows.length, "row")} ${sheet.remove(rows) ? "will be deleted when you save" : "brought back"}.`)),
  basis: (sheet) => {
    if (!form.elements.shared_basis.value.trim()) return say("Type the basis first.", "caution");
    onRows(sheet, (rows) => {
      const box = form.elements.shared_basis;
      const basis = box.value.trim().replaceAll("\n", " ↵ ");
      box.value = "";
      sheet.put(rows.map((row) => [row.querySelector('[name$=":basis"]'), basis]));
      say(`That is now the basis of ${counted(rows.length, "row")}.`);
    });
  },
};
const SHORTCUTS = { d: "fill", z: "undo", y: "redo" };

form.addEventListener("click", (event) => {
  const button = event.target.closest("[data-command]");
  if (event.target.matches("[data-tick-all]")) sheetOf(event.target).tick(event.target.checked);
  if (!button) return;
  event.preventDefault();
  commands[button.dataset.command](sheetOf(button), button);
});

form.addEventListener("focusin", ({ target }) => {
  if (!isCell(target)) return;
  sheetOf(target).select(target.parentElement);
  enter(target);
  describe(target);
});

form.addEventListener("focusout", () => {
  commit();
  entry = null;
});

form.addEventListener("pointerdown", ({ pointerType }) => (touching = pointerType !== "mouse"));

form.addEventListener("mousedown", (event) => {
  const { target, shiftKey, button, detail } = event;
  if (target.closest(".tools [data-command]")) event.preventDefault(); // the cursor stays in its cell
  if (!isCell(target) || button) return;
  const sheet = sheetOf(target);
  dragging = true;
  const isCurrent = target === document.activeElement && sheet.anchor === sheet.far;
  if (isCurrent && editing) return;
  event.preventDefault();
  if (isCurrent && (touching ? target === tapped : detail > 1)) return edit(target);
  if (shiftKey && sheet.anchor) return sheet.select(sheet.anchor, target.parentElement);
  target.focus();
  sheet.select(target.parentElement);
  operate(() => {});
  tapped = target;
});

form.addEventListener("mouseover", ({ target }) => {
  const sheet = dragging && isCell(target) && sheetOf(target);
  if (sheet && sheet === sheetOf(document.activeElement)) sheet.select(sheet.anchor, target.parentElement);
});
document.addEventListener("mouseup", () => (dragging = false));

form.addEventListener("keydown", (event) => {
  const { target, key, shiftKey, altKey } = event;
  const control = event.ctrlKey || event.metaKey;
  if (control && key === "s") {
    event.preventDefault();
    return form.querySelector("[value=stay]")?.click();
  }
  if (key === "Enter" && target.matches("[name=filter], [type=checkbox]")) event.preventDefault();
  if (!isCell(target) || altKey || event.isComposing) return;
  const [sheet, cell] = [sheetOf(target), target.parentElement];
  const [down, across] = MOVES[key]?.map((step) => step * (control ? FAR : 1)) ?? [];
  if (control && SHORTCUTS[key.toLowerCase()]) commands[key.toLowerCase() === "z" && shiftKey ? "redo" : SHORTCUTS[key.toLowerCase()]](sheet);
  else if (control && key === "Enter") document.getElementById(`after-${sheet.name}`).focus();
  else if (key === "Enter") go(sheet, cell, shiftKey ? -1 : 1, 0);
  else if (key === "F2") edit(target);
  else if (key === "Escape") {
    target.value = entry.was;
    sheet.select(cell);
    enter(target);
    changed();
  } else if (["Delete", "Backspace"].includes(key) && sheet.anchor !== sheet.far) operate(() => sheet.clear());
  else if (down === undefined || (editing && across)) return;
  else if (shiftKey) {
    // The blank rows at the foot are not part of “to the end”.
    sheet.select(cell, control && down > 0 ? sheet.lastFilled(sheet.far) : sheet.from(sheet.far ?? cell, down, across));
    sheet.far.scrollIntoView({ block: "nearest", inline: "nearest" });
    say(`${counted(sheet.block.length, "row")} by ${counted(sheet.block[0].length, "column")} selected.`);
  } else go(sheet, cell, down, across);
  event.preventDefault();
});

for (const kind of ["copy", "cut"]) {
  form.addEventListener(kind, (event) => {
    const sheet = isCell(event.target) && sheetOf(event.target);
    if (!sheet || (editing && sheet.anchor === sheet.far)) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", textOf(sheet.block.map((inputs) => inputs.map(shown))));
    if (kind === "cut") operate(() => sheet.clear());
  });
}

form.addEventListener("paste", (event) => {
  if (!isCell(event.target) || event.target.readOnly) return;
  const [sheet, lines] = [sheetOf(event.target), linesIn(event.clipboardData.getData("text/plain"))];
  const width = Math.max(...lines.slice(0, MOST_LINES).map((line) => line.length));
  if (editing && lines.length * width === 1) return;
  event.preventDefault();
  if (lines.length > MOST_LINES) return say(`That is ${lines.length} rows, and the limit is ${MOST_LINES - 1}. Nothing was pasted.`, "error");
  const named = headed(lines, sheet.headings);
  const body = named?.body ?? lines;
  const left = Math.min(sheet.anchor.cellIndex, sheet.far.cellIndex) - 1;
  const columns = named?.places ?? Array.from({ length: lines.length * width === 1 ? sheet.block[0].length : width }, (_, i) => left + i);
  const unknown = named?.titles.filter((title, i) => title && columns[i] < 0) ?? [];
  const leftOut = unknown.length && `Left out, since no column has that heading and unit: ${unknown.join(", ")}.`;
  if (columns.every((column) => column < 0)) return say(`Nothing was pasted. ${leftOut}`, "error");
  const rows = operate(() => sheet.paste(body, columns));
  const over = named ? 0 : Math.max(0, left + width - sheet.headings.length);
  const lost = [
    leftOut,
    over && `${counted(over, "column")} did not fit.`,
    rows < body.length && `${counted(body.length - rows, "row")} did not fit.`,
  ].filter(Boolean);
  say([`${counted(rows, "row")} pasted${named ? ", by their headings" : ""}.`, ...lost].join(" "), lost.length ? "caution" : "");
});

function changed(row) {
  preview.refresh(row);
  for (const sheet of sheets) sheet.tidy();
}
document.addEventListener("grid:changed", () => changed());

form.addEventListener("input", ({ target }) => {
  if (isCell(target)) {
    sheetOf(target).select(target.parentElement);
    changed(target.closest("tr"));
  } else if (target.name === "filter") {
    const [found, all] = sheetOf(target).filter(target.value);
    const hint = !found && target.value.includes(", ") ? "A comma means “and”: for either, write “or”." : "The results count them all.";
    say(`Showing ${found} of ${counted(all, "row")}. ${hint}`);
  }
});

form.addEventListener("submit", () => (leaving = true));
window.addEventListener("pageshow", () => (leaving = false));
window.addEventListener("beforeunload", (event) => {
  const bases = [...form.querySelectorAll("textarea[name^='basis:']")].some((box) => box.value !== box.defaultValue);
  if (!leaving && (bases || form.elements.shared_basis?.value.trim() || "unsaved" in form.dataset || sheets.some((sheet) => sheet.edited.length))) event.preventDefault();
});
