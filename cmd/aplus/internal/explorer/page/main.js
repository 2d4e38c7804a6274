// The page as a whole: running the editor's SQL, and keeping the panels current.

import { advise } from "./advice.js";
import { call } from "./api.js";
import { byId, showEmpty } from "./dom.js";
import * as editor from "./editor.js";
import { count, counted, duration } from "./format.js";
import { showGraph } from "./graph.js";
import { showIndexes } from "./indexes.js";
import { showPlan } from "./plan.js";
import { showSchema } from "./schema.js";
import { showSidebar } from "./sidebar.js";
import { showTable } from "./table.js";
import { selectedTab, selectTab, setCount, whenSeen } from "./tabs.js";
import { clearError, setSummary, task } from "./task.js";

let writable = false;
let lastRun = null; // the SQL whose result shows

// refresh shows the database as it is now.
function refresh() {
  return task("Reading the schema", async () => {
    const overview = await call("overview");
    writable = overview.writable;
    showSidebar(overview, runText);
    showIndexes(overview.indexes ?? []);
    await whenSeen("schema", () => task("Drawing", () => showSchema(runText)));
  });
}

function renewPlan(sql) {
  showEmpty(byId("plan"), "");
  return whenSeen("plan", () => task("Running for the plan", async () => {
    try {
      await showPlan(sql);
    } catch (error) {
      if (error.name === "AbortError") {
        throw error;
      }
      showEmpty(byId("plan"), `No plan: ${error.message}.`);
    }
  }));
}

function summaryOf({ columns, rows, cutOff, changes, millis }) {
  const what = columns.length > 0 ? counted(rows.length, "row") : `${counted(changes, "row")} changed`;
  return `${cutOff ? "The first " : ""}${what} in ${duration(millis)}`;
}

async function showResult(sql, result) {
  const { rows, columns, cutOff, graph } = result;
  lastRun = sql;
  setSummary(summaryOf(result));
  showTable(result);
  setCount("table", columns.length > 0 ? count(rows.length) + (cutOff ? "+" : "") : null);
  setCount("graph", graph ? count(graph.vertices.length) + (graph.cutOff || cutOff ? "+" : "") : null);
  const stays = ["table", "plan"].includes(selectedTab()) || (selectedTab() === "graph" && graph);
  if (!stays) {
    await selectTab("table");
  }
  await whenSeen("graph", () => task("Drawing", () => showGraph(result)));
  await renewPlan(sql);
}

async function run() {
  const sql = editor.text();
  if (byId("run").disabled || sql.trim() === "") {
    return;
  }
  clearError();
  byId("run").disabled = true;
  await task("Running", async () => showResult(sql, await call("query", { sql })), sql);
  byId("run").disabled = false;
  await refresh(); // also after an error, since the statements before it have run
}

function runText(sql) {
  editor.setText(sql);
  return run();
}

async function applied() {
  await refresh();
  if (lastRun !== null) {
    await renewPlan(lastRun);
  }
}

byId("run").addEventListener("click", run);
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    run();
  }
});
// An empty text would ask about all that has run.
byId("advise-query").addEventListener("click", () => advise(editor.text() || " ", { writable, applied }));
byId("advise-all").addEventListener("click", () => advise("", { writable, applied }));

for (const panel of ["table", "graph", "plan"]) {
  showEmpty(byId(panel), "Run a query with Ctrl+Enter, or choose a table at the left.");
}
editor.markError(null); // the browser may have restored the text
selectTab("schema");
refresh();
