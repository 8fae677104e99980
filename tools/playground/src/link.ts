// The link that carries the input and the profile. They are in its fragment, which no server is sent.

export interface Linked {
  input: string;
  profile: string;
  view: string;
}

export function readLink(): Partial<Linked> {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

/** Puts the link in the address bar too, so that a reload loses nothing. */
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
