// A sheet of any size. Only the cells in sight are fetched and drawn.

const [ROW_HEIGHT, GUTTER, BLOCK_ROWS, BLOCK_COLUMNS] = [25, 54, 200, 50];
const TALLEST = 8e6; // pixels; browsers allow little more

const columnName = (column) => (column < 26 ? "" : columnName(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
const columnNumber = (letters) => [...letters].reduce((total, letter) => 26 * total + letter.charCodeAt(0) - 64, 0) - 1;
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
const within = (box, row, column) => box.top <= row && row <= box.bottom && box.left <= column && column <= box.right;

class Grid {
  // `sheet` has index, height and width. `look(row, column)` gives a cell's { className, title }.
  constructor(box, sheet, look, onSelect) {
    Object.assign(this, { sheet, look, onSelect, blocks: new Map(), widths: Array(sheet.width).fill(96), selection: null });
    this.table = element("table", { role: "grid", ariaLabel: sheet.title, ariaRowCount: sheet.height, ariaMultiSelectable: "true" });
    this.window = element("div", { className: "app-window" }, this.table);
    this.extent = element("div", {}, this.window);
    this.view = element("div", { className: "app-view", tabIndex: 0, role: "group", ariaLabel: "The sheet. Arrow keys move, Shift selects, and Control+Space selects the column." }, this.extent);
    this.rowStep = Math.min(ROW_HEIGHT, TALLEST / sheet.height);
    box.replaceChildren(this.view);
    this.view.onscroll = () => this.draw();
    this.view.onkeydown = (event) => this.press(event);
    this.view.onpointerdown = (event) => this.startDrag(event);
    this.ready = this.block(0, 0).then((rows) => {
      // A long title above a table should not widen its column, so the longest text is passed over.
      for (let column = 0; column < Math.min(sheet.width, BLOCK_COLUMNS); column++) {
        const lengths = rows.map((row) => row[column]?.length ?? 0).sort((a, b) => b - a);
        this.widths[column] = clamp(7.4 * Math.max(lengths[1] ?? 0, Math.min(lengths[0] ?? 0, 16)) + 18, 52, 230);
      }
      this.draw();
    });
  }

  block(top, left) {
    const key = `${top}/${left}`;
    if (!this.blocks.has(key)) {
      const entry = { rows: null };
      entry.arrival = request(`cells/${this.sheet.index}/${key}`).then((rows) => (entry.rows = rows), (error) => (showRefusal(error), []));
      this.blocks.set(key, entry);
      entry.arrival.then(() => this.draw());
    }
    return this.blocks.get(key).arrival;
  }

  text(row, column) {
    const [top, left] = [row - (row % BLOCK_ROWS), column - (column % BLOCK_COLUMNS)];
    this.block(top, left);
    return this.blocks.get(`${top}/${left}`).rows?.[row - top]?.[column - left] ?? "";
  }

  get rowsInSight() {
    return Math.max(Math.floor(this.view.clientHeight / ROW_HEIGHT) - 1, 1);
  }

  // The sheet scrolls by whole cells, as a spreadsheet does.
  draw() {
    const { view, sheet, widths } = this;
    view.style.height = `${(sheet.height + 1) * ROW_HEIGHT + 20}px`;
    this.extent.style.height = `${view.clientHeight + Math.max(sheet.height - this.rowsInSight, 0) * this.rowStep}px`;
    const wide = GUTTER + sum(widths);
    this.extent.style.width = `${wide > view.clientWidth ? wide + largest(widths) : wide}px`;
    Object.assign(this.window.style, { width: `${view.clientWidth}px`, height: `${view.clientHeight}px` });
    const top = Math.round(view.scrollTop / this.rowStep);
    const columns = [];
    for (let column = 0, edge = 0, room = view.clientWidth - GUTTER; column < sheet.width && room > 0; edge += widths[column++]) {
      if (edge < view.scrollLeft - 1) continue;
      columns.push(column);
      room -= widths[column];
    }
    const chosen = this.selection;
    const head = columns.map((column) => {
      const cell = element("th", { className: chosen && within(chosen, chosen.top, column) ? "app-chosen" : "", at: [-1, column] }, columnName(column));
      cell.style.width = `${widths[column]}px`;
      return cell;
    });
    const rows = [];
    for (let row = top; row < Math.min(top + this.rowsInSight + 1, sheet.height); row++) {
      const number = element("th", { className: chosen && within(chosen, row, chosen.left) ? "app-chosen" : "" }, String(row + 1));
      rows.push(element("tr", { ariaRowIndex: row + 1 }, number, ...columns.map((column) => this.cell(row, column))));
    }
    this.table.style.width = `${GUTTER + sum(columns.map((column) => widths[column]))}px`;
    this.table.replaceChildren(element("tr", {}, element("th", { className: "app-corner" }), ...head), ...rows);
  }

  cell(row, column) {
    const text = this.text(row, column);
    const cell = element("td", { title: text, ...this.look(row, column), at: [row, column] }, text);
    cell.dataset.cell = `${columnName(column)}${row + 1}`;
    cell.classList.toggle("app-words", !/^[-+$€£(]*[\d.,]+(e[-+]?\d+)?[%)]?$/i.test(text));
    // As in a spreadsheet, words run on over empty neighbours.
    cell.classList.toggle("app-spills", Boolean(text) && column + 1 < this.sheet.width && !this.text(row, column + 1));
    if (this.selection && within(this.selection, row, column)) cell.ariaSelected = "true";
    return cell;
  }

  // From one corner to another. A row of -1 stands for the whole column.
  select(anchor, reach, reveal = true) {
    const whole = anchor[0] < 0;
    const inside = ([row, column]) => [whole ? -1 : clamp(row, 0, this.sheet.height - 1), clamp(column, 0, this.sheet.width - 1)];
    [this.anchor, this.reach] = [inside(anchor), inside(reach)];
    const [[top, bottom], [left, right]] = [0, 1].map((side) => [this.anchor[side], this.reach[side]].sort((a, b) => a - b));
    this.selection = { left, right, whole, ...(whole ? { top: 0, bottom: this.sheet.height - 1 } : { top, bottom }) };
    if (reveal) this.reveal(...this.reach);
    this.draw();
    this.onSelect(this.selection);
  }

  reveal(row, column) {
    const { view, widths, rowStep } = this;
    if (row >= 0) view.scrollTop = clamp(view.scrollTop, (row + 1 - this.rowsInSight) * rowStep, row * rowStep);
    let first = column;
    for (let room = view.clientWidth - GUTTER - widths[column]; first > 0 && room >= widths[first - 1]; ) room -= widths[--first];
    view.scrollLeft = clamp(view.scrollLeft, sum(widths.slice(0, first)), sum(widths.slice(0, column)));
  }

  get address() {
    const { top, left, bottom, right, whole } = this.selection;
    const [first, last] = [[top, left], [bottom, right]].map(([row, column]) => columnName(column) + (whole ? "" : row + 1));
    return first === last && !whole ? first : `${first}:${last}`;
  }

  // Takes "A2:E6", "B3" or "C:C". Says whether it was any of these.
  selectAddress(address) {
    const match = /^([A-Z]{1,4})(\d*)(?::([A-Z]{1,4})(\d*))?$/.exec(address.toUpperCase().replace(/[$\s]/g, ""));
    if (!match) return false;
    const [, left, top, right = left, bottom = top] = match;
    if (!top !== !bottom || columnNumber(left) >= this.sheet.width || Number(top) > this.sheet.height) return false;
    this.select([Number(bottom) - 1, columnNumber(right)], [Number(top) - 1, columnNumber(left)]);
    return true;
  }

  press(event) {
    const far = event.ctrlKey || event.metaKey;
    const [row, column] = this.reach ?? [0, 0];
    const moves = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-this.rowsInSight, 0], PageDown: [this.rowsInSight, 0] };
    if (far && event.key === " ") this.select([-1, column], [-1, column]);
    else if (event.key in moves) {
      const [down, across] = moves[event.key].map((step) => (this.reach ? step * (far ? 1e9 : 1) : 0));
      const to = [Math.max(row + down, 0), column + across];
      this.select(event.shiftKey && this.anchor ? this.anchor : to, to);
    } else return;
    event.preventDefault();
  }

  // A finger scrolls the sheet, so it selects one cell or column. A mouse drags over many.
  startDrag(start) {
    const at = start.target.at;
    if (!at || start.button) return;
    this.view.focus({ preventScroll: true });
    if (start.pointerType === "touch") {
      this.view.onpointerup = () => this.select(at, at, false);
      return;
    }
    start.preventDefault();
    this.view.onpointerup = null;
    this.select(start.shiftKey && this.anchor ? this.anchor : at, at, false);
    let pointer = start;
    const follow = () => {
      const frame = this.view.getBoundingClientRect();
      const [right, bottom] = [frame.left + Math.min(this.view.clientWidth, this.table.offsetWidth), frame.top + Math.min(this.view.clientHeight, this.table.offsetHeight)];
      const [x, y] = [clamp(pointer.clientX, frame.left + GUTTER + 4, right - 4), clamp(pointer.clientY, frame.top + ROW_HEIGHT + 4, bottom - 4)];
      const under = document.elementFromPoint(x, y)?.at;
      const beyond = [this.anchor[0] < 0 ? 0 : Math.trunc((pointer.clientY - y) / 8), Math.sign(Math.trunc((pointer.clientX - x) / 8))];
      if (under) this.select(this.anchor, [under[0] + beyond[0], under[1] + beyond[1]], beyond.some(Boolean));
    };
    const dragging = new AbortController();
    const timer = setInterval(() => pointer !== start && follow(), 120);
    dragging.signal.onabort = () => clearInterval(timer);
    addEventListener("pointermove", (event) => ((pointer = event), follow()), dragging);
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => dragging.abort(), dragging);
  }
}
