// A drawing that can be panned and zoomed.

import { html, svg } from "./dom.js";

const leastScale = 0.05;
const mostScale = 4;
// Below this scale captions are too small to read.
const farScale = 0.4;
// A pointer that has moved further than this is dragging, and no longer clicking.
const clickRadius = 4;

// drag calls move with each step of a pointer that has gone down, and click if it comes up where it was.
export function drag(down, move, click) {
  if (down.button !== 0) {
    return;
  }
  down.stopPropagation();
  const ended = new AbortController();
  const options = { signal: ended.signal };
  let last = down;
  window.addEventListener("pointermove", (event) => {
    if (last !== down || Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > clickRadius) {
      move(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    }
  }, options);
  window.addEventListener("pointercancel", () => ended.abort(), options);
  window.addEventListener("pointerup", () => {
    ended.abort();
    if (last === down) {
      click();
    }
  }, options);
}

// arrowhead returns the path of a triangle whose tip points away from a point behind it.
export function arrowhead(behind, tip, length) {
  const angle = Math.atan2(tip.y - behind.y, tip.x - behind.x);
  const corner = (turn) => `${tip.x - length * Math.cos(angle + turn)},${tip.y - length * Math.sin(angle + turn)}`;
  return `M${tip.x},${tip.y} L${corner(0.4)} L${corner(-0.4)} Z`;
}

export class Viewport {
  scene = svg("g", { class: "scene" });
  x = 0;
  y = 0;
  scale = 1;

  // The viewport replaces what the panel holds. onBackground is called for a click that hits nothing.
  constructor(panel, label, onBackground = () => {}) {
    this.onBackground = onBackground;
    this.element = svg("svg", { "aria-label": label, pointerdown: (event) => this.startPan(event) }, this.scene);
    this.element.addEventListener("wheel", (event) => this.turnWheel(event), { passive: false });
    const button = (text, title, click) => html("button", { title, "aria-label": title, click }, text);
    panel.replaceChildren(this.element, html("div", { class: "zoom" },
      button("+", "Zoom in", () => this.zoom(1.3)),
      button("−", "Zoom out", () => this.zoom(1 / 1.3)),
      button("Fit", "Show all", () => this.fit())));
  }

  startPan(event, click = this.onBackground) {
    drag(event, (dx, dy) => this.place(this.x + dx, this.y + dy, this.scale), click);
  }

  turnWheel(event) {
    event.preventDefault();
    const { left, top } = this.element.getBoundingClientRect();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a touchpad comes as small turns with the control key.
    this.zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), event.clientX - left, event.clientY - top);
  }

  // zoom keeps the point at x, y where it is.
  zoom(factor, x = this.element.clientWidth / 2, y = this.element.clientHeight / 2) {
    const scale = Math.min(Math.max(this.scale * factor, leastScale), mostScale);
    const growth = scale / this.scale;
    this.place(x - (x - this.x) * growth, y - (y - this.y) * growth, scale);
  }

  // fit shows the whole scene, leaving some pixels free at the right.
  fit(reserved = 0) {
    const margin = 28;
    const box = this.scene.getBBox();
    const width = this.element.clientWidth - reserved;
    const height = this.element.clientHeight;
    const fitting = Math.min((width - 2 * margin) / box.width, (height - 2 * margin) / box.height, 1.2);
    const scale = Math.max(fitting, leastScale);
    this.place(width / 2 - (box.x + box.width / 2) * scale, height / 2 - (box.y + box.height / 2) * scale, scale);
  }

  place(x, y, scale) {
    Object.assign(this, { x, y, scale });
    this.scene.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    this.element.classList.toggle("far", scale < farScale);
  }
}
