// The input editor and its highlighting. Tab moves the focus out of it, so the keyboard is never trapped.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { type Diagnostic, lintGutter, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  MatchDecorator,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";
import { effectLines } from "./dom";
import type { Finding } from "./protocol";

/** Colours builtins and parameters. Strings and comments cannot be recognised without running the input. */
function colours(builtins: string[]): Extension {
  const builtin = Decoration.mark({ class: "m4-builtin" });
  const parameter = Decoration.mark({ class: "m4-parameter" });
  const matcher = new MatchDecorator({
    regexp: /[A-Za-z_]\w*|\$(?:\d+|[#*@])/g,
    decoration: ([word]) => (word.startsWith("$") ? parameter : builtins.includes(word) ? builtin : null),
  });
  return ViewPlugin.define(
    (view) => ({
      marks: matcher.createDeco(view),
      update(update: ViewUpdate) {
        this.marks = matcher.updateDeco(update, this.marks);
      },
    }),
    { decorations: (plugin) => plugin.marks },
  );
}

const setRead = StateEffect.define<number>();

/** Highlights the part of the input that the stepper has read. */
const readPart = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, docChanged }) {
    const length = effects.find((effect) => effect.is(setRead))?.value;
    if (docChanged || length === 0) return Decoration.none;
    return length ? Decoration.set(Decoration.mark({ class: "m4-read" }).range(0, length)) : marks;
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  private readonly view: EditorView;

  constructor(parent: HTMLElement, text: string, builtins: string[], onChange: () => void) {
    const extensions = [
      lineNumbers(),
      lintGutter(),
      highlightSpecialChars(),
      history(),
      colours(builtins),
      readPart,
      // Indenting a new line would change the output.
      keymap.of([...defaultKeymap.filter(({ key }) => key !== "Enter"), ...historyKeymap]),
      keymap.of([{ key: "F8", run: nextDiagnostic }]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "m4 input", tabindex: "0" }),
      EditorView.updateListener.of((update) => update.docChanged && onChange()),
    ];
    this.view = new EditorView({ parent, doc: text, extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Replaces the whole text, as one change that the user can undo. */
  replaceText(insert: string): void {
    const changes = { from: 0, to: this.view.state.doc.length, insert };
    this.view.dispatch({ changes, selection: { anchor: 0 }, annotations: isolateHistory.of("full") });
  }

  markFindings(findings: Finding[]): void {
    const diagnostic = (finding: Finding): Diagnostic => ({
      ...this.range(finding),
      severity: finding.isNote ? "info" : "warning",
      source: `--${finding.by} [${finding.rule}]`,
      message: [finding.message, ...effectLines(finding.effects), finding.help].join("\n"),
    });
    this.view.dispatch(setDiagnostics(this.view.state, findings.map(diagnostic)));
  }

  /** Highlights the first `length` UTF-16 units as read by the stepper. */
  markRead(length: number): void {
    this.view.dispatch({ effects: setRead.of(Math.min(length, this.view.state.doc.length)) });
  }

  goTo(finding: Finding): void {
    const { from, to } = this.range(finding);
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
  }

  /** Returns the offsets of a finding in the text. A finding that has no token covers its whole line. */
  private range({ line, from, to }: Finding): { from: number; to: number } {
    const { doc } = this.view.state;
    const whole = doc.line(Math.max(1, Math.min(line, doc.lines)));
    const at = (column: number) => Math.min(whole.from + column, whole.to);
    return from < to ? { from: at(from), to: at(to) } : { from: whole.from, to: whole.to };
  }
}
