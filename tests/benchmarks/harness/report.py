"""Prints tables and targets as Markdown."""

from collections.abc import Sequence
from dataclasses import dataclass, field

#: None stands for the figure of a peer that is not installed.
Cell = str | int | float | None


def ratio(ours: float, theirs: float | None) -> float | None:
    return None if theirs is None else ours / theirs


def _show(cell: Cell) -> str:
    match cell:
        case None:
            return "missing"
        case str():
            return cell
        case int():
            return f"{cell:,}"
        case _:
            decimals = 0 if cell >= 100 else 1 if cell >= 10 else 2 if cell >= 0.1 else 3
            return f"{cell:,.{decimals}f}"


@dataclass
class Table:
    """Rows under a heading, and the targets that they meet or miss. Empty, it prints nothing."""

    title: str
    columns: Sequence[str]
    _rows: list[list[str]] = field(default_factory=list)
    _targets: list[str] = field(default_factory=list)

    def row(self, *cells: Cell) -> None:
        self._rows.append([*map(_show, cells), *[""] * (len(self.columns) - len(cells))])

    def require(self, claim: str, holds: bool) -> None:
        self._targets.append(f"- {'met' if holds else '**missed**'}: {claim}")

    def at_most(self, what: str, value: float | None, limit: float) -> None:
        if value is None:
            self._targets.append(f"- unknown, for want of the peer: {what}, at most {limit:g}")
        else:
            self.require(f"{what}, at most {limit:g}: {_show(value)}", value <= limit)

    def at_least(self, what: str, value: float, limit: float) -> None:
        self.require(f"{what}, at least {limit:g}: {_show(value)}", value >= limit)

    def print(self) -> None:
        if not self._rows:
            return
        widths = [max(map(len, column)) for column in zip(self.columns, *self._rows, strict=True)]
        rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
        print(f"## {self.title}\n")
        for first, *rest in [self.columns, rule, *self._rows]:
            cells = [first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]
            print(f"| {' | '.join(cells)} |")
        if self._targets:
            print("", *self._targets, sep="\n")
        print(flush=True)
