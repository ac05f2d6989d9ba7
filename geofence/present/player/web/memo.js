/**
 * A function that does its work again only when an argument is another object than last time.
 * @template {unknown[]} Given @template Result
 * @param {(...given: Given) => Result} work @returns {(...given: Given) => Result}
 */
export function memo(work) {
  /** @type {Given | undefined} */
  let last;
  /** @type {Result} */
  let result;
  return (...given) => {
    if (!last || given.some((argument, index) => argument !== last?.[index])) {
      result = work(...given);
      last = given;
    }
    return result;
  };
}

/**
 * A function that does its work once for each object, for as long as that object lives.
 * @template {object} Given @template {object} Result
 * @param {(given: Given) => Result} work @returns {(given: Given) => Result}
 */
export function memoEach(work) {
  /** @type {WeakMap<Given, Result>} */
  const known = new WeakMap();
  return (given) => {
    let result = known.get(given);
    if (!result) {
      result = work(given);
      known.set(given, result);
    }
    return result;
  };
}
