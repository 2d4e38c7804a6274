// Building elements. A string among the children always becomes a text node, and never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element.addEventListener(name, value);
    } else if (value !== false) {
      element.setAttribute(name, value);
    }
  }
  element.append(...children.flat(Infinity).filter((child) => child !== false && child !== null));
  return element;
}

// html returns an element. An attribute that is a function listens to the event of that name.
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export const byId = (id) => document.getElementById(id);

export function replace(element, ...children) {
  element.replaceChildren();
  fill(element, {}, children);
}

export function showEmpty(panel, text) {
  replace(panel, html("p", { class: "empty" }, text));
}

// bar shows a share from 0 to 1.
export function bar(share) {
  const filled = html("div");
  filled.style.width = `${100 * (share || 0)}%`;
  return html("div", { class: "bar" }, filled);
}

// pressed returns a listener that lets the keyboard do what a click does.
export const pressed = (action) => (event) => event.key === "Enter" && !event.ctrlKey && !event.metaKey && action();
