// Work that the user waits for: the status line, the cancel button and the error beside them.

import { cancel } from "./api.js";
import { byId } from "./dom.js";
import * as editor from "./editor.js";

let tasks = 0;
let summary = "";
let errorOffset = null;

// setSummary sets what the status line says when nothing is running.
export function setSummary(text) {
  summary = text;
  byId("status").textContent = text;
}

export function clearError() {
  byId("error").hidden = true;
  errorOffset = null;
  editor.markError(null);
}

function showError(error, sql) {
  const { place, message } = error;
  byId("error").textContent = place ? `Line ${place.line}, column ${place.column}: ${message}` : message;
  byId("error").hidden = false;
  setSummary("");
  // The place is one in the text that was sent, which may have been edited since.
  errorOffset = place && sql === editor.text() ? place.offset : null;
  editor.markError(errorOffset);
}

function changeTasks(by) {
  tasks += by;
  byId("cancel").disabled = tasks === 0;
  document.body.setAttribute("aria-busy", tasks > 0);
}

// task runs some work under a label, and reports whether it has succeeded. sql is what its errors point into.
export async function task(label, work, sql = null) {
  const began = performance.now();
  const ticker = setInterval(() => {
    byId("status").textContent = `${label}… ${((performance.now() - began) / 1000).toFixed(1)} s`;
  }, 100);
  changeTasks(1);
  try {
    await work();
    return true;
  } catch (error) {
    if (error.name === "AbortError") {
      summary = "Cancelled";
    } else {
      showError(error, sql);
    }
    return false;
  } finally {
    clearInterval(ticker);
    setSummary(summary);
    changeTasks(-1);
  }
}

byId("cancel").addEventListener("click", cancel);
document.addEventListener("keydown", (event) => event.key === "Escape" && cancel());
byId("error").addEventListener("click", () => errorOffset !== null && editor.goTo(errorOffset));
byId("sql").addEventListener("input", clearError);
