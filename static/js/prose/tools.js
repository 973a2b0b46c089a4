// Buttons and a preview for a long text. They only type the marks that findings/prose.py reads.

(() => {
  const MARK = /^(\s*)(#{1,4} +|[-*•] +|•\t|\d{1,2}[.)]\s+|[a-h]\) +)?(.*)$/;
  const LETTER = /[\p{L}\p{N}_*]/u;

  // As if typed, so that Undo takes it back.
  function type(area, start, end, text) {
    area.focus();
    area.setSelectionRange(start, end);
    document.execCommand(text ? "insertText" : "delete", false, text);
  }

  function bold(area) {
    const { value } = area;
    let { selectionStart: start, selectionEnd: end } = area;
    while (start < end && /\s/.test(value[start])) start++;
    while (start < end && /\s/.test(value[end - 1])) end--;
    while (LETTER.test(value[start - 1] ?? "")) start--;
    while (LETTER.test(value[end] ?? "")) end++;
    const within = [...value.matchAll(/\*\*[^*\n]*\*\*/g)].find((m) => m.index <= start && end <= m.index + m[0].length);
    if (within) [start, end] = [within.index, within.index + within[0].length];
    const bare = value.slice(start, end).replaceAll("**", "");
    const embolden = (line, index) => {
      const startsLine = index || !value.slice(value.lastIndexOf("\n", start) + 1, start).trim();
      const [, indent, mark = "", words] = startsLine ? line.match(MARK) : [line, "", "", line];
      return words.trim() ? `${indent}${mark}**${words.trim()}**` : line;
    };
    const text = within ? bare : bare.split("\n").map(embolden).join("\n") || "****";
    type(area, start, end, text);
    area.setSelectionRange(...(text === "****" ? [start + 2, start + 2] : [start, start + text.length]));
  }

  // Gives each chosen line the mark, or takes it away if they all have it.
  const marking = (has, markOf) => (area) => {
    const { value, selectionStart: from, selectionEnd: to } = area;
    const start = value.slice(0, from).lastIndexOf("\n") + 1;
    const end = `${value}\n`.indexOf("\n", to > from && value[to - 1] === "\n" ? to - 1 : to);
    const lines = value.slice(start, end).split("\n").map((line) => line.match(MARK));
    const chosen = lines.filter(([line]) => line.trim() || lines.length === 1);
    const undoing = chosen.every(([, , mark]) => has.test(mark ?? ""));
    const before = parseInt(value.slice(0, start).match(/(?:^|\n)(\d\d?)[.)]\s.*\n$/)?.[1] ?? 0);
    const marked = ([, indent, , words], index) => (undoing ? words : markOf(indent, before + index + 1) + words);
    const text = lines.map((line) => (chosen.includes(line) ? marked(line, chosen.indexOf(line)) : "")).join("\n");
    type(area, start, end, text);
    if (to > from) area.setSelectionRange(start, start + text.length);
  };

  const TOOLS = {
    Bold: bold,
    List: marking(/^[-*•]/, (indent) => `${indent}- `),
    "Numbered list": marking(/^\d/, (indent, number) => `${indent}${number}. `),
    Heading: marking(/^#/, () => "## "),
  };

  // Enter at the end of an item starts the next, and in an empty one ends the list.
  function continueList(area, event) {
    const { value, selectionStart: at } = area;
    const start = value.slice(0, at).lastIndexOf("\n") + 1;
    const [, indent, mark = "", words] = value.slice(start, at).match(MARK) ?? [];
    if (!/^[-*•\d]/.test(mark) || (value[at] ?? "\n") !== "\n" || at !== area.selectionEnd) return;
    event.preventDefault();
    if (words) type(area, at, at, `\n${indent}${mark.replace(/\d+/, (number) => Number(number) + 1)}`);
    else type(area, start, at, "\n");
  }

  function make(tag, attributes, text = "") {
    const element = Object.assign(document.createElement(tag), { textContent: text });
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  }

  async function rendered(area) {
    const response = await fetch(area.dataset.preview, {
      method: "POST",
      redirect: "error", // to the sign-in page
      headers: { "HX-Request": "true", "X-CSRFToken": area.form.elements.csrfmiddlewaretoken.value },
      body: new URLSearchParams({ text: area.value }),
    });
    if (!response.ok) throw new Error(response.statusText);
    return response.text();
  }

  function previewOf(area, label) {
    const id = `${area.id}_preview`;
    const pane = make("div", { id, class: "prose-preview", role: "region", "aria-label": `Preview of ${label}`, hidden: "" });
    const button = make("button", { type: "button", tabindex: -1, "aria-expanded": false, "aria-controls": id }, "Preview");
    let timer;
    async function refresh() {
      const text = area.value;
      const html = await rendered(area).catch(() => '<p class="help">The preview could not be made. Your text is unchanged.</p>');
      if (text === area.value) pane.innerHTML = html;
    }
    button.addEventListener("click", () => {
      pane.hidden = !pane.hidden;
      button.setAttribute("aria-expanded", !pane.hidden);
      if (!pane.hidden) refresh();
    });
    area.addEventListener("input", () => {
      clearTimeout(timer);
      if (!pane.hidden) timer = setTimeout(refresh, 300);
    });
    return [button, pane];
  }

  // It is one stop for Tab, and the arrow keys move along it.
  function toolbarOf(area, label, preview) {
    const toolbar = make("div", { role: "toolbar", "aria-label": `Format ${label}`, "aria-controls": area.id });
    const buttons = Object.entries(TOOLS).map(([name, tool], index) => {
      const button = make("button", { type: "button", tabindex: index ? -1 : 0 }, name);
      button.addEventListener("click", () => tool(area));
      return button;
    });
    buttons[0].setAttribute("aria-keyshortcuts", "Control+B Meta+B");
    buttons.push(preview);
    toolbar.append(...buttons);
    toolbar.addEventListener("mousedown", (event) => event.preventDefault()); // or a phone would close its keyboard
    toolbar.addEventListener("keydown", (event) => {
      const at = buttons.indexOf(event.target);
      const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % buttons.length, Home: 0, End: -1 }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      for (const button of buttons) button.tabIndex = button === buttons.at(to) ? 0 : -1;
      buttons.at(to).focus();
    });
    return toolbar;
  }

  for (const area of document.querySelectorAll("textarea[data-preview]")) {
    const label = area.labels[0].textContent.trim();
    const [button, pane] = previewOf(area, label);
    const editor = make("div", { class: "prose-editor" });
    const hadFocus = area === document.activeElement;
    area.before(editor);
    editor.append(area, toolbarOf(area, label, button), pane);
    if (hadFocus) area.focus();
    area.addEventListener("keydown", (event) => {
      if (event.shiftKey || event.altKey || event.isComposing) return;
      if (event.key === "Enter") continueList(area, event);
      if (event.key === "b" && (event.ctrlKey || event.metaKey)) {
        event.preventDefault();
        bold(area);
      }
    });
  }
})();
