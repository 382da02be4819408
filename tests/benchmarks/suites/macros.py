"""The ML/I example at two sizes of input, beside GNU m4 doing the same jobs."""

import shutil
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from harness.bench import ROOT, Bench
from harness.process import MEGABYTE, Command
from harness.report import Table, ratio

GROWTH = 4


class Job(NamedTuple):
    """Two inputs that expand to the same text."""

    ml1: str
    m4: str


def _job(ml1: str, m4: str) -> Job:
    return Job("MCSKIP MT,<>\nMCINS %.\n" + ml1, "changequote(<,>)" + m4)


def _text(lines: int) -> Job:
    """Prose with one macro, which has no arguments, on each line."""
    body = "".join(
        f"Line {n} of a long report says that PRODUCT copies most of its input unchanged\n"
        for n in range(lines)
    )
    return _job("MCDEF PRODUCT AS the processor\n" + body, "define(PRODUCT,the processor)" + body)


def _calls(lines: int) -> Job:
    """Calls with arguments, within each other and within replacement text."""
    body = "".join(f"MOVE(CELL(a,{n}),CELL(b,CELL(c,{n % 97})))\n" for n in range(lines))
    return _job(
        "MCDEF CELL WITH ( , ) AS <%A1.[%A2.]>\n"
        "MCDEF MOVE WITH ( , ) AS <load %A1.; store %A2.; clear CELL(t,0)>\n" + body,
        "define(CELL,<$1[$2]>)define(MOVE,<load $1; store $2; clear CELL(t,0)>)" + body,
    )


def _names(count: int) -> Job:
    """As many macros as lines, each used once."""
    uses = "".join(f"name{n * 7919 % count}\n" for n in range(count))
    return _job(
        "".join(f"MCDEF name{n} AS value{n}\n" for n in range(count)) + uses,
        "".join(f"define(name{n},value{n})dnl\n" for n in range(count)) + uses,
    )


def _loops(lines: int) -> Job:
    """Arithmetic and conditions: each line counts down from ten, and prints the squares."""
    body = "SQUARES(10)\n" * (lines // 10)
    return _job(
        "MCDEF SQUARES WITH ( ) AS <MCSET T1 = %A1.\n"
        "%L1.%T1*T1. MCSET T1 = T1-1\nMCGO L1 IF T1 GR 0\n>\n" + body,
        "define(SQUARES,<eval($1*$1) ifelse($1,1,,<SQUARES(decr($1))>)>)" + body,
    )


def run(bench: Bench) -> None:
    table = Table("Macro processing", ["job", "input, MB", "ML/I, s", "m4, s", "ratio"])

    @cache
    def ml1() -> Command:
        return bench.build(ROOT / "examples" / "ml1" / "ml1.ltl")

    def seconds(name: str, job: Job) -> float:
        ours, theirs = bench.folder / "job.ml1", bench.folder / "job.m4"
        ours.write_text(job.ml1)
        theirs.write_text(job.m4)
        # m4's table of names does not grow, so it is given one that is large enough.
        m4 = Command(["m4", "--hashsize=1000003", theirs]) if shutil.which("m4") else None
        runs = bench.compare({"ML/I": ml1().given(ours), "m4": m4})
        cpu, peer = runs["ML/I"].cpu, runs["m4"].cpu if m4 else None
        table.row(name, len(job.ml1) / MEGABYTE, cpu, peer, ratio(cpu, peer))
        return cpu

    def measure(name: str, make: Callable[[int], Job]) -> None:
        size = bench.size(100_000, quick=5_000)
        small, large = seconds(name, make(size)), seconds(name, make(GROWTH * size))
        table.at_most(f"{name}: time for {GROWTH} times the input", large / small, 1.25 * GROWTH)

    for name, make in {"text": _text, "calls": _calls, "names": _names, "loops": _loops}.items():
        bench.attempt(name, measure, name, make)
    table.print()
