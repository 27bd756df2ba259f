// The findings' filters, and the start of it all.

function folded(words) {
  return words.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
}

function filterFindings(section) {
  const form = section.querySelector("form");
  const { outcome, topic, words } = form.elements;
  const entries = [...section.querySelectorAll(".finding")];
  const texts = new Map(entries.map((entry) => [entry, folded(entry.querySelector("p").textContent)]));
  const folds = new Map([...section.querySelectorAll("details")].map((fold) => [fold, fold.open]));
  const apply = () => {
    const wanted = folded(words.value).split(/\s+/).filter(Boolean);
    const filtering = Boolean(outcome.value || topic.value || wanted.length);
    for (const entry of entries) {
      entry.hidden = !(
        (!outcome.value || entry.classList.contains(outcome.value)) &&
        (!topic.value || entry.dataset.topic === topic.value) &&
        wanted.every((word) => texts.get(entry).includes(word))
      );
    }
    for (const [fold, open] of folds) {
      fold.hidden = !fold.querySelector(".finding:not([hidden])");
      fold.open = fold.matches(".alike") ? wanted.length > 0 : open || filtering;
    }
    const count = entries.filter((entry) => !entry.hidden).length;
    const tally = form.querySelector("output");
    tally.value = filtering ? `${tally.dataset.words} ${count}` : "";
    section.classList.toggle("filtered", filtering);
  };
  for (const menu of [outcome, topic]) menu.addEventListener("change", apply);
  words.addEventListener("input", apply);
  form.addEventListener("submit", (event) => event.preventDefault());
  // Paper cannot be unfolded.
  addEventListener("beforeprint", () => {
    for (const fold of section.querySelectorAll(".outcome:not(.pass)")) fold.open = true;
  });
  // A link to a finding must arrive, whatever the filters hide.
  document.querySelector(".answers").addEventListener("click", ({ target }) => {
    if (!target.hash) return;
    form.reset();
    apply();
    for (const fold of folds.keys()) fold.open ||= Boolean(fold.querySelector(target.hash));
  });
}

document.documentElement.classList.add("scripted");
const findingsSection = document.getElementById("findings");
if (findingsSection) filterFindings(findingsSection);
const mapSection = document.getElementById("map");
if (mapSection) {
  const map = new LiveMap(mapSection, JSON.parse(document.getElementById("features").textContent));
  document.addEventListener("click", ({ target }) => {
    if (target.dataset.finding) map.showFinding(target.dataset.finding);
  });
}
