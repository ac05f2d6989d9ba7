/**
 * The project in IndexedDB. Each entry has a record of its own, so a new setting does not write the
 * trips again. A slot's `stamps` record names the version of each entry.
 */

/** @typedef {Record<string, string>} Texts By the entry's name. */
/** @typedef {{stamps: ?Texts, forgotten: ?number}} Head `forgotten` is when all was last wiped. */

const STORE = "entries";
// Only a hint that there is something to wait for: see HINT_COOKIE in session.py.
const COOKIE = "geofence_lab_has_project=1; path=/; samesite=lax; max-age=";
const YEAR_S = 31_536_000;

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
const answer = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/**
 * All of `work` takes effect, or none. No other tab can write meanwhile.
 * @template T @param {string} name The slot's. @param {(slot: Slot) => Promise<T>} work
 */
export async function inSlot(name, work) {
  const opening = indexedDB.open("geofence-lab", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
  const database = await answer(opening);
  try {
    const transaction = database.transaction(STORE, "readwrite");
    const done = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const working = work(new Slot(transaction.objectStore(STORE), name));
    working.catch(() => transaction.error || transaction.abort());
    return (await Promise.all([working, done]))[0];
  } finally {
    database.close();
  }
}

/** @param {boolean} hasProject */
export function hint(hasProject) {
  // biome-ignore lint/suspicious/noDocumentCookie: the newer cookie store needs HTTPS.
  document.cookie = COOKIE + (hasProject ? YEAR_S : 0);
}

export class Slot {
  /** @param {IDBObjectStore} store @param {string} name */
  constructor(store, name) {
    this.store = store;
    this.name = name;
  }

  /** @returns {Promise<Head>} */
  async head() {
    const [stamps = null, forgotten = null] = await Promise.all([this.name, "forgotten"].map((key) => answer(this.store.get(key))));
    return { stamps, forgotten };
  }

  /** @param {Texts} stamps @returns {Promise<Texts>} */
  async read(stamps) {
    const names = Object.keys(stamps);
    const texts = await Promise.all(names.map((name) => answer(this.store.get([this.name, name]))));
    return Object.fromEntries(names.map((name, n) => [name, texts[n] ?? "null"]));
  }

  /** @param {Texts} before The stamps so far. @param {Texts} stamps @param {Texts} changed */
  write(before, stamps, changed) {
    for (const name of Object.keys(before)) if (!(name in stamps)) this.store.delete([this.name, name]);
    for (const [name, text] of Object.entries(changed)) this.store.put(text, [this.name, name]);
    this.store.put(stamps, this.name);
  }

  /** Every slot, not only this one. */
  forgetAll() {
    this.store.clear();
    this.store.put(Date.now(), "forgotten");
  }
}
