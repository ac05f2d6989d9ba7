/**
 * The layers that every map shares: backdrop, fences and the true path.
 * @typedef {import("./theme.js").Paint} Paint
 */
import { polygonsOf } from "./geo.js";
import { memo } from "./memo.js";

export const LINE = { getPath: (path) => path, widthUnits: "pixels" };
const ROUND = { capRounded: true, jointRounded: true };
const FAINT = { trips: 0.3 };

/** @param {Object[]} described By pydeck. @param {Paint} paint */
function backdropLayers(described, paint) {
  const { JSONConverter, PathLayer, SolidPolygonLayer } = deck;
  const converter = new JSONConverter({ configuration: { classes: { PathLayer, SolidPolygonLayer } } });
  const layers = described.map((layer) => {
    const colour = paint(layer.id, FAINT[layer.id]);
    return { ...layer, getColor: colour, getFillColor: colour };
  });
  return converter.convert({ layers }).layers;
}

/** @param {string} id @param {import("./scene.js").Fence[]} fences @param {Paint} paint */
const fenceLayer = (id, fences, paint, emphasis) =>
  new deck.PolygonLayer({
    id,
    data: fences.flatMap(polygonsOf),
    getPolygon: (rings) => rings,
    getFillColor: paint("fence", 0.14),
    getLineColor: paint("fence"),
    getLineWidth: emphasis ? 3 : 1.5,
    lineWidthUnits: "pixels",
    lineJointRounded: true,
  });

/**
 * @param {import("./tiles.js").Tiles} tiles
 * @returns {(state: Object) => Object[]} Rebuilds only the layers whose inputs have changed.
 */
export function groundLayers(tiles) {
  const drawnMap = memo(backdropLayers);
  const fences = memo((all, lifted, paint) =>
    fenceLayer("fences", all.filter((fence) => fence !== lifted), paint),
  );
  const focused = memo((fence, paint) => fence && fenceLayer("focused", [fence], paint, true));
  const journeys = memo((journey) => [journey]);
  const ahead = memo(
    ({ path }, paint) =>
      new deck.PathLayer({ id: "ahead", data: [path], ...LINE, getWidth: 2, getColor: paint("ink", 0.28) }),
  );
  const travelled = memo(
    (journey, paint, time) =>
      new deck.TripsLayer({
        id: "travelled",
        data: journeys(journey),
        ...LINE,
        ...ROUND,
        getPath: ({ path }) => path,
        getTimestamps: ({ times }) => times,
        getWidth: 2.5,
        getColor: paint("ink", 0.9),
        currentTime: time,
        trailLength: time + 1,
        fadeTrail: false,
      }),
  );
  return ({ scene, editor, backdrop, dark, paint, time, focus }) => [
    tiles.layer(backdrop, dark),
    ...(tiles.cover(backdrop) ? [] : drawnMap(backdrop.layers, paint)),
    fences(editor.fences, editor.preview && editor.selectedFence, paint),
    focused(editor.preview ?? editor.fences[focus], paint),
    ahead(scene.journey, paint),
    travelled(scene.journey, paint, time),
  ];
}
