// The controls that go forward and back through the expansion.

import { byId, type Content, fill } from "./dom";
import type { Step } from "./protocol";
import { stepAction, stepState } from "./views/step";

export class Stepper {
  /** The number of the step that the user has asked for, which may not be shown yet. */
  wanted = 0;
  private shown: Step | undefined;
  private readonly slider = byId("step-number", HTMLInputElement);
  /** For each button's id, a function that returns the number of the step that the button goes to. */
  private readonly moves: Record<string, (step: Step) => number> = {
    "previous-expansion": (step) => step.expansionBefore ?? 0,
    "previous-step": () => Math.max(this.wanted - 1, 0),
    "next-step": (step) => Math.min(this.wanted + 1, step.last),
    "next-expansion": (step) => step.expansionAfter ?? step.last,
  };

  constructor(onMove: () => void) {
    const goTo = (number: number) => {
      this.wanted = number;
      onMove();
    };
    for (const [id, move] of Object.entries(this.moves)) {
      byId(id, HTMLButtonElement).onclick = () => this.shown && goTo(move(this.shown));
    }
    this.slider.oninput = () => goTo(this.slider.valueAsNumber);
    byId("steps", HTMLElement).onkeydown = (event) => {
      const direction = { ArrowLeft: "previous", ArrowRight: "next" }[event.key];
      if (!direction || event.altKey) return;
      event.preventDefault();
      byId(`${direction}-${event.shiftKey ? "expansion" : "step"}`, HTMLButtonElement).click();
    };
  }

  show(step: Step): void {
    this.shown = step;
    this.wanted = Math.min(this.wanted, step.last);
    this.slider.max = String(step.last);
    this.slider.valueAsNumber = this.wanted;
    for (const [id, move] of Object.entries(this.moves)) {
      // A button that is disabled outright would lose the focus.
      byId(id, HTMLButtonElement).setAttribute("aria-disabled", String(move(step) === this.wanted));
    }
    fill(byId("step-count", HTMLElement), `${step.number} of ${step.last}${step.isCutShort ? "+" : ""}`);
    fill(byId("step-action", HTMLElement), stepAction(step));
    fill(byId("step-state", HTMLElement), stepState(step));
  }

  showFailure(message: Content): void {
    this.shown = undefined;
    fill(byId("step-count", HTMLElement));
    fill(byId("step-action", HTMLElement), message);
    fill(byId("step-state", HTMLElement));
  }
}
