// What all charts share.

const style = getComputedStyle(document.documentElement);
const [INK, QUIET, RULE, MAIN, PALE, ACCENT] = ["ink", "quiet", "rule", "main", "pale", "accent"].map((name) =>
  style.getPropertyValue(`--${name}`).trim(),
);
const HUB = "#e0a100";
const CLOSED = "#8a989b";
const SHADES = [[0, "#b5dcd8"], [1, "#08403f"]];
const PAPER_WIDTH = 670; // fits A4 and Letter. The page is not yet laid out for paper when we draw.
const CLICK_REACH = 30; // pixels
const NARROW = 560;

const faded = (hex, opacity) => `rgba(${hex.match(/\w\w/g).map((pair) => parseInt(pair, 16))},${opacity})`;
const chartWidth = (id) => (paper.printing ? PAPER_WIDTH : byId(id).clientWidth);

// Charts neither zoom nor pan, so that a finger on one still scrolls the page.
const axis = (title, more) => ({
  title: { text: title, standoff: 8 },
  gridcolor: RULE,
  zeroline: false,
  fixedrange: true,
  automargin: true,
  ...more,
});

function draw(id, traces, layout) {
  const common = {
    width: chartWidth(id),
    font: { family: style.fontFamily, size: 12, color: QUIET },
    margin: { l: 8, r: 8, t: 8, b: 8 },
    showlegend: false,
    dragmode: false,
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", bordercolor: QUIET, font: { color: INK, family: style.fontFamily }, align: "left" },
  };
  byId(id).hidden = false;
  Plotly.react(id, traces, { ...common, ...layout }, { displayModeBar: false, showTips: false });
}
