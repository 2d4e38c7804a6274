// A result as a graph, which grows as its vertices are expanded.

import { call } from "./api.js";
import { boundsOf, placeCaptions, stretchFor, widthwise } from "./arrange.js";
import { byId, html, pressed, replace, showEmpty, svg } from "./dom.js";
import { route } from "./edge.js";
import { counted } from "./format.js";
import { hueOf } from "./hue.js";
import { inspector, inspectorWidth } from "./inspector.js";
import { task } from "./task.js";
import { drag, Viewport } from "./viewport.js";

// The most that the server lays out.
const maxVertices = 500;
const maxEdges = 5000;
// A dot shrinks with the drawing, but only within these radii on the screen. Captions keep their size.
const leastRadius = 4.5;
const mostRadius = 10;

class Graph {
  vertices = new Map(); // by ID
  edges = new Map(); // by relation and ends
  selected = null;
  stretch = 1; // how much wider the drawing is than its layout
  legend = html("div", { class: "legend" });
  notice = html("p", { class: "notice", hidden: "" });
  details = html("div");
  edgeLayer = svg("g");
  vertexLayer = svg("g");

  constructor(panel) {
    this.viewport = new Viewport(panel, "The graph", {
      onBackground: () => this.select(null),
      onZoom: () => this.draw(),
      bounds: () => boundsOf([...this.vertices.values()]),
      covered: () => (this.selected ? inspectorWidth : 0),
    });
    this.viewport.scene.append(this.edgeLayer, this.vertexLayer);
    panel.append(this.legend, this.notice, this.details);
  }

  say(text) {
    this.notice.textContent = text;
    this.notice.hidden = text === "";
  }

  // add lays the graph out with what a sketch brings, and returns how many edges were new.
  async add(sketch) {
    const key = (edge) => `${edge.relation} ${edge.from} ${edge.to}`;
    const newVertices = (sketch.vertices ?? []).filter((vertex) => !this.vertices.has(vertex.id));
    const newEdges = (sketch.edges ?? []).filter((edge) => !this.edges.has(key(edge)));
    if (newEdges.length === 0) {
      return 0;
    }
    const all = [...this.vertices.values(), ...newVertices];
    const numbers = new Map(all.map((vertex, i) => [vertex.id, i]));
    const positions = await call("layout", {
      vertices: all.map(({ x, y }) => (x === undefined ? null : { x: x / this.stretch, y })),
      edges: [...this.edges.values(), ...newEdges].map((edge) => [numbers.get(edge.from), numbers.get(edge.to)]),
    });
    const placed = widthwise(positions);
    const { width, height } = this.viewport.room();
    this.stretch = stretchFor(placed, width / height);
    all.forEach((vertex, i) => Object.assign(vertex, { x: placed[i].x * this.stretch, y: placed[i].y }));
    newVertices.filter((vertex) => !this.vertices.has(vertex.id)).forEach((vertex) => this.addVertex(vertex));
    newEdges.filter((edge) => !this.edges.has(key(edge))).forEach((edge) => this.addEdge(key(edge), edge));
    this.bendParallelEdges();
    this.showLegend();
    this.details.classList.remove("aside");
    this.viewport.fit();
    this.draw();
    return newEdges.length;
  }

  addVertex(vertex) {
    const move = (dx, dy) => {
      vertex.x += dx / this.viewport.scale;
      vertex.y += dy / this.viewport.scale;
      this.draw();
    };
    const inspect = () => this.inspectVertex(vertex);
    vertex.sources = [];
    vertex.targets = [];
    vertex.element = svg("g", {
      class: `vertex ${hueOf(vertex.table)}`, tabindex: 0, role: "button",
      pointerdown: (event) => drag(event, move, inspect), keydown: pressed(inspect), dblclick: () => this.expand(vertex),
    }, svg("circle"), svg("text", {}, vertex.caption));
    this.vertices.set(vertex.id, vertex);
    this.vertexLayer.append(vertex.element);
  }

  addEdge(key, edge) {
    edge.element = svg("g", {
      class: "edge", pointerdown: (event) => this.viewport.startPan(event, () => this.inspectEdge(edge)),
    }, ["reach", "line", "head"].map((part) => svg("path", { class: part })), svg("text", {}, edge.label));
    const [from, to] = [this.vertices.get(edge.from), this.vertices.get(edge.to)];
    from.targets.push(to);
    to.sources.push(from);
    this.edges.set(key, edge);
    this.edgeLayer.append(edge.element);
  }

  bendParallelEdges() {
    const byEnds = Map.groupBy(this.edges.values(), (edge) => `${edge.from} ${edge.to}`);
    for (const parallel of byEnds.values()) {
      const opposed = byEnds.has(`${parallel[0].to} ${parallel[0].from}`);
      parallel.forEach((edge, i) => {
        edge.bend = i + (opposed ? 0.5 : 0);
      });
    }
  }

