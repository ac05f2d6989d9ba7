/**
 * Geometry for drawing and pointing. Nothing here decides anything.
 * @typedef {import("./scene.js").Position} Position
 * @typedef {import("./scene.js").Fence} Fence
 */

const RADIAN = Math.PI / 180;
const EQUATOR_M = 6378137;
const ECCENTRICITY_2 = 0.00669438;
const CORNERS = 64;

/** The metres in a degree of longitude and of latitude, on WGS 84. @param {number} lat */
function degreeM(lat) {
  const w = 1 - ECCENTRICITY_2 * Math.sin(lat * RADIAN) ** 2;
  const across = (RADIAN * EQUATOR_M) / Math.sqrt(w);
  return [across * Math.cos(lat * RADIAN), (across * (1 - ECCENTRICITY_2)) / w];
}

/** @param {Position} from @returns {Position} */
export function shifted([lon, lat], eastM, northM) {
  const reached = Math.max(-89, Math.min(89, lat + northM / degreeM(lat)[1]));
  return [lon + eastM / degreeM(reached)[0], reached];
}

/** @param {Position} a @param {Position} b */
export function distanceM(a, b) {
  const [east, north] = degreeM((a[1] + b[1]) / 2);
  return Math.hypot((b[0] - a[0]) * east, (b[1] - a[1]) * north);
}

/** A closed ring. @param {Position} centre @returns {Position[]} */
export const ellipse = (centre, eastM, northM) =>
  Array.from({ length: CORNERS + 1 }, (_, corner) => {
    const angle = (2 * Math.PI * (corner % CORNERS)) / CORNERS;
    return shifted(centre, eastM * Math.cos(angle), northM * Math.sin(angle));
  });

/** @param {Fence} fence */
export const isCircle = (fence) => fence.geometry.type === "Point";

const outlines = new WeakMap();

/** Polygons, each a list of rings. @param {Fence} fence @returns {Position[][][]} */
export function polygonsOf(fence) {
  const { type, coordinates } = fence.geometry;
  if (!isCircle(fence)) return type === "Polygon" ? [coordinates] : coordinates;
  const radius = fence.properties.radius_m;
  if (!outlines.has(fence)) outlines.set(fence, [[ellipse(coordinates, radius, radius)]]);
  return outlines.get(fence);
}

/** @param {Position[]} points @returns {[Position, Position]} South-west and north-east. */
export function boundsOf(points) {
  const extreme = (pick) => points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]);
  return [extreme(Math.min), extreme(Math.max)];
}

const boxes = new WeakMap();

/** @param {Fence} fence */
export function boxOf(fence) {
  if (!boxes.has(fence)) boxes.set(fence, boundsOf(polygonsOf(fence).flat(2)));
  return boxes.get(fence);
}

/** @param {Fence} fence @param {Position} point */
export function contains(fence, [x, y]) {
  let inside = false;
  for (const ring of polygonsOf(fence).flat()) {
    ring.slice(1).forEach(([x1, y1], index) => {
      const [x0, y0] = ring[index];
      if (y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0)) inside = !inside;
    });
  }
  return inside;
}

/** @param {Fence} fence @param {(point: Position) => Position} move @returns {Fence} */
export function transformed(fence, move) {
  const walk = (part) => (typeof part[0] === "number" ? move(part) : part.map(walk));
  return { ...fence, geometry: { ...fence.geometry, coordinates: walk(fence.geometry.coordinates) } };
}

/** The same fence on the copy of the world around `lon`, whole across the date line. */
export function near(fence, lon) {
  let around = lon;
  return transformed(fence, ([x, y]) => [(around = x - 360 * Math.round((x - around) / 360)), y]);
}
