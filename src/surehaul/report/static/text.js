// Numbers and names as text. Money reads as it does in the rest of Surehaul.

const twoDecimals = new Intl.NumberFormat("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const allDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 15 });
const listed = new Intl.ListFormat("en-GB");

const brief = (value, digits = 6) => String(Number(value.toPrecision(digits)));
const quantity = (value) => allDigits.format(value);
// A share of a shipment need not be whole.
const roughly = (value) => quantity(Number(Math.abs(value) >= 1 ? value.toFixed(2) : value.toPrecision(3)));
const nameList = (names, most = 8) => listed.format(names.length > most ? [...names.slice(0, most), `${names.length - most} more`] : names);
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const counted = (count, noun) => `${quantity(count)} ${noun}${count === 1 ? "" : "s"}`;
const signed = (value, format) => (value > 0 ? "+" : value < 0 ? "−" : "") + format(Math.abs(value));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);
const least = (values) => values.reduce((most, value) => Math.min(most, value), Infinity);
const descending = (rows, key) => [...rows].sort((a, b) => key(b) - key(a));

function money(value) {
  const size = Math.abs(value);
  return size === 0 || (size >= 1 && size < 1e15) ? twoDecimals.format(value) : brief(value);
}

function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("").trimEnd()}…` : text;
}

// A mark that sets the direction of writing would also turn round the words and figures after a name.
const undirected = (text) => text.replace(/[\u202a-\u202e\u2066-\u2069]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);

// Plotly reads labels as markup, and `%{…}` as a template, but shows an entity as its character.
const chartText = (text) => text.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);

const paper = { printing: false };
const byId = (id) => document.getElementById(id);

// Strings among the children become text nodes, never markup.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}
