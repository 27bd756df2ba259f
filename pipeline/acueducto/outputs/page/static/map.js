// Brings the drawn map to life. Users' text only ever reaches the page as `textContent`.

function element(name, words, className = "") {
  return Object.assign(document.createElement(name), { textContent: words, className });
}

const titleOf = ({ set, id }) => `${set.title} ${id}`.trim();

class LiveMap {
  constructor(root, data) {
    Object.assign(this, { root, data });
    this.features = readFeatures(root, data.sets);
    this.owners = attachFindings(root, this.features, data.spots, data.words.finding);
    noteSpokes(this.features);
    this.card = this.part(".card");
    this.still = this.part(".ground").getAttribute("viewBox");
    root.classList.add("live");
    this.part(".frame").setAttribute("role", "application"); // so that a screen reader passes keys on
    this.view = new View(this.part(".frame"), data.whole, data.unitsPerMetre, () => this.draw());
    this.view.fit(data.whole);
    this.listen();
  }

  part(selector) { return this.root.querySelector(selector); }

  listen() {
    const { view, root, data } = this;
    const tap = (pixel, reach) => {
      this.select(featuresNear(this.features, view.toMap(pixel), reach / view.scale));
      this.uncover(pixel);
    };
    followPointers(view, tap);
    followKeys(view, tap);
    followWheel(view);
    const actions = {
      in: () => view.zoom(2),
      out: () => view.zoom(1 / 2),
      whole: () => view.fit(data.whole),
      village: () => view.fit(data.village),
      close: () => this.close(),
    };
    for (const button of root.querySelectorAll("[data-do]")) button.onclick = actions[button.dataset.do];
    root.addEventListener("keydown", (event) => event.key === "Escape" && this.close());
    for (const box of root.querySelectorAll(".legend input")) box.onchange = () => this.toggle(box);
    this.part(".find")?.addEventListener("submit", (event) => {
      event.preventDefault();
      this.find(this.part(".find input").value);
    });
    new ResizeObserver(() => this.refit()).observe(view.frame);
    // On paper the map is whole and still, as it is with no script.
    
    addEventListener("beforeprint", () => {
      root.classList.remove("live", "close");
      this.part(".ground").setAttribute("viewBox", this.still);
      root.style.removeProperty("--size");
    });
    addEventListener("afterprint", () => {
      root.classList.add("live");
      this.refit();
    });
  }

  refit() {
    if (!this.root.classList.contains("live")) return;
    if (this.view.fitted) this.view.fit(this.view.fitted);
    else this.view.settle();
  }

  toggle(box) {
    this.part(`.ground [data-layer="${box.value}"]`).classList.toggle("off", !box.checked);
    box.closest(".key").classList.toggle("off", !box.checked);
    this.view.settle();
  }

  draw() {
    const { view } = this;
    // The sheet is twice the frame each way, so that a drag finds map and not blank.
    const [w, h] = [view.width / view.scale, view.height / view.scale];
    this.part(".ground").setAttribute("viewBox", [view.x - w, view.y - h, 2 * w, 2 * h].join(" "));
    const spacingPx = this.data.spacing * view.scale;
    this.root.style.setProperty("--size", clamp(spacingPx / 45, this.features.length < 500 ? 0.6 : 0.3, 1.15));
    this.root.classList.toggle("close", spacingPx > 100);
    this.drawRuler();
    const pins = this.part(".pins");
    pins.replaceChildren();
    const facilities = this.features.filter(({ set }) => set.symbol);
    placePins(facilities, view.scale);
    for (const feature of facilities) {
      const [x, y] = view.toPixels(feature.pin);
      svgElement(pins, "use", { href: `#${feature.set.symbol}`, x, y });
    }
    drawLabels(this.part(".labels"), view, this.features, spacingPx);
    this.drawSelection();
  }

  drawRuler() {
    const ruler = this.part(".ruler");
    if (!ruler) return;
    const pixelsPerMetre = this.view.scale * this.data.unitsPerMetre;
    const most = 110 / pixelsPerMetre;
    const decade = 10 ** Math.floor(Math.log10(most));
    const metres = decade * [5, 2, 1].find((step) => step * decade <= most);
    ruler.style.width = `${metres * pixelsPerMetre}px`;
    ruler.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  }

  drawSelection() {
    const layer = this.part(".selection");
    layer.replaceChildren();
    if (!this.selected) return;
    const { pin, points } = this.selected;
    const pixels = (pin ? [pin] : points).map((point) => this.view.toPixels(point));
    if (isLine(this.selected)) svgElement(layer, "polyline", { points: pixels.join(" ") });
    else svgElement(layer, "circle", { cx: pixels[0][0], cy: pixels[0][1], r: 15 });
  }

  select(near, feature = near[0]) {
    this.selected = feature;
    this.card.hidden = !feature;
    if (feature) this.describe(feature, near);
    this.view.settle();
  }

  close() {
    this.select([]);
    this.view.frame.focus({ preventScroll: true });
  }

  describe(feature, near) {
    const facts = document.createElement("dl");
    for (const [index, name] of feature.set.fields.entries()) {
      const value = feature.values[index];
      if (value) facts.append(element("dt", name), element("dd", value));
    }
    const findings = (feature.findings ?? []).map(({ outcome, message }) => {
      const note = element("p", ` ${message}`, `note ${outcome}`);
      note.prepend(element("strong", `${this.data.words[outcome]}.`));
      return note;
    });
    const others = near.filter((other) => other !== feature && other.set.layer !== "contours");
    const nearby = element("p", others.length ? this.data.words.nearby : "", "nearby");
    for (const other of others.slice(0, 6)) {
      nearby.appendChild(element("button", titleOf(other))).onclick = () => {
        this.select(near, other);
        this.card.focus({ preventScroll: true });
      };
    }
    this.part(".about").replaceChildren(element("h3", titleOf(feature)), facts, ...findings, nearby);
    this.card.scrollTop = 0;
  }

  // Slides the map if the card has opened over what it describes.
  uncover([x, y]) {
    const { offsetTop: top, offsetLeft: left, offsetWidth: width, hidden } = this.card;
    if (hidden || y < top - 20 || x > left + width + 20) return;
    if (width > this.view.width / 2) this.view.pan(0, top / 2 - y);
    else this.view.pan(left + width + 60 - x, 0);
    this.view.settle();
  }

  goTo(feature, place, near = [feature]) {
    const { view } = this;
    view.moveTo(...place, Math.max(view.scale, 120 / this.data.spacing));
    if (feature.set.layer === "households") view.zoom(Math.max(1, 3 / (view.scale * view.unitsPerMetre)));
    this.select(near, feature);
    this.uncover([view.width / 2, view.height / 2]);
    view.frame.scrollIntoView({ block: "center" });
    this.card.focus({ preventScroll: true });
  }

  showFinding(number) {
    const { feature, place } = this.owners.get(number);
    this.goTo(feature, place);
  }

  find(typed) {
    const wanted = folded(typed.trim());
    const named = wanted ? this.features.filter(({ id }) => folded(id) === wanted).reverse() : [];
    this.part(".find output").value = named.length || !wanted ? "" : this.data.words.not_found;
    if (named.length) this.goTo(named[0], middleOf(named[0].points).place, named);
  }
}
