// Colouring SQL.

import { html } from "./dom.js";

const keywords = new Set(`acyclic advise all alter analyze and any as asc begin between by case cast cheapest columns
  commit create cross delete desc distinct drop edge else end except exists explain filter from graph graph_table group
  having in index indexed indexes inner insert intersect into is join key left like limit match materialized not null offset
  on or order outer over partition pragma primary property reconfigure recursive references returning rollback select set
  shortest sort table tables then trail trigger union unique update using values vertex view when where window with`
  .split(/\s+/));

const tokens = /(--.*|\/\*[^]*?(?:\*\/|$))|('[^']*'?)|(\d[\w.]*)|"[^"]*"?|[\p{L}_][\p{L}\d_$]*|\s+|[^]/gu;

function classOf([text, comment, string, number]) {
  if (comment) return "sql-comment";
  if (string) return "sql-string";
  if (number) return "sql-number";
  return keywords.has(text.toLowerCase()) ? "sql-keyword" : "";
}

// inLines returns a statement of one line with each clause on a line of its own.
export function inLines(sql) {
  const starts = { SELECT: "\n", FROM: "\n", JOIN: "\n  ", WHERE: "\n", PARTITION: "\n", SORT: "\n" };
  return sql.replace(tokens, (text) => (Object.hasOwn(starts, text) ? starts[text] + text : text));
}

// highlight returns the nodes of a text, with the token at errorOffset marked unless that is null.
export function highlight(sql, errorOffset = null) {
  const nodes = new DocumentFragment();
  for (const token of sql.matchAll(tokens)) {
    const [text] = token;
    const kind = classOf(token);
    if (errorOffset !== null && token.index <= errorOffset && errorOffset < token.index + text.length) {
      nodes.append(html("mark", {}, text));
    } else {
      nodes.append(kind ? html("span", { class: kind }, text) : text);
    }
  }
  if (errorOffset !== null && errorOffset >= sql.length) {
    nodes.append(html("mark", {}, "\u00a0"));
  }
  return nodes;
}
