// Small pieces that several steps are made of.

const AS_READ = "As read";

// A message may start with a file's name, which keeps its case.
const sentence = (text) => text.replace(/^[a-z](?=[a-z]*( |$))/, (letter) => letter.toUpperCase()).replace(/^.*[\p{L}\d]$/u, "$&.");
const paragraph = (text, className = "") => element("p", { className }, text);
const button = (text, onclick, className = "") => element("button", { type: "button", className, onclick }, text);
const option = (value, text = value) => element("option", { value }, text);

function setHeadline(headline, paragraphs = []) {
  document.querySelector("h1").textContent = headline;
  byId("decision").replaceChildren(...paragraphs.filter(Boolean).map((text) => paragraph(text)));
}

// Keeps the choice if it is still there. `options` are [value, text] pairs.
function fillSelect(select, options, value = select.value) {
  const listed = JSON.stringify(options);
  if (select.listed !== listed) {
    const all = new DocumentFragment();
    for (const pair of options) all.append(option(...pair));
    select.replaceChildren(all);
  }
  select.listed = listed;
  select.value = value;
  if (select.selectedIndex < 0) select.selectedIndex = 0;
}

const scenarioOptions = (names) => names.map((name) => (name === null ? ["", AS_READ] : [name, name]));

// A field's value as the server takes it: null if blank, and a percentage as a share.
function fieldValue(field) {
  if (field.value.trim() === "") return null;
  if (field.type !== "number") return field.value;
  return "percent" in field.dataset ? asShare(field.valueAsNumber) : field.valueAsNumber;
}

const asShare = (percentage) => Number((percentage / 100).toPrecision(14));

// What the user is still typing is left alone.
function setField(field, value) {
  if (field === document.activeElement && field.typing) return;
  field.value = value == null ? "" : "percent" in field.dataset ? brief(100 * value, 12) : value;
}

// Calls `send(field, value)` when a field of the form has a new, valid value.
function onFieldChange(form, send) {
  form.oninput = ({ target }) => (target.typing = true);
  form.onsubmit = (event) => event.preventDefault();
  form.onchange = ({ target }) => {
    target.typing = false;
    if (target.reportValidity()) send(target, fieldValue(target));
  };
}

// A list whose items each have a button to remove them. The keyboard keeps its place.
function showRemovable(list, texts, remove) {
  const place = [...list.querySelectorAll("button")].indexOf(document.activeElement);
  const item = (text, index) => {
    const cross = Object.assign(button("✕", () => remove(index)), { ariaLabel: `Remove: ${text}`, title: "Remove" });
    return element("li", {}, element("span", {}, text), cross);
  };
  list.replaceChildren(...texts.map(item));
  if (place >= 0) list.querySelectorAll("button")[Math.min(place, texts.length - 1)]?.focus();
}

// Why there is no whole answer, and what can be done about it. Empty if there is one.
function troubleParts({ why, shortage, error, stopped, cancelled }) {
  const parts = [...(why ?? []), error, stopped].filter(Boolean).map((text) => paragraph(sentence(text), "app-lines"));
  if (shortage && shortage < 1 && shown.controls?.allow_shortage !== 1) {
    // A change rounds each demand's range to whole lots, which can take a little more.
    const allowed = Math.max(Math.ceil(100 * shortage - 1e-9), Math.floor(100 * (shown.controls?.allow_shortage ?? 0) + 1 + 1e-9));
    const allow = () => edit("set_limits", { options: { allow_shortage: asShare(allowed) } });
    parts.push(paragraph(button(`Let every demand fall up to ${allowed}% short`, allow, "app-main")));
  }
  if (cancelled) parts.push(paragraph(button("Start again", () => edit("retry"), "app-main")));
  return parts;
}
