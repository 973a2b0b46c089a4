// A paste from Word keeps its lists, headings and bold, as the marks that findings/prose.py reads.

(() => {
  const BLOCK = /^(P|DIV|H[1-6]|LI|UL|OL|BLOCKQUOTE|SECTION|DT|DD)$/;
  const RAISED = Object.fromEntries([..."0123456789+-−–"].map((sign, index) => [sign, "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻"[index]]));
  const styleOf = (element) => element.getAttribute("style") ?? "";
  const words = (node) => node.textContent.replace(/\s+/g, " ");

  function isBold(element, inherited) {
    const weight = element.style?.fontWeight;
    return weight ? weight.startsWith("bold") || weight >= 600 : inherited || element.matches("b, strong");
  }

  // Word on the desktop writes an item as a paragraph, with its number or bullet in a span.
  function wordItem(paragraph) {
    const level = styleOf(paragraph).match(/mso-list:\s*l\d+\s+level(\d)/)?.[1];
    const span = level && [...paragraph.querySelectorAll("span")].find((each) => /mso-list:\s*Ignore/.test(styleOf(each)));
    if (!span) return null;
    const mark = words(span).trim();
    span.remove();
    return { level: level - 1, mark: /^\D$/.test(mark) ? "-" : mark.replace(/^\(?([a-h])[.)]$/, "$1)") };
  }

  function listItem(item, depth) {
    const list = item.parentElement;
    const number = item.value || (list.start ?? 1) + [...list.children].filter((each) => each.matches("li")).indexOf(item);
    const lettered = list.type === "a" || /lower-(alpha|latin)/.test(styleOf(list) + styleOf(item));
    const mark = !list.matches("ol") ? "-" : lettered ? `${String.fromCharCode(96 + number)})` : `${number}.`;
    return { level: Math.max((item.dataset.ariaLevel ?? item.ariaLevel ?? depth) - 1, 0), mark };
  }

  // Each block holds runs of text, as [text, bold].
  function blocksIn(body) {
    const blocks = [{ runs: [] }];
    function visit(node, bold, depth) {
      const add = (text) => blocks.at(-1).runs.push([text, bold]);
      if (node.nodeType === Node.TEXT_NODE) return add(words(node));
      if (node.nodeType !== Node.ELEMENT_NODE || node.matches("style, script, del, [hidden]")) return;
      if (node.matches("br")) return add("\n");
      // 10⁻⁴ must not become 10-4.
      if (node.matches("sup") && /^[\d+−–-]+$/.test(words(node))) return add(words(node).replace(/./g, (sign) => RAISED[sign]));
      const isBlock = BLOCK.test(node.tagName);
      if (isBlock) {
        const item = node.matches("li") ? listItem(node, depth) : wordItem(node);
        const heading = node.matches("h1, h2, h3, h4, h5, h6, [role=heading]");
        const opensItem = node.parentElement.matches("li") && node === node.parentElement.firstElementChild && node.matches("p");
        if (!opensItem) blocks.push({ runs: [], heading, ...item });
      }
      for (const child of [...node.childNodes]) visit(child, isBold(node, bold), depth + node.matches("ul, ol"));
      if (isBlock) blocks.push({ runs: [] });
    }
    visit(body, false, 0);
    return blocks.filter(({ runs }) => runs.some(([text]) => text.trim()));
  }

  // Bold that starts or ends within a word is dropped, since its marks would show.
  function withBold(runs) {
    const text = runs.map(([text, bold]) => (bold ? text.replace(/[^\n]+/g, "\x01$&\x02") : text)).join("");
    return text
      .replace(/\x02( *)\x01/g, "$1")
      .replace(/\x01( *)([^\x02]*?)( *)\x02/g, "$1\x01$2\x02$3")
      .replace(/(?<![\p{L}\p{N}_*])\x01([^\x02*]+)\x02(?![\p{L}\p{N}_*])/gu, "**$1**")
      .replace(/[\x01\x02]/g, "");
  }

  function typed({ runs, heading, mark, level }) {
    const lines = withBold(runs.map(([text, bold]) => [text, bold && !heading])).trim().replace(/ +/g, " ").split(/ ?\n ?/);
    if (heading) return ["##", mark, ...lines].filter(Boolean).join(" ");
    const indent = "  ".repeat(level ?? 0);
    return mark ? `${indent}${mark} ${lines.join(`\n${indent}  `)}` : lines.join("\n");
  }

  document.addEventListener("paste", (event) => {
    const area = event.target;
    const html = area.matches?.("textarea[data-prose]") && event.clipboardData.getData("text/html");
    if (!html) return;
    const { body } = new DOMParser().parseFromString(html, "text/html"); // which runs and fetches nothing
    if (body.querySelector("table, pre")) return; // as plain text, their columns stay apart
    const blocks = blocksIn(body);
    if (!body.querySelector("sup") && !blocks.some(({ runs, heading, mark }) => heading || mark || runs.some(([, bold]) => bold))) return;
    const gap = (block, index) => (!index ? "" : block.mark && !block.heading && blocks[index - 1].mark ? "\n" : "\n\n");
    const startsLine = /(^|\n)$/.test(area.value.slice(0, area.selectionStart));
    const lead = !startsLine && (blocks[0]?.mark || blocks[0]?.heading) ? "\n" : "";
    const text = lead + blocks.map((block, index) => gap(block, index) + typed(block)).join("");
    area.blur(); // or Undo would take back the typing before the paste too
    area.focus();
    if (text && document.execCommand("insertText", false, text)) event.preventDefault();
  });
})();
