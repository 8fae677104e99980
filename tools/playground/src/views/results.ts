// Shows the output and messages of one run, or of a run under each profile.

import { type Content, details, effectLines, excerpt, make } from "../dom";
import type { Cause, Result } from "../protocol";

export function oneResult(result: Result): Content {
  return [
    ending(result),
    make("pre", "output", excerpt(result.output)),
    result.messages.text && [make("h2", "", "Messages"), messages(result)],
  ];
}

/** Returns a card for each result, which shows how it compares with the first result. */
export function allResults(results: Result[]): Content {
  const [first] = results;
  if (!first) return null;
  const method = first.isComplete
    ? `Each is compared with ${first.profile}. A cause is proved by running again with that policy set back.`
    : `The run under ${first.profile} did not finish, so nothing is compared with it.`;
  return [make("p", "faint", method), make("div", "cards", results.map(card))];
}

function card(result: Result): HTMLElement {
  const { verdict } = result;
  const [tone, word] = verdict?.isSame
    ? ["good", "same"]
    : verdict?.isSame === false
      ? ["bad", "differs"]
      : ["warning", "unknown"];
  return make(
    "article",
    "card",
    make("h2", "", make("span", "", result.profile), " ", verdict && make("span", tone, word)),
    ending(result),
    make("pre", "output", excerpt(result.output)),
    result.messages.text && messages(result),
    verdict?.doubt && make("p", "warning", `The real ${verdict.doubt}`),
    verdict?.causes.map(cause),
  );
}

function cause({ policy, place, effects }: Cause): HTMLElement {
  const where = place && `, line ${place.line}: ${place.message}`;
  return make("div", "cause", make("strong", "", policy), where, details(effectLines(effects)));
}

function messages(result: Result): HTMLElement {
  return make("pre", "messages warning", excerpt(result.messages));
}

/** Returns a note on how a run failed, or nothing if it succeeded. */
function ending({ status, isComplete }: Result): Content {
  if (status === null) return make("p", "bad", "The run wrote more than 1 MiB, and was stopped.");
  if (!isComplete) return make("p", "bad", "The run was stopped before its end. The last message says why.");
  return status !== 0 && make("p", "bad", `m4 exited with status ${status}.`);
}
