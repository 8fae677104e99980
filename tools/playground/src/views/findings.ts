// Shows the findings of the check and the lint.

import { type Content, counted, details, effectLines, make } from "../dom";
import type { Finding, Findings } from "../protocol";

export function findingList({ findings, more, isComplete }: Findings, goTo: (to: Finding) => void): Content {
  const item = (finding: Finding) => {
    const lineButton = make("button", "", `line ${finding.line}`);
    lineButton.onclick = () => goTo(finding);
    const rule = make(
      "span",
      finding.isNote ? "faint" : "warning",
      `${finding.isNote ? "note" : "warning"}[${finding.rule}]`,
    );
    const lines = details([...effectLines(finding.effects), finding.help]);
    return make("div", "finding", lineButton, " ", rule, ` ${finding.message}`, lines);
  };
  return [
    findings.map(item),
    more > 0 && make("p", "faint", `[${counted(more, "finding")} not shown]`),
    isComplete
      ? findings.length === 0 && make("p", "faint", "None.")
      : make("p", "warning", "The run did not get through all its input, so the rest was not looked at."),
  ];
}
