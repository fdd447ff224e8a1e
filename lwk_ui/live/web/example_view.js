// Objective for two made-up features. Its sliders touch no analysis, so it sends nothing.

function build(root) {
  let data, values;
  const card = (title, file) => chart(title, () => `objective-${file}`, paint);
  const [ours, theirs] = [card("Objective", "lw-k-means"), card("WK-means", "wk-means")];
  const [headline, line, row] = [html("h2"), html("p", { class: "summary" }), html("div", { class: "strip even" })];
  const charts = html("div", { class: "charts two" }, ours.node, theirs.node);
  root.append(html("div", { class: "panel" }, html("header", {}, headline, line), html("div", { class: "strip-place" }, row), charts));
  const sliders = new Map();

  function paint() {
    if (!data) return;
    for (const { name, stops } of data.controls) sliders.get(name).set(evenly(stops), stops.indexOf(values[name]), short(values[name]));
    const { v1, v2, lam, alpha, beta } = values;
    const [names, dispersions] = [["feature 1", "feature 2"], [v1, v2]];
    const position = { threshold: lam / (alpha * names.length ** 2), beta };
    const surface = lassoSurface(dispersions, position);
    const [finding, reason] = explainMinimum(names, dispersions, surface.best, position.threshold);
    say(headline, finding);
    say(line, reason);
    if (![ours, theirs].every((view) => view.isReady())) return;
    const unit = surface.unit * (alpha / beta) ** (1 / (beta - 1));
    const marks = ticks(0, surface.limit * unit, 6).map(([weight, words]) => [weight / unit, words]);
    drawContours(ours, data.palette, names, surface, marks, (weight) => short(weight * unit));
    ours.say("LW-k-means");
    drawConstrainedContours(theirs, data.palette, names, dispersions, position);
  }

  function update(next) {
    if (next.preset !== data?.preset) values = { ...next.values };
    data = next;
    for (const control of data.controls.filter(({ name }) => !sliders.has(name))) {
      sliders.set(control.name, slider(control, (value) => ((values[control.name] = value), paint()), () => {}));
      row.append(sliders.get(control.name).node);
    }
    paint();
  }

  return { update };
}
