// The list of clusters, nested in their separate groups where some share one.

function clusterItem(scene, { label, name, size, traits }, nTraits, open) {
  const { palette, nSamples } = scene.data;
  const colour = clusterColour(palette, label);
  const shape = svg("svg", { viewBox: "-7 -7 14 14", "aria-hidden": true }, svg("path", { d: marker(clusterShape(palette, label), 0, 0, 5), fill: colour }));
  const about = traits.map(([what, here, elsewhere]) => `${what}: ${here}, elsewhere ${elsewhere}`);
  const trait = ([what, here, elsewhere]) =>
    html("span", { class: "trait" }, html("span", {}, what), html("span", {}, html("b", {}, here), ` vs ${elsewhere}`));
  const content = [
    html("span", { class: "title" }, shape, html("b", {}, `${label + 1} · ${name}`), html("span", {}, percent(size / nSamples))),
    ...traits.slice(0, nTraits).map(trait),
  ];
  const attributes = {
    class: "cluster",
    style: `border-color: ${colour}`,
    title: [`${name}: ${counted(size, "sample")}`, ...about].join("\n"),
    ...pointing(scene.pointAtCluster, label),
  };
  return html("li", {}, fill(button("", () => open(label), attributes), {}, content));
}

// `groups` are lists of labels. They may be those of an earlier position, so any other cluster comes last.
function clusterItems(scene, groups, height, open) {
  const { clusters } = scene.frame;
  const isNested = groups.length > 1 && groups.some((group) => group.length > 1);
  // As many traits as fit without scrolling, if most names take two lines.
  const room = (height - (isNested ? 24 * groups.length : 0)) / clusters.length;
  const nTraits = Math.max(0, Math.floor((room - 48) / 17));
  const items = (some) => some.map((cluster) => clusterItem(scene, cluster, nTraits, open));
  if (!isNested) return items(clusters);
  const nests = groups.map((group, at) => {
    const members = clusters.filter(({ label }) => group.includes(label));
    const title = `Group ${at < 26 ? String.fromCharCode(65 + at) : at + 1}`;
    const heading = html("span", { class: "note of-verdict" }, `${title}: ${members.length > 1 ? `${members.length} segments, no gap between` : "stands apart"}`);
    return html("li", { class: "group" }, heading, html("ul", { "aria-label": title }, ...items(members)));
  });
  return [...nests, ...items(clusters.filter(({ label }) => !groups.flat().includes(label)))];
}
