/** The street map from a tile server, with its credit and its off switch. */
import { html, setText } from "./dom.js";
import { memo } from "./memo.js";

/** @import { State } from "./player.js" */
/** @import { Backdrop } from "./types.js" */

/** @typedef {"trying" | "shown" | "failed" | "off"} Status */

const OFF = "geofence-lab/tiles-off";

/** A browser may refuse its storage to a page, and then the choice lasts until a reload. */
function storage() {
  try {
    return localStorage;
  } catch {
    return null;
  }
}

export class Tiles {
  /** @type {Status} */
  #status = storage()?.getItem(OFF) ? "off" : "trying";

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
    this.credit = html("span");
    this.toggle = html("button", {
      type: "button",
      title: "The street map comes from another server, which then sees the area that you look at.",
      onclick: () => this.#become(this.#isOn ? "off" : "trying"),
    });
    this.element = html("div", { class: "credit" }, this.credit, this.toggle);
  }

  /** Whether tiles have come, so that no other backdrop is needed. @param {Backdrop} backdrop */
  cover = (backdrop) => Boolean(backdrop.tiles) && this.#status === "shown";

  /** @param {Backdrop} backdrop @param {boolean} dark */
  layer = (backdrop, dark) => this.#layer(this.#isOn ? backdrop.tiles?.url : undefined, dark);

  /** @param {State} state */
  render({ backdrop }) {
    const failure = backdrop.tiles && this.#status === "failed" && "The street map cannot be reached.";
    this.toggle.hidden = !backdrop.tiles;
    setText(this.toggle, this.#isOn ? "Hide street map" : "Show street map");
    setText(this.credit, backdrop.tiles && this.cover(backdrop) ? backdrop.tiles.credit : failure || backdrop.credit);
  }

  get #isOn() {
    return this.#status === "trying" || this.#status === "shown";
  }

  /** @param {Status} status */
  #become(status) {
    this.#status = status;
    if (status === "off") storage()?.setItem(OFF, "yes");
    else storage()?.removeItem(OFF);
    this.changed();
  }

  /** @type {(url: string | undefined, dark: boolean) => ?deck.Layer} */
  #layer = memo((url, dark) => {
    if (!url) return null;
    // The first answer decides, so that one missing tile does not take the whole map away.
    const settle = (/** @type {Status} */ status) => () => this.#status === "trying" && this.#become(status);
    return new deck.TileLayer({
      id: "tiles",
      data: url,
      maxZoom: 19,
      tileSize: 256,
      opacity: dark ? 0.04 : 0.4,
      onTileLoad: settle("shown"),
      onTileError: settle("failed"),
      renderSubLayers: ({ data: image, ...props }) =>
        new deck.BitmapLayer(props, { image, bounds: props.tile.boundingBox.flat(), desaturate: 0.6 }),
    });
  });
}
