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

const bare = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

// The column that each cell of a line names, or -1; nothing if it is not a line of headings.
// A unit must be the column's own: millimetres or per cent would otherwise be taken for metres or shares.
export function columnsNamed(line, headings) {
  const names = headings.map((heading) => {
    const { field, label, unit } = heading.dataset;
    const given = [field, label, ...[...heading.querySelectorAll("[data-name]")].map((each) => each.textContent)].filter(bare);
    return [...given, heading.textContent, ...given.flatMap((name) => [name + unit, name + unit.replace("a year", "per year")])].map(bare);
  });
  const found = line.map((text) => (bare(text) && !text.includes("%") ? names.findIndex((each) => each.includes(bare(text))) : -1));
  const named = found.filter((column) => column >= 0);
  const hasNumbers = line.some((text) => /^[\d.,\s]+$/.test(text));
  return named.length >= Math.min(2, line.length) && !hasNumbers ? found.map((column, i) => (found.indexOf(column) < i ? -1 : column)) : null;
}

// Near enough to sort by. Only the server reads a number for a result.
export function amountIn(text) {
  const [top, bottom = "1"] = text.replace(/,(?=\d{3}\b)/g, "").replace(",", ".").split(/\/|:| in /);
  return parseFloat(top) / parseFloat(bottom) / (text.includes("%") ? 100 : 1);
}
