// What is on the map. Each subpath of a drawn path is one feature, in the order of its rows.

function readFeatures(map, sets) {
  return sets.flatMap((set, index) => {
    const path = map.querySelector(`.ground [data-set="${index}"]`);
    const parts = path.getAttribute("d").match(/M[-\d ]+/g);
    return parts.map((part, row) => {
      const numbers = part.slice(1).split(" ").map(Number);
      const points = [];
      for (let i = 0; i < numbers.length; i += 2) points.push([numbers[i], numbers[i + 1]]);
      const [id, label, ...values] = set.rows[row];
      return { set, group: path.parentNode, id, label, values, points };
    });
  });
}

const isShown = ({ group }) =>
  !group.classList.contains("off") && (!group.classList.contains("detail") || group.closest(".close"));
const isLine = (feature) => feature.points.length > 1;

// A well often stands at the foot of its tank: the second symbol steps aside, and so stays in reach.
function placePins(facilities, scale) {
  for (const [index, feature] of facilities.entries()) {
    const [x, y] = feature.points[0];
    const covered = facilities.slice(0, index).find(({ pin }) => between(pin, [x, y]) * scale < 18);
    feature.pin = covered ? [covered.pin[0] + (x > covered.pin[0] ? 19 : -19) / scale, y] : [x, y];
  }
}

function distanceTo({ points }, place) {
  let least = between(points[0], place);
  for (let i = 1; i < points.length; i++) {
    const [[ax, ay], [bx, by]] = [points[i - 1], points[i]];
    const [dx, dy] = [bx - ax, by - ay];
    const along = clamp(((place[0] - ax) * dx + (place[1] - ay) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    least = Math.min(least, between([ax + along * dx, ay + along * dy], place));
  }
  return least;
}

// The nearest first, but a point before the line that it stands on, and a contour last.
function featuresNear(features, place, reach) {
  const handicaps = { facilities: -0.6, nodes: -0.1, pipes: 0.6, mains: 0.6, households: 0.3, contours: 2 };
  return features
    .filter(isShown)
    .map((feature) => [(feature.pin ? between(feature.pin, place) : distanceTo(feature, place)) / reach, feature])
    .filter(([share]) => share <= 1)
    .map(([share, feature]) => [share + (handicaps[feature.set.layer] ?? 0), feature])
    .sort((a, b) => a[0] - b[0])
    .map(([, feature]) => feature);
}

// A node, a pipe and a lot may share an id, so a finding must also stand on its feature.
// One that stands on none, such as a survey point, becomes a feature of its own.
function attachFindings(map, features, spots, title) {
  const byId = new Map();
  for (const feature of features) {
    if (!byId.has(feature.id)) byId.set(feature.id, []);
    byId.get(feature.id).push(feature);
  }
  const set = { layer: "findings", title, fields: [] };
  const owners = new Map();
  for (const [number, x, y, outcome, id, message] of spots) {
    const under = (byId.get(id) ?? []).filter((feature) => distanceTo(feature, [x, y]) < 4);
    let owner = under.filter((feature) => !isLine(feature)).pop() ?? under[0];
    if (!owner) {
      const group = map.querySelector(`.ground [data-layer="${outcome === "fail" ? "fail" : "warn"}"]`);
      owner = { set, group: group ?? map, id, label: "", values: [], points: [[x, y]] };
      features.push(owner);
    }
    (owner.findings ??= []).push({ outcome, message });
    owners.set(String(number), { feature: owner, place: [x, y] });
  }
  return owners;
}

// Halfway along a line, with the direction that it has there.
function middleOf(points) {
  const lengths = points.slice(1).map((point, i) => between(points[i], point));
  const length = lengths.reduce((sum, part) => sum + part, 0);
  let left = length / 2;
  for (const [i, part] of lengths.entries()) {
    const [dx, dy] = [points[i + 1][0] - points[i][0], points[i + 1][1] - points[i][1]];
    if (part && left <= part) {
      const place = [points[i][0] + (dx * left) / part, points[i][1] + (dy * left) / part];
      return { place, angle: Math.atan2(dy, dx), length };
    }
    left -= part;
  }
  return { place: points[0], angle: 0, length };
}
