// Shows the chosen plan, and listens for another choice.

const radios = [...document.getElementsByName("plan")];
const explainCommand = (plan) => element("code", {}, `surehaul explain${plans.length > 1 ? ` --plan ${plan.index + 1}` : ""}`);

function showFigures(plan) {
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = plan.text[node.dataset.text];
  byId("plan-title").textContent = plans.length > 1 ? `Plan ${plan.index + 1} of ${quantity(plans.length)}` : "The plan";
  byId("plan-summary").textContent = `${plan.text.budget} at preference ${plan.text.preference} ·`;
  byId("shipment-count").textContent = counted(plan.shipments.length, "shipment");
  byId("dust").replaceChildren(...plan.text.dust.split("`").filter(Boolean).map((part, place) => (place % 2 ? element("code", {}, part) : part)));
  if (overview.candidates.length) byId("open-count").textContent = `${quantity(plan.open.length)} of ${quantity(overview.candidates.length)}`;
  const held = descending(plan.shipments.filter((row) => row.holdsBack), (row) => row.quantity);
  showTable("held-back", [routeColumn, quantityColumn], held, { shown: 6 });
}

function showChanges(plan) {
  const below = peersOf(plan).findLast((index) => index < plan.index);
  withPlan(state.other ?? plan.above ?? below ?? (plan.index ? plan.index - 1 : 1), (other) => showChangesTo(plan, other));
}

function showChangesTo(plan, other) {
  const rows = changesBetween(plan, other);
  const [opened, closed] = ["from", "to"].map((side) => quantity(rows.filter((row) => !row[side]).length));
  const onlyIn = (one, another) => one.open.filter((site) => !another.open.includes(site)).map((site) => names[site]);
  const switched = [["opens", onlyIn(other, plan)], ["closes", onlyIn(plan, other)]].flatMap(([verb, sites]) => (sites.length ? `${verb} ${nameList(sites)}` : []));
  const extra = other.budget - plan.budget;
  const satisfaction = overview.rigid ? "" : ` and satisfaction ${other.text.satisfaction}`;
  byId("change-summary").replaceChildren(
    ...(other.index === plan.index
      ? ["That is the chosen plan."]
      : [
          "In ",
          planLink(other.index),
          `, at preference ${other.text.preference}${satisfaction}, the budget is ${money(Math.abs(extra))} ${extra < 0 ? "less" : "more"}. ` +
            `Of ${counted(rows.length, "changed route")}, it adds ${opened} and drops ${closed}.` +
            (switched.length ? ` It ${switched.join(", and ")}.` : ""),
        ]),
  );
  const columns = [
    routeColumn,
    { heading: `Plan ${plan.index + 1}`, cell: (row) => quantity(inUnits(row.from)) },
    { heading: `Plan ${other.index + 1}`, cell: (row) => quantity(inUnits(row.to)) },
    { heading: "Change", className: "wide-only", cell: (row) => signed(inUnits(row.to - row.from), quantity) },
  ];
  showTable("changes", columns, rows, { shown: 6, printed: 12 });
}

function showRisks(plan) {
  const rows = descending(plan.shipments.filter((row) => row.share > 0), (row) => row.share);
  let [count, carried] = [0, 0];
  while (count < rows.length && carried < 0.5) carried += rows[count++].share;
  byId("risk-summary").textContent = rows.length
    ? `${quantity(count)} of ${counted(plan.shipments.length, "shipment")} ${count === 1 ? "carries" : "carry"} ${percent(carried)} of the margin for risk.`
    : "None: this plan's cost is certain.";
  const share = { heading: "Share of risk", cell: (row) => meter(row.share / rows[0].share, percent(row.share)) };
  showTable("risks", [routeColumn, share], rows);
}

