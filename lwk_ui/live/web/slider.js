// A slider over given stops: `show` is called at every move, and `pick` on release.
// It also follows the sidebar's slider for the same setting, which itself reports only on release.

const ANSWER_MS = 2000;

function slider({ name, label, help, ends }, show, pick) {
  const input = html("input", { type: "range", "aria-label": label });
  const output = html("output");
  const line = html("span", { class: "line" }, html("b", {}, label), output);
  const [low, high] = ends?.map((words) => html("span", { class: "note" }, words)) ?? ["", ""];
  const node = html("label", { class: "slider", title: help }, line, html("span", { class: "track" }, low, input, high));
  let stops = [], held = null, heldUntil = 0, retry;

  const distance = (index, value) => Math.abs(stops[index] - value);
  const nearest = (value) => stops.reduce((a, _, b) => (distance(b, value) < distance(a, value) ? b : a), 0);
  const moveTo = (value) => {
    input.value = nearest(value);
    held = stops[input.value];
    heldUntil = Date.now() + ANSWER_MS;
    show(held);
  };
  input.oninput = () => moveTo(stops[input.value]);
  input.onchange = () => pick(stops[input.value]);

  const inSidebar = `.st-key-slider-${name}`;
  const watcher = new MutationObserver((changes) => {
    const twin = document.activeElement;
    if (!twin?.closest(inSidebar) || !changes.some((change) => change.target === twin)) return;
    const value = Number(twin.getAttribute("aria-valuetext"));
    if (stops[nearest(value)] !== stops[input.value]) moveTo(value);
  });
  watcher.observe(document.body, { subtree: true, attributeFilter: ["aria-valuetext"] });

  // A late answer to an earlier move must not pull the thumb from under the user's hand.
  function set(values, value) {
    clearTimeout(retry);
    const inHand = input.matches(":active") || document.querySelector(`${inSidebar} :active`);
    if (held !== value && values.includes(held) && (inHand || Date.now() < heldUntil)) {
      retry = setTimeout(() => set(values, value), ANSWER_MS);
    } else {
      held = null;
    }
    stops = values;
    input.max = stops.length - 1;
    input.value = nearest(held ?? value);
    show(held ?? value);
  }

  const say = (words) => input.setAttribute("aria-valuetext", (output.textContent = words));
  return { node, set, say, moveTo, close: () => (watcher.disconnect(), clearTimeout(retry)) };
}
