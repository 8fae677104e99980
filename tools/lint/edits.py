"""List the slips that could be made in a text with brackets for quotes. The lint has no part in the choice."""

import random
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

TOKEN = re.compile(r"\w+|[][(),#\n]")
DEFINITION = re.compile(r"\b(?:A[CU]_DEFUN\w*|AU_ALIAS|m4_define|m4_defun\w*)\(\s*\[?(\w+_\w+)")
# No macro has these words, so a name that is made of these words is no near miss.
WORDS = ["harbor", "quartz", "lantern", "meadow", "pebble", "walnut", "glacier", "thimble"]


@dataclass(frozen=True)
class Edit:
    """Replaces the text from `start` to `end`. An edit never adds or removes a line."""

    start: int
    end: int
    replacement: str
    # The offset of the bracket that a lost or stray bracket pairs with.
    partner: int | None = None

    def applied_to(self, text: str) -> str:
        return text[: self.start] + self.replacement + text[self.end :]

    def lines_in(self, text: str) -> list[int]:
        return [text.count("\n", 0, at) + 1 for at in (self.start, self.partner) if at is not None]


class Outline:
    """The brackets, commas and calls of a text. What follows `#` or `dnl` on a line is no place for a slip."""

    def __init__(self, text: str, macros: Collection[str]) -> None:
        self.text = text
        # For each opening bracket, the closing bracket.
        self.pairs: dict[int, int] = {}
        self.commas: list[int] = []
        self.calls: list[re.Match[str]] = []
        # For the end of each argument, the opening bracket of the innermost string around the end.
        self.argument_ends: dict[int, int | None] = {}
        defined_here = {match.start(1) for match in DEFINITION.finditer(text)}
        # Each open string has its bracket, whether the bracket is in a comment, and its own open parentheses.
        # A parenthesis is True if the parenthesis opens a call.
        strings: list[tuple[int | None, bool, list[bool]]] = [(None, False, [])]
        in_comment, macro_end = False, -1
        for token in TOKEN.finditer(text):
            word, at = token[0], token.start()
            opening, opened_in_comment, parentheses = strings[-1]
            if word in ("#", "dnl", "\n"):
                # A `#` inside a string is often C or shell, so only a `#` with a blank after it starts prose there.
                starts = word == "dnl" or opening is None or text[at + 1 : at + 2] == " "
                in_comment = word != "\n" and (in_comment or starts)
            elif in_comment and opening is None:
                continue
            elif word == "[":
                strings.append((at, in_comment, []))
            elif word == "]" and opening is not None:
                strings.pop()
                in_comment = opened_in_comment and in_comment
                if not opened_in_comment:
                    self.pairs[opening] = at
            elif in_comment:
                continue
            elif word == "(":
                parentheses.append(at == macro_end)
            elif word in (",", ")") and parentheses:
                if parentheses[-1]:
                    self.argument_ends[at] = opening
                    if word == ",":
                        self.commas.append(at)
                if word == ")":
                    parentheses.pop()
            elif word in macros and at not in defined_here:
                self.calls.append(token)
                macro_end = token.end()


def undoubled_brackets(outline: Outline, _dice: random.Random) -> Iterator[Edit]:
    for opening, closing in outline.pairs.items():
        if outline.pairs.get(opening + 1) == closing - 1:
            yield Edit(opening, closing + 1, outline.text[opening + 1 : closing])


def stray_closing_brackets(outline: Outline, _dice: random.Random) -> Iterator[Edit]:
    return (Edit(at, at, "]", opening) for at, opening in outline.argument_ends.items())


def lost_opening_brackets(outline: Outline, _dice: random.Random) -> Iterator[Edit]:
    return (Edit(opening, opening + 1, "", closing) for opening, closing in outline.pairs.items())


def lost_commas(outline: Outline, _dice: random.Random) -> Iterator[Edit]:
    return (Edit(at, at + 1, "") for at in outline.commas)


def unknown_macros(outline: Outline, dice: random.Random) -> Iterator[Edit]:
    """The new name keeps the prefix and the case, as in AC_WALNUT_HARBOR."""
    for call in outline.calls:
        prefix = re.split(r"(?<=[^_])_", call[0])[0]
        rest = "_".join(dice.sample(WORDS, 2))
        yield Edit(call.start(), call.end(), f"{prefix}_{rest.upper() if call[0][len(prefix) :].isupper() else rest}")


KINDS: dict[str, Callable[[Outline, random.Random], Iterator[Edit]]] = {
    "undoubled brackets": undoubled_brackets,
    "stray ]": stray_closing_brackets,
    "lost [": lost_opening_brackets,
    "lost comma": lost_commas,
    "unknown macro": unknown_macros,
}
