// Shows the step that the address names.

const STEP_VIEWS = { file: showFile, decide: showDecision, whatif: showComparison, take: showTakeaway };

let shown = {}; // the last snapshot

const currentStep = () => (Object.hasOwn(STEP_VIEWS, location.hash.slice(1)) ? location.hash.slice(1) : "file");

async function showSnapshot(snapshot) {
  const step = currentStep();
  const { files, view, fault, working, controls } = snapshot;
  const lastStep = shown.step;
  const moved = step !== lastStep || String(files) !== String(shown.files);
  shown = { ...snapshot, step };
  document.title = files.length ? `${files[0]} · Surehaul` : "Surehaul";
  byId("app-file-name").textContent = files.join(", ");
  byId("app-undo").ariaDisabled = !snapshot.canUndo;
  for (const link of byId("app-steps").children) {
    link.ariaCurrent = link.hash === `#${files.length ? step : "file"}` ? "step" : null;
    link.classList.toggle("app-locked", !files.length && link.hash !== "#file");
  }
  byId("app-welcome").hidden = files.length > 0;
  if (!working || controls || step !== lastStep) byId("app-controls").hidden = !controls || step === "take";
  if (controls) showControls(snapshot);
  // While it works, the step's last view stays, greyed. The changes can be edited meanwhile.
  if (!working || moved || byId(`app-${step}`).hidden) {
    for (const name of Object.keys(STEP_VIEWS)) byId(`app-${name}`).hidden = name !== step || !(view || (controls && step === "whatif"));
    byId("app-comparison").hidden = !view;
    if (step !== "decide" || !view) endReport();
    showFault(fault ?? {});
    if (!files.length) setHeadline("Plan shipments with a budget that holds", ["Bring your routes, supplies and demands. See what to set aside, and ask what if."]);
    else if (!view) setHeadline(working ? `${working.doing}…` : fault.why ? "No plan exists" : fault.error ? "There is no answer yet" : "Cancelled");
  }
  if (step === "whatif" && controls) await showChanging(snapshot);
  if (view) await STEP_VIEWS[step](view, snapshot);
  // The control that led here may be gone. The keyboard then starts from the headline.
  if (moved && lastStep && !document.activeElement.offsetParent) document.querySelector("h1").focus({ preventScroll: true });
}

function showFault(fault) {
  const parts = troubleParts(fault);
  if (fault.error && currentStep() !== "file") parts.push(paragraph(element("a", { href: "#file" }, "Back to the file")));
  byId("app-fault").hidden = !parts.length;
  byId("app-fault").replaceChildren(...parts);
}

function listenToPage() {
  addEventListener("hashchange", () => {
    showRefusal(null);
    scrollTo(0, 0);
    markBusy(true);
    edits.then(refresh);
  });
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") showRefusal(null);
    if (event.key !== "z" || !(event.ctrlKey || event.metaKey) || event.target.matches("input:not([type=radio])")) return;
    event.preventDefault();
    edit("undo");
  });
  byId("app-undo").onclick = () => edit("undo");
  byId("app-cancel").onclick = () => edit("cancel", {}, { queued: false });
  byId("app-refusal").lastElementChild.onclick = () => showRefusal(null);
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width !== (width = innerWidth) && shown.step === "whatif" && shown.view) showComparison(shown.view, shown);
  });
}

listenToPage();
listenForFiles();
listenToSheet();
listenToHistory();
listenToControls();
listenForChanges();
listenForDownloads();
refresh();
