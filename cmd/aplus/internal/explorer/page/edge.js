// The geometry of an arrow between two vertices.

import { arrowhead } from "./viewport.js";

// towards returns the point at a distance from one point, on the way to another.
function towards(from, to, distance) {
  const share = distance / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

function loop(at, rank, radius) {
  const reach = radius * (4.2 + 1.6 * rank);
  const out = { x: at.x - reach * 0.7, y: at.y - reach };
  const back = { x: at.x + reach * 0.7, y: at.y - reach };
  const tip = towards(at, back, radius);
  return {
    line: `M${at.x},${at.y} C${out.x},${out.y} ${back.x},${back.y} ${tip.x},${tip.y}`,
    head: arrowhead(back, tip, radius),
    middle: { x: at.x, y: at.y - reach * 0.8 },
  };
}

// route returns the paths of an arrow's line and head, and its middle. The arrow bends to its right by bend steps,
// so that those between the same two vertices stay apart. Its head is as long as the radius of a vertex.
export function route(from, to, bend, radius) {
  if (from === to) {
    return loop(from, Math.floor(bend), radius);
  }
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const sideways = (3.6 * radius * bend) / (Math.hypot(dx, dy) || 1);
  const aside = (share) => ({ x: from.x + dx / 2 - dy * sideways * share, y: from.y + dy / 2 + dx * sideways * share });
  const control = aside(1);
  const end = towards(to, control, 1.8 * radius);
  return {
    line: `M${from.x},${from.y} Q${control.x},${control.y} ${end.x},${end.y}`,
    head: arrowhead(control, towards(to, control, radius), radius),
    middle: aside(0.5),
  };
}
