// The frontier's step chart, and the distribution of cost.

const MOST_STAIRCASES = 10;
const COST_BINS = 28;
const LABEL_ROOM = 22; // pixels of chart for each character of a figure, or it would be cut off
const OVER_BUDGET = "#f6cfb4";

function drawFrontier(chosen) {
  const points = (indexes) => ({
    x: indexes.map((index) => plans[index].preference),
    y: indexes.map((index) => plans[index].budget),
  });
  // Any preference above a plan's own costs the next plan's budget, so each step rises first.
  const staircase = (level, line) => {
    const steps = [];
    for (const index of peersOf({ level })) {
      if (!steps.length || plans[index].preference > plans[steps.at(-1)].preference) steps.push(index);
    }
    return { ...points(steps), mode: "lines", line: { shape: "vh", ...line }, hoverinfo: "skip" };
  };
  const levels = [...new Set(plans.map((plan) => plan.level))].filter((level) => level !== chosen.level);
  const everyPlan = points([...plans.keys()]);
  const describe = (plan, index) =>
    `<b>Plan ${index + 1}</b><br>Budget ${money(plan.budget)}<br>Preference ${brief(plan.preference)}` +
    (overview.rigid ? "" : `<br>Satisfaction ${brief(plan.satisfaction, 4)}`);
  const bySatisfaction = {
    color: plans.map((plan) => plan.satisfaction),
    colorscale: SHADES,
    colorbar: { title: { text: "Satisfaction", side: "right" }, thickness: 8, outlinewidth: 0, xpad: 4 },
    showscale: true,
  };
  const traces = [
    ...(levels.length < MOST_STAIRCASES ? levels : []).map((level) => staircase(level, { color: "#b9c7c9", width: 1 })),
    staircase(chosen.level, { color: MAIN, width: 2 }),
    {
      ...everyPlan,
      mode: "markers",
      marker: { size: plans.length > 100 ? 4 : 9, color: MAIN, ...(overview.rigid ? {} : bySatisfaction) },
      hovertext: plans.map(describe),
      hoverinfo: "text",
    },
    {
      ...points([chosen.index]),
      mode: "markers",
      marker: { size: 17, symbol: "circle-open", color: ACCENT, line: { width: 3 } },
      hoverinfo: "skip",
      cliponaxis: false,
    },
  ];
  // Fixed ranges keep the axes still as the ring moves.
  const range = (values) => {
    const margin = 0.05 * (largest(values) - least(values) || largest(values) || 1);
    return { range: [least(values) - margin, largest(values) + margin] };
  };
  draw("frontier-chart", traces, {
    height: paper.printing ? 260 : 320,
    xaxis: axis("Preference", range(everyPlan.x)),
    yaxis: axis("Budget", range(everyPlan.y)),
  });
}

// Plotly's own click event names the point last hovered, which lags behind a quick mouse.
function planNear({ clientX, clientY }) {
  const distances = [...byId("frontier-chart").querySelectorAll(".point")].slice(0, plans.length).map((point) => {
    const { x, y, width, height } = point.getBoundingClientRect();
    return Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
  });
  return least(distances) <= CLICK_REACH ? distances.indexOf(least(distances)) : null;
}

// `margin` is the budget, in sds above the mean.
function normalCurves(plan, margin) {
  const curve = (from, to, fillcolor) => {
    const steps = Array.from({ length: 121 }, (_, step) => from + ((to - from) * step) / 120);
    return {
      x: steps.map((deviations) => plan.mean + deviations * plan.sd),
      y: steps.map((deviations) => Math.exp(-(deviations ** 2) / 2)),
      mode: "lines",
      fill: "tozeroy",
      fillcolor,
      line: { color: MAIN, width: 1.5 },
      hoverinfo: "skip",
    };
  };
  const near = Math.min(margin, 4);
  return [curve(-4, near, PALE), curve(near, 4, margin < 4 ? OVER_BUDGET : PALE)];
}

// Past scores in bins that break at the budget. The two at the ends take all that lies beyond.
function pastOutcomes(plan, margin, [start, end]) {
  const width = (end - start) / COST_BINS;
  const [first, last] = [Math.ceil((start - margin) / width) + 1, Math.floor((end - margin) / width)];
  const counts = new Map();
  for (const score of overview.history.scores) {
    const bin = Math.min(Math.max(Math.ceil((score - margin) / width - 1e-9), first), last);
    counts.set(bin, (counts.get(bin) ?? 0) + 1);
  }
  const [bins, most] = [[...counts.keys()], largest([...counts.values()])];
  const bars = {
    type: "bar",
    x: bins.map((bin) => plan.mean + (margin + (bin - 0.5) * width) * plan.sd),
    y: bins.map((bin) => counts.get(bin) / most),
    width: width * plan.sd,
    marker: { color: bins.map((bin) => (bin > 0 ? OVER_BUDGET : PALE)), line: { color: MAIN, width: 1 } },
    hovertext: bins.map((bin) => counted(counts.get(bin), chartText(overview.history.period))),
    hoverinfo: "text",
  };
  return [bars];
}

function drawCost(plan) {
  byId("cost-chart").hidden = plan.sd === 0;
  if (plan.sd === 0) return;
  const margin = (plan.budget - plan.mean) / plan.sd;
  const figure = (amount) => (chartWidth("cost-chart") < LABEL_ROOM * money(plan.budget).length ? "" : `<br>${money(amount)}`);
  const marks = [
    { x: plan.mean, label: `Expected${figure(plan.mean)}`, color: QUIET, side: "right", dash: "dot" },
    { x: plan.budget, label: `<b>Budget</b>${figure(plan.budget)}`, color: ACCENT, side: "left", dash: "solid" },
  ];
  // A wide margin needs a wider axis, to leave room for the two labels.
  const span = [-Math.max(4, 0.8 * margin), margin + Math.max(4 - margin, 0.45 * (margin + 4), 0.9 * margin)];
  draw("cost-chart", overview.history?.scores.length ? pastOutcomes(plan, margin, span) : normalCurves(plan, margin), {
    height: 200,
    xaxis: axis("Total cost", { showgrid: false, ticks: "outside", nticks: 6, range: span.map((deviations) => plan.mean + deviations * plan.sd) }),
    yaxis: axis("", { visible: false, range: [0, 1.35] }),
    shapes: marks.map(({ x, color, dash }) => ({ type: "line", x0: x, x1: x, y0: 0, y1: 1.35, line: { color, dash, width: 1.5 } })),
    annotations: marks.map(({ x, label, color, side }) => (
      { x, y: 1.35, text: label, font: { color }, align: side, xanchor: side, yanchor: "top", showarrow: false }
    )),
  });
}
