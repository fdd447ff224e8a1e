// The samples as points: each cluster has a colour and a shape.

const OUTLINES = {
  square: [[-0.85, -0.85], [0.85, -0.85], [0.85, 0.85], [-0.85, 0.85]],
  "triangle-up": [[0, -1.2], [1.15, 0.85], [-1.15, 0.85]],
  "triangle-down": [[0, 1.2], [1.15, -0.85], [-1.15, -0.85]],
  diamond: [[0, -1.25], [1.1, 0], [0, 1.25], [-1.1, 0]],
  cross: [[0.4, 0.4], [1.2, 0.4], [1.2, -0.4]],
  x: [[0, 0.55], [0.6, 1.15], [1.15, 0.6]],
};
for (const arm of [OUTLINES.cross, OUTLINES.x]) {
  for (let corner = 0; corner < 9; corner++) arm.push([arm[corner][1], -arm[corner][0]]);
}

const marker = (shape, x, y, r) =>
  shape === "circle"
    ? `M${(x - r).toFixed(1)},${y.toFixed(1)}a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`
    : `${polyline(OUTLINES[shape].map(([dx, dy]) => [x + r * dx, y + r * dy]))}Z`;

const unpack = (Type, base64) => new Type(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)).buffer);

function scatter(view) {
  const tip = view.node.appendChild(html("div", { class: "tip" }));
  let places = [], describe;

  view.drawing.onpointerleave = () => tip.replaceChildren();
  view.drawing.onpointermove = ({ clientX, clientY }) => {
    const [inner, outer] = [view.drawing, view.node].map((node) => node.getBoundingClientRect());
    const away = places.map(([x, y]) => Math.hypot(inner.x + x - clientX, inner.y + y - clientY));
    const row = away.indexOf(Math.min(12, ...away));
    tip.textContent = row < 0 ? "" : describe(row);
    Object.assign(tip.style, { left: `${clientX - outer.x}px`, top: `${clientY - outer.y}px` });
  };

  return ({ clusters, samples }, frame) => {
    const labels = unpack(Int8Array, frame.labels);
    const { plane } = frame;
    const points = unpack(Uint16Array, plane.points);
    const cluster = (row) => clusters[labels[row] + 1];
    describe = (row) => `${samples[row]}\n${cluster(row).name}`;

    const [left, below] = plane.ranges ? [58, 36] : [20, 22];
    const box = { left, right: view.width - 4, top: 4, bottom: view.height - below };
    const ends = [[box.left + 12, box.right - 12], [box.bottom - 12, box.top + 12]];
    const [x, y] = ends.map(([from, to]) => scale(0, 65535, from, to));
    const [across, up] = plane.titles.map((title, side) => {
      const range = plane.ranges?.[side];
      return range ? { title, ticks: ticks(...range, 6), place: scale(...range, ...ends[side]) } : { title };
    });

    // One path for all the points that look alike keeps a redraw quick.
    const radius = labels.length > 600 ? 2.4 : labels.length > 150 ? 3.8 : 5.2;
    const paths = new Map();
    places = Array.from(labels, (_, row) => [x(points[2 * row]), y(points[2 * row + 1])]);
    if (!frame.nKept) places = [];
    places.forEach((place, row) => {
      const { colour } = cluster(row);
      paths.set(colour, (paths.get(colour) ?? "") + marker(cluster(row).shape, ...place, radius));
    });
    const outline = { stroke: getComputedStyle(view.drawing).getPropertyValue("--st-background-color") };
    view.drawing.replaceChildren(
      ...axes(box, across, up),
      ...[...paths].map(([fill, d]) =>
        svg("path", { d, fill, ...outline, "stroke-width": labels.length > 600 ? 0 : radius / 8, class: "points" }),
      ),
      text(view.width / 2, view.height / 2, places.length ? "" : "No feature is left", { "font-size": 15 }),
    );
  };
}
