/** The tab's history: one entry for each page, which knows whether its address shows the user's own work. */

const [push, replace] = [history.pushState.bind(history), history.replaceState.bind(history)];

// Streamlit adds an entry whenever the address changes. Only another page deserves one.
history.replaceState = (_, title, url) => replace(history.state, title, url);
history.pushState = (_, title, url) => {
  const isSamePage = new URL(url ?? "", location.href).pathname === location.pathname;
  (isSamePage ? replace : push)(history.state, title, url);
};

/** When the address came to show the user's own work, or null if it is a link. @returns {?number} */
export const ownSince = () => history.state?.ownSince ?? null;

/** @param {boolean} isOwn */
export function markAddress(isOwn) {
  if (isOwn !== (ownSince() !== null)) replace({ ownSince: isOwn ? Date.now() : null }, "");
}
