// The advisor's proposals, and what applying one has done.

import { call } from "./api.js";
import { byId, html, replace } from "./dom.js";
import { duration, rounded, size } from "./format.js";
import { highlight, inLines } from "./highlight.js";
import { clearError, task } from "./task.js";

const time = ({ millis, cutOff }) => (cutOff ? "over " : "") + duration(millis);

function effectLine({ sql, before, after }) {
  const ratio = before.millis / after.millis;
  const verdict = ratio >= 1 ? `${rounded(ratio)}× faster` : `${rounded(1 / ratio)}× slower`;
  return html("div", { class: "effect" },
    html("strong", {}, `${time(before)} before → ${time(after)} after`),
    html("span", { class: ratio >= 1 ? "badge good" : "badge warn" }, verdict),
    html("code", { title: sql }, sql));
}

function proposalCard({ ddl, name, kind, gain, speedup, bytes }, sql, { writable, applied }) {
  const button = html("button", { class: "primary apply", disabled: !writable && "", click: apply }, "Apply");
  const card = html("div", { class: "card" },
    html("header", {},
      html("strong", {}, name), html("span", { class: "badge" }, kind),
      html("span", { class: "hint" }, `${speedup}× faster · saves ${duration(gain)} · takes ${size(bytes)}`), button),
    html("pre", {}, highlight(inLines(ddl))));

  async function apply() {
    clearError();
    button.disabled = true;
    button.disabled = await task("Applying and timing", async () => {
      const effects = (await call("apply", { ddl, sql })) ?? [];
      button.textContent = "Applied";
      card.append(...effects.map(effectLine));
      if (effects.length === 0) {
        card.append(html("div", { class: "effect hint" }, "None of the latest queries has a new plan."));
      }
    });
    await applied();
  }
  return card;
}

// advise shows the advice on the last query of a script, or on all that has run if that is "".
// page.writable says whether it can be applied, and page.applied is called once some may have been.
export function advise(sql, page) {
  clearError();
  return task("Trying indexes", async () => {
    const proposals = (await call("advise", { sql })) ?? [];
    const hint = (text) => html("p", { class: "hint" }, text);
    replace(byId("advice"),
      proposals.map((proposal) => proposalCard(proposal, sql, page)),
      proposals.length === 0 && hint("No index would save enough time to pay for itself."),
      proposals.length > 1 && hint("The figures of each proposal suppose those above it."),
      proposals.length > 0 && !page.writable && hint("To apply a proposal, start aplus ui with --write."));
  }, sql);
}
