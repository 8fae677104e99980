// Keeps a part of the page up to date, with a worker of its own.

import { type Content, make } from "./dom";
import { Abandoned, Engine } from "./engine";

/** How many milliseconds typing must pause before the input runs. */
const TYPING_PAUSE = 120;

export class Pane {
  private readonly engine = new Engine();
  private timer: ReturnType<typeof setTimeout> | undefined;
  private isDrawing = false;
  private isStale = false;

  constructor(
    private readonly element: HTMLElement,
    private readonly draw: (engine: Engine) => Promise<void>,
    private readonly drawFailure: (message: Content) => void,
  ) {}

  /** Abandons the current request, whose input is out of date, and schedules a new drawing. */
  restart(isTyping = false): void {
    this.engine.abandon();
    this.element.setAttribute("aria-busy", "true");
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.refresh(), isTyping ? TYPING_PAUSE : 0);
  }

  /** Draws once more, after any drawing that has begun. */
  async refresh(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.isStale = true;
    if (this.isDrawing) return;
    this.isDrawing = true;
    this.element.setAttribute("aria-busy", "true");
    while (this.isStale) {
      this.isStale = false;
      await this.draw(this.engine).catch((error: Error) => {
        if (!(error instanceof Abandoned)) this.drawFailure(make("p", "bad", error.message));
      });
    }
    this.isDrawing = false;
    if (this.timer === undefined) this.element.setAttribute("aria-busy", "false");
  }
}
