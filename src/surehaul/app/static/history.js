// Step 1, for an invoice history: which column is which, and how its budgets would have done.

const OPTIONAL_COLUMNS = ["date", "quantity", "mode"]; // found by themselves, unless set to "-"
const USUAL_COLUMNS = ["origin", "destination", "date", "quantity", "rate", "total_cost"];
// Naming one of a group takes the place of the others.
const RIVALS = [["rate", "total_cost"], ["due_date", "on_time", "rating"], ["lane", "origin"], ["lane", "destination"]];

function showHistory({ history, labels, options }) {
  const form = byId("app-history");
  form.hidden = !history;
  if (!history) return;
  const field = (label, control) => element("label", {}, label, control);
  const select = (name, label, choices) => {
    const control = element("select", { name });
    const known = !options[name] || choices.some(([value]) => value === options[name]);
    fillSelect(control, known ? choices : [...choices, [options[name]]], options[name] ?? "");
    return field(label, control);
  };
  const number = (name, label, placeholder) => field(label, element("input", { name, type: "number", min: 0, step: "any", placeholder, value: options[name] ?? "" }));
  const headings = [["", "—"], ...Object.values(history.headings).map((text) => [text])];
  const column = (name) => select(name, labels[name], headings);
  const periods = [["", "Month"], ["day", "Day"], ["week", "Week"], ["quarter", "Quarter"], ["year", "Year"]];
  const more = [
    ...Object.keys(labels).filter((name) => !USUAL_COLUMNS.includes(name)).map(column),
    number("preference_scale", "Top rating", ""),
    select("date_order", "01/02/25 is", [["", "Work it out"], ["dmy", "1 February"], ["mdy", "January 2"], ["ymd", "2001, February 25"]]),
    select("decimal", "Decimal mark", [["", "Work it out"], [".", "Point"], [",", "Comma"]]),
    field("Text encoding", element("input", { name: "encoding", placeholder: "cp1250", value: options.encoding ?? "" })),
    number("headroom", "Supply, times the usual", "2"),
  ];
  const [focused, open] = [form.contains(document.activeElement) && document.activeElement.name, form.querySelector("details")?.open];
  form.replaceChildren(
    element("h3", {}, "Columns of the history"),
    element("div", { className: "app-fields" }, ...USUAL_COLUMNS.map(column), select("period", "One plan covers a", periods)),
    element("details", { open }, element("summary", {}, "More"), element("div", { className: "app-fields" }, ...more)),
    paragraph(button("Read it as tables instead", () => edit("read_as_tables"), "link")),
  );
  if (focused) form.elements[focused].focus();
}

function nameHistoryColumn(role, heading) {
  const { labels, options: present } = sheetState.view;
  const unread = (name) => [name, OPTIONAL_COLUMNS.includes(name) ? "-" : null];
  const displaced = heading ? Object.keys(labels).filter((name) => present[name] === heading) : [role];
  const rivals = heading ? RIVALS.filter((group) => group.includes(role)).flat() : [];
  edit("set_history", { options: { ...Object.fromEntries([...displaced, ...rivals].map(unread)), ...(heading && { [role]: heading }) } });
}

function showRecord(record) {
  byId("app-record").hidden = !record;
  if (!record) return;
  const mark = (held, place) => element("i", { className: held ? "" : "app-missed", title: `Tested ${record.period} ${place + 1}: ${held ? "held" : "exceeded"}` }, held ? "" : "✕");
  byId("app-record").replaceChildren(
    element("h3", {}, "The budget's record"),
    paragraph(record.words),
    element("p", { className: "app-marks", ariaHidden: "true" }, ...record.held.slice(-200).map(mark)),
    paragraph(record.held.length ? `One mark for each ${record.period}, the oldest first. ✕ is a budget that was exceeded.` : "", "hint"),
    ...record.cautions.map((text) => paragraph(text, "warning")),
  );
}

function listenToHistory() {
  onFieldChange(byId("app-history"), ({ name }, value) => {
    if (name in sheetState.view.labels) nameHistoryColumn(name, value);
    else edit("set_history", { options: { [name]: value } });
  });
}
