// Puts live tables in place of the plain ones, draws the picture, and shows the point that is pointed at.
const byId = (id) => document.getElementById(id);

function unpacked(id) {
  const text = atob(byId(id).textContent), bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

function showModel({ tables, stem, is_lmp }) {
  const parts = tables.filter((table) => table.is_code), views = parts.map(() => ({})), tools = [];
  const draw = (isOpen) => byId("listing").replaceChildren(...parts.map((t, k) => tableOf(t, { view: views[k], isOpen })));
  if (parts.some((table) => table.rows.some(([cell]) => Array.isArray(cell)))) {
    let isOpen = false;
    const toggle = (event) => {
      draw((isOpen = !isOpen));
      event.target.textContent = isOpen ? "Shorten long lines" : "Show long lines in full";
    };
    tools.push(button("Show long lines in full", toggle));
  }
  const lines = () => parts.flatMap((table) => [table.title, ...table.rows.map(([cell]) => " " + fullOf(cell))]);
  if (is_lmp) tools.push(button("Save as .lmp", () => save(`${stem}-model.lmp`, [...lines(), "End\n"].join("\n"), "text/plain")));
  byId("listing").before(element("div", { className: "tools" }, ...tools));
  draw(false);
}

// Gives the function that shows point k, or a hint for null.
function panelOf({ points, drawn, values, variables, terms, term }, stem, pick) {
  const zero = ["0", "0", true], views = {};

  // Each solution is stored as its steps from the one before.
  function solutionOf(k) {
    if (!points[k]?.steps) return null;
    const x = new Map();
    for (const { steps } of points.slice(0, k + 1)) {
      for (let s = 0; s < steps?.length; s += 2) steps[s + 1] < 0 ? x.delete(steps[s]) : x.set(steps[s], steps[s + 1]);
    }
    return x;
  }

  function tablesOf(k) {
    const point = points[k], x = solutionOf(k), before = solutionOf(point.neighbour);
    const sorted = (keys) => [...new Set(keys)].sort((i, j) => i - j);
    const at = point.name ? ` at ${point.name}` : "";
    const outcome = {
      title: "",
      header: [term, "value", ...(point.changes ? [`against ${point.from}`] : [])],
      rows: terms.map((name, i) => [name, values[point.outcome[i]], ...(point.changes ? [point.changes[i]] : [])]),
    };
    const changes = x && before && {
      title: `What changes from ${point.from}`,
      header: ["variable", "there", "here"],
      rows: sorted([...x.keys(), ...before.keys()])
        .filter((j) => x.get(j) !== before.get(j))
        .map((j) => [variables[j], values[before.get(j)] ?? zero, values[x.get(j)] ?? zero]),
    };
    const solution = {
      title: `Variables${at}` + (x?.size && x.size < variables.length ? " (all others are 0)" : ""),
      header: ["variable", "value"],
      rows: sorted(x?.keys() ?? []).map((j) => [variables[j], values[x.get(j)]]),
      empty: x ? "all are 0" : "The page has room for only a sample of the solutions. The certificate has them all.",
    };
    const binding = point.binding && { title: `Binding rows${at}`, header: ["row", "is", "limit"], rows: point.binding };
    return Object.entries({ outcome, changes, solution, binding })
      .filter(([, table]) => table)
      .map(([key, table]) => tableOf(table, { stem, view: (views[key] ??= {}) }));
  }

  return (k) => {
    if (k === null) {
      byId("panel").replaceChildren(element("p", { className: "aside" }, "Point at a marker to see its solution. Click to keep it."));
      return byId("detail").replaceChildren();
    }
    const step = (text, by, title) => Object.assign(button(text, () => pick(k + by), title), { disabled: k + by < 0 || k + by >= drawn });
    const heading = [element("h3", {}, points[k].title), step("‹", -1, "Previous"), step("›", 1, "Next")];
    const [outcome, ...others] = tablesOf(k), notes = (points[k].notes ?? []).map((note) => element("p", {}, note));
    const beside = others.splice(0, points[k].changes ? 1 : 2);
    const focused = byId("panel").contains(document.activeElement) && document.activeElement.title;
    byId("panel").replaceChildren(element("div", { className: "tools" }, ...heading), outcome, ...notes, ...beside);
    byId("detail").replaceChildren(...others);
    heading.find((part) => focused && part.title === focused)?.focus();
  };
}

// Where the markers of point k are, as a trace of rings.
function ringsAround(traces, k) {
  const marked = traces.find((trace) => trace.customdata?.includes(k) && k !== null);
  const of = (letter) => marked?.[letter].filter((_, at) => marked.customdata[at] === k) ?? [];
  return Object.fromEntries([...(traces[0].z ? "xyz" : "xy")].map((letter) => [letter, [of(letter)]]));
}

function fitToPhone(layout) {
  layout.height = Math.min(layout.height, 440);
  layout.legend.font = { size: 10 };
  if (layout.scene) {
    for (const letter of "xyz") layout.scene.camera.eye[letter] *= 1.2;
  } else {
    layout.margin = { l: 10, r: 10, t: 40, b: 40 };
    // A finger must be able to scroll past the picture.
    layout.dragmode = false;
  }
  if (layout.annotations?.length > 10) for (const label of layout.annotations) label.textangle = -90;
}

async function start() {
  const data = JSON.parse(await unpacked("data")), { figure, panel, stem } = data;
  let kept = panel?.start ?? null, shown, ring = () => {};
  const show = panel && panelOf(panel, stem, keep);
  const preview = (k) => k !== shown && show((shown = k));

  function keep(k) {
    preview((kept = k));
    ring();
  }

  function pick(k) {
    keep(k);
    byId("panel").scrollIntoView({ block: "nearest" });
  }

  for (const plain of document.querySelectorAll("[data-table]:not(.code)")) {
    plain.replaceWith(tableOf(data.tables[plain.dataset.table], { stem, pick }));
  }
  showModel(data);
  if (panel) {
    byId("panel").hidden = false;
    preview(kept);
  }
  if (figure) {
    document.head.append(element("script", { textContent: await unpacked("plotly") }));
    const { data: traces, layout } = figure, isSolid = Boolean(layout.scene);
    if (byId("picture").clientWidth < 500) fitToPhone(layout);
    const marker = { symbol: "circle-open", size: isSolid ? 11 : 20, color: "#1d2530", line: { width: 2 } };
    const rings = { type: isSolid ? "scatter3d" : "scatter", mode: "markers", marker, hoverinfo: "skip", showlegend: false };
    const buttons = isSolid ? ["resetCameraLastSave3d"] : ["zoom2d", "pan2d", "resetScale2d"];
    const config = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", ...buttons]] };
    const picture = await Plotly.newPlot("picture", [...traces, rings], layout, config);
    if (panel) {
      const pointed = (action) => (event) => Number.isInteger(event.points[0].customdata) && action(event.points[0].customdata);
      // Only for a new point, and after the press: redrawing a surface repeats the click, and undoes a turn under way.
      let ringed, isPressed = false;
      const redraw = () => setTimeout(Plotly.restyle, 0, picture, ringsAround(traces, (ringed = kept)), traces.length);
      ring = () => ringed !== kept && !isPressed && redraw();
      picture.addEventListener("pointerdown", () => (isPressed = isSolid), true);
      for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => ((isPressed = false), ring()));
      picture.on("plotly_hover", pointed(preview));
      picture.on("plotly_click", pointed(keep));
      picture.onmouseleave = () => kept !== null && preview(kept);
      ring();
    }
  }
  document.body.dataset.ready = "yes";
}

start();
