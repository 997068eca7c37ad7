// Whatever changes the state calls `redraw`. Many changes within one frame are drawn once.

const painters = [];
let requested = false;

export function onRedraw(paint) {
  painters.push(paint);
  redraw();
}

export function redraw() {
  if (requested) return;
  requested = true;
  requestAnimationFrame(() => {
    requested = false;
    for (const paint of painters) paint();
  });
}

export function update(state, changes) {
  Object.assign(state, changes);
  redraw();
}
