// Runs a view's `build` as a Streamlit component. No other script knows of Streamlit.

// Streamlit calls this again on every change of data or theme: build once, then update.
export default ({ parentElement, data, setStateValue }) => {
  parentElement.setStateValue = setStateValue;
  if (!parentElement.view) {
    const root = parentElement.appendChild(html("div", { class: "root" }));
    let sent = 0;
    parentElement.view = build(root, (kind, value) => {
      // The time makes sending the same value twice count as a change.
      const time = Date.now();
      if (kind === "move") sent = time;
      parentElement.setStateValue(kind, { value, time });
    });
    parentElement.isBehind = (answered) => answered < sent;
    fitToWindow(root, parentElement.host);
  }
  parentElement.view.update({ ...data, isBehind: parentElement.isBehind(data.answered) });
};

// Tells the stylesheet how much of the window lies above a panel, and tells the page when a slider is held.
function fitToWindow(root, host) {
  const [page, main] = ["stMainBlockContainer", "stMain"].map((id) => host.closest(`[data-testid=${id}]`));
  if (!page || !root.querySelector(".panel")) return;
  const watcher = new ResizeObserver(() => {
    if (!root.isConnected) return watcher.disconnect();
    const above = `${Math.round(root.getBoundingClientRect().top + main.scrollTop)}px`;
    requestAnimationFrame(() => root.style.setProperty("--above", above));
  });
  watcher.observe(page);
  root.addEventListener("moving", ({ detail }) => host.toggleAttribute("data-moving", detail));
}