  draw() {
    const { scale } = this.viewport;
    const radius = Math.min(Math.max(12 * scale, leastRadius), mostRadius);
    const unscaled = ({ x, y }) => `translate(${x} ${y}) scale(${1 / scale})`;
    const degree = (vertex) => vertex.sources.length + vertex.targets.length;
    const hubsFirst = [...this.vertices.values()].sort((a, b) => degree(b) - degree(a));
    placeCaptions(hubsFirst, scale, radius).forEach((down, i) => {
      const { element } = hubsFirst[i];
      const [dot, caption] = element.children;
      element.setAttribute("transform", unscaled(hubsFirst[i]));
      element.classList.toggle("crowded", down === null);
      dot.setAttribute("r", radius);
      caption.setAttribute("y", down ?? radius + 9);
    });
    for (const edge of this.edges.values()) {
      const [from, to] = [this.vertices.get(edge.from), this.vertices.get(edge.to)];
      const { line, head, middle } = route(from, to, edge.bend, radius / scale);
      const [reachPath, linePath, headPath, label] = edge.element.children;
      reachPath.setAttribute("d", line);
      linePath.setAttribute("d", line);
      headPath.setAttribute("d", head);
      label.setAttribute("transform", unscaled(middle));
    }
  }

  showLegend() {
    const tables = new Set([...this.vertices.values()].map((vertex) => vertex.table).filter(Boolean));
    const sizes = `${counted(this.vertices.size, "vertex", "vertices")}, ${counted(this.edges.size, "arrow")}`;
    replace(this.legend,
      [...tables].map((table) => [html("span", { class: `dot ${hueOf(table)}` }), html("span", { class: "name" }, table)]),
      html("span", { class: "hint" }, sizes));
  }

  // select marks a vertex with its edges, or one edge, or nothing.
  select(chosen) {
    this.selected = chosen;
    for (const vertex of this.vertices.values()) {
      vertex.element.classList.toggle("selected", vertex === chosen);
    }
    for (const edge of this.edges.values()) {
      edge.element.classList.toggle("near", edge === chosen || edge.from === chosen?.id || edge.to === chosen?.id);
    }
    if (chosen === null) {
      replace(this.details);
    }
  }

  inspect(chosen, heading, request) {
    this.select(chosen);
    // The box must not cover what was clicked, least of all before the second click of a double click.
    const free = this.viewport.element.getBoundingClientRect().right - inspectorWidth;
    this.details.classList.toggle("aside", chosen.element.getBoundingClientRect().left > free - 60);
    return task("Reading", async () => {
      const rows = await request();
      if (this.selected === chosen) {
        replace(this.details, inspector({ ...heading, close: () => this.select(null) }, rows));
      }
    });
  }

  inspectVertex(vertex) {
    const action = { label: "Expand neighbours", run: () => this.expand(vertex) };
    const heading = { title: vertex.caption, subtitle: vertex.table, hue: hueOf(vertex.table), action };
    return this.inspect(vertex, heading, () => call("vertex", { id: vertex.id }));
  }

  inspectEdge(edge) {
    const { from, to, relation } = edge;
    const subtitle = `${this.vertices.get(from).caption} → ${this.vertices.get(to).caption}`;
    const heading = { title: edge.label || "Edge", subtitle, hue: hueOf("") };
    return this.inspect(edge, heading, () => call("edge", { from, to, relation }));
  }

  expand(vertex) {
    return task("Expanding", async () => {
      const sketch = await call("neighbours", { id: vertex.id });
      const fresh = (sketch.vertices ?? []).filter(({ id }) => !this.vertices.has(id));
      if (this.vertices.size + fresh.length > maxVertices || this.edges.size + sketch.edges?.length > maxEdges) {
        this.say(`The drawing is full: it holds at most ${maxVertices} vertices. Run a narrower query to go on.`);
        return;
      }
      const added = await this.add(sketch);
      this.select(this.selected);
      if (sketch.cutOff) {
        this.say(`${vertex.caption} has more neighbours than are shown. A query can find them all.`);
      } else {
        this.say(added > 0 ? "" : `${vertex.caption} has no further neighbours.`);
      }
    });
  }
}

export async function showGraph({ graph: sketch, cutOff }) {
  if (!sketch) {
    showEmpty(byId("graph"), "These rows hold no edges. To see a graph, select both ends of an edge table, " +
      "a row's key with a foreign key, or vertices(p) of a path.");
    return;
  }
  const graph = new Graph(byId("graph"));
  await graph.add(structuredClone(sketch));
  if (sketch.cutOff || cutOff) {
    graph.say("The graph is cut off: it shows only the first rows of the result.");
  }
}
