const page = getComputedStyle(document.body);
const axis = { gridcolor: "rgba(138, 144, 162, 0.2)" };
const look = {
  font: { color: page.color, family: page.fontFamily },
  paper_bgcolor: "rgba(0, 0, 0, 0)",
  plot_bgcolor: "rgba(0, 0, 0, 0)",
  xaxis: axis,
  yaxis: axis,
};

for (const chart of document.querySelectorAll(".chart")) {
  const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
  const filename = chart.parentElement.querySelector("h2").textContent.toLowerCase().replaceAll(" ", "-");
  // Naming the buttons leaves out any that would send the chart elsewhere.
  Plotly.newPlot(chart, data, { ...layout, template: { layout: look } }, {
    responsive: true,
    displaylogo: false,
    modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
    toImageButtonOptions: { format: "svg", filename },
  });
}
