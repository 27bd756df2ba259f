// Names on the map: as many as fit without touching, the most important first.

const LABEL_ORDER = ["facilities", "mains", "nodes", "pipes", "contours", "households"];
const MOST_LABELS = 160;
const CHARACTER_PX = 6.8;
const LINE_PX = 14;

function svgElement(parent, name, attributes) {
  const element = parent.appendChild(document.createElementNS(parent.namespaceURI, name));
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

function drawLabels(layer, view, features, spacingPx) {
  const inSight = ([x, y]) => x > 0 && y > 0 && x < view.width && y < view.height;
  const seen = Object.fromEntries(LABEL_ORDER.map((name) => [name, []]));
  const lotsHaveRoom = view.scale * view.unitsPerMetre >= 2.5;
  for (const feature of features) {
    if (feature.set.layer === "households" && !lotsHaveRoom) continue;
    if (!feature.label || !isShown(feature)) continue;
    feature.middle ??= middleOf(feature.points);
    const at = view.toPixels(feature.pin ?? feature.middle.place);
    if (inSight(at)) seen[feature.set.layer].push({ feature, at });
  }
  if (spacingPx < 65) seen.pipes = [];
  if (spacingPx < (seen.nodes.length > 35 ? 65 : 25)) seen.nodes = [];
  if (spacingPx < 30 && seen.contours.length > 8) seen.contours = [];
  if (seen.households.length > 60) seen.households = [];
  const symbols = [...seen.facilities, ...seen.nodes].map(({ feature, at }) => [...at, ...(feature.pin ? [10, 10] : [7, 7])]);
  const taken = [...symbols, ...controlBoxes(view)];
  const isFree = ([x, y, w, h]) =>
    inSight([x - w, y - h]) && inSight([x + w, y + h]) &&
    taken.every(([tx, ty, tw, th]) => Math.abs(x - tx) >= w + tw || Math.abs(y - ty) >= h + th);
  layer.replaceChildren();
  for (const { feature, at } of Object.values(seen).flat()) {
    if (layer.childElementCount === MOST_LABELS) break;
    const options = isLine(feature) ? alongLine(feature, at, view.scale) : besidePoint(feature, at);
    const chosen = options.find((option) => isFree(option.box));
    if (!chosen) continue;
    taken.push(chosen.box);
    const transform = `translate(${chosen.box.slice(0, 2)}) rotate(${chosen.degrees ?? 0})`;
    svgElement(layer, "text", { transform, class: feature.set.layer }).textContent = chosen.words;
  }
}

// Boxes are a centre and half of each side.
function controlBoxes(view) {
  return [...view.frame.parentNode.querySelectorAll(".tools, .north, .ruler")].map((control) => {
    const { left, top, width, height } = control.getBoundingClientRect();
    const centre = view.pixelOf({ clientX: left + width / 2, clientY: top + height / 2 });
    return [...centre, width / 2, height / 2];
  });
}

// The sides of a point, that which is furthest from the lines that leave it first.
function sidesOf({ spokes = [] }) {
  const sides = [[0, -1], [1, 0], [-1, 0], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]];
  const crowding = ([dx, dy]) =>
    Math.max(0, ...spokes.map((angle) => Math.cos(angle - Math.atan2(dy, 2 * dx)) + (dx ? 0 : 0.3)));
  return sides.sort((a, b) => crowding(a) - crowding(b));
}

function noteSpokes(features) {
  const leaving = new Map();
  for (const { points, set } of features) {
    if (set.layer !== "pipes" && set.layer !== "mains") continue;
    for (const [from, to] of [points.slice(0, 2), points.slice(-2).reverse()]) {
      const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
      leaving.set(String(from), [...(leaving.get(String(from)) ?? []), angle]);
    }
  }
  for (const feature of features) feature.spokes = leaving.get(String(feature.points[0]));
}

function besidePoint(feature, [x, y]) {
  const { label: words, set } = feature;
  const failing = feature.findings?.some(({ outcome }) => outcome === "fail");
  const [clear, width] = set.layer === "facilities" ? [13, CHARACTER_PX * 1.15] : [9, CHARACTER_PX];
  const gap = failing ? 17 : clear;
  const [w, h] = [(words.length * width) / 2, LINE_PX / 2];
  const boxOn = ([dx, dy]) => [x + dx * (w + gap), y + dy * (h + gap), w, h];
  return sidesOf(feature).map((side) => ({ words, box: boxOn(side) }));
}

// A line is drawn the way that its water flows, and its label says so by ending in an arrow.
function alongLine({ label, middle: { angle, length } }, [x, y], scale) {
  const half = (label.length * CHARACTER_PX) / 2;
  if (length * scale < 2 * half + 24) return [];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const words = cos < 0 && label.endsWith(" →") ? `← ${label.slice(0, -2)}` : label;
  const degrees = (angle * 180) / Math.PI + (cos < 0 ? 180 : 0);
  const w = Math.abs(cos) * half + (Math.abs(sin) * LINE_PX) / 2;
  const h = Math.abs(sin) * half + (Math.abs(cos) * LINE_PX) / 2;
  return [10, -10].map((gap) => ({ words, degrees, box: [x + sin * gap, y - cos * gap, w, h] }));
}
