// The tabs. A panel is filled when it is first seen after a change, since plans and layouts take time.

import { byId } from "./dom.js";

const names = ["table", "graph", "plan", "schema", "indexes"];
const pending = new Map();
let selected = null;

export const selectedTab = () => selected;

// whenSeen has a panel filled now if it shows, and otherwise when it next does.
// If fill gives false it has failed, and is tried again the next time.
export async function whenSeen(name, fill) {
  pending.set(name, fill);
  if (name === selected) {
    await selectTab(name);
  }
}

export async function selectTab(name) {
  selected = name;
  for (const other of names) {
    byId(other).hidden = other !== name;
    byId(`tab-${other}`).setAttribute("aria-selected", other === name);
  }
  const fill = pending.get(name);
  pending.delete(name);
  const filled = await fill?.();
  if (filled === false && !pending.has(name)) {
    pending.set(name, fill);
  }
}

// setCount shows a number beside a tab's name, or none if it is null.
export function setCount(name, text) {
  const { dataset } = byId(`tab-${name}`);
  if (text === null) {
    delete dataset.count;
  } else {
    dataset.count = text;
  }
}

for (const name of names) {
  byId(`tab-${name}`).addEventListener("click", () => selectTab(name));
}
