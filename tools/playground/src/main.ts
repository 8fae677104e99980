// The page's entry point, which connects the editor, the controls and the panes.

import { byId, type Content, fill } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { readLink, writeLink } from "./link";
import { Pane } from "./pane";
import type { Job } from "./protocol";
import { FIRST_SAMPLE, SAMPLES } from "./samples";
import { Stepper } from "./stepper";
import { Tabs } from "./tabs";
import { findingList } from "./views/findings";
import { allResults, oneResult } from "./views/results";

const sample = byId("sample", HTMLSelectElement);
const profile = byId("profile", HTMLSelectElement);
const check = byId("check", HTMLSelectElement);
const lint = byId("lint", HTMLInputElement);

function show(id: string, content: Content): void {
  fill(byId(id, HTMLElement), content);
}

class Page {
  private readonly editor: Editor;
  private readonly tabs = new Tabs(["output", "profiles", "steps"], () => this.update([this.result]));
  private readonly stepper = new Stepper(() => this.result.refresh());
  private readonly result = new Pane(
    byId("result", HTMLElement),
    (engine) => this.drawResult(engine),
    (message) =>
      this.tabs.selected === "steps" ? this.stepper.showFailure(message) : show(this.tabs.selected, message),
  );
  private readonly findings = new Pane(
    byId("findings", HTMLElement),
    (engine) => this.drawFindings(engine),
    (message) => this.clearFindings(message),
  );

  constructor(
    private readonly profiles: string[],
    builtins: string[],
  ) {
    const both = [this.result, this.findings];
    this.editor = new Editor(byId("editor", HTMLElement), readLink().input ?? FIRST_SAMPLE, builtins, () =>
      this.update(both, true),
    );
    fill(
      profile,
      profiles.map((name) => new Option(name)),
    );
    fill(
      sample,
      new Option("Your own", ""),
      [...SAMPLES.keys()].map((name) => new Option(name)),
    );
    sample.onchange = () => this.replaceInput(SAMPLES.get(sample.value));
    profile.onchange = () => this.update(both);
    check.onchange = lint.onchange = () => this.findings.restart();
    byId("copy", HTMLButtonElement).onclick = () => this.copyLink();
    window.onhashchange = () => this.followLink();
    this.followLink();
  }

  private get job(): Job {
    return { input: this.editor.text, profile: profile.value };
  }

  private followLink(): void {
    const link = readLink();
    const known = this.profiles.find((name) => name === link.profile);
    profile.selectedIndex = known ? this.profiles.indexOf(known) : 0;
    this.tabs.select(link.view);
    this.replaceInput(link.input);
    this.update([this.result, this.findings]);
    if (link.profile && !known) {
      show(
        "notice",
        `The link names an unknown profile, “${link.profile.slice(0, 60)}”, so this is ${profile.value}.`,
      );
    }
  }

  private replaceInput(input: string | undefined): void {
    if (input === undefined || input === this.editor.text) return;
    this.stepper.wanted = 0;
    this.editor.replaceText(input);
  }

  private update(panes: Pane[], isTyping = false): void {
    const { text } = this.editor;
    sample.value = [...SAMPLES].find(([, input]) => input === text)?.[0] ?? "";
    show("notice", null);
    for (const pane of panes) pane.restart(isTyping);
  }

  private link(): string {
    return writeLink({ ...this.job, view: this.tabs.selected });
  }

  private async copyLink(): Promise<void> {
    try {
      const link = this.link();
      await navigator.clipboard.writeText(link);
      show("notice", "The link is copied.");
    } catch {
      show("notice", "The browser did not allow copying. The link is in the address bar.");
    }
  }

  private async drawResult(engine: Engine): Promise<void> {
    this.link();
    if (this.tabs.selected === "steps") {
      const step = await engine.ask("step", { ...this.job, number: this.stepper.wanted });
      this.stepper.show(step);
      return this.editor.markRead(step.position);
    }
    this.editor.markRead(0);
    if (this.tabs.selected === "output") show("output", oneResult(await engine.ask("run", this.job)));
    else show("profiles", allResults((await engine.ask("compare", this.job)).results));
  }

  private async drawFindings(engine: Engine): Promise<void> {
    if (check.value === "off" && !lint.checked) return this.clearFindings(null);
    const found = await engine.ask("findings", { ...this.job, check: check.value, lint: lint.checked });
    this.editor.markFindings(found.findings);
    show(
      "findings",
      findingList(found, (finding) => this.editor.goTo(finding)),
    );
  }

  private clearFindings(message: Content): void {
    this.editor.markFindings([]);
    show("findings", message);
  }
}

async function start(): Promise<Page> {
  const { profiles, builtins } = await new Engine().ask("names", {});
  return new Page(profiles, builtins);
}

start().catch((error: Error) => show("notice", error.message));
