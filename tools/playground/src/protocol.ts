// What the page asks of the engine, and what it gets. `src/playground/` in the crate is the other side.

export interface Job {
  input: string;
  profile: string;
}

/** Each kind of request, with its fields and its reply. */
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

/** The end of a list, and how many items come before. */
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
  /** Null if the run was cut short for writing too much. */
  status: number | null;
  isComplete: boolean;
  /** Against the first result, if that is complete. */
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
  /** From 1. The columns count from 0. */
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
  /** What this step pushed back, what earlier steps did, and the rest of the input. */
  unread: [Excerpt, Excerpt, Excerpt];
  /** How much of the input has been read. */
  position: number;
  calls: Tail<Call>;
  output: Excerpt;
  diversions: Tail<{ number: number; text: Excerpt }>;
  currentDiversion: number;
  isDiscarding: boolean;
  wrapped: Tail<Excerpt>;
}
