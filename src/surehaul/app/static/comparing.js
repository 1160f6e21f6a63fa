// Step 3: two scenarios' frontiers on one chart, and the shipments that differ.

function showComparison(view, snapshot) {
  const { sides } = view;
  const mine = sides.at(-1);
  const paragraphs = sides.length > 1 ? view.paragraphs : [...(view.paragraphs ?? []), "Add a change to see what it costs. It starts a scenario, and leaves your file as it is."];
  setHeadline(view.headline ?? `${mine.name}: ${mine.why ? "no plan exists" : "no plan to show"}`, paragraphs);
  const troubles = sides.filter((side) => troubleParts(side).length).reverse();
  byId("app-troubles").hidden = !troubles.length;
  byId("app-troubles").replaceChildren(
    ...troubles.map((side) => element("div", { className: "card app-trouble" }, element("h2", {}, side.why ? `Why “${side.name}” has no plan` : side.name), ...troubleParts(side))),
  );
  const others = [null, ...snapshot.scenarios].filter((name) => name !== snapshot.scenario);
  byId("app-against").hidden = sides.length < 2;
  fillSelect(byId("app-against").querySelector("select"), scenarioOptions(others), snapshot.against ?? "");

  const solved = sides.filter((side) => side.figures).map((side) => ({ ...side, color: side === mine && sides.length > 1 ? ACCENT : MAIN }));
  const stepped = new Set(solved.flatMap((side) => side.steps.map(([, preference]) => preference))).size > 1;
  byId("app-chart-title").textContent = !stepped ? "Budget" : solved.length > 1 ? "Both frontiers" : "The frontier";
  byId("app-chart").hidden = !solved.length;
  byId("app-level").hidden = !(mine.steps?.length > 1);
  if (mine.steps) {
    const levels = mine.steps.map(([plan, preference]) => [String(plan), `preference ${brief(preference)}`]);
    fillSelect(byId("app-level").firstElementChild, levels, String(mine.chosen[0]));
  }
  showFigureTable(solved);
  showDifferences(view);
  if (solved.length) (stepped ? drawFrontiers : drawBudgets)(solved);
}

function drawFrontiers(sides) {
  const points = (steps) => ({ x: steps.map((step) => step[1]), y: steps.map((step) => step[2]) });
  const traces = sides.flatMap(({ name, steps, chosen, color }) => [
    {
      ...points(steps),
      name: chartText(shortened(name, 30)),
      mode: "lines+markers",
      line: { shape: "vh", color, width: 2, dash: color === MAIN && sides.length > 1 ? "dot" : "solid" },
      marker: { size: steps.length > 100 ? 3 : 8, color },
      hovertext: steps.map(([, preference, budget]) => `<b>${chartText(name)}</b><br>Budget ${money(budget)}<br>Preference ${brief(preference)}`),
      hoverinfo: "text",
    },
    { ...points([chosen]), mode: "markers", marker: { size: 17, symbol: "circle-open", color, line: { width: 2.5 } }, hoverinfo: "skip", showlegend: false, cliponaxis: false },
  ]);
  const legend = { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false };
  draw("app-chart", traces, { height: 300, showlegend: true, legend, xaxis: axis("Preference"), yaxis: axis("Budget") });
}

// Without preferences, each frontier is a single plan.
function drawBudgets(sides) {
  const budgets = sides.map((side) => side.chosen[2]);
  const bars = { type: "bar", orientation: "h", x: budgets, y: [...sides.keys()], text: budgets.map(money), hoverinfo: "skip", marker: { color: sides.map((side) => side.color) } };
  const names = { tickvals: [...sides.keys()], ticktext: sides.map((side) => `${chartText(shortened(side.name, 20))} `), autorange: "reversed", showgrid: false };
  draw("app-chart", [bars], { height: 50 + 44 * sides.length, xaxis: axis(""), yaxis: axis("", names) });
}

function showFigureTable(sides) {
  const labels = Object.keys(sides[0]?.figures ?? {}).filter((label) => label !== "Satisfaction" || sides.some((side) => side.figures[label] !== "1"));
  const columns = [
    { heading: "Chosen plan", className: "name", cell: (label) => label },
    ...sides.map((side) => ({ heading: side.name, className: "app-wraps", cell: (label) => side.figures[label] })),
  ];
  showTable("app-figures", columns, labels);
}

function showDifferences({ sides, differences, differenceCount }) {
  byId("app-differing").hidden = !differences;
  if (!differences) return;
  const listed = differences.length < differenceCount ? ` The largest ${quantity(differences.length)} changes are listed.` : "";
  const [added, dropped] = [2, 3].map((side) => quantity(differences.filter((row) => !row[side]).length));
  byId("app-differing").querySelector(".hint").textContent = !differenceCount
    ? "None: both plans ship the same."
    : `${counted(differenceCount, "route")}${listed ? `.${listed}` : `, of which ${added} new and ${dropped} dropped.`}`;
  const columns = [
    { heading: "Route", className: "name", cell: ([origin, destination, , , mode]) => `${origin} → ${destination}${mode ? ` (${mode})` : ""}` },
    { heading: sides[0].name, cell: (row) => quantity(row[2]) },
    { heading: sides[1].name, cell: (row) => quantity(row[3]) },
    { heading: "Change", className: "wide-only", cell: (row) => signed(Number((row[3] - row[2]).toPrecision(12)), quantity) },
  ];
  showTable("app-differences", columns, differences, { shown: 10 });
}
