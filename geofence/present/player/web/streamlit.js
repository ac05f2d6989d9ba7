/**
 * Connects the player to Streamlit. A tab has one player, which moves to wherever the component is
 * mounted, so the camera and the playhead outlast reruns and visits to other pages.
 */
import { html } from "./dom.js";
import { memo } from "./memo.js";
import { Player } from "./player.js";

const SIDES = 2;
const parsed = memo(JSON.parse);
/** The scene's mounts, oldest first. Streamlit may briefly mount an outdated one again. */
let stages = [];
let ground, player, loading;

const load = (src) =>
  new Promise((onload, onerror) => document.head.append(html("script", { src, onload, onerror })));

const send = (name, value) => stages.at(-1)?.setStateValue(name, value);

/** Called whenever the backdrop's component or the scene's has new data. */
export function receive(component) {
  if (component.data.ground) ground = component.data.ground;
  else stages = [...stages.filter((stage) => stage.parentElement !== component.parentElement), component];
  refresh();
}

/** Called too whenever a component may have gone. */
export async function refresh() {
  if (!ground) return;
  await (loading ??= load(ground.deck));
  stages = stages.filter((stage) => stage.parentElement.isConnected);
  if (stages.length) show(stages.at(-1), ground);
}

const show = memo(({ parentElement, data }, { styles, backdrop }) => {
  player ??= new Player({ styles, sides: SIDES, send });
  if (player.host.parentNode !== parentElement) {
    player.editor.pending = null; // An edit sent by an earlier mount may never be answered.
    parentElement.append(player.host);
  }
  player.show(data.scene, parsed(backdrop));
});
