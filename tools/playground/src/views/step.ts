// Shows one step of the expansion: what the step did, and the state of m4 after it.

import { type Content, counted, excerpt, make } from "../dom";
import type { Call, Excerpt, Step, Tail } from "../protocol";

const MAX_QUOTE_LENGTH = 120;
/** The maximum number of lines shown of the input, the output or a diversion, so that all stay in sight. */
const MAX_LINES = 8;
const SPACES = new Map([
  [" ", "A space"],
  ["\t", "A tab"],
  ["\n", "A newline"],
]);

export function stepAction(step: Step): Content {
  const cut = step.isCutShort && step.number === step.last;
  return [
    make("p", "", sentence(step)),
    each(step.messages, "message", (message) => make("p", "warning", excerpt(message))),
    cut && make("p", "bad", `The run goes on, but only ${counted(step.last, "step")} are followed.`),
  ];
}

export function stepState(step: Step): Content {
  const [pushed, older, rest] = step.unread;
  const legend = [make("span", "new", "just pushed back"), " ", make("span", "older", "pushed back earlier")];
  const unread = [
    make("span", "new", excerpt(pushed)),
    make("span", "older", excerpt(older)),
    excerpt(firstLines(rest)),
  ];
  const none = ({ items }: Tail<unknown>) => items.length === 0 && make("p", "faint", "None.");
  const diversion = ({ number, text }: Step["diversions"]["items"][number]) => [
    make("h3", "faint", `Diversion ${number}`),
    make("pre", "diversion", excerpt(lastLines(text))),
  ];
  return [
    make("h2", "", "Unread input ", make("span", "legend", legend)),
    make("pre", "unread", unread),
    make("h2", "", "Calls that are collecting arguments"),
    make("div", "calls", none(step.calls), each(step.calls, "outer call", openCall)),
    make("h2", "", "Output"),
    make("pre", "output", excerpt(lastLines(step.output))),
    make("h2", "", "Diversions ", make("span", "legend", `text now goes to ${diversionName(step)}`)),
    none(step.diversions),
    each(step.diversions, "diversion", diversion),
    step.wrapped.items.length > 0 && make("h2", "", "Saved by m4wrap"),
    each(step.wrapped, "piece", (piece) => make("pre", "wrapped", excerpt(piece))),
  ];
}

function bytesIn(lines: string[]): number {
  return new TextEncoder().encode(lines.join("")).length;
}

function firstLines({ text, more = 0 }: Excerpt): Excerpt {
  const lines = text.split(/(?<=\n)/);
  return { text: lines.slice(0, MAX_LINES).join(""), more: more + bytesIn(lines.slice(MAX_LINES)) };
}

function lastLines({ text, earlier = 0 }: Excerpt): Excerpt {
  const lines = text.split(/(?<=\n)/);
  return { text: lines.slice(-MAX_LINES).join(""), earlier: earlier + bytesIn(lines.slice(0, -MAX_LINES)) };
}

function each<Item>(
  { items, earlier }: Tail<Item>,
  noun: string,
  show: (item: Item, index: number) => Content,
): Content {
  return [earlier > 0 && make("em", "faint", `[${counted(earlier, noun)} not shown]`), items.map(show)];
}

function openCall(call: Call, depth: number): HTMLElement {
  const argument = (text: Excerpt, index: number) => [
    index > 0 && ", ",
    make("span", "argument", excerpt(text)),
  ];
  const name = make("strong", "", excerpt(call.name));
  return make("div", "call", "  ".repeat(depth), name, "(", each(call.arguments, "argument", argument));
}

/** Returns the start of a text as code, for use within a sentence. */
function quote({ text }: Excerpt): HTMLElement {
  const characters = [...text.replaceAll("\n", "↵")];
  const ellipsis = characters.length > MAX_QUOTE_LENGTH ? "…" : "";
  const shown = characters.slice(0, MAX_QUOTE_LENGTH).join("") + ellipsis;
  return make("code", "", excerpt({ text: shown }));
}

/** Returns a call as it would be written, such as `name(a, b)`. */
function spell({ name, arguments: { items, earlier } }: Call): Excerpt {
  const list = (earlier > 0 ? ["…"] : []).concat(items.map((item) => item.text));
  return { text: name.text + (list.length > 0 ? `(${list.join(", ")})` : "") };
}

function diversionName({ isDiscarding, currentDiversion: number }: Step): string {
  if (isDiscarding) return `diversion ${number}, which discards it`;
  return number === 0 ? "the output" : `diversion ${number}`;
}

/** Returns the words for where text now goes: an argument of the innermost open call, or a diversion. */
function destination(step: Step): Content {
  const call = step.calls.items.at(-1);
  if (!call) return diversionName(step);
  return [`argument ${call.arguments.earlier + call.arguments.items.length} of `, quote(call.name)];
}

function sentence(step: Step): Content {
  const { action } = step;
  const [pushed] = step.unread;
  switch (action.kind) {
    case "start":
      return "Nothing has been read yet. Each step reads one token.";
    case "word":
      return ["The word ", quote(action.text), " calls no macro, so it goes to ", destination(step), "."];
    case "string":
      return [
        "The string ",
        quote(action.text),
        " loses its outer quotes, and goes unexpanded to ",
        destination(step),
        ".",
      ];
    case "comment":
      return ["The comment ", quote(action.text), " goes unexpanded to ", destination(step), "."];
    case "builtinToken": {
      const fate =
        step.calls.items.length > 0 ? [" goes to ", destination(step)] : " is dropped, since no call is open";
      return ["The builtin token ", quote(action.text), fate, "."];
    }
    case "other":
      return [SPACES.get(action.text.text) ?? quote(action.text), " goes to ", destination(step), "."];
    case "openCall":
      return [
        "The name of a macro and a parenthesis begin a call. What follows goes to ",
        destination(step),
        ".",
      ];
    case "nextArgument":
      return ["A comma begins ", destination(step), ". Any white space after it is skipped."];
    case "expand":
      return [
        quote(spell(action.call)),
        pushed.text
          ? [" expands to ", quote(pushed), ", which is pushed back in front of the input, to be read again."]
          : " expands to nothing.",
        action.dropped.text && [" It drops ", quote(action.dropped), " from the input."],
      ];
    case "readWrapped":
      return "The input has ended, so the text that m4wrap saved is read.";
    case "end":
      return step.status === 0 ? "The run ends." : `The run ends with status ${step.status}.`;
  }
}
