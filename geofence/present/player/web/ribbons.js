/**
 * Many lines as one mesh of triangles. A PathLayer draws each segment apart, and with no graphics
 * card a street map then takes a second a frame.
 */

/** @import { Position } from "./types.js" */

/** @typedef {{widthPx: number, zoom: number, colour: number[]}} Look */

const WORLD_PX = 512;
const EQUATOR_M = 40_075_017;
const LONGEST_MITRE = 2;

/** A mesh is made for one zoom, so near ones share it. @param {number} zoom */
export const roundZoom = (zoom) => Math.round(3 * zoom) / 3;

/** @param {number} zoom @param {number} lat */
export const pixelsPerMetre = (zoom, lat) =>
  (WORLD_PX * 2 ** zoom) / (EQUATOR_M * Math.cos((lat * Math.PI) / 180));

/**
 * The way from one position to another on the screen, one long or else nothing.
 * @param {Position} from @param {Position} to @param {number} squash
 */
function heading(from, to, squash) {
  const [east, north] = [to[0] - from[0], (to[1] - from[1]) / squash];
  const length = Math.hypot(east, north) || 1;
  return [east / length, north / length];
}

/**
 * The two edges of a line at one of its points.
 * @param {Position[]} path @param {number} index @param {number} halfDegrees
 */
function edges(path, index, halfDegrees) {
  const at = path[index];
  const squash = Math.cos((at[1] * Math.PI) / 180);
  const [a, b] = [heading(path[index - 1] ?? at, at, squash), heading(at, path[index + 1] ?? at, squash)];
  const [east, north] = [a[0] + b[0], a[1] + b[1]];
  const length = Math.hypot(east, north) || 1;
  const mitre = index && index < path.length - 1 ? Math.min(2 / length, LONGEST_MITRE) : 1;
  const [dx, dy] = [-north, east * squash].map((part) => (part * halfDegrees * mitre) / length);
  return [at[0] + dx, at[1] + dy, at[0] - dx, at[1] - dy];
}

/** @param {string} id @param {Position[][]} paths @param {Look} look */
export function ribbonLayer(id, paths, { widthPx, zoom, colour }) {
  const halfDegrees = (180 * widthPx) / (WORLD_PX * 2 ** zoom);
  /** @type {number[][]} */
  const [corners, triangles] = [[], []];
  for (const path of paths) {
    path.forEach((_, index) => {
      const n = corners.length / 2;
      corners.push(...edges(path, index, halfDegrees));
      if (index) triangles.push(n - 2, n - 1, n, n - 1, n + 1, n);
    });
  }
  if (!triangles.length) return null;
  const attributes = {
    getPolygon: { value: Float64Array.from(corners), size: 2 },
    indices: { value: Uint32Array.from(triangles), size: 1 },
  };
  return new deck.SolidPolygonLayer({
    id,
    data: { length: 1, startIndices: [0, corners.length / 2], attributes },
    _normalize: false,
    positionFormat: "XY",
    getFillColor: colour,
  });
}
