/**
 * A function that does its work again only when an argument is another object than last time.
 * @template {Function} F @param {F} work @returns {F}
 */
export function memo(work) {
  let last, result;
  return (...given) => {
    if (!last || given.some((argument, index) => argument !== last[index])) {
      result = work(...given);
      last = given;
    }
    return result;
  };
}
