/** What lies over one method's map: its name and running score, markers, and a phone's notice. */
import { html, markers, place, setText } from "./dom.js";
import { distanceText } from "./format.js";
import { distanceM } from "./geo.js";
import { followPointer } from "./gestures.js";
import { badge, OUTCOMES } from "./icons.js";
import { editMarks, fenceMarks, methodMarks } from "./marks.js";
import { memo } from "./memo.js";
import { positionAt } from "./scene.js";

const NOTICE_S = { least: 60, onScreen: 5 };
const SCALE_PX = 90;

export class Pane {
  /** @param {import("./player.js").Player} player @param {number} side */
  constructor(player, side) {
    Object.assign(this, { player, side });
    const part = (name, tag = "div") => (this[name] = html(tag, { class: name }));
    this.counts = Object.fromEntries(Object.keys(OUTCOMES).map((kind) => [kind, html("b")]));
    const score = Object.entries(this.counts).map(([kind, count]) =>
      html("span", { class: "count", title: `${OUTCOMES[kind]} count so far` }, badge(kind), count),
    );
    this.element = html(
      "div",
      { class: "pane" },
      part("marks"),
      part("vehicle"),
      html("header", {}, part("name", "h2"), html("div", { class: "score" }, score, part("total", "output"))),
      part("phone"),
      part("scale"),
      part("hint"),
    );
    this.total.title = "Value so far";
    this.showMarks = markers(this.marks);
    followPointer(this.element, player);
  }

  /** @param {import("./player.js").State} state */
  render(state) {
    const { scene, time, editor } = state;
    const { camera, clock, pen } = this.player;
    const side = scene.story.sides[this.side];
    const past = side.events.filter((event) => event.time <= time);
    this.element.classList.toggle("passive", side.passive);
    setText(this.name, side.label);
    setText(this.total, past.at(-1)?.total ?? side.nothing);
    for (const [kind, count] of Object.entries(this.counts)) setText(count, `${past.at(-1)?.counts[kind] ?? 0}`);

    place(this.vehicle, camera.toPixel(positionAt(scene.journey, time)));
    this.showMarks([
      ...fenceMarks(state, camera),
      ...methodMarks(state, camera, this.side, past),
      ...editMarks(editor, pen, camera),
    ]);
    const act = past.findLast((event) => event.kind !== "miss");
    const lastsS = Math.max(NOTICE_S.least, NOTICE_S.onScreen * clock.speed);
    const isFresh = act && (time - act.time < lastsS || (this.player.atOpening && act.fence === state.told));
    this.#notify(isFresh && scene.mode !== "page" ? act : null, scene.fences);
    if (isFresh) this.phone.classList.toggle("high", camera.toPixel(act.position)[1] > camera.size.height / 2);
    setText(this.hint, this.side ? "" : pen.hint || editor.hint);
    this.#measure(camera.viewport);
  }

  #notify = memo((act, fences) => {
    if (!act) return this.phone.replaceChildren();
    const { name, message, trigger } = fences[act.fence].properties;
    const worth = html("span", { class: `worth ${act.kind}` }, badge(act.kind), `${OUTCOMES[act.kind]} ${act.value}`);
    this.phone.replaceChildren(
      html(
        "div",
        { class: "notice", role: "status" },
        html("small", {}, "Notification · now", worth),
        html("strong", {}, name),
        html("p", {}, message || `You have ${trigger === "exit" ? "left" : "arrived at"} ${name}.`),
      ),
    );
  });

  #measure = memo(({ width, height }) => {
    const at = (dx) => this.player.camera.toPosition([width / 2 + dx, height / 2]);
    const mostM = distanceM(at(0), at(SCALE_PX));
    const power = 10 ** Math.floor(Math.log10(mostM));
    const roundM = power * ([5, 2].find((step) => step * power <= mostM) ?? 1);
    this.scale.style.width = `${(SCALE_PX * roundM) / mostM}px`;
    setText(this.scale, distanceText(roundM));
  });
}
