// A plan as a tree, and what it makes of each view.

import { call } from "./api.js";
import { bar, byId, html, replace } from "./dom.js";
import { count, duration } from "./format.js";
import { highlight } from "./highlight.js";

// guides returns the lines that lead to an operator. A level's line goes on while it has operators to come.
function guides(steps, at) {
  const goesOn = (level) => steps.slice(at + 1).find((step) => step.depth <= level)?.depth === level;
  return Array.from({ length: steps[at].depth }, (_, i) => {
    const classes = ["guide", goesOn(i + 1) ? "through" : "", i + 1 === steps[at].depth ? "branch" : ""];
    return html("span", { class: classes.join(" ") });
  });
}

function tree({ steps, analyzed }) {
  const longest = Math.max(...steps.map((step) => step.millis));
  const number = (text) => html("td", { class: "number" }, text);
  const heads = ["Estimated rows", ...(analyzed ? ["Actual rows", "Time", ""] : [])];
  const row = (step, i) => html("tr", {},
    html("td", {}, html("div", { class: "step" }, guides(steps, i),
      html("div", {}, html("strong", {}, step.operator), " ", html("code", {}, step.detail)))),
    number(step.estimated && count(step.estimated)),
    analyzed && [
      number(step.actual && count(step.actual)),
      number(step.millis > 0 ? duration(step.millis) : ""),
      html("td", {}, step.millis > 0 && bar(step.millis / longest)),
    ]);
  return html("table", {},
    html("thead", {}, html("tr", {}, html("th", {}, "Operator"), heads.map((h) => html("th", { class: "number" }, h)))),
    html("tbody", {}, steps.map(row)));
}

function viewCard({ name, used, reason, sql }) {
  return html("div", { class: "card" },
    html("header", {},
      html("strong", {}, name),
      html("span", { class: used ? "badge good" : "badge" }, used ? "used" : "not used"),
      html("span", { class: "hint" }, reason)),
    html("pre", {}, highlight(sql)));
}

export async function showPlan(sql) {
  const plan = await call("plan", { sql });
  const views = (plan.views ?? []).toSorted((a, b) => b.used - a.used);
  const remark = plan.analyzed
    ? "Rows flow upwards. An operator's time includes those below it."
    : "A write is not run for its plan, so there are only estimates.";
  replace(byId("plan"),
    tree(plan),
    html("p", { class: "hint" }, remark),
    html("div", { class: "heading" }, html("h2", {}, "Views")),
    views.length > 0 ? views.map(viewCard) : html("p", { class: "hint" }, "The database has no materialized view."));
}
