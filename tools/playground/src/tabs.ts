// A row of tabs, which the arrow keys move through.

import { byId } from "./dom";

export class Tabs<Name extends string> {
  selected: Name;

  /** Each name is the id of a panel. The id of the panel's button is `tab-` and the name. */
  constructor(
    private readonly names: readonly [Name, ...Name[]],
    onChange: () => void,
  ) {
    this.selected = names[0];
    const choose = (index: number) => {
      this.select(names.at(index % names.length));
      button(this.selected).focus();
      onChange();
    };
    names.forEach((name, index) => {
      // A panel scrolls, so the keyboard must reach it.
      byId(name, HTMLElement).tabIndex = 0;
      button(name).onclick = () => choose(index);
      button(name).onkeydown = (event) => {
        const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
        if (next === undefined || event.altKey) return;
        event.preventDefault();
        choose(next);
      };
    });
  }

  /** Selects the tab called `wanted`, or the first tab if there is no such tab. */
  select(wanted: string | undefined): void {
    this.selected = this.names.find((name) => name === wanted) ?? this.names[0];
    for (const name of this.names) {
      const isSelected = name === this.selected;
      button(name).setAttribute("aria-selected", String(isSelected));
      button(name).tabIndex = isSelected ? 0 : -1;
      byId(name, HTMLElement).hidden = !isSelected;
    }
  }
}

function button(name: string): HTMLButtonElement {
  return byId(`tab-${name}`, HTMLButtonElement);
}
