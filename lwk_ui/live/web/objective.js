// Contours of the two objectives over two weights, redrawn as a slider moves.

const RAYS = 240;
const RINGS = [0.08, 0.2, 0.35, 0.5, 0.7, 0.9, 1.15, 1.45];

// Both objectives are convex, so each ray from the lowest point crosses a level once.
function contour(height, [x, y], level, reach) {
  return Array.from({ length: RAYS + 1 }, (_, ray) => {
    const angle = (2 * Math.PI * ray) / RAYS;
    const along = (distance) => [x + distance * Math.cos(angle), y + distance * Math.sin(angle)];
    let near = 0, far = reach;
    for (let halving = 0; halving < 14; halving++) {
      const middle = (near + far) / 2;
      if (height(along(middle)) < level) near = middle;
      else far = middle;
    }
    return along(near);
  });
}

// With `whole`, weights are written as percentages of it.
function drawContours(view, { titles, colours }, { limit, height, lowest, levels, best, constraint }, whole) {
  const written = (weight) => (whole ? `${short((100 * weight) / whole)}%` : short(weight));
  const box = { left: 64, right: view.width - 8, top: 6, bottom: view.height - 36 };
  const x = scale(-0.15 * limit, limit, box.left, box.right);
  const y = scale(-0.15 * limit, limit, box.bottom, box.top);
  const trace = (points) => polyline(points.map(([a, b]) => [x(a), y(b)]));
  const [width, tall] = [box.right - box.left, box.bottom - box.top];
  const marks = ticks(0, limit / (whole ?? 1), 4).map(([mark]) => mark * (whole ?? 1)).map((at) => [at, written(at)]);
  const words = `minimum (${best.map(written).join(", ")})`;
  const halo = getComputedStyle(view.drawing).getPropertyValue("--st-background-color");
  view.drawing.replaceChildren(
    ...axes(box, { title: titles[0], ticks: marks, place: x }, { title: titles[1], ticks: marks, place: y }),
    svg(
      "svg",
      { x: box.left, y: box.top, width, height: tall, viewBox: `${box.left} ${box.top} ${width} ${tall}` },
      ...levels.map((level) =>
        stroke(trace(contour(height, lowest, level, 4 * limit)), colours.contour, {
          fill: colours.contour, "fill-opacity": 0.05, class: "contour",
        }),
      ),
      stroke(trace([[-limit, 0], [limit, 0]]) + trace([[0, -limit], [0, limit]]), "currentColor", { opacity: 0.6 }),
      stroke(constraint ? trace(constraint) : "", colours.mark, { "stroke-width": 2 }),
    ),
    svg("circle", { cx: x(best[0]), cy: y(best[1]), r: 6, fill: colours.mark, stroke: halo, "stroke-width": 2 }),
    text(Math.min(Math.max(x(best[0]), box.left + 90), box.right - 90), y(best[1]) - 12, words, {
      "font-size": 14, "font-weight": 600, stroke: halo, "stroke-width": 4, "paint-order": "stroke", class: "minimum",
    }),
  );
}

function lasso({ lam, alpha: multiple, alphaUnit, beta, v1, v2, p }, limit) {
  const alpha = multiple * alphaUnit;
  const t = lam / p ** 2;
  const term = (w, v) => (Math.abs(w) ** beta + t * Math.abs(w)) * v - alpha * w;
  const height = ([a, b]) => term(a, v1) + term(b, v2);
  const best = [v1, v2].map((v) => (Math.max(alpha / v - t, 0) / beta) ** (1 / (beta - 1)));
  limit = Math.max(limit, 1.15 * Math.max(...best));
  const levels = RINGS.map((ring) => height(best.map((weight) => weight + 0.55 * ring * limit)));
  return { limit, height, lowest: best, best, levels };
}

function constrained({ beta, v1, v2 }) {
  const height = ([a, b]) => Math.abs(a) ** beta * v1 + Math.abs(b) ** beta * v2;
  const first = 1 / (1 + (v1 / v2) ** (1 / (beta - 1)));
  const best = [first, 1 - first];
  const levels = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2].map((ring) => height(best.map((w) => ring * w)));
  return { limit: 1.15, height, lowest: [0, 0], best, levels, constraint: [[0, 1], [1, 0]] };
}

export default component((root, pick) => {
  let data, values;
  const ours = chart("LW-k-means", "contours", () => `${data.file}-lw-k-means`, draw);
  const theirs = chart("WK-means", "contours", () => `${data.file}-wk-means`, draw);
  const row = html("div", { class: "card controls wide sliders" });
  root.append(html("div", { class: "grid" }, row, ours.node, theirs.node));
  const sliders = new Map();

  function draw() {
    if (!data) return;
    for (const { name, suffix } of data.controls) sliders.get(name)?.say(short(values[name], 4) + (suffix ?? ""));
    if (!ours.width || !theirs.width) return;
    const surface = lasso(values, data.limit);
    drawContours(ours, data, surface, data.whole);
    drawContours(theirs, data, constrained(values), data.whole && 1);
    ours.say(["both weights are zero", "one weight is zero", "both are kept"][surface.best.filter(Boolean).length]);
    theirs.say("weights sum to 1 on the line");
  }

  // A stop may carry other values along, as β does λ and α.
  function show(name, value) {
    const { stops, carries } = data.controls.find((control) => control.name === name);
    Object.assign(values, { [name]: value }, carries?.[stops.indexOf(value)]);
    draw();
  }

  return {
    update(next) {
      data = next;
      values = { ...data.values, alphaUnit: data.alphaUnit ?? 1 };
      for (const control of data.controls) {
        const { name, stops, twin } = control;
        if (!sliders.has(name)) {
          const made = slider({ ...control, name: twin }, (value) => show(name, value), (value) => pick({ name, value }));
          sliders.set(name, made);
          row.append(made.node);
        }
        sliders.get(name).set(stops, data.values[name]);
      }
    },
    close: () => sliders.forEach((control) => control.close()),
  };
});
