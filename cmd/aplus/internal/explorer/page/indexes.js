// The indexes with their sizes.

import { bar, byId, html, replace } from "./dom.js";
import { count, size } from "./format.js";

export function showIndexes(indexes) {
  const largest = Math.max(...indexes.map((index) => index.bytes));
  const total = indexes.reduce((sum, index) => sum + index.bytes, 0);
  const heads = [
    ["Name", "Kind", "Table"].map((text) => html("th", {}, text)),
    ["Entries", "Size", ""].map((text) => html("th", { class: "number" }, text)),
  ];
  const row = ({ name, kind, table, entries, bytes }) => html("tr", {},
    html("td", {}, name), html("td", {}, html("span", { class: "badge" }, kind)), html("td", {}, table),
    html("td", { class: "number" }, count(entries)), html("td", { class: "number" }, size(bytes)),
    html("td", {}, bar(bytes / largest)));
  byId("index-total").textContent = indexes.length > 0 ? `${size(total)} in all` : "none yet";
  replace(byId("index-list"), indexes.length > 0 &&
    html("table", {}, html("thead", {}, html("tr", {}, heads)), html("tbody", {}, indexes.map(row))));
}
