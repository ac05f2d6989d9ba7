/** The layers that every map shares: backdrop, fences and the true path. */
import { polygonsOf } from "./geo.js";
import { memo } from "./memo.js";
import { pixelsPerMetre, ribbonLayer } from "./ribbons.js";
import { knownPaths } from "./scene.js";
import { clamp, last } from "./series.js";

/** @import { LayerBuilder } from "./maps.js" */
/** @import { Look } from "./ribbons.js" */
/** @import { Paint } from "./theme.js" */
/** @import { Tiles } from "./tiles.js" */
/** @import { BackdropLayer, Fence, Journey, Position } from "./types.js" */

/** @type {Partial<Record<string, number>>} */
const FAINT = { trips: 0.3 };

/** @param {BackdropLayer[]} described @param {Paint} paint @param {number} zoom */
function backdropLayers(described, paint, zoom) {
  const classes = { SolidPolygonLayer: deck.SolidPolygonLayer };
  const converter = new deck.JSONConverter({ configuration: { classes } });
  return described.map((layer) => {
    const { id, data } = layer;
    const colour = paint(id, FAINT[id]);
    if (layer["@@type"] !== "PathLayer") return converter.convert({ ...layer, getFillColor: colour });
    const { getWidth, widthMinPixels, widthMaxPixels } = layer;
    const widthPx = clamp(getWidth * pixelsPerMetre(zoom, data[0]?.[0][1]), widthMinPixels, widthMaxPixels);
    return ribbonLayer(id, data, { widthPx, zoom, colour });
  });
}

/**
 * A filled area with a border.
 * @param {string} id @param {Position[][][]} polygons @param {number[]} fill @param {Look} border
 */
export const areaLayers = (id, polygons, fill, border) => [
  new deck.SolidPolygonLayer({ id, data: polygons, getPolygon: (rings) => rings, getFillColor: fill }),
  ribbonLayer(`${id}-border`, polygons.flat(), border),
];

/** @param {string} id @param {Fence[]} fences @param {Paint} paint @param {number} zoom @param {number} widthPx */
const fenceLayers = (id, fences, paint, zoom, widthPx) =>
  areaLayers(id, fences.flatMap(polygonsOf), paint("fence", 0.14), { widthPx, zoom, colour: paint("fence") });

/** @param {Fence[]} all @param {Fence | null | undefined} lifted @param {Paint} paint @param {number} zoom */
const restingFences = (all, lifted, paint, zoom) =>
  fenceLayers("fences", all.filter((fence) => fence !== lifted), paint, zoom, 1.5);

/** @param {Fence | undefined} fence @param {Paint} paint @param {number} zoom */
const focusedFence = (fence, paint, zoom) => fence && fenceLayers("focused", [fence], paint, zoom, 3);

/** @param {Journey} journey @param {Paint} paint @param {number} zoom */
const wholePath = (journey, paint, zoom) =>
  ribbonLayer("ahead", knownPaths(journey, last(journey.times)), { widthPx: 2, zoom, colour: paint("ink", 0.5) });

/** @param {Journey} journey @param {Paint} paint @param {number} zoom @param {number} time */
const pathSoFar = (journey, paint, zoom, time) =>
  ribbonLayer("travelled", knownPaths(journey, time), { widthPx: 2.6, zoom, colour: paint("ink") });

/**
 * @param {Tiles} tiles
 * @returns {LayerBuilder} Rebuilds only the layers whose inputs have changed.
 */
export function groundLayers(tiles) {
  const drawnMap = memo(backdropLayers);
  const [fences, focused] = [memo(restingFences), memo(focusedFence)];
  const [ahead, travelled] = [memo(wholePath), memo(pathSoFar)];
  return ({ scene, editor, backdrop, dark, paint, time, focus, zoom }) =>
    [
      tiles.layer(backdrop, dark),
      !tiles.cover(backdrop) && drawnMap(backdrop.layers, paint, zoom),
      fences(editor.fences, editor.preview && editor.selectedFence, paint, zoom),
      focused(editor.preview ?? editor.fences[focus], paint, zoom),
      ahead(scene.journey, paint, zoom),
      travelled(scene.journey, paint, zoom, time),
    ].flat();
}
