// The types of the page's requests and the engine's replies. The crate's `src/playground/` answers them.

export interface Job {
  input: string;
  profile: string;
}

/** For each kind of request, the type of its fields and the type of its reply. */
export interface Exchanges {
  names: [object, { profiles: string[]; builtins: string[] }];
  run: [Job, Result];
  compare: [Job, { results: Result[] }];
  findings: [Job & { check: string; lint: boolean }, Findings];
  step: [Job & { number: number }, Step];
}

/** A part of a text, with the number of bytes that are left out before and after it. */
export interface Excerpt {
  text: string;
  earlier?: number;
  more?: number;
}

/** The last items of a list, and how many earlier items are left out. */
export interface Tail<Item> {
  items: Item[];
  earlier: number;
}

export interface Effect {
  profile: string;
  effect: string;
}

export interface Result {
  profile: string;
  output: Excerpt;
  messages: Excerpt;
  /** The exit status, or null if the run was stopped for writing too much. */
  status: number | null;
  isComplete: boolean;
  /** How this result compares with the first. Absent if the first run did not finish. */
  verdict?: { isSame: boolean | null; doubt: string | null; causes: Cause[] };
}

export interface Cause {
  policy: string;
  place: { line: number; message: string } | null;
  effects: Effect[];
}

export interface Findings {
  findings: Finding[];
  more: number;
  isComplete: boolean;
}

export interface Finding {
  by: "check" | "lint";
  rule: string;
  isNote: boolean;
  message: string;
  help: string;
  effects: Effect[];
  /** The line number, from 1. The columns `from` and `to` count UTF-16 units from 0. */
  line: number;
  from: number;
  to: number;
}

export interface Call {
  name: Excerpt;
  arguments: Tail<Excerpt>;
}

export type Action =
  | { kind: "start" | "openCall" | "nextArgument" | "readWrapped" | "end" }
  | { kind: "word" | "string" | "comment" | "builtinToken" | "other"; text: Excerpt }
  | { kind: "expand"; call: Call; dropped: Excerpt };

export interface Step {
  number: number;
  last: number;
  isCutShort: boolean;
  status: number;
  expansionBefore: number | null;
  expansionAfter: number | null;
  action: Action;
  messages: Tail<Excerpt>;
  /** The unread input: the text that this step pushed back, text pushed back earlier, and the rest. */
  unread: [Excerpt, Excerpt, Excerpt];
  /** How much of the input has been read, in UTF-16 units. */
  position: number;
  calls: Tail<Call>;
  output: Excerpt;
  diversions: Tail<{ number: number; text: Excerpt }>;
  currentDiversion: number;
  isDiscarding: boolean;
  wrapped: Tail<Excerpt>;
}
