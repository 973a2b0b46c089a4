// A link to an answer or a thread may lead into a closed row. Not every browser opens it unaided.

function reveal() {
  const target = document.querySelector(":target");
  if (!target?.closest("details:not([open])")) return;
  for (let fold = target.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  target.scrollIntoView();
}
window.addEventListener("hashchange", reveal);
window.addEventListener("load", reveal);
