"""Runs one command, and tells what it printed and what it cost."""

import os
import shlex
import signal
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

MEGABYTE = 1 << 20
PATIENCE_SECONDS = 900

Word = str | int | Path


class Failure(Exception):
    """A program did not build, ended badly, or disagreed with its twin."""


@dataclass(frozen=True)
class Command:
    words: Sequence[Word]
    environment: Mapping[str, str] = field(default_factory=dict)
    #: The exit statuses that are no failure.
    statuses: Sequence[int] = (0,)

    def given(self, *arguments: Word, **environment: str) -> Self:
        """The same command with further arguments and environment variables."""
        return replace(
            self, words=[*self.words, *arguments], environment={**self.environment, **environment}
        )

    def __str__(self) -> str:
        settings = [f"{name}={value}" for name, value in self.environment.items()]
        return shlex.join([*settings, *map(str, self.words)])


@dataclass(frozen=True)
class Measurement:
    status: int
    output: str
    errors: str
    #: Seconds by the clock.
    wall: float
    #: User and system seconds, which a busy machine disturbs less.
    cpu: float
    #: The most resident memory, in megabytes.
    peak: float


class Launcher:
    """Runs commands in one folder, through launch.c."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._program = folder / "launch"
        source = Path(__file__).with_name("launch.c")
        subprocess.run(["gcc", "-O2", source, "-o", self._program], check=True)

    def run(self, command: Command) -> Measurement:
        report = self._folder / "launch.report"
        with subprocess.Popen(
            [self._program, report, *map(str, command.words)],
            cwd=self._folder,
            env={**os.environ, **command.environment},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            errors="replace",
            process_group=0,
        ) as process:
            try:
                output, errors = process.communicate(timeout=PATIENCE_SECONDS)
            except subprocess.TimeoutExpired:
                raise Failure(f"`{command}` ran for over {PATIENCE_SECONDS} s") from None
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
        if process.returncode != 0:
            raise Failure(f"`{command}` could not be measured\n{errors}")
        status, wall, cpu, kilobytes = report.read_text().split()
        if int(status) not in command.statuses:
            raise Failure(f"`{command}` ended with status {status}\n{errors or output}")
        peak = int(kilobytes) * 1024 / MEGABYTE
        return Measurement(int(status), output, errors, float(wall), float(cpu), peak)
