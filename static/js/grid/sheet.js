// One table of inputs as a spreadsheet's model: its rows, the selection and the edits. It calculates nothing.

import { record } from "./history.js";
import { amountIn } from "./text.js";

const NEW = "new.";

export const cellsOf = (row) => [...row.cells].slice(1, -1).map((cell) => cell.querySelector("input"));
export const shown = (input) => (input ? input.value || input.placeholder : "");
const token = (row, name) => row.querySelector(`[name$=":${name}_token"]`);
const tickOf = (row) => row.querySelector("[type=checkbox]");
const isFixed = (row) => tickOf(row).disabled;
const isRemoved = (row) => row.classList.contains("removed");
const between = (a, b) => [Math.min(a, b), Math.max(a, b) + 1];

function isSpare(row) {
  return row.dataset.id.startsWith(NEW) && !token(row, "copy").value && cellsOf(row).every((input) => !input?.value);
}

export class Sheet {
  constructor(section) {
    this.section = section;
    this.name = section.dataset.table;
    this.body = section.querySelector("tbody");
    this.headings = [...section.querySelectorAll("th[data-field]")];
    this.blank = section.querySelector("template")?.innerHTML;
    this.count = Math.max(0, ...this.all.map((row) => Number(row.dataset.id.split(NEW)[1]) || 0));
    this.anchor = this.far = null; // the corners of the selection, as table cells
  }

  get all() {
    return [...this.body.rows];
  }

  // What is filtered out is never moved to, pasted into or filled.
  get rows() {
    return this.all.filter((row) => !row.hidden);
  }

  get edited() {
    return this.all.filter((row) => {
      const drawn = JSON.parse(token(row, "drawn").value);
      const differs = (input) => input && input.value !== (drawn[input.name.split(":")[2]] ?? "");
      return isRemoved(row) || token(row, "copy").value || cellsOf(row).some(differs);
    });
  }

  // The selected inputs, row by row; null where a row has no such cell.
  get block() {
    if (!this.anchor?.isConnected || !this.far?.isConnected) return [];
    const { rows, anchor, far } = this;
    const [top, bottom] = between(rows.indexOf(anchor.parentElement), rows.indexOf(far.parentElement));
    if (top < 0) return [];
    return rows.slice(top, bottom).map((row) => cellsOf(row).slice(...between(anchor.cellIndex - 1, far.cellIndex - 1)));
  }

  // The ticked rows, or else those of the selection.
  get chosen() {
    const ticked = this.rows.filter((row) => tickOf(row).checked);
    const rows = ticked.length ? ticked : this.block.map((inputs) => inputs.find(Boolean)?.closest("tr"));
    return rows.filter((row) => row && !isFixed(row) && !isSpare(row));
  }

  select(anchor, far = anchor) {
    [this.anchor, this.far] = [anchor, far];
    for (const cell of document.querySelectorAll("td.selected")) cell.classList.remove("selected");
    if (anchor !== far) for (const input of this.block.flat()) input?.parentElement.classList.add("selected");
  }

  // The cell so many rows and columns from another, stopping at the edges.
  from(cell, down, across) {
    const { rows } = this;
    const within = (index, last) => Math.max(0, Math.min(index, last));
    const row = rows[within(rows.indexOf(cell.parentElement) + down, rows.length - 1)];
    return row.cells[1 + within(cell.cellIndex - 1 + across, this.headings.length - 1)];
  }

  // The foot of a cell's column, above the blank rows.
  lastFilled(cell) {
    return (this.rows.findLast((row) => !isSpare(row)) ?? cell.parentElement).cells[cell.cellIndex];
  }

  tick(ticked) {
    for (const row of this.all) tickOf(row).checked = ticked && !row.hidden && !isFixed(row) && !isSpare(row);
    this.section.querySelector("[data-tick-all]").checked = ticked;
  }

  newRow(after = null) {
    const holder = document.createElement("template");
    holder.innerHTML = this.blank.replaceAll(`${NEW}0`, NEW + ++this.count);
    const row = holder.content.querySelector("tr");
    this.body.insertBefore(row, after?.nextSibling ?? null);
    row.querySelector("[data-number]").textContent = this.body.rows.length;
    return row;
  }

  // Keep the numbers in order, and a blank row at the foot to type into.
  tidy() {
    const last = this.body.lastElementChild;
    if (this.blank && !(last && isSpare(last))) this.newRow();
    this.all.forEach((row, index) => {
      const number = row.querySelector("[data-number]");
      if (number.textContent !== String(index + 1)) number.textContent = index + 1;
    });
  }

  // `values` pairs inputs with their new text. It is one step to undo.
  put(values) {
    const open = values.filter(([input, text]) => input && !input.readOnly && input.value !== text);
    const changes = open.map(([input, text]) => ({ input, text, was: input.value }));
    const set = (which) => () => changes.forEach((change) => (change.input.value = change[which]));
    if (changes.length) record({ redo: set("text"), undo: set("was"), at: changes[0].input });
  }

  clear() {
    this.put(this.block.flat().map((input) => [input, ""]));
  }

