// The sidebar: the database's objects, the examples and the history.

import { byId, html, replace } from "./dom.js";
import { setText } from "./editor.js";
import { count, duration } from "./format.js";
import { hueOf } from "./hue.js";

function item(attributes, ...children) {
  return html("li", {}, html("button", attributes, children));
}

const name = (text) => html("span", { class: "name" }, text);
const hint = (text) => html("span", { class: "hint" }, text);

function objectItem(object, run) {
  const shape = { table: hueOf(object.kind === "table" && object.name), edges: "edges hue-none" }[object.kind];
  return item({ title: `${object.name} (${object.kind})`, click: () => run(object.query) },
    html("span", { class: `dot ${shape ?? "other hue-none"}` }), name(object.name),
    hint(object.rows === null ? object.kind : count(object.rows)));
}

// A script of the history is only put into the editor, since running it again may write again.
function historyItem({ sql, millis, failed }) {
  return item({ class: failed && "failed", title: sql.slice(0, 1000), click: () => setText(sql) },
    name(sql.slice(0, 200)), hint(failed ? "failed" : duration(millis)));
}

const orElse = (items, text) => (items.length > 0 ? items : html("li", { class: "hint" }, text));

// showSidebar fills the sidebar. run is called with the SQL of what is chosen.
export function showSidebar({ title, writable, objects, examples, history }, run) {
  document.title = `${title} · aplus`;
  byId("title").textContent = title;
  byId("mode").textContent = writable ? "writable" : "read-only";
  byId("mode").classList.toggle("warn", writable);
  replace(byId("objects"), orElse((objects ?? []).map((object) => objectItem(object, run)), "No tables yet"));
  replace(byId("examples"), (examples ?? []).map(({ title, sql }) => item({ click: () => run(sql) }, name(title))));
  byId("examples").parentElement.hidden = !examples;
  replace(byId("history"), orElse((history ?? []).map(historyItem), "Nothing has run yet"));
}
