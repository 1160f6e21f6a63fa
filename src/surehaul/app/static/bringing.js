// Step 1: taking files, and what was understood of them.

async function showFile(view, snapshot) {
  const file = snapshot.files.length > 1 ? `your ${snapshot.files.length} files` : snapshot.files[0];
  if (view.error) setHeadline(`Help Surehaul read ${file}`, [view.history && "As an invoice history, it needs an origin, a destination, a date, and a rate or else a total cost and a quantity."]);
  else if (view.history) setHeadline(`Rates estimated from ${file}`, [view.summary]);
  else setHeadline(`Check how ${file} ${snapshot.files.length > 1 ? "were" : "was"} read`, [view.summary]);
  showVerdict(view);
  showHistory(view);
  showRecord(view.record);
  byId("app-corrections").hidden = !view.corrections.length;
  const forget = (index) => edit("forget", { name: view.corrections[index].name, key: view.corrections[index].key });
  showRemovable(byId("app-corrections").lastElementChild, view.corrections.map((each) => each.words), forget);
  const notes = (view.notes ?? []).filter((note) => !isCaution(note));
  byId("app-notes").hidden = !notes.length;
  byId("app-notes").lastElementChild.replaceChildren(...notes.map((note) => element("li", {}, note)));
  byId("app-options").hidden = Boolean(view.history);
  byId("app-as-history").hidden = !view.sheets.length;
  for (const field of byId("app-options").querySelector("form").elements) setField(field, view.options[field.name]);
  await showSheets(view, snapshot);
}

const readAsHistory = () => edit("read_as_history", { sheet: sheetState.index });
const isCaution = (note) => note.startsWith("Caution: ");

function showVerdict(view) {
  const box = byId("app-verdict");
  box.classList.toggle("app-trouble", Boolean(view.error));
  if (!view.error) {
    const onward = element("a", { href: "#decide", className: "app-main" }, "See the plans →");
    const cautions = (view.notes ?? []).filter(isCaution).map((note) => paragraph(note, "warning"));
    return box.replaceChildren(element("h3", {}, "Ready to plan"), ...cautions, paragraph(onward));
  }
  // A line about a cell leads to that cell. The sheet shows its own headings.
  const line = (text) => {
    const cell = view.bad.find((each) => each.message === text.trim());
    const link = cell ? [" ", button(`Show ${columnName(cell.column)}${cell.row + 1}`, () => showBadCell(cell), "link")] : [];
    return element("p", {}, text.trim().replace(/ among the headings \(".*"\)/, ""), ...link);
  };
  const choices = view.choices.map((words, choice) => paragraph(button(words, () => edit("settle_doubt", { choice }))));
  const advice = [
    !choices.length && view.error.includes("--") && `Instead of an option that starts with --, select cells and say what they are, or use ${view.history ? "Columns of the history" : "Reading options"}.`,
    !choices.length && view.bad.length && "If you mend the file, drop it here again. Your corrections and scenarios are kept.",
  ];
  // Each choice is a button, so its line of options is not needed.
  const lines = view.error.split("\n").filter((text) => text.trim() && !(choices.length && /^\s+--/.test(text)));
  const maybeHistory = !view.history && view.sheets.length > 0 && !choices.length && !view.bad.length;
  box.replaceChildren(
    element("h3", {}, choices.length ? "Which is meant?" : "What stands in the way"),
    ...lines.map(line),
    ...choices,
    ...troubleParts({ cancelled: view.cancelled }),
    ...advice.filter(Boolean).map((text) => paragraph(text, "hint")),
    paragraph(maybeHistory ? button("It is an invoice history", readAsHistory) : ""),
  );
}

function listenForFiles() {
  const picker = byId("app-picker");
  picker.onchange = () => upload([...picker.files]).then(() => (picker.value = ""));
  for (const pick of document.querySelectorAll("[data-pick]")) pick.onclick = () => picker.click();
  for (const example of document.querySelectorAll("[data-example]")) {
    example.onclick = () => edit("open_example", { name: example.dataset.example });
  }
  for (const kind of ["dragover", "dragleave", "drop"]) {
    addEventListener(kind, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("app-dropping", kind === "dragover");
      if (kind === "drop") upload([...event.dataTransfer.files]);
    });
  }
  onFieldChange(byId("app-options").querySelector("form"), (field, value) => edit("set_reading", { options: { [field.name]: value } }));
  byId("app-as-history").onclick = readAsHistory;
  byId("app-no-hubs").onclick = () => edit("read_without_hubs");
}
