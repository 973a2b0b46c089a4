// Blocks of cells as spreadsheets put them on the clipboard.

const NEW_LINE = " ↵ ";

// Tabs part the cells. One that holds a line break or a tab is in quotes, with its own quotes doubled.
export function linesIn(text) {
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;
  const tidy = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const lines = [[]];
  for (;;) {
    const [whole, quoted, bare, end] = cell.exec(tidy);
    const unquoted = /[\n\t"]/.test(quoted ?? "") ? quoted.replaceAll('""', '"') : whole.slice(0, whole.length - end.length);
    lines.at(-1).push((bare ?? unquoted).trim().replaceAll("\n", NEW_LINE).replaceAll("\t", " "));
    if (!end) return lines;
    if (end === "\n") lines.push([]);
  }
}

export function textOf(lines) {
  const quoted = (text) => (text.includes(NEW_LINE) ? `"${text.replaceAll('"', '""').replaceAll(NEW_LINE, "\n")}"` : text);
  return lines.map((line) => line.map(quoted).join("\t")).join("\n");
}

// Only what parts words is dropped: %, ‰, ", ' and / all change a unit.
const bare = (text) => text.replace(/[\s()[\]_,.:?*-]/g, "");
const lower = (text) => bare(text).toLowerCase();
const unitIn = (text) => lower(text.replace(/^\W*in /i, "").replace(/\b(a|per) |\b1\//gi, "/")).replace("yr", "year").replace(/^k[mp]h$/, "km/h");
const isNumber = (text = "") => /^[\d.,\s]+$/.test(text);
const UNIT = /^([([].*[)\]]|[mck]?m[²2]?|ha|ft|in|%|mph|km\/h|m\/s|(per |a |\/)\w+)$/i;

// Each way to read a heading as a name and then a unit, which may be blank.
const readings = (text) => [...text.matchAll(/[\s([_,/%]|$/g)].map(({ index }) => [text.slice(0, index), text.slice(index)]);

function columnOf(heading, place) {
  const { field, label, unit } = heading.dataset;
  const [name, symbol] = [...heading.querySelectorAll("[data-name]")].map((each) => each.textContent);
  const names = [field, label, name, symbol, name + symbol].map(lower).filter(Boolean);
  const unitsIn = (text) => readings(text).flatMap(([start, rest]) => (names.includes(lower(start)) ? [unitIn(rest)] : []));
  return {
    place,
    symbol: bare(symbol),
    isMentioned: (text) => unitsIn(text).length > 0,
    isNamed: (text) => unitsIn(text).some((given) => !given || given === unitIn(unit)),
  };
}

// N is people and n is traverses, so case settles a tie.
function placeOf(text, columns) {
  const named = columns.filter((column) => column.isNamed(text));
  const found = named.length > 1 ? named.filter(({ symbol }) => readings(text).some(([start]) => bare(start) === symbol)) : named;
  return found.length === 1 ? found[0].place : -1;
}

// If a block starts with headings: their `titles`, the `places` of their columns or -1, and the lines of its `body`.
// A unit must be the column's own: millimetres or per cent would otherwise be taken for metres or shares.
export function headed([first, ...rest], headings) {
  if (!rest.length || first.some(isNumber)) return null;
  const hasUnits = rest.length > 1 && rest[0].some(Boolean) && rest[0].every((text) => !text || UNIT.test(text));
  const titles = first.map((text, i) => (hasUnits ? `${text} ${rest[0][i] ?? ""}`.trim() : text));
  const [body, columns] = [rest.slice(hasUnits ? 1 : 0), headings.map(columnOf)];
  const found = titles.map((text) => placeOf(text.slice(0, 200), columns));
  const isOverNumbers = (text, i) =>
    body.some((line) => isNumber(line[i])) && (/^\p{L}.*[([].*[)\]]$/u.test(text) || columns.some((column) => column.isMentioned(text)));
  const known = found.filter((place) => place >= 0).length;
  if (known < Math.min(2, first.length) && !titles.some((text, i) => isOverNumbers(text.slice(0, 200), i))) return null;
  return { titles, body, places: found.map((place, i) => (found.indexOf(place) < i ? -1 : place)) };
}

// Near enough to sort by. Only the server reads a number for a result.
export function amountIn(text) {
  const [top, bottom = "1"] = text.replace(/^(?:ch\.? ?)?(\d+) ?\+ ?(?=\d{3})/i, "$1").replace(/,(?=\d{3}\b)/g, "").replace(",", ".").split(/\/|:| in /);
  return parseFloat(top) / parseFloat(bottom) / (text.includes("%") ? 100 : 1);
}
