// Tables that say when they go on, and can be searched and saved. Text only ever goes in as text.
// A cell is a string, or [what is shown, the same in full, whether it is a number].
const FIRST_ROWS = 10, MORE_ROWS = 500, LONG_WORD = 30;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const button = (text, onclick, title = "") => element("button", { type: "button", onclick, title }, text);
const grouped = (count) => count.toLocaleString("en");
const shownOf = (cell) => (Array.isArray(cell) ? cell[0] : cell);
const fullOf = (cell) => (Array.isArray(cell) ? cell[1] : cell);
const isNumber = (cell) => Array.isArray(cell) && cell[2];

function save(name, text, type) {
  const address = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}

// Of an exact number of any size, to 17 digits.
function decimalOf(exact) {
  const [top, bottom] = exact.split("/");
  if (bottom === undefined) return exact;
  const places = 20 - top.length + bottom.length, power = 10n ** BigInt(Math.abs(places));
  const digits = places < 0 ? BigInt(top) / (BigInt(bottom) * power) : (BigInt(top) * power) / BigInt(bottom);
  const text = `${digits}e${-places}`, size = Math.abs(Number(text));
  return size > 1e-300 && size < 1e300 ? String(Number(text)) : text;
}

// A spreadsheet takes 1/2 for a date, so a column with fractions is followed by its decimals.
function csvOf({ header, rows }) {
  const quoted = (text) => `"${(/^\s*[=+\-@]/.test(text) ? "'" + text : text).replaceAll('"', '""')}"`;
  const twice = rows[0].map((_, i) => rows.some((row) => isNumber(row[i]) && row[i][1].includes("/")));
  const fields = (cell, i) => {
    if (!isNumber(cell)) return twice[i] ? [quoted(fullOf(cell)), ""] : [quoted(fullOf(cell))];
    return twice[i] ? [cell[1], decimalOf(cell[1])] : [cell[1]];
  };
  const lines = rows.map((row) => row.flatMap(fields));
  if (header.length) lines.unshift(header.flatMap((name, i) => (twice[i] ? [name, `${name} (decimal)`] : [name])).map(quoted));
  const text = lines.map((line) => line.join(",") + "\r\n").join("");
  // Excel needs the byte-order mark to take a file for UTF-8.
  return /[^\0-\x7f]/.test(text) ? "\ufeff" + text : text;
}

// A line of a model is broken between its terms.
function termsOf(line) {
  const kindOf = (term) => (term.startsWith("…") ? "term gap" : term.length <= LONG_WORD ? "term" : "");
  const made = element("span");
  for (const term of line.split(/ (?=[-+*/=] |[<>]= |… \d)/)) {
    made.append(made.firstChild ? " " : "", element("span", { className: kindOf(term) }, term));
  }
  return made;
}

function cellOf(cell, isCode, isOpen) {
  const content = (text) => (isCode ? termsOf(text) : text);
  const made = element("td", { className: isNumber(cell) ? "number" : "" }, content(shownOf(cell)));
  if (isNumber(cell) && cell[0].includes("/")) made.classList.add("fraction");
  if (shownOf(cell).split(" ").some((word) => word.length > LONG_WORD)) made.classList.add("long");
  if (shownOf(cell).split(" ")[0] === fullOf(cell) || shownOf(cell) === fullOf(cell)) return made;
  const toggle = () => made.replaceChildren(content(made.classList.toggle("opened") ? cell[1] : cell[0]));
  const title = isNumber(cell) ? "Click for the exact value" : "Click for all of it";
  Object.assign(made, { title, tabIndex: 0, onkeydown: (event) => event.key === "Enter" && toggle() });
  made.onclick = () => getSelection().isCollapsed && toggle();
  made.setAttribute("role", "button");
  if (isOpen && !isNumber(cell)) toggle();
  return made;
}

// `view` has the search and the length, which outlive the table when a point's neighbour takes its place.
function tableOf(table, { stem, pick, view = {}, isOpen = false }) {
  const { title, header, rows, empty = "none", points = [] } = table;
  const body = element("table"), more = element("div", { className: "more" });

  function rowOf(k) {
    const cells = rows[k].map((cell) => cellOf(cell, table.is_code, isOpen));
    if (points[k] != null) cells[0].replaceChildren(button(rows[k][0], () => pick(points[k]), "Show its solution"));
    return element("tr", {}, ...cells);
  }

  function draw() {
    const words = isLong ? (view.search ?? "").toLowerCase().split(/\s+/).filter(Boolean) : [];
    // A match among the hundreds of digits of a fraction would be a puzzle.
    const textOf = (row) => row.map((cell) => (isNumber(cell) ? cell[0] : fullOf(cell))).join(" ").toLowerCase();
    const found = [...rows.keys()].filter((k) => words.every((word) => textOf(rows[k]).includes(word)));
    const count = isLong ? Math.min(found.length, view.length ?? FIRST_ROWS) : rows.length;
    const head = element("tr", {}, ...header.map((name) => element("th", {}, name)));
    body.replaceChildren(...(header.length && count ? [head] : []));
    for (const k of found.slice(0, count)) body.append(rowOf(k));
    const all = grouped(rows.length), left = found.length - count;
    const parts = [words.length && `${grouped(found.length)} of ${all} match`, left && `${grouped(left)} more`];
    const note = words.length ? parts.filter(Boolean).join("; ") : left ? `… and ${parts[1]}, of ${all}` : "";
    const resize = (length) => () => ((view.length = length), draw());
    more.replaceChildren(element("span", {}, rows.length ? note : empty));
    if (left) more.append(button(left > MORE_ROWS ? `Show ${MORE_ROWS} more` : "Show all", resize(count + MORE_ROWS)));
    if (isLong && count > FIRST_ROWS) more.append(button("Show fewer", resize(FIRST_ROWS)));
    more.hidden = !more.textContent;
  }

  const isLong = rows.length > FIRST_ROWS + 2, tools = [];
  if (isLong) {
    const oninput = (event) => ((view.search = event.target.value), draw());
    const search = { type: "search", placeholder: "Search", ariaLabel: `Search ${title}`, value: view.search ?? "" };
    tools.push(element("input", { ...search, oninput }));
  }
  const name = `${stem}-${title.split(" (")[0].toLowerCase().replace(/\W+/g, "-")}.csv`;
  const saver = button("CSV", () => save(name, csvOf(table), "text/csv"), "Save every row, with exact values");
  const canSave = title && !table.is_code && (isLong || (rows.length > 1 && rows[0].some(isNumber)));
  draw();
  const heading = element("div", { className: "tools" }, element("h3", {}, title), ...tools, ...(canSave ? [saver] : []));
  return element("div", { className: table.is_code ? "table code" : "table" }, ...(title ? [heading] : []), body, more);
}
