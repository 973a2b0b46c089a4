// A paste from Word keeps its lists, headings and bold, as the marks that findings/prose.py reads.

(() => {
  const BLOCK = /^(P|DIV|H[1-6]|LI|UL|OL|BLOCKQUOTE|SECTION|DT|DD)$/;
  const paired = (from, to) => Object.fromEntries([...from].map((sign, index) => [sign, to[index]]));
  const RAISED = paired("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻");
  const LOWERED = paired("0123456789", "₀₁₂₃₄₅₆₇₈₉");
  // What the Symbol font draws for each character.
  const SYMBOL = {
    ...paired("abcdefghijklmnopqrstuvwxyz", "αβχδεφγηιϕκλµνοπθρστυϖωξψζ"),
    ...paired("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ"),
    ...paired("@\\^¢£¤¥«¬\xad®¯²³´µ¶·¸¹º»¼×ÐÑÕÖÛÞåò", "≅∴⊥′≤⁄∞↔←↑→↓″≥×∝∂•÷≠≡≈…⋅∠∇∏√⇔⇒∑∫"),
  };
  // Struck out, deleted with changes tracked, or hidden; and the margin's comments.
  const UNSAID = "style, script, del, s, strike, [hidden], .msoDel, .MsoCommentReference";
  const UNSAID_STYLE = /line-through|display:\s*none|visibility:\s*hidden|mso-hide:\s*all|mso-element:\s*comment/i;
  const styleOf = (element) => element.getAttribute("style") ?? "";
  const words = (node) => node.textContent.replace(/\s+/g, " ");

  function scripted(text, isRaised) {
    const [, before, signs, after] = text.match(/^(\s*)(.*?)(\s*)$/);
    const small = [...signs].map((sign) => (isRaised ? RAISED : LOWERED)[sign]);
    if (small.every(Boolean)) return before + small.join("") + after;
    if (isRaised && /^[oO°º]$/.test(signs)) return `°${after}`;
    if (isRaised && /^(st|nd|rd|th|[*†‡®™′]+|\[\d+\])$/.test(signs)) return text;
    return `${isRaised ? "^" : "_"}(${signs})${after}`;
  }

  // Rewrite as plain characters whatever only its formatting says. Returns whether there was any.
  function spellOut(body) {
    const was = body.textContent;
    const all = () => [...body.querySelectorAll("*")];
    for (const each of all()) if (each.matches(UNSAID) || UNSAID_STYLE.test(styleOf(each))) each.remove();
    const fontOf = (each) => each && (each.style?.fontFamily || each.getAttribute("face") || fontOf(each.parentElement));
    for (const each of [body, ...all()]) {
      if (/mso-list:\s*Ignore/.test(styleOf(each))) continue; // an item's mark, which wordItem reads
      const isSymbol = /^["']?symbol\b/i.test(fontOf(each) ?? "");
      for (const node of [...each.childNodes].filter((child) => child.nodeType === Node.TEXT_NODE)) {
        // Word also writes that font's characters in a private range.
        node.data = node.data.replace(isSymbol ? /./g : /[\uf020-\uf0ff]/g, (sign) => {
          const plain = /[\uf020-\uf0ff]/.test(sign) && !/dings/i.test(fontOf(each) ?? "") && String.fromCharCode(sign.charCodeAt() - 0xf000);
          return plain ? (SYMBOL[plain] ?? plain) : (SYMBOL[sign] ?? sign);
        });
      }
    }
    const scriptOf = (each) => (each?.matches?.("sup, sub") ? each.localName : each?.style?.verticalAlign.match(/^su[pb]/)?.[0]);
    for (const each of all().reverse()) {
      const script = scriptOf(each);
      if (script && scriptOf(each.previousSibling) === script) each.previousSibling.append(...each.childNodes); // one, in two runs
      else if (script && scriptOf(each.parentElement) !== script) each.textContent = scripted(words(each), script === "sup");
      const address = each.matches("a") && each.getAttribute("href")?.match(/^(?:mailto:|(?=https?:|ftp:|file:))(.+)/i)?.[1];
      const bare = (text) => text.trim().replace(/^https?:\/\/|\/$/g, "");
      if (address && bare(address) !== bare(words(each))) each.append(` (${address})`);
    }
    return body.textContent !== was;
  }

  // A row to a line, with tabs between its cells.
  function rowOf(row) {
    return [...row.cells].map((cell) => [...cell.childNodes].map((part) => (BLOCK.test(part.tagName) || part.tagName === "BR" ? ` ${words(part)} ` : words(part))).join("").trim()).join("\t");
  }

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
      if (node.nodeType !== Node.ELEMENT_NODE) return;
      if (node.matches("br")) return add("\n");
      if (node.matches("table, pre")) {
        const text = node.rows ? [...node.rows].map(rowOf).join("\n") : node.textContent;
        return blocks.push({ runs: [[text, false]] }, { runs: [] });
      }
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
    for (const each of body.querySelectorAll("style, script")) each.remove();
    const isPlain = !spellOut(body);
    if (isPlain && body.querySelector("table, pre")) return; // as plain text, their columns stay apart
    const blocks = blocksIn(body);
    if (isPlain && !blocks.some(({ runs, heading, mark }) => heading || mark || runs.some(([, bold]) => bold))) return;
    const gap = (block, index) => (!index ? "" : block.mark && !block.heading && blocks[index - 1].mark ? "\n" : "\n\n");
    const startsLine = /(^|\n)$/.test(area.value.slice(0, area.selectionStart));
    const lead = !startsLine && (blocks[0]?.mark || blocks[0]?.heading) ? "\n" : "";
    const text = lead + blocks.map((block, index) => gap(block, index) + typed(block)).join("");
    area.blur(); // or Undo would take back the typing before the paste too
    area.focus();
    if (text ? document.execCommand("insertText", false, text) : !isPlain) event.preventDefault();
  });
})();
