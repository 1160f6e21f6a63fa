// Shows the chosen plan, and listens for another choice.

const radios = [...document.getElementsByName("plan")];
const explainCommand = (plan) => element("code", {}, `surehaul explain${plans.length > 1 ? ` --plan ${plan.index + 1}` : ""}`);

function showFigures(plan) {
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = plan.text[node.dataset.text];
  byId("plan-title").textContent = plans.length > 1 ? `Plan ${plan.index + 1} of ${quantity(plans.length)}` : "The plan";
  byId("plan-summary").textContent = `${plan.text.budget} at preference ${plan.text.preference} ·`;
  byId("shipment-count").textContent = counted(plan.shipments.length, "shipment");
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
  const extra = other.budget - plan.budget;
  const satisfaction = overview.rigid ? "" : ` and satisfaction ${other.text.satisfaction}`;
  byId("change-summary").replaceChildren(
    ...(other.index === plan.index
      ? ["That is the chosen plan."]
      : [
          "In ",
          planLink(other.index),
          `, at preference ${other.text.preference}${satisfaction}, the budget is ${money(Math.abs(extra))} ${extra < 0 ? "less" : "more"}. ` +
            `Of ${counted(rows.length, "changed route")}, it adds ${opened} and drops ${closed}.`,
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
  showTextTable("confidences", ["Confidence", "Keeping this plan", "Planning again"], plan.confidences);
  showTextTable("correlations", ["Correlation", "Budget holds", "Budget needed"], plan.correlations);
}

function showSites(plan) {
  const exact = new Set(plan.exactSites);
  const worthText = (site) => {
    if (plan.worth[site] === null) return "no plan";
    return (exact.has(site) ? "" : "≈ ") + signed(plan.worth[site], (size) => (size < 1 ? brief(size, 2) : money(size)));
  };
  const table = (id, sites, headings, sign) => {
    const target = (site) => overview.targets[site];
    const share = (site) => (target(site) ? plan.use[site] / target(site) : Number(plan.use[site] > 0));
    const strain = (site) => (overview.rigid ? 0 : Math.max(Number((sign * (plan.use[site] - target(site))).toFixed(9)), 0));
    const use = (site) => meter(share(site), `${quantity(plan.use[site])} of ${quantity(target(site))}`, strain(site) ? "strained" : "");
    const columns = [
      { heading: headings[0], className: "name", cell: (site) => names[site] },
      { heading: headings[1], className: "stacked", cell: use },
      sites.some(strain) && { heading: headings[2], cell: (site) => (strain(site) ? quantity(strain(site)) : "") },
      plan.worth && { heading: "One more", cell: worthText },
    ];
    const rows = descending(descending(sites, (site) => plan.use[site]), strain);
    showTable(id, columns.filter(Boolean), rows, { printed: 60 });
  };
  const sites = [...names.keys()];
  table("origins", sites.slice(0, originCount), ["Origin", "Ships", "Over"], 1);
  table("destinations", sites.slice(originCount), ["Destination", "Receives", "Short"], -1);
  byId("worth-note").replaceChildren(...worthNote(plan, byId("worth-note").dataset.lot));
}

function worthNote(plan, lot) {
  if (!plan.worth) return [explainCommand(plan), ` gives the worth of ${lot} at each site.`];
  const what = overview.rigid ? "of supply or demand there" : "on that site's limit at this satisfaction";
  const estimated = plan.worth.filter((change) => change !== null).length > plan.exactSites.length;
  return [
    `“One more” is the change in budget for ${lot} ${what}. `,
    estimated ? "Figures marked ≈ are estimates." : "Each figure is exact, found by solving again.",
    plan.worth.includes(null) ? " “No plan” means that no plan could then meet the limits." : "",
  ];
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
  state.plan = plan;
  if (plans.length > 1) markChoice(plan.index);
  const focused = document.activeElement;
  showText();
  if (byId("flow-chart").dataset.view) showChartsSoon();
  else showCharts();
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

// For when the chosen plan's record has gained the answers that need solving again.
return () =>
  withPlan(state.plan.index, (plan) => {
    state.plan = plan;
    showWhatIfs(plan);
    showSites(plan);
  });
