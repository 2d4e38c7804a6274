// Each table of vertices keeps one colour, in the sidebar, the schema and the graph.

const hues = 7; // as many as theme.css has
const given = new Map();

// hueOf returns the class that gives an element the colour of a table.
export function hueOf(table) {
  if (!table) {
    return "hue-none";
  }
  if (!given.has(table)) {
    given.set(table, given.size % hues);
  }
  return `hue-${given.get(table)}`;
}