function showWhatIfs(plan) {
  const unsolved = ["The report did not solve this plan again. ", explainCommand(plan), " gives the best plan at each confidence, and what planning for risk saves."];
  byId("saving").replaceChildren(...(plan.saving ? [plan.saving] : unsolved));
  showTextTable("confidences", plan.confidences[0], plan.confidences.slice(1));
  showTextTable("correlations", ["Correlation", "Budget holds", "Budget needed"], plan.correlations);
}

function showText() {
  const { plan } = state;
  showFigures(plan);
  showRisks(plan);
  showWhatIfs(plan);
  showSites(plan);
  showShipments(plan);
  answerMoney(plan);
  if (plans.length > 1) showChanges(plan);
}

// Charts are slower than text. They follow it, and skip the plans that a held key runs past.
function showChartsSoon() {
  const main = document.querySelector("main");
  if (main.classList.contains("drawing")) return;
  main.classList.add("drawing");
  setTimeout(() => {
    main.classList.remove("drawing");
    if (!source.signal?.aborted) showCharts();
  }, 50);
}

function showCharts() {
  if (plans.length > 1) drawFrontier(state.plan);
  showFlows(state.plan);
  drawCost(state.plan);
}

function choose(index) {
  if (!plans[index] || index === state.plan?.index) return;
  source.onChoose?.(index);
  withPlan(index, show);
}

function show(plan) {
  const isFirst = !state.plan;
  state.plan = plan;
  if (plans.length > 1) markChoice(plan.index);
  const focused = document.activeElement;
  showText();
  if (isFirst) showCharts();
  else showChartsSoon();
  // A link to a plan is redrawn with the rest, which would drop the keyboard's place.
  if (!focused.isConnected) byId("next").focus({ preventScroll: true });
}

function markChoice(index) {
  radios[index].checked = true;
  byId("previous").setAttribute("aria-disabled", index === 0);
  byId("next").setAttribute("aria-disabled", index === plans.length - 1);
  // scrollIntoView would move the whole page as well as the list.
  const [list, row] = [byId("plan-list"), radios[index].closest("tr")];
  const lowest = row.offsetTop + 2 * row.offsetHeight - list.clientHeight;
  list.scrollTop = Math.max(Math.min(list.scrollTop, row.offsetTop - 2 * row.offsetHeight), lowest);
}

function listenForChoices() {
  byId("frontier-chart").onclick = (click) => choose(planNear(click));
  byId("plan-list").onchange = ({ target }) => choose(Number(target.value));
  byId("plan-list").onclick = ({ target }) => {
    if (!target.closest("label")) target.closest("tr")?.querySelector("input")?.click();
  };
  byId("previous").onclick = () => choose(state.plan.index - 1);
  byId("next").onclick = () => choose(state.plan.index + 1);
  byId("other").onchange = ({ target }) => {
    state.other = target.value ? Number(target.value) : null;
    showChanges(state.plan);
  };
}

function listen() {
  for (const button of byId("views").children) {
    button.onclick = () => {
      state.view = button.value;
      showFlows(state.plan);
    };
  }
  byId("money").oninput = () => answerMoney(state.plan);
  byId("search").oninput = () => showShipments(state.plan);
  byId("download").onclick = () => downloadShipments(state.plan);
  for (const [event, printing] of [["beforeprint", true], ["afterprint", false]]) {
    const redraw = () => {
      paper.printing = printing;
      showText();
      showCharts();
    };
    addEventListener(event, redraw, { signal: source.signal });
  }
  let width = byId("chosen").clientWidth;
  const observer = new ResizeObserver(() => {
    if (width === byId("chosen").clientWidth) return;
    width = byId("chosen").clientWidth;
    showChartsSoon();
  });
  observer.observe(byId("chosen"));
  source.signal?.addEventListener("abort", () => observer.disconnect());
}

withPlan(overview.opening, show);
listen();
if (plans.length > 1) listenForChoices();
if (hubs.length) listenForTrace();

// For when the chosen plan's record has gained the answers that need solving again.
return () =>
  withPlan(state.plan.index, (plan) => {
    state.plan = plan;
    showWhatIfs(plan);
    showSites(plan);
  });
