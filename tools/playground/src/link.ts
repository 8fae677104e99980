// Keeps the input, profile and view in the URL's fragment, which the browser never sends to a server.

export interface Linked {
  input: string;
  profile: string;
  view: string;
}

export function readLink(): Partial<Linked> {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

/** Returns the link, and also puts it in the address bar so that a reload loses nothing. */
export function writeLink({ profile, view, input }: Linked): string {
  const link = new URL(location.href);
  link.hash = new URLSearchParams({ profile, view, input }).toString();
  try {
    history.replaceState(null, "", link);
  } catch {
    // A browser limits how often the address changes, and how long it gets.
  }
  return link.href;
}
