// A drawing that can be panned and zoomed.

import { html, svg } from "./dom.js";

const leastScale = 0.05;
const mostScale = 4;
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

  // The viewport replaces what the panel holds. hooks may replace any of those below.
  constructor(panel, label, hooks = {}) {
    this.hooks = {
      onBackground: () => {}, // for a click that hits nothing
      onZoom: () => {},
      bounds: () => this.scene.getBBox(),
      covered: () => 0, // pixels at the right
      ...hooks,
    };
    this.element = svg("svg", { "aria-label": label, pointerdown: (event) => this.startPan(event) }, this.scene);
    this.element.addEventListener("wheel", (event) => this.turnWheel(event), { passive: false });
    const button = (text, title, click) => html("button", { title, "aria-label": title, click }, text);
    panel.replaceChildren(this.element, html("div", { class: "zoom" },
      button("+", "Zoom in", () => this.zoom(1.3)),
      button("−", "Zoom out", () => this.zoom(1 / 1.3)),
      button("Fit", "Show all", () => this.fit())));
  }

  startPan(event, click = this.hooks.onBackground) {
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

  // room returns the size of what is free to draw in.
  room() {
    const [sides, ends] = [150, 136];
    const { clientWidth, clientHeight } = this.element;
    return { width: Math.max(clientWidth - this.hooks.covered() - sides, 1), height: Math.max(clientHeight - ends, 1) };
  }

  // fit shows the whole scene.
  fit() {
    const box = this.hooks.bounds();
    const room = this.room();
    const scale = Math.max(Math.min(room.width / box.width, room.height / box.height, 1.2), leastScale);
    const x = (this.element.clientWidth - this.hooks.covered()) / 2;
    const y = this.element.clientHeight / 2;
    this.place(x - (box.x + box.width / 2) * scale, y - (box.y + box.height / 2) * scale, scale);
  }

  place(x, y, scale) {
    const zoomed = scale !== this.scale;
    Object.assign(this, { x, y, scale });
    this.scene.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    if (zoomed) {
      this.hooks.onZoom();
    }
  }
}
