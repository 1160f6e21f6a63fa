// Step 4: the downloads.

function showTakeaway(view, { files, scenario }) {
  const of = scenario === null ? "the file as it was read" : `the scenario “${scenario}”`;
  const part = view.complete ? "" : " Its search was stopped, so plans may be missing.";
  setHeadline("Take it away", [view.plans ? `The workbooks and the report are of ${of}.${part}` : `There is no plan for ${of}, so there is no workbook or report.`]);
  for (const card of document.querySelectorAll("[data-needs-plan]")) card.hidden = !view.plans;
  byId("app-plan-words").textContent = view.plans > 1 ? `A workbook with the shipments of plan ${view.chosen + 1}, to act on.` : "A workbook with its shipments, to act on.";
  byId("app-frontier-words").textContent = `A workbook with all ${counted(view.plans, "plan")} side by side.`;
  byId("app-frontier-words").parentElement.hidden = view.plans < 2;
  Object.assign(byId("app-example"), { hidden: !view.example, textContent: `Download ${view.example}`, fileName: view.example });
  byId("app-beside").textContent = `Or save it beside ${files.length > 3 ? `your ${files.length} files` : files.join(", ")}, and run:`;
  byId("app-commands").textContent = view.commands.join("\n");
  byId("app-description").textContent = view.description;
}

async function download(control) {
  if (control.ariaDisabled === "true") return;
  const name = control.fileName || control.dataset.download;
  control.ariaDisabled = "true";
  const slow = setTimeout(() => showWorking({ doing: "Writing", detail: name }, false), 300);
  try {
    const href = URL.createObjectURL(await request(`download/${control.dataset.download}`));
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    showRefusal(error);
  }
  clearTimeout(slow);
  showWorking(null);
  control.ariaDisabled = "false";
}

function listenForDownloads() {
  for (const control of document.querySelectorAll("[data-download]")) control.onclick = () => download(control);
}
