// The schema as a picture.

import { call } from "./api.js";
import { byId, pressed, showEmpty, svg } from "./dom.js";
import { hueOf } from "./hue.js";
import { arrowhead, Viewport } from "./viewport.js";

// The server has sized the boxes by these.
const lineHeight = 19;
const headHeight = 30;
const padding = 10;

function drawBox({ name, table, edges, query, lines, size: { width, height }, centre }, viewport, run) {
  const baseline = (i) => headHeight + lineHeight * (i + 1) - 1;
  const open = () => query && run(query);
  const radius = edges ? 14 : 5;
  return svg("g", {
    class: edges ? "box edges" : `box ${hueOf(table)}`,
    transform: `translate(${centre.x - width / 2} ${centre.y - height / 2})`,
    tabindex: query !== "" && 0, pointerdown: (event) => viewport.startPan(event, open), keydown: pressed(open),
  },
  svg("rect", { class: "body", width, height, rx: radius }),
  svg("rect", { class: "head", width, height: headHeight, rx: radius }),
  svg("rect", { class: "head", y: headHeight / 2, width, height: headHeight / 2 }),
  svg("rect", { class: "outline", width, height, rx: radius }),
  svg("text", { class: "title", x: padding, y: 20 }, name),
  edges && svg("text", { class: "type", x: width - padding, y: 20 }, "→"),
  (lines ?? []).map((line, i) => [
    svg("text", { class: line.key && "key", x: padding, y: baseline(i) }, line.name),
    svg("text", { class: "type", x: width - padding, y: baseline(i) }, line.type),
  ]));
}

function drawArrow({ label, curve, tip, labelCentre }) {
  const [start, ...rest] = curve.map(({ x, y }) => `${x},${y}`);
  return svg("g", { class: label ? "link reference" : "link" },
    svg("path", { class: "line", d: `M${start} C${rest.join(" ")}` }),
    svg("path", { class: "head", d: arrowhead(curve.at(-1), tip, 12) }),
    label !== "" && svg("text", { x: labelCentre.x, y: labelCentre.y + 4 }, label));
}

// showSchema draws the schema. run is called with a query for the table that is clicked.
export async function showSchema(run) {
  const { boxes, arrows } = await call("schema");
  if (!boxes) {
    showEmpty(byId("schema"), "The database has no tables.");
    return;
  }
  const viewport = new Viewport(byId("schema"), "The schema");
  viewport.scene.append(
    ...(arrows ?? []).filter((arrow) => arrow.curve).map(drawArrow),
    ...boxes.map((box) => drawBox(box, viewport, run)));
  viewport.fit();
}
