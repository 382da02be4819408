"""What a suite is given: a folder, the toolchains, and ways to measure."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TypeVar

from harness.process import Command, Failure, Launcher, Measurement
from harness.toolchains import Toolchains

ROOT = Path(__file__).resolve().parents[3]
PROGRAMS = ROOT / "tests" / "benchmarks" / "programs"

Size = TypeVar("Size")


class Bench:
    def __init__(
        self, little: Path, folder: Path, *, only: Sequence[str], runs: int, quick: bool
    ) -> None:
        #: The command under test.
        self.little = Command([little])
        #: Where commands run, and files may be written.
        self.folder = folder
        self.runs = runs
        self.attempts = 0
        self.failures: list[str] = []
        self._only = only
        self._quick = quick
        launcher = Launcher(folder)
        toolchains = Toolchains(little, folder, launcher)
        self.once = launcher.run
        self.build = toolchains.build
        self.peer = toolchains.peer

    def size(self, full: Size, quick: Size) -> Size:
        """The size to measure at, or under `--quick` one that only shows that things work."""
        return quick if self._quick else full

    def attempt(self, name: str, benchmark: Callable[..., None], *arguments: object) -> None:
        """Calls `benchmark` if `--only` allows it. Its failure does not stop the others."""
        if self._only and not any(fnmatchcase(name, pattern) for pattern in self._only):
            return
        self.attempts += 1
        if sys.stderr.isatty():
            print(f"{name}\x1b[K", end="\r", file=sys.stderr)
        try:
            benchmark(*arguments)
        except Failure as failure:
            self.failures.append(name)
            print(f"{name} failed: {failure}", file=sys.stderr)

    def repeat(self, command: Command) -> list[Measurement]:
        return [self.once(command) for _ in range(self.runs)]

    def best(self, command: Command) -> Measurement:
        return _best(self.repeat(command))

    def compare(self, twins: Mapping[str, Command | None]) -> dict[str, Measurement]:
        """Measures the twins that are not missing, and checks that all print the same.

        They take turns, so that a change in the machine's load falls on all of them.
        """
        present = {name: command for name, command in twins.items() if command}
        rounds = [
            {name: self.once(command) for name, command in present.items()}
            for _ in range(self.runs)
        ]
        agree(*((name, run.output) for runs in rounds for name, run in runs.items()))
        return {name: _best([runs[name] for runs in rounds]) for name in present}


def agree(*outputs: tuple[str, str]) -> None:
    """Fails unless all the named outputs are the same."""
    (first, expected), *others = outputs
    for name, output in others:
        if output != expected:
            raise Failure(f"{first} printed {expected!r}, but {name} printed {output!r}")


def _best(runs: Sequence[Measurement]) -> Measurement:
    return replace(
        runs[0],
        wall=min(run.wall for run in runs),
        cpu=min(run.cpu for run in runs),
        peak=min(run.peak for run in runs),
    )
