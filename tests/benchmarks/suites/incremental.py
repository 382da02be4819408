"""Compiling into a running system, beside SBCL and Chez Scheme; overlay switches, beside Lua."""

from collections.abc import Mapping
from statistics import median

from harness.bench import PROGRAMS, Bench
from harness.process import Command
from harness.report import Table, ratio

FOLDER = PROGRAMS / "incremental"


def run(bench: Bench) -> None:
    bench.attempt("units", _units, bench)
    bench.attempt("many-units", _many_units, bench)
    bench.attempt("switch", _switch, bench)


def _little(bench: Bench, name: str) -> Command:
    return bench.little.given("run", FOLDER / name, "--")


def _seconds_each(
    bench: Bench, twins: Mapping[str, Command | None], count: int, *arguments: int
) -> dict[str, float]:
    """The CPU time of one repetition in each twin, without that of starting."""
    idle, busy = (
        bench.compare({name: twin and twin.given(n, *arguments) for name, twin in twins.items()})
        for n in (0, count)
    )
    return {name: (busy[name].cpu - idle[name].cpu) / count for name in busy}


def _units(bench: Bench) -> None:
    twins = {
        "LITTLE": _little(bench, "units.ltl"),
        "SBCL": bench.peer(FOLDER / "units.lisp"),
        "Chez Scheme": bench.peer(FOLDER / "units.ss"),
    }
    seconds = _seconds_each(bench, twins, bench.size(2_000, 200))
    table = Table("Making, compiling and running ten statements", ["system", "ms", "ratio"])
    for name in twins:
        each = seconds.get(name)
        table.row(name, each and 1000 * each, ratio(seconds["LITTLE"], each))
    table.at_most("time over SBCL's", ratio(seconds["LITTLE"], seconds.get("SBCL")), 0.5)
    table.print()


def _many_units(bench: Bench) -> None:
    count = bench.size(100_000, 2_000)
    program = _little(bench, "units.ltl")
    short, long = bench.once(program.given(count // 10)), bench.once(program.given(count))
    milliseconds = [1000 * float(line) for line in long.errors.split()]
    early, late = median(milliseconds[50:150]), median(milliseconds[-100:])
    table = Table("Replacing the main program", ["unit", "ms", "MB by then"])
    table.row(100, early)
    table.row(count // 10, median(milliseconds[: count // 10][-100:]), short.peak)
    table.row(count, late, long.peak)
    table.at_most("the last unit's time over the 100th's", late / early, 1.25)
    table.at_most("memory over that at a tenth of the units", long.peak / short.peak, 1.1)
    table.print()


def _switch(bench: Bench) -> None:
    twins = {"LITTLE": _little(bench, "switch.ltl"), "Lua": bench.peer(FOLDER / "switch.lua")}
    table = Table("Overlay switches", ["calls deep", "LITTLE, ns", "Lua 5.4, ns", "ratio"])
    for depth in (1, 20):
        round_trips = _seconds_each(bench, twins, bench.size(5_000_000, 200_000), depth)
        each = {name: seconds / 2 * 1e9 for name, seconds in round_trips.items()}
        over_lua = ratio(each["LITTLE"], each.get("Lua"))
        table.row(depth, each["LITTLE"], each.get("Lua"), over_lua)
        table.at_most(f"time over a Lua coroutine's, at depth {depth}", over_lua, 1)
    table.print()
