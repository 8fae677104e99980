// Helpers that build DOM elements. All text is added as text nodes, so none of it can become markup.

import type { Effect, Excerpt } from "./protocol";

/** The children of an element. Arrays are flattened, and false, null, undefined and "" add nothing. */
export type Content = Node | string | false | null | undefined | Content[];

function nodes(content: Content): (Node | string)[] {
  return Array.isArray(content) ? content.flatMap(nodes) : content ? [content] : [];
}

export function fill(parent: Element, ...content: Content[]): void {
  parent.replaceChildren(...nodes(content));
}

export function make(tag: string, className: string, ...content: Content[]): HTMLElement {
  const element = document.createElement(tag);
  if (className) element.className = className;
  fill(element, content);
  return element;
}

export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no ${id}`);
  return element;
}

/** Returns a number with its noun, such as "1 byte" or "2,000 bytes". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Returns `text` with visible symbols in place of control characters other than tab and newline. */
function visible(text: string): string {
  return text.replace(/(?![\t\n])\p{Cc}/gu, (control) => {
    const code = control.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : code === 0x7f ? "\u2421" : "\ufffd";
  });
}

/** Returns the text of an excerpt, with a note at each end where bytes are left out. */
export function excerpt({ text, earlier, more }: Excerpt): Content {
  const gap = (bytes = 0) => bytes > 0 && make("em", "faint", `[${counted(bytes, "byte")} not shown]`);
  return [gap(earlier), earlier ? "\n" : "", visible(text), gap(more)];
}

/** Returns one line for each distinct effect, which starts with the profiles that have that effect. */
export function effectLines(effects: Effect[]): string[] {
  const profilesWith = (effect: string) =>
    effects.filter((entry) => entry.effect === effect).map((entry) => entry.profile);
  return [...new Set(effects.map((entry) => entry.effect))].map(
    (effect) => `${profilesWith(effect).join(", ")}: ${effect}`,
  );
}

export function details(lines: string[]): HTMLElement {
  return make(
    "ul",
    "details",
    lines.map((line) => make("li", "", line)),
  );
}
