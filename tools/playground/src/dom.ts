// Makes elements. All text goes in as text nodes, so none of it can become markup.

import type { Effect, Excerpt } from "./protocol";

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

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Control characters would be invisible, so they are drawn as their pictures. */
function visible(text: string): string {
  return text.replace(/(?![\t\n])\p{Cc}/gu, (control) => {
    const code = control.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : code === 0x7f ? "\u2421" : "\ufffd";
  });
}

export function excerpt({ text, earlier, more }: Excerpt): Content {
  const gap = (bytes = 0) => bytes > 0 && make("em", "faint", `[${counted(bytes, "byte")} not shown]`);
  return [gap(earlier), earlier ? "\n" : "", visible(text), gap(more)];
}

/** One line for each effect, after the profiles that have it. */
export function effectLines(effects: Effect[]): string[] {
  const having = (effect: string) => effects.filter((it) => it.effect === effect).map((it) => it.profile);
  return [...new Set(effects.map((it) => it.effect))].map(
    (effect) => `${having(effect).join(", ")}: ${effect}`,
  );
}

export function details(lines: string[]): HTMLElement {
  return make(
    "ul",
    "details",
    lines.map((line) => make("li", "", line)),
  );
}
