/**
 * Connects the player to Streamlit. A tab has one player, which moves to wherever the component is
 * mounted, so the camera and the playhead outlast reruns and visits to other pages.
 */
import { html } from "./dom.js";
import { memo } from "./memo.js";
import { Player } from "./player.js";

const SIDES = 2;
const parsed = memo(JSON.parse);
let ground, stage, player, loading;

const load = (src) =>
  new Promise((onload, onerror) => document.head.append(html("script", { src, onload, onerror })));

/** Called whenever the backdrop's component or the scene's has new data. */
export async function receive(component) {
  if (component.data.ground) ground = component.data.ground;
  else stage = component;
  if (!ground) return;
  await (loading ??= load(ground.deck));
  if (!stage) return;

  const send = (name, value) => stage.setStateValue(name, value);
  player ??= new Player({ styles: ground.styles, sides: SIDES, send });
  if (player.host.parentNode !== stage.parentElement) {
    player.editor.pending = null; // An edit sent by an earlier mount may never be answered.
    stage.parentElement.append(player.host);
  }
  player.show(stage.data.scene, parsed(ground.backdrop));
}
