// Saving a chart as a file.

// `save` takes "svg" or "png".
function saveButtons(save) {
  const buttons = ["svg", "png"].map((format) => {
    const name = format.toUpperCase();
    return button(name, () => save(format), { title: `Save this chart as ${name}` });
  });
  return html("span", { class: "save" }, "↓", ...buttons);
}

async function saveDrawing(drawing, file, format) {
  const style = getComputedStyle(drawing);
  const { width, height } = drawing.getBoundingClientRect();
  const copy = drawing.cloneNode(true);
  fill(copy, { width, height, color: style.color, "font-family": `${style.fontFamily}, sans-serif` }, []);
  copy.prepend(svg("rect", { width, height, fill: style.getPropertyValue("--paper") }));
  let href = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
  if (format === "png") {
    const image = html("img", { src: href });
    await image.decode();
    const canvas = html("canvas", { width: 3 * width, height: 3 * height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    href = canvas.toDataURL();
  }
  html("a", { href, download: `${file}.${format}` }).click();
}
