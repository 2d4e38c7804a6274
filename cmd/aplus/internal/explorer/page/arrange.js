// Fitting a layout to a screen, which is wider than high, and captions to the room between vertices.

const mean = (points, of) => points.reduce((sum, point) => sum + of(point), 0) / points.length;

// boundsOf returns the rectangle around some points.
export function boundsOf(points) {
  const [xs, ys] = [points.map((p) => p.x), points.map((p) => p.y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}

// widthwise turns some points so that they spread most from left to right.
export function widthwise(points) {
  const [cx, cy] = [mean(points, (p) => p.x), mean(points, (p) => p.y)];
  const covariance = mean(points, (p) => (p.x - cx) * (p.y - cy));
  const angle = Math.atan2(2 * covariance, mean(points, (p) => (p.x - cx) ** 2 - (p.y - cy) ** 2)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}

// stretchFor returns how much to widen some points for a panel with a ratio of width to height.
export function stretchFor(points, ratio) {
  const most = 2;
  const { width, height } = boundsOf(points);
  return Math.min(Math.max((ratio * height) / (width || 1), 1), most);
}

// A caption takes about so many pixels for each character, and for its line.
const characterWidth = 6.8;
const captionHeight = 14;

// placeCaptions decides for each vertex whether its caption goes above or below it, or has no room at this scale.
// A caption prefers the side that its vertex's edges leave free, and the first vertices choose first.
// It returns the distance from each vertex down to the middle of its caption on the screen, or null.
export function placeCaptions(vertices, scale, radius) {
  const area = (vertex, down, halfWidth, halfHeight) =>
    ({ x: vertex.x * scale, y: vertex.y * scale + down, halfWidth, halfHeight });
  const meets = (a, b) =>
    Math.abs(a.x - b.x) < a.halfWidth + b.halfWidth && Math.abs(a.y - b.y) < a.halfHeight + b.halfHeight;
  const taken = vertices.map((vertex) => area(vertex, 0, radius, radius));
  return vertices.map((vertex) => {
    const below = radius + captionHeight / 2 + 2;
    const lean = (others) =>
      others.reduce((sum, other) => sum + Math.sin(Math.atan2(other.y - vertex.y, other.x - vertex.x)), 0);
    const pull = 3 * lean(vertex.sources) + lean(vertex.targets); // an arrowhead matters more than a line
    for (const down of pull > 0 ? [-below, below] : [below, -below]) {
      const wanted = area(vertex, down, (characterWidth * vertex.caption.length) / 2 + 2, captionHeight / 2);
      if (!taken.some((other) => meets(wanted, other))) {
        taken.push(wanted);
        return down;
      }
    }
    return null;
  });
}
