// The part of the map that is in sight, and the gestures that change it.
// Map units grow rightwards and downwards; `scale` is in pixels per unit.

const SETTLE_MS = 110;
const TAP_PX = 6;
const CLOSEST_PX_PER_M = 25;
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

class View {
  // `draw` is called once the map is at rest. Until then the last drawing is only shifted and
  // stretched, which costs the same for ten households as for ten thousand.
  constructor(frame, whole, unitsPerMetre, draw) {
    Object.assign(this, { frame, whole, unitsPerMetre, draw });
    this.sheet = frame.querySelector(".sheet");
  }

  get width() { return this.frame.clientWidth; }
  get height() { return this.frame.clientHeight; }

  scaleFor([left, top, right, bottom]) {
    return Math.min(this.width / (right - left), this.height / (bottom - top));
  }

  fit(box) {
    this.moveTo((box[0] + box[2]) / 2, (box[1] + box[3]) / 2, this.scaleFor(box));
    this.fitted = box;
    this.settle();
  }

  allowed(scale) {
    return clamp(scale, this.scaleFor(this.whole) / 4, CLOSEST_PX_PER_M / this.unitsPerMetre);
  }

  moveTo(x, y, scale) {
    Object.assign(this, { x, y, scale: this.allowed(scale), fitted: null });
    if (!this.drawn) return;
    const shift = [this.drawn.x - x, this.drawn.y - y].map((units) => `${units * this.scale}px`);
    this.sheet.style.transform = `translate(${shift}) scale(${this.scale / this.drawn.scale})`;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.settle(), SETTLE_MS);
  }

  settle() {
    clearTimeout(this.timer);
    this.drawn = { x: this.x, y: this.y, scale: this.scale };
    this.sheet.style.transform = "";
    this.draw();
  }

  pan(dx, dy) {
    this.moveTo(this.x - dx / this.scale, this.y - dy / this.scale, this.scale);
  }

  // The place under the pixel stays under it.
  zoom(factor, [px, py] = [this.width / 2, this.height / 2]) {
    const [x, y] = this.toMap([px, py]);
    const scale = this.allowed(this.scale * factor);
    this.moveTo(x - (px - this.width / 2) / scale, y - (py - this.height / 2) / scale, scale);
  }

  toMap([px, py]) {
    return [this.x + (px - this.width / 2) / this.scale, this.y + (py - this.height / 2) / this.scale];
  }

  toPixels([x, y]) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 + (y - this.y) * this.scale];
  }

  pixelOf(event) {
    const { left, top } = this.frame.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }
}

const between = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const halfway = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

function followPointers(view, onTap) {
  const { frame } = view;
  const down = new Map();
  let tap = null;
  frame.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    frame.setPointerCapture(event.pointerId);
    down.set(event.pointerId, view.pixelOf(event));
    tap = down.size === 1 ? view.pixelOf(event) : null;
  });
  frame.addEventListener("pointermove", (event) => {
    const [before, now] = [down.get(event.pointerId), view.pixelOf(event)];
    if (!before || (tap && between(tap, now) < TAP_PX)) return;
    tap = null;
    const other = [...down].find(([id]) => id !== event.pointerId)?.[1];
    down.set(event.pointerId, now);
    view.pan((now[0] - before[0]) / down.size, (now[1] - before[1]) / down.size);
    if (other) view.zoom((between(now, other) || 1) / (between(before, other) || 1), halfway(now, other));
  });
  frame.addEventListener("pointerup", (event) => {
    if (down.delete(event.pointerId) && tap) onTap(tap, event.pointerType === "touch" ? 22 : 12);
  });
  frame.addEventListener("pointercancel", (event) => down.delete(event.pointerId));
}

function followWheel(view) {
  // A reader who is scrolling the page goes on past the map.
  let scrolledAt = -Infinity;
  addEventListener("wheel", (event) => {
    if (!event.defaultPrevented) scrolledAt = event.timeStamp;
  }, { passive: true });
  view.frame.addEventListener("wheel", (event) => {
    if (event.timeStamp - scrolledAt < 400) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 33 : 1) * (event.ctrlKey ? 4 : 1);
    view.zoom(2 ** (-clamp(pixels, -200, 200) / 240), view.pixelOf(event));
  }, { passive: false });
}

function followKeys(view, onTap) {
  const step = 80;
  const actions = {
    ArrowLeft: () => view.pan(step, 0),
    ArrowRight: () => view.pan(-step, 0),
    ArrowUp: () => view.pan(0, step),
    ArrowDown: () => view.pan(0, -step),
    "+": () => view.zoom(2),
    "=": () => view.zoom(2),
    "-": () => view.zoom(1 / 2),
    Home: () => view.fit(view.whole),
    Enter: () => onTap([view.width / 2, view.height / 2], step),
  };
  view.frame.addEventListener("keydown", (event) => {
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  });
}
