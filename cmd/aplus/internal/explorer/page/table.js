// A result as a table.

import { byId, html, replace, showEmpty } from "./dom.js";
import { counted } from "./format.js";

// A long value unfolds while it has the focus.
const longValue = 60;

function cell({ kind, text }) {
  return html("td", { class: kind, tabindex: text.length > longValue && 0 }, text);
}

export function showTable({ columns, rows, cutOff, changes }) {
  const panel = byId("table");
  if (columns.length === 0) {
    showEmpty(panel, changes > 0 ? `Done: ${counted(changes, "row")} changed.` : "Done.");
    return;
  }
  const isNumeric = (i) => rows.some((row) => row[i].kind === "number");
  const heads = columns.map((name, i) => html("th", { class: isNumeric(i) && "number" }, name));
  const notice = `The result is cut off after ${counted(rows.length, "row")}. Narrow it with WHERE, or page with OFFSET.`;
  replace(panel,
    cutOff && html("p", { class: "notice" }, notice),
    html("table", {},
      html("thead", {}, html("tr", {}, heads, html("th", { class: "filler" }))),
      html("tbody", {}, rows.map((row) => html("tr", {}, row.map(cell), html("td", { class: "filler" }))))),
    rows.length === 0 && html("p", { class: "empty" }, "No rows."));
  panel.scrollTo(0, 0);
}
