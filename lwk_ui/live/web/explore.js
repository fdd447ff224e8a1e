// Explore's panel: a λ slider, and three charts that follow it through fits made beforehand.

function weightBars(view, setAside) {
  const frameLayer = view.drawing.appendChild(svg("g"));
  const rows = new Map();

  return ({ names, clusters, accent, muted }, frame, largest) => {
    const longest = Math.max(...Object.values(names).map((name) => name.length));
    const left = Math.min(240, 0.44 * view.width, 16 + 7.5 * longest);
    const box = { left, right: view.width - 58, top: 2, bottom: view.height - 2 };
    const place = scale(0, largest, box.left, box.right);
    const shown = frame.top.slice(0, Math.floor((box.bottom - box.top) / 14));
    const pitch = Math.min(30, (box.bottom - box.top) / shown.length);
    frameLayer.replaceChildren(...axes(box, {}, {}));
    for (const [feature, row] of rows) if (!shown.includes(feature)) rows.delete(feature), row.remove();
    // A feature keeps its element, so that it slides to a new rank and the eye can follow it.
    shown.forEach((feature, rank) => {
      if (!rows.has(feature)) rows.set(feature, view.drawing.appendChild(svg("g", { class: "row" })));
      const [name, weight] = [names[feature], frame.weights[rank]];
      const width = weight ? Math.max(2, place(weight) - box.left) : 0;
      const letters = Math.max(12, Math.floor(box.left / (/[A-Z]{6}/.test(name) ? 7.2 : 6.2)));
      const look = { "text-anchor": "end", opacity: weight ? 1 : 0.55 };
      const highest = clusters[frame.highestIn[rank] + 1];
      const isCategory = frame.highestIn[rank] < 0;
      const colour = isCategory ? accent : highest.colour;
      const bar = [
        svg("rect", { x: box.left, y: -0.34 * pitch, width, height: 0.68 * pitch, rx: 2, fill: colour }),
        text(box.left + width + 4, 4, `${short((100 * weight) / frame.weights[0], 2)}%`, { "text-anchor": "start", opacity: 0.75 }),
      ];
      const aside = text(view.width - 7, 4, "✕", { class: "aside", opacity: 0 });
      aside.append(svg("title", {}, `Set ${name} aside, and cluster without it`));
      aside.onclick = () => setAside(feature);
      fill(rows.get(feature), { transform: `translate(0 ${box.top + (rank + 0.5) * pitch})` }, []).replaceChildren(
        svg("title", {}, name, weight ? `\nWeight ${short(weight)}${isCategory ? "" : `, highest in ${highest.name}`}` : ""),
        text(box.left - 6, 4, clip(name, letters), look),
        ...(weight ? bar : [text(box.left + 5, 4, "dropped", { "text-anchor": "start", fill: muted })]),
        aside,
      );
    });
    return shown.length;
  };
}

function drawPath(view, { lams, lines, names, accent, muted }, lam, largest) {
  const box = { left: 20, right: view.width - 16, top: 6, bottom: view.height - 18 };
  const [low, high] = [lams[0], lams.at(-1)].map(Math.log);
  const x = scale(low, high, box.left, box.right);
  const y = scale(0, largest, box.bottom, box.top);
  const marks = [0.1, 0.37, 0.63, 0.9].map((share) => {
    const value = Number(Math.exp(low + share * (high - low)).toPrecision(high - low < 0.3 ? 4 : 2));
    return [Math.log(value), short(value, 4)];
  });
  const at = Math.min(box.right, Math.max(box.left, x(Math.log(lam))));
  const stop = lams.findLastIndex((each, i) => each <= lam || !i);
  view.lamAt = (offset) => Math.exp(scale(box.left, box.right, low, high)(offset));
  view.drawing.replaceChildren(
    ...axes(box, { place: x, ticks: marks }, { title: "Weight" }),
    ...lines.map(({ feature, weights }) => {
      const d = polyline(weights.map((weight, i) => [x(Math.log(lams[i])), y(weight)]));
      return fill(stroke(d, weights[stop] ? accent : muted, { opacity: 0.7 }), {}, [svg("title", {}, names[feature])]);
    }),
    stroke(`M${at},${box.top - 4}V${box.bottom}`, "currentColor", { "stroke-width": 2, class: "marker" }),
  );
}

export default component((root, pick) => {
  let data, lam;
  const card = (title, kind) => chart(title, kind, () => `${data.file}-${kind}`, draw);
  const samples = card("Samples", "clusters");
  const weights = card("Weights", "weights");
  const path = card("Path", "path");
  const [drawSamples, drawWeights] = [scatter(samples), weightBars(weights, (feature) => pick({ aside: [feature] }))];
  const help = "Drag right to keep fewer features. The arrow keys move it one step.";
  const ends = ["every feature", "none"];
  const control = slider({ name: "lam", label: "Drag λ", help, ends }, (value) => ((lam = value), draw()), pick);
  const controls = html("div", { class: "card controls wide" }, control.node);
  root.append(html("div", { class: "grid" }, controls, samples.node, weights.node, path.node));
  path.drawing.style.cursor = "pointer";
  path.drawing.onclick = ({ clientX }) => {
    control.moveTo(path.lamAt(clientX - path.drawing.getBoundingClientRect().x));
    pick(lam);
  };

  function draw() {
    if (!data) return;
    const known = lam === data.lam ? data.current : data.frames[data.lams.indexOf(lam)];
    const frame = known ?? data.current;
    control.say(`λ = ${short(lam, 4)}${known ? ` keeps ${frame.kept}` : ": release to see it"}`);
    if (!samples.width || !weights.width || !path.width) return;
    const largest = Math.max(...[data.current, ...data.frames].map((each) => each.weights[0])) || 1;
    drawSamples(data, frame);
    const bars = drawWeights(data, frame, largest);
    drawPath(path, data, lam, largest);
    samples.say(data.subset);
    const some = frame.nKept > bars ? `top ${bars} of ${frame.nKept.toLocaleString("en")}, ` : "";
    weights.say(frame.nKept ? `${some}coloured by the cluster where highest` : "");
    path.say(data.pathNote);
  }

  return {
    update(next) {
      data = next;
      control.set([...new Set([...data.lams, data.lam])].sort((a, b) => a - b), data.lam);
    },
    close: control.close,
    data: () => data,
  };
});
