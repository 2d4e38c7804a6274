// The SQL editor.

import { byId, replace } from "./dom.js";
import { highlight } from "./highlight.js";

const input = byId("sql");
const coloured = byId("highlight");

export const text = () => input.value;

// markError paints the text anew, with a mark at an offset unless that is null.
export function markError(offset) {
  // A textarea shows an empty last line, and a pre does not unless something follows.
  replace(coloured, highlight(input.value, offset), "\n ");
  const mark = coloured.querySelector("mark");
  if (mark) {
    input.scrollTop = mark.offsetTop - input.clientHeight / 2;
  }
  coloured.scrollTop = input.scrollTop;
}

// setText replaces the text as typing would, so that undo brings the old one back.
export function setText(sql) {
  input.focus();
  input.select();
  if (!document.execCommand("insertText", false, sql)) {
    input.value = sql;
    input.dispatchEvent(new Event("input"));
  }
  input.scrollTop = 0;
}

export function goTo(offset) {
  input.focus();
  input.setSelectionRange(offset, offset);
}

input.addEventListener("scroll", () => {
  coloured.scrollTop = input.scrollTop;
});
