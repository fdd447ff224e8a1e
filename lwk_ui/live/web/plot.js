// Small SVG charts. Styling is by attributes, so that a saved chart looks the same on its own.

const short = (value, digits = 3) => {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size && (size < 1e-4 || size >= 1e6) ? rounded.toExponential() : String(rounded);
};

// Long names often differ only at the end, so it stays.
const clip = (name, letters) =>
  name.length > letters ? `${name.slice(0, letters - 7)}…${name.slice(-6)}`.replace(/ *…[… ]*/, "…") : name;

const scale = (low, high, from, to) => (value) => from + ((value - low) / (high - low || 1)) * (to - from);

const polyline = (points) => `M${points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L")}`;

const text = (x, y, words, attributes = {}) =>
  svg("text", { x, y, fill: "currentColor", "font-size": 12, "text-anchor": "middle", ...attributes }, words);

const stroke = (d, colour, attributes = {}) => svg("path", { d, stroke: colour, fill: "none", ...attributes });

// Round values between `low` and `high`, as [value, text].
function ticks(low, high, most) {
  if (!(high > low)) return [];
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * [1, 2, 5, 10].find((each) => each * power * most >= high - low);
  const first = Math.ceil(low / step);
  const count = Math.floor(high / step) - first + 1;
  return Array.from({ length: count }, (_, i) => [(first + i) * step, short((first + i) * step, 12)]);
}

// Grid lines, ticks and titles around `box`. An axis is {title, ticks, place}; any of them may be absent.
function axes(box, across, up) {
  const grid = (d) => stroke(d, "currentColor", { opacity: 0.12 });
  const quiet = { opacity: 0.75 };
  const middle = (box.top + box.bottom) / 2;
  return [
    grid(`M${box.left},${box.top}V${box.bottom}H${box.right}`),
    ...(across.ticks ?? []).flatMap(([value, words]) => [
      grid(`M${across.place(value)},${box.top}V${box.bottom}`),
      text(across.place(value), box.bottom + 14, words, quiet),
    ]),
    ...(up.ticks ?? []).flatMap(([value, words]) => [
      grid(`M${box.left},${up.place(value)}H${box.right}`),
      text(box.left - 5, up.place(value) + 4, words, { ...quiet, "text-anchor": "end" }),
    ]),
    text((box.left + box.right) / 2, box.bottom + (across.ticks ? 30 : 16), across.title ?? "", quiet),
    text(11, middle, up.title ?? "", { ...quiet, transform: `rotate(-90 11 ${middle})` }),
  ];
}

// A titled card around an SVG, sized by its `kind` in style.css.
// `file` gives the name to save it under; `redraw` is called when it is resized.
function chart(title, kind, file, redraw) {
  const drawing = svg("svg", { role: "img", "aria-label": title });
  const note = html("span", { class: "note" });
  const caption = html("figcaption", {}, title, note, saveButtons((as) => saveDrawing(drawing, file(), as)));
  const made = { node: html("figure", { class: `card ${kind}` }, caption, drawing), drawing, width: 0, height: 0 };
  made.say = (words) => (note.textContent = note.title = words);
  new ResizeObserver(([{ contentRect }]) => {
    [made.width, made.height] = [contentRect.width, contentRect.height];
    if (made.width) redraw();
  }).observe(drawing);
  return made;
}
