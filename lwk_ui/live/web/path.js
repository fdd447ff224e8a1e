// Charts against λ: the regularization path, and single curves beside it.

// The logarithmic λ axis of `box`, with a marker at the sliders' position. A click moves λ there.
function lamAxis(view, scene, box) {
  const { path, position } = scene;
  const [low, high] = [path.thresholds[0], path.thresholds.at(-1)].map(Math.log);
  const along = scale(low, high, box.left, box.right);
  const x = (threshold) => Math.min(box.right, Math.max(box.left, along(Math.log(threshold))));
  const marks = (box.right - box.left > 260 ? [0.1, 0.37, 0.63, 0.9] : [0.15, 0.8]).map((share) => {
    const lam = Number(scene.lamAt(Math.exp(low + share * (high - low))).toPrecision(high - low < 0.5 ? 3 : 2));
    return [lam / scene.lamAt(1), short(lam)];
  });
  view.drawing.onclick = (event) => {
    const away = path.thresholds.map((each) => Math.abs(x(each) - view.offset(event)[0]));
    scene.moveTo({ threshold: path.thresholds[away.indexOf(Math.min(...away))] });
  };
  view.drawing.classList.add("clickable");
  const marker = stroke(`M${x(position.threshold).toFixed(1)},${box.top - 4}V${box.bottom}`, "currentColor", { "stroke-width": 1.5, class: "marker" });
  return { x, marker, across: { title: "λ", ticks: marks, place: x } };
}

function drawWaiting(view) {
  view.drawing.onclick = null;
  view.draw(text(view.width / 2, view.height / 2, "Still being fitted…", { opacity: 0.7 }));
}

// Heights for labels that want the rising `wanted`, in the same order and at least `gap` apart.
function spreadOut(wanted, gap, top, bottom) {
  const places = [];
  for (const y of wanted) places.push(Math.max(y, (places.at(-1) ?? top - gap) + gap));
  for (let at = places.length - 1; at >= 0; at--) places[at] = Math.min(places[at], (places[at + 1] ?? bottom + gap) - gap);
  return places;
}

// `named` features get a label where their line begins. With `colours`, each has a colour of its own.
function drawPath(view, scene, named, colours) {
  const { data, path, position } = scene;
  if (!path) return drawWaiting(view);
  const all = unpack(Uint16Array, path.weights), n = path.thresholds.length;
  const isStored = (feature) => path.features.includes(feature);
  const weightsOf = (feature) => all.subarray(path.features.indexOf(feature) * n).subarray(0, n);

  // Room for any of the strongest names, so that the lines hold still while the labels change.
  const longest = Math.max(60, ...[...path.lines.slice(0, 10), ...data.chosen].map((feature) => widthOf(view, scene.nameOf(feature))));
  const box = { left: Math.round(Math.min(0.33 * view.width, longest + 22)), right: view.width - 44, top: 8, bottom: view.height - 30 };
  const y = scale(0, 65535, box.bottom, box.top);
  const { x, marker, across } = lamAxis(view, scene, box);
  const here = path.thresholds.findLastIndex((each, stop) => each <= position.threshold || !stop);
  const marked = [scene.pointedFeature ?? scene.selected].filter(isStored);
  const labelled = [...new Set([...named, ...marked])].filter(isStored).sort((a, b) => weightsOf(b)[0] - weightsOf(a)[0] || a - b);
  const colourOf = (feature) => {
    if (colours && named.includes(feature)) return colours[named.indexOf(feature) % colours.length];
    if (scene.isMarked(feature)) return data.palette.levels[2];
    return weightsOf(feature)[here] ? data.palette.accent : data.palette.muted;
  };
  const linked = (feature) => ({
    onpointerenter: () => scene.pointAtFeature(feature),
    onclick: (event) => (event.stopPropagation(), scene.select(feature)),
    "data-feature": feature,
  });
  // Lines are replaced under the pointer, so they would never hear it leave.
  view.drawing.onpointermove = ({ target }) => target.closest("[data-feature]") || scene.pointAtFeature(null);
  view.drawing.onpointerleave = () => scene.pointAtFeature(null);

  const line = (feature) => {
    const d = polyline(Array.from(weightsOf(feature), (weight, stop) => [x(path.thresholds[stop]), y(weight)]));
    const [isMarked, isNamed] = [scene.isMarked(feature), labelled.includes(feature)];
    const look = { "stroke-width": isMarked ? 3 : isNamed ? 1.8 : 1, "stroke-opacity": isNamed ? 1 : 0.45 };
    return svg(
      "g",
      { class: isMarked ? "line marked" : "line", ...linked(feature) },
      tooltip(`${scene.nameOf(feature)}: ${percent(scene.shareOf(feature))} in this fit`),
      stroke(d, colourOf(feature), look),
      stroke(d, "transparent", { "stroke-width": 5 }),
    );
  };
  const places = spreadOut(labelled.map((feature) => y(weightsOf(feature)[0])), 14, box.top, box.bottom);
  const label = (feature, at) =>
    svg(
      "g",
      { class: "name", ...linked(feature) },
      tooltip(scene.nameOf(feature)),
      text(box.left - 16, places[at] + 4, clip(view, scene.nameOf(feature), box.left - 18), {
        "text-anchor": "end",
        fill: scene.isMarked(feature) && !colours ? colourOf(feature) : "currentColor",
      }),
      stroke(polyline([[box.left - 13, places[at]], [box.left, y(weightsOf(feature)[0])]]), colourOf(feature), { "stroke-width": colours ? 2 : 1 }),
    );
  const up = { right: true, place: y, ticks: percentTicks(65535, (65535 * scene.largest) / path.peak, view.height > 300 ? 6 : 3) };
  view.draw(
    ...axes(view, box, across, up),
    ...[...new Set([...path.lines, ...labelled].reverse())].sort((a, b) => labelled.includes(a) - labelled.includes(b)).map(line),
    ...labelled.map(label),
    marker,
  );
}

// One value for each stop of the path. `written` turns a value into text. `isLog` suits counts in thousands.
function drawCurve(view, scene, values, written, isLog) {
  const box = { left: 44, right: view.width - 8, top: 8, bottom: view.height - 30 };
  const { x, marker, across } = lamAxis(view, scene, box);
  const most = Math.max(...values) || 1;
  const bend = isLog ? Math.log1p : (value) => value;
  const y = (value) => scale(0, bend(most), box.bottom, box.top)(bend(value));
  const marks = isLog ? [0, 10, 100, 1e3, 1e4].filter((each) => each <= most) : ticks(0, most, 4).map(([value]) => value);
  view.draw(
    ...axes(view, box, across, { place: y, ticks: marks.map((value) => [value, written(value)]) }),
    stroke(polyline(values.map((value, stop) => [x(scene.path.thresholds[stop]), y(value)])), scene.data.palette.accent, { "stroke-width": 2 }),
    marker,
  );
}
