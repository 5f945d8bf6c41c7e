const STORAGE_KEY = 'odo-token';

function tokenInAddress(): string | undefined {
  return /^#token=([\w-]+)$/.exec(location.hash)?.[1];
}

/** Moves the token from the address bar to the tab's storage, where a reload finds it. */
export function takeToken(): string | undefined {
  // A new session often gets the same port, and opening its link in this tab changes only the fragment.
  addEventListener('hashchange', () => tokenInAddress() && location.reload());
  const given = tokenInAddress();
  try {
    if (given) sessionStorage.setItem(STORAGE_KEY, given);
    return given ?? sessionStorage.getItem(STORAGE_KEY) ?? undefined;
  } catch {
    // The browser blocks storage for this site. The page works until it is reloaded.
    return given;
  } finally {
    if (given) history.replaceState(null, '', location.pathname);
  }
}
