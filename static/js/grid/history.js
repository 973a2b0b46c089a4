// Undo and redo, across both tables. A step has `redo` and `undo`, and perhaps the input that it is `at`.

const done = [];
const undone = [];

function changed() {
  document.dispatchEvent(new Event("grid:changed"));
}

// For a step that has been taken and shown already, as typing is.
export function remember(step) {
  done.push(step);
  undone.length = 0;
}

export function record(step) {
  step.redo();
  remember(step);
  changed();
}

function move(from, to, direction) {
  const step = from.pop();
  if (!step) return null;
  step[direction]();
  to.push(step);
  changed();
  return step;
}

export const undo = () => move(done, undone, "undo");
export const redo = () => move(undone, done, "redo");
