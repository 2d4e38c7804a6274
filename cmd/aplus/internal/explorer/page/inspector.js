// The box that shows the properties of a vertex or an edge.

import { html } from "./dom.js";

// inspectorWidth is the room that the box takes at the right of the graph, with its margins.
export const inspectorWidth = 290;

// inspector returns the box for some rows of a table. The action is optional.
export function inspector({ title, subtitle, hue, close, action }, { columns, rows, cutOff }) {
  const properties = (row) => html("dl", {},
    row.map(({ kind, text }, i) => [html("dt", {}, columns[i]), html("dd", { class: kind }, text)]));
  return html("div", { class: "inspector" },
    html("header", {},
      html("span", { class: `dot ${hue}` }), html("h2", {}, title),
      html("button", { "aria-label": "Close", click: close }, "×")),
    html("p", { class: "hint" }, subtitle),
    rows.map(properties),
    rows.length === 0 && html("p", { class: "hint" }, "No single row of a table holds it."),
    cutOff && html("p", { class: "hint" }, `Only the first ${rows.length} rows are shown.`),
    action ? html("button", { class: "primary expand", click: action.run }, action.label) : null);
}
