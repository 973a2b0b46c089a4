// A frozen cell is a layer of its own, and each frame's cost grows with the square of the layers.
// So a cell is frozen only while that can show: its row is in sight, and the columns have moved under it.

export function thawUnseen({ section, body }) {
  const box = section.querySelector(".cells");
  const inSight = new IntersectionObserver((rows) => rows.forEach(({ target, isIntersecting }) => target.classList.toggle("unseen-row", !isIntersecting)));
  const watch = (rows) => [...rows].forEach((row) => row.tagName && inSight.observe(row));
  const follow = () => box.classList.toggle("at-start", !box.scrollLeft);
  watch(body.rows);
  follow();
  new MutationObserver((changes) => changes.forEach(({ addedNodes }) => watch(addedNodes))).observe(body, { childList: true });
  box.addEventListener("scroll", follow, { passive: true });
}
