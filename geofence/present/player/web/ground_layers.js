/**
 * The layers that every map shares: backdrop, fences and the true path.
 * @typedef {import("./theme.js").Paint} Paint
 */
import { polygonsOf } from "./geo.js";
import { memo } from "./memo.js";
import { pixelsPerMetre, ribbonLayer } from "./ribbons.js";
import { pathBetween } from "./scene.js";
import { clamp } from "./series.js";

const FAINT = { trips: 0.3 };

/** @param {Object[]} described By pydeck. @param {Paint} paint */
function backdropLayers(described, paint, zoom) {
  const classes = { SolidPolygonLayer: deck.SolidPolygonLayer };
  const converter = new deck.JSONConverter({ configuration: { classes } });
  return described.map((layer) => {
    const { id, data, getWidth, widthMinPixels, widthMaxPixels } = layer;
    const colour = paint(id, FAINT[id]);
    if (layer["@@type"] !== "PathLayer") return converter.convert({ ...layer, getFillColor: colour });
    const widthPx = clamp(getWidth * pixelsPerMetre(zoom, data[0]?.[0][1]), widthMinPixels, widthMaxPixels);
    return ribbonLayer(id, data, { widthPx, zoom, colour });
  });
}

/** A filled area with a border. @param {import("./scene.js").Position[][][]} polygons */
export const areaLayers = (id, polygons, fill, border) => [
  new deck.SolidPolygonLayer({ id, data: polygons, getPolygon: (rings) => rings, getFillColor: fill }),
  ribbonLayer(`${id}-border`, polygons.flat(), border),
];

/** @param {import("./scene.js").Fence[]} fences @param {Paint} paint */
const fenceLayers = (id, fences, paint, zoom, widthPx) =>
  areaLayers(id, fences.flatMap(polygonsOf), paint("fence", 0.14), { widthPx, zoom, colour: paint("fence") });

/**
 * @param {import("./tiles.js").Tiles} tiles
 * @returns {(state: Object) => Object[]} Rebuilds only the layers whose inputs have changed.
 */
export function groundLayers(tiles) {
  const drawnMap = memo(backdropLayers);
  const fences = memo((all, lifted, paint, zoom) =>
    fenceLayers("fences", all.filter((fence) => fence !== lifted), paint, zoom, 1.5),
  );
  const focused = memo((fence, paint, zoom) => fence && fenceLayers("focused", [fence], paint, zoom, 3));
  const ahead = memo(({ path }, paint, zoom) =>
    ribbonLayer("ahead", [path], { widthPx: 2, zoom, colour: paint("ink", 0.5) }),
  );
  const travelled = memo((journey, paint, zoom, time) =>
    ribbonLayer("travelled", [pathBetween(journey, 0, time)], { widthPx: 2.6, zoom, colour: paint("ink") }),
  );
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