  // From the top row of the selection; or, for a single row, from the row above.
  fillDown() {
    let [top, ...rest] = this.block;
    if (top && !rest.length) {
      rest = [top];
      top = top.map((input) => input && this.from(input.parentElement, -1, 0).querySelector("input"));
    }
    // A name that was made from its row's other cells belongs to that row.
    const text = (input) => (input.name.endsWith(":name") ? input.value : shown(input));
    const same = (a, b) => a && b && !a.value && !b.value && a.placeholder === b.placeholder;
    this.put(rest.flatMap((row) => row.flatMap((input, i) => (top[i] && !same(input, top[i]) ? [[input, text(top[i])]] : []))));
  }

  // `lines` of text go down from the selection, into `columns` by their places. Returns how many lines had room.
  paste(lines, columns) {
    const { block } = this;
    const start = block[0].find(Boolean).closest("tr");
    const rows = this.rows.slice(this.rows.indexOf(start)).filter((row) => !isRemoved(row));
    const tiles = block.length % lines.length === 0 ? block.length : lines.length;
    while (this.blank && rows.length < tiles) rows.push(this.newRow());
    const filled = rows.slice(0, tiles);
    this.put(
      filled.flatMap((row, down) => {
        const [line, inputs] = [lines[down % lines.length], cellsOf(row)];
        return columns.map((column, across) => [inputs[column], line[across] ?? (line.length === 1 && lines.length === 1 ? line[0] : "")]);
      }),
    );
    const used = columns.filter((column) => column >= 0 && column < this.headings.length);
    this.select(filled[0].cells[1 + Math.min(...used)], filled.at(-1).cells[1 + Math.max(...used)]);
    return filled.length;
  }

  duplicate(rows) {
    const copies = rows.map((row) => {
      const [copy, { id }] = [this.newRow(row), row.dataset];
      const inputs = cellsOf(copy);
      token(copy, "drawn").value = token(row, "drawn").value;
      token(copy, "copy").value = id.startsWith(NEW) ? token(row, "copy").value : id;
      cellsOf(row).forEach((input, index) => input && (inputs[index].value = input.value));
      if (inputs[0].value) inputs[0].value += " (copy)";
      return [row, copy];
    });
    record({
      redo: () => copies.forEach(([row, copy]) => row.after(copy)),
      undo: () => copies.forEach(([, copy]) => copy.remove()),
    });
    return copies[0][1];
  }

  // A deleted row stays in sight, struck through, until the grid is saved. Deleting it again brings it back.
  remove(rows) {
    const removing = !rows.every(isRemoved);
    const changing = rows.filter((row) => isRemoved(row) !== removing);
    const mark = (removed) => () =>
      changing.forEach((row) => {
        row.classList.toggle("removed", removed);
        token(row, "removed").value = removed ? "1" : "";
      });
    record({ redo: mark(removing), undo: mark(!removing) });
    return removing;
  }

  sort(heading) {
    const byRisk = !heading.dataset.field;
    const rising = heading.ariaSort ? heading.ariaSort !== "ascending" : !byRisk;
    const text = (row) => (byRisk ? row.querySelector(".risk").dataset.value : shown(cellsOf(row)[heading.cellIndex - 1]));
    const numeric = byRisk || heading.matches(".amount, .rate");
    const keyed = this.all.filter((row) => !isFixed(row) && !isSpare(row)).map((row) => [numeric ? amountIn(text(row)) : text(row), row]);
    const isBlank = (key) => key === "" || Number.isNaN(key);
    const order = numeric ? (a, b) => a - b : new Intl.Collator("en-AU", { numeric: true }).compare;
    keyed.sort(([a], [b]) => (isBlank(a) || isBlank(b) ? isBlank(a) - isBlank(b) : order(a, b) * (rising ? 1 : -1)));
    this.body.append(...keyed.map(([, row]) => row), ...this.all.filter((row) => !isFixed(row) && isSpare(row)));
    for (const other of heading.parentElement.cells) other.ariaSort = null;
    heading.ariaSort = rising ? "ascending" : "descending";
    this.select(null);
    this.tidy();
  }

  // A phrase must be in one cell, so that “Section 1” finds neither Section 12 nor a 1 m rock.
  // A row needs every part between commas or “and”, and any one of a part's phrases between “or”.
  filter(wanted) {
    const pattern = (phrase) => new RegExp(`(?<![\\d.])${phrase.replace(/[^\w\s]/g, "\\$&")}${/\d$/.test(phrase) ? "(?![\\d.])" : ""}`);
    const either = (part) => part.split(" or ").map((phrase) => phrase.trim()).filter(Boolean).map(pattern);
    const parts = wanted.toLowerCase().replaceAll(", or ", " or ").split(/,? and |,\s/).map(either).filter((part) => part.length);
    for (const row of this.all) {
      const texts = cellsOf(row).map((input) => shown(input).toLowerCase());
      row.hidden = !isSpare(row) && !parts.every((part) => part.some((phrase) => texts.some((text) => phrase.test(text))));
      if (row.hidden) tickOf(row).checked = false; // or saving would give it the ticked rows' basis
    }
    this.select(null);
    const rows = this.all.filter((row) => !isSpare(row));
    return [rows.filter((row) => !row.hidden).length, rows.length];
  }
}
