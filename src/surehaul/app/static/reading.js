// Step 1, the sheet: its cells in the colours of their roles, and saying what a selection is.

const HUES = {
  origin: "name", destination: "name", hub: "name", mode: "mode", mean: "cost", distance: "cost", per_distance: "cost",
  sd: "risk", variance: "risk", cv: "risk", preference: "liking", supply: "supply", max_supply: "supply", demand: "demand",
  min_demand: "demand", cost: "site", fixed_cost: "site", latitude: "place", longitude: "place",
  site: "name", net: "supply", shipments: "mode", open: "mode", objective: "place", constraints: "place", workings: "place",
  rate: "cost", total_cost: "cost", quantity: "demand", date: "risk", lane: "name", due_date: "liking", on_time: "liking", rating: "liking",
};
const hueOf = (role) => `app-${HUES[role] ?? "limit"}`;

const sheetState = { view: null, index: 0, grid: null, of: null };
const labelOf = (role) => sheetState.view.labels[role] ?? role;

async function showSheets(view, snapshot) {
  const of = JSON.stringify([snapshot.files, view.sheets]);
  const before = sheetState.view;
  if (of !== sheetState.of) {
    sheetState.index = view.history?.sheet ?? view.marks.find((mark) => mark.table === "routes")?.sheet ?? 0;
    sheetState.grid = null;
  }
  Object.assign(sheetState, { view, of });
  // JSON matrices and DIMACS files have no cells to point at.
  byId("app-sheet").hidden = !view.sheets.length || !(view.marks.length || view.error);
  if (byId("app-sheet").hidden) return;
  if (sheetState.reading !== snapshot.reading) sheetState.grid?.blocks.clear();
  sheetState.reading = snapshot.reading;
  await showSheet(sheetState.index);
  if (view.bad.length && view.error !== before?.error) await showBadCell(view.bad[0]);
}

async function showSheet(index) {
  const { view } = sheetState;
  const hadFocus = byId("app-tabs").contains(document.activeElement);
  const tabs = view.sheets.map((sheet, place) => {
    const faulty = view.bad.some((cell) => cell.sheet === place);
    const tab = button(`${sheet.title}${sheet.hidden ? " (hidden)" : ""}${faulty ? " ⚠" : ""}`, () => showSheet(place));
    tab.classList.toggle("app-unread", !view.marks.some((mark) => mark.sheet === place));
    return Object.assign(tab, { ariaPressed: place === index });
  });
  byId("app-tabs").replaceChildren(...tabs);
  if (hadFocus) tabs[index].focus();
  if (!sheetState.grid || index !== sheetState.index) {
    sheetState.index = index;
    sheetState.grid = new Grid(byId("app-grid"), { ...view.sheets[index], index }, lookOf, showSelection);
  }
  await sheetState.grid.ready;
  sheetState.grid.draw();
  showSelection(sheetState.grid.selection);
  const roles = new Set(view.marks.filter((mark) => mark.sheet === index).map((mark) => mark.column));
  const hues = new Map([...roles].map((role) => [hueOf(role), [...roles].filter((other) => hueOf(other) === hueOf(role))]));
  const key = (className, text) => element("li", {}, element("i", { className }), text);
  byId("app-legend").replaceChildren(
    ...[...hues].map(([hue, named]) => key(hue, [...new Set(named.map(labelOf))].join(", "))),
    ...(view.bad.some((cell) => cell.sheet === index) ? [key("app-bad", "Needs attention")] : []),
    key("", "Not read as data"),
  );
}

function lookOf(row, column) {
  const { view, index } = sheetState;
  const bad = view.bad.find((cell) => cell.sheet === index && cell.row === row && cell.column === column);
  if (bad) return { className: "app-bad", title: bad.message };
  const mark = view.marks.findLast((each) => each.sheet === index && within(each, row, column));
  return mark ? { className: hueOf(mark.column), title: labelOf(mark.column) } : {};
}

async function showBadCell({ sheet, row, column }) {
  await showSheet(sheet);
  sheetState.grid.select([row, column], [row, column]);
}

const isOneColumn = (selection) => Boolean(selection?.whole && selection.left === selection.right);

function showSelection(selection) {
  const { view, grid } = sheetState;
  const column = isOneColumn(selection);
  byId("app-range").value = selection ? grid.address : "";
  byId("app-range").setCustomValidity("");
  [byId("app-cells").textContent, byId("app-are").textContent, byId("app-range").placeholder] = column || view.history ? ["Column", "is", "C:C"] : ["Cells", "are", "A2:E6"];
  byId("app-add").hidden = column || Boolean(view.history);
  const menu = view.history ? { "In the history": view.labels } : column ? { ...view.menus.column, Nothing: { "-": "Leave it out" } } : view.menus.range;
  const select = byId("app-role");
  if (select.listed !== (select.listed = JSON.stringify(menu))) {
    const group = ([label, roles]) => element("optgroup", { label }, ...Object.entries(roles).map((pair) => option(...pair)));
    select.replaceChildren(option("", "Say what…"), ...Object.entries(menu).map(group));
  }
  const advice = view.history ? "Click a column's letter, and say what it holds." : "Read wrongly? Drag over cells, or click a column's letter, and say what they are.";
  const [row, across] = grid.reach ?? [];
  const look = selection && row >= 0 ? lookOf(row, across) : null;
  const said = look && `${columnName(across)}${row + 1}: ${look.title ?? "Not read as data"}. ${grid.text(row, across)}`;
  byId("app-cell").textContent = look?.className === "app-bad" ? look.title : said || advice;
}

function sayWhatItIs(event) {
  event.preventDefault();
  const { grid, index: sheet, view } = sheetState;
  const role = byId("app-role").value;
  if (!grid.selection) return showRefusal(new Error("First select some cells, or type their range"));
  const { top, left, bottom, right } = grid.selection;
  const heading = sheet === view.history?.sheet && view.history.headings[left];
  if (view.history && !heading) showRefusal(new Error("That is no column of the history"));
  else if (view.history) nameHistoryColumn(role, heading);
  else if (isOneColumn(grid.selection)) edit("name_column", { sheet, column: left, role });
  else edit("name_range", { sheet, box: [top, left, bottom, right], role, more: event.submitter?.id === "app-add" });
}

function listenToSheet() {
  byId("app-say").onsubmit = sayWhatItIs;
  byId("app-range").onchange = ({ target }) => {
    if (sheetState.grid.selectAddress(target.value)) return;
    target.setCustomValidity("Give cells of this sheet, such as A2:E6, or a column, such as C:C.");
    target.reportValidity();
  };
  addEventListener("resize", () => sheetState.grid?.draw());
}
