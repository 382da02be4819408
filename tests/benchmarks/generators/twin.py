"""One piece of code in both languages."""

from collections.abc import Iterable
from typing import NamedTuple


class Twin(NamedTuple):
    little: str
    c: str

    def fill(self, *parts: "Twin | str | int") -> "Twin":
        """Takes each text as a format, and fills it with its own language's side of the parts."""
        twins = [part if isinstance(part, Twin) else Twin(str(part), str(part)) for part in parts]
        return Twin(
            self.little.format(*(twin.little for twin in twins)),
            self.c.format(*(twin.c for twin in twins)),
        )

    def indented(self) -> "Twin":
        return Twin(*("    " + text.replace("\n", "\n    ") for text in self))

    def length(self) -> int:
        """The number of LITTLE lines."""
        return self.little.count("\n") + 1


def lines(parts: Iterable[Twin]) -> Twin:
    little, c = zip(*parts, strict=True)
    return Twin("\n".join(little), "\n".join(c))
