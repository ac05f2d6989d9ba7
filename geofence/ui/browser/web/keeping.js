/**
 * Keeps the stored project and Python's the same: project/keeping.py is the other end.
 *
 * What is stored is overwritten only by a session that has seen it. Any other is offered it instead,
 * which covers a reload, a restarted server and a second tab alike.
 */
import { ownSince } from "./address.js";
import { hint, inSlot } from "./storage.js";

/** @import { Slot, Texts } from "./storage.js" */

/**
 * @typedef {Object} Message
 * @property {string} session
 * @property {string} slot
 * @property {string} taken The id of the last offer that Python took.
 * @property {boolean} [waiting] Whether the page waits for an answer.
 * @property {boolean} forget Whether the session began with "Forget my data".
 * @property {Texts} [stamps] Those of the project to keep, if any.
 * @property {Texts} [entries] Those of its entries that were not sent before.
 */

/** @param {?Texts} stamps */
const idOf = (stamps) => JSON.stringify(Object.entries(stamps ?? {}).sort());

export class Keeping {
  /** @type {Message | undefined} */
  #message;
  #session = "";
  /** The id of the stored project, as this session last knew it. Null before its first look. @type {?string} */
  #known = null;
  /** @type {?number | undefined} */
  #forgotten;
  /** As `ownSince` gave it when the session began. @type {?number} */
  #ownSince = null;
  #offer = { id: "", of: "" };
  /** @type {Map<string, string>} Entries that have come and are not yet written, by stamp. */
  #arrived = new Map();
  #queue = Promise.resolve();

  /** @param {(said: object) => void} say */
  constructor(say) {
    this.say = say;
  }

  /** @param {Message} message */
  receive(message) {
    if (message.session !== this.#message?.session) this.#ownSince = ownSince();
    this.#message = message;
    document.documentElement.dataset.keeping = "busy";
    for (const [name, text] of Object.entries(message.entries ?? {})) this.#arrived.set(message.stamps?.[name] ?? "", text);
    this.check();
  }

  /** Also for when another tab may have changed what is stored. */
  check() {
    this.#queue = this.#queue.then(async () => {
      const message = this.#message;
      if (!message) return;
      const said = await inSlot(message.slot, (slot) => this.#step(slot, message)).catch(() =>
        message.waiting ? { kind: "offer", id: "none", first: true, entries: {} } : message.stamps && { kind: "refused" },
      );
      if (said) this.say({ ...said, session: message.session });
      else if (message === this.#message) document.documentElement.dataset.keeping = "done";
    });
  }

  /** @param {Slot} slot @param {Message} message @returns {Promise<object | undefined>} What to tell Python. */
  async #step(slot, message) {
    if (message.session !== this.#session) {
      [this.#session, this.#known, this.#forgotten] = [message.session, null, undefined];
      if (message.forget) slot.forgetAll();
    }
    const { stamps, forgotten } = await slot.head();
    if (this.#forgotten !== undefined && forgotten !== this.#forgotten) return { kind: "forgotten" };
    this.#forgotten = forgotten;
    // Back has led to an address from before "Forget my data", and Python has opened it as a link.
    const isForgottenWork = (this.#ownSince ?? Infinity) < (forgotten ?? 0) && !message.forget;
    if (isForgottenWork && this.#known === null && !stamps && message.stamps) return { kind: "forgotten" };
    if (message.taken && message.taken === this.#offer.id) [this.#known, this.#offer] = [this.#offer.of, { id: "", of: "" }];
    hint(Boolean(stamps ?? message.stamps));
    if (message.waiting || (stamps && idOf(stamps) !== this.#known)) {
      if (this.#offer.of !== idOf(stamps)) this.#offer = { id: `${Math.random()}`, of: idOf(stamps) };
      return { kind: "offer", id: this.#offer.id, first: this.#known === null, isOwnAddress: this.#ownSince !== null, entries: await slot.read(stamps ?? {}) };
    }
    this.#known ??= idOf(null);
    return message.stamps && this.#write(slot, stamps ?? {}, message.stamps);
  }

  /** @param {Slot} slot @param {Texts} stored @param {Texts} stamps */
  #write(slot, stored, stamps) {
    if (idOf(stored) === idOf(stamps)) return;
    const changed = Object.keys(stamps).filter((name) => stamps[name] !== stored[name]);
    // The page may skip a message that the next one follows closely.
    if (!changed.every((name) => this.#arrived.has(stamps[name]))) return { kind: "resend" };
    slot.write(stored, stamps, Object.fromEntries(changed.map((name) => [name, this.#arrived.get(stamps[name]) ?? ""])));
    this.#known = idOf(stamps);
    if (stamps === this.#message?.stamps) this.#arrived.clear();
  }
}
