// Step 2: the settings, and under them the report of the scenario in view.

let flowView = null; // the kind of flow chart that the user picked
let report = null; // { name, ending } of the result on the page

function showControls({ controls, scenarios, scenario }) {
  const fields = byId("app-controls").elements;
  for (const field of fields) if (field.name in controls) setField(field, controls[field.name]);
  fillSelect(fields.scenario, scenarioOptions([null, ...scenarios]), scenario ?? "");
  fields.scenario.parentElement.hidden = !scenarios.length;
  fields.most_open.parentElement.hidden = !controls.sites;
  fields.tidy.parentElement.hidden = currentStep() === "whatif";
  fields.risk.options[0].hidden = fields.risk.options[0].disabled = !controls.learnt;
  fields.correlation.disabled = controls.risk === "history";
}

function listenToControls() {
  onFieldChange(byId("app-controls"), (field, value) => {
    if (field.name === "scenario") edit("show_scenario", { name: value });
    else edit("limit" in field.dataset ? "set_limits" : "set_solving", { options: { [field.name]: value } });
  });
}

function endReport() {
  report?.ending.abort();
  report = null;
}

function showDecision(view, snapshot) {
  const certain = snapshot.controls.certain && "To plan for risk, give the spread of costs under Reading options, in step 1.";
  const changes = snapshot.changes.length && `In “${snapshot.scenario}”: ${snapshot.changes.join(". ")}.`;
  setHeadline(view.headline, [changes, ...(view.paragraphs ?? []), certain]);
  showFault(view);
  byId("app-decide").hidden = !view.body;
  if (report?.name === view.name && report?.chosen === view.chosen) return;
  endReport();
  if (!view.body) return;
  report = { name: view.name, chosen: view.chosen, ending: new AbortController() };
  const box = byId("app-report");
  const kept = keepPlace(box);
  // The server's templates escape every name.
  box.innerHTML = view.body;
  byId("app-terms").innerHTML = view.terms;
  kept.restoreCharts();
  const records = new Records(view, report.ending.signal);
  const onChoose = (plan) => {
    report.chosen = plan;
    edit("choose", { plan }, { redraw: byId("app-controls").elements.tidy.value !== "" });
    solveWhenInSight();
  };
  const source = { overview: { ...view.overview, opening: view.chosen }, withRecord: records.use, view: byId("views").querySelector(`[value=${flowView}]`)?.value, onChoose, signal: report.ending.signal };
  const showSolvedAgain = showReport(source);
  kept.restoreFocus();
  byId("views").onclick = ({ target }) => (flowView = target.value ?? flowView);

  // These answers need more solves, which are worth their time only if somebody looks.
  const watcher = new IntersectionObserver((entries) => {
    if (entries.some((entry) => entry.isIntersecting)) records.solveAgain(report.chosen).then((fresh) => fresh && showSolvedAgain());
  }, { rootMargin: "300px" });
  function solveWhenInSight() {
    watcher.disconnect();
    for (const id of ["saving", "sites"]) watcher.observe(byId(id).closest("section"));
  }
  report.ending.signal.addEventListener("abort", () => watcher.disconnect());
  solveWhenInSight();
}

// What the next result should inherit: the page's length, the charts and the focus.
function keepPlace(box) {
  const focused = box.contains(document.activeElement) && document.activeElement;
  const charts = [...box.querySelectorAll(".js-plotly-plot")];
  box.style.minHeight = `${box.offsetHeight}px`;
  return {
    // Plotly redraws a chart in a fraction of the time that it takes to make one.
    restoreCharts() {
      for (const chart of charts) {
        if (byId(chart.id)) byId(chart.id).replaceWith(chart);
        else Plotly.purge(chart);
      }
    },
    restoreFocus() {
      box.style.minHeight = "";
      if (focused) (byId(focused.id) ?? box.querySelector("input:checked"))?.focus({ preventScroll: true });
    },
  };
}

// Each plan's details, fetched when they are first wanted.
class Records {
  constructor(view, signal) {
    Object.assign(this, { name: view.name, signal, known: new Map([[view.chosen, view.record]]), solved: new Set(), waiting: 0 });
    this.turn = Promise.resolve();
  }

  use = (index, then) => {
    if (this.known.has(index) && !this.waiting) return then(this.known.get(index));
    this.waiting++;
    this.turn = this.turn.then(async () => {
      const arrived = this.known.has(index) || (await this.fetch(index, ""));
      this.waiting--;
      if (arrived && !this.signal.aborted) then(this.known.get(index));
    });
  };

  async solveAgain(index) {
    if (this.solved.has(index) || this.solving) return false;
    this.solving = true;
    const arrived = await this.fetch(index, "?solve");
    this.solving = false;
    this.solved.add(index);
    // The choice may have moved on meanwhile.
    return arrived && (report.chosen === index || this.solved.has(report.chosen) || this.solveAgain(report.chosen));
  }

  async fetch(index, query) {
    try {
      const record = await request(`record/${this.name}/${index}${query}`, { signal: this.signal });
      if (!record.outdated) this.known.set(index, record);
      return !record.outdated && !this.signal.aborted;
    } catch (error) {
      showRefusal(error);
      return false;
    }
  }
}
