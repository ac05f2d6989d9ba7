/** The linked maps: one deck.gl canvas with a view for each method, and a pane over each view. */
import { DayClock } from "./day_clock.js";
import { html } from "./dom.js";
import { groundLayers } from "./ground_layers.js";
import { button } from "./icons.js";
import { memo } from "./memo.js";
import { methodLayers } from "./method_layers.js";
import { Pane } from "./pane.js";
import { roundZoom } from "./ribbons.js";
import { isPresent } from "./series.js";
import { Tiles } from "./tiles.js";

/** @import { Player, State } from "./player.js" */

/** @typedef {(state: State & {zoom: number}) => (deck.Layer | false | null | undefined)[]} LayerBuilder */

const NO_WEBGL =
  "The maps need WebGL 2, which this browser has not made available. Turn on graphics " +
  "acceleration in its settings, or try another browser. The curves and scores still work.";

export class Maps {
  /** @type {?deck.Deck} */
  #deck = null;
  /** @type {object[]} */
  #drawn = [];

  /** @param {Player} player @param {number} count */
  constructor(player, count) {
    this.player = player;
    this.panes = Array.from({ length: count }, (_, side) => new Pane(player, side));
    this.tiles = new Tiles(player.invalidate);
    this.builders = [groundLayers(this.tiles), ...this.panes.map((_, n) => methodLayers(n))];
    this.canvas = html("canvas");
    this.dayClock = new DayClock();
    this.element = html(
      "div",
      { class: "maps" },
      this.canvas,
      this.panes.map((pane) => pane.element),
      this.dayClock.element,
      this.tiles.element,
      html(
        "div",
        { class: "zoom" },
        button("plus", { label: "Zoom in", key: "+" }, () => player.camera.zoom(0.7)),
        button("minus", { label: "Zoom out", key: "−" }, () => player.camera.zoom(-0.7)),
        button("whole", { label: "Show the whole trip", key: "F" }, () => player.showWholeTrip()),
      ),
    );
    new ResizeObserver(() => this.measure()).observe(this.panes[0].element);
    if (document.createElement("canvas").getContext("webgl2")) this.#start();
    else this.element.append(html("p", { class: "no-webgl", role: "alert" }, NO_WEBGL));
  }

  /** Whether all that can be drawn has been. */
  get ready() {
    return this.#deck?.isInitialized ?? true;
  }

  measure() {
    const { clientWidth, clientHeight } = this.panes[0].element;
    this.player.camera.resize(clientWidth, clientHeight);
  }

  /** @param {State} state */
  render(state) {
    this.tiles.render(state);
    this.dayClock.render(state);
    for (const pane of this.panes) pane.render(state);
    if (!this.#deck?.isInitialized) return;

    const { view, size } = this.player.camera;
    const layers = this.builders.flatMap((build) => build({ ...state, zoom: roundZoom(view.zoom) })).filter(isPresent);
    const wanted = [view, size, ...layers];
    if (wanted.length === this.#drawn.length && wanted.every((part, n) => part === this.#drawn[n])) return;
    // deck.gl cannot take back a layer that it has dropped, so one that returns is a copy.
    const fresh = layers.map((layer) => (layer.lifecycle.startsWith("Final") ? layer.clone() : layer));
    this.#drawn = wanted;
    this.#deck.setProps({ layers: fresh, viewState: view, views: this.#views(size) });
    // Left to itself it would draw a frame later than the panes, and the pins would swim.
    this.#deck.layerManager.updateLayers();
    this.#deck.redraw();
  }

  /** @type {(size: deck.Size) => deck.MapView[]} */
  #views = memo((size) =>
    this.panes.map(({ element }, side) => new deck.MapView({ id: `side${side}`, x: element.offsetLeft, y: element.offsetTop, ...size })),
  );

  #start() {
    this.#deck = new deck.Deck({
      canvas: this.canvas,
      viewState: this.player.camera.view,
      controller: false,
      parameters: { depthCompare: "always" },
      layerFilter: ({ layer, viewport }) => !layer.id.startsWith("side") || layer.id.startsWith(`${viewport.id}-`),
      onLoad: this.player.invalidate,
    });
  }
}
