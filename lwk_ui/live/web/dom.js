// Building elements. Text goes in as text nodes, never as markup, so users' names stay literal.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Streamlit calls a component again on every change of data or theme: build once, then update.
function component(build) {
  return ({ parentElement, data, setStateValue }) => {
    if (!parentElement.view) {
      const root = parentElement.appendChild(html("div", { class: "root" }));
      // The time makes picking the same value twice count as a change.
      const pick = (value) => parentElement.send("pick", { value, time: Date.now() });
      parentElement.view = build(root, pick);
    }
    parentElement.send = setStateValue;
    parentElement.view.update(data);
    return parentElement.view.close;
  };
}
