// SVG and PNG buttons under a Plotly chart, whose own toolbar offers a single format.

function build(root) {
  let data;
  const save = (format) => {
    const chart = document.querySelector(`.${CSS.escape(`st-key-${data.chart}`)} .js-plotly-plot`);
    const size = { width: chart.clientWidth, height: chart.clientHeight, scale: format === "png" ? 3 : 1 };
    window.Plotly.downloadImage(chart, { format, filename: data.file, ...size });
  };
  root.append(html("div", { class: "under" }, saveButtons(save)));
  return { update: (next) => (data = next) };
}
