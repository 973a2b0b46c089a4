// Names the columns that are out of sight to the right, on a button that scrolls to them.

export function pointBeyond({ section, headings }) {
  const [box, button, outcome] = [".cells", ".beyond button", "th.outcome"].map((selector) => section.querySelector(selector));
  const edges = (element) => element.getBoundingClientRect();

  function beyond() {
    const covers = edges(outcome).bottom > edges(headings.at(-1)).top + 1; // on a phone it has a line of its own
    const edge = Math.min(edges(box).right, covers ? edges(outcome).left : Infinity);
    return headings.slice(1).filter((heading) => edges(heading).right > edge + 2);
  }

  function show() {
    const names = beyond().map((heading) => heading.querySelector("[data-name]").textContent);
    button.hidden = !names.length;
    button.textContent = `${names.length > 3 ? `${names.length} more columns` : names.join(", ")} →`;
  }

  button.addEventListener("click", () => beyond()[0]?.scrollIntoView({ block: "nearest", inline: "start" }));
  box.addEventListener("scroll", show, { passive: true });
  new ResizeObserver(show).observe(box);
}
