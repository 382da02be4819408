"""The collector beside OCaml's and others; the cost of minor collections; its limits."""

import re
import resource
from statistics import geometric_mean
from typing import NamedTuple

from harness.bench import PROGRAMS, ROOT, Bench
from harness.process import MEGABYTE, Command, Failure, Measurement
from harness.report import Table, ratio

WORKLOADS = PROGRAMS / "collector"
LIMITS = PROGRAMS / "limits"
TREES = ROOT / "examples" / "trees.ltl"

#: Each workload's argument: to measure, and under --quick.
ARGUMENTS = {
    "trees": (18, 10),
    "gcbench": (19, 10),
    "lists": (600_000, 1_000),
    "search-tree": (1_000_000, 10_000),
    "old-table": (3_000_000, 10_000),
    "strings": (800_000, 10_000),
}
#: The smaller size of each case in programs/minor.
MINOR_CASES = {
    "old-space": 1_000_000,
    "huge-block": 1_000_000,
    "static-array": 1_000_000,
    "stack": 1_000_000,
    "recursion": 100_000,
}


def run(bench: Bench) -> None:
    _workloads(bench)
    bench.attempt("trees-peers", _trees, bench)
    _minor_collections(bench)
    _limits(bench)


class Statistics(NamedTuple):
    """What LITTLE_GC=stats reports. Pauses are in milliseconds."""

    minor_count: float
    minor_total: float
    minor_longest: float
    full_count: float
    promoted_bytes: float
    compacted_bytes: float


def _statistics(run: Measurement) -> Statistics:
    found = re.search(
        r"(\d+) minor collections, (\S+) ms in all, longest pause (\S+) ms"
        r".* (\d+) full collections.* (\d+) promoted, (\d+) compacted",
        run.errors,
        re.DOTALL,
    )
    if not found:
        raise Failure(f"no collector statistics in {run.errors!r}")
    return Statistics(*map(float, found.groups()))


def _workloads(bench: Bench) -> None:
    table = Table(
        "Collector", ["workload", "LITTLE, s", "OCaml, s", "ratio", "live MB", "MB", "OCaml, MB"]
    )
    ratios: dict[str, float] = {}
    excesses: dict[str, float] = {}

    def measure(name: str) -> None:
        argument = bench.size(*ARGUMENTS[name])
        program = bench.build(TREES if name == "trees" else WORKLOADS / f"{name}.ltl")
        twin = bench.peer(WORKLOADS / f"{name}.ml")
        runs = bench.compare(
            {"LITTLE": program.given(argument), "OCaml": twin and twin.given(argument)}
        )
        probe = bench.build(WORKLOADS / "largest-tree.ltl") if name == "trees" else program
        live = int(bench.once(probe.given(argument, "live")).errors) / MEGABYTE
        ours, theirs = runs["LITTLE"], runs.get("OCaml")
        if theirs:
            ratios[name] = ours.cpu / theirs.cpu
        excesses[name] = ours.peak - 2.5 * live
        time, peak = (theirs.cpu, theirs.peak) if theirs else (None, None)
        table.row(name, ours.cpu, time, ratios.get(name), live, ours.peak, peak)

    for name in ARGUMENTS:
        bench.attempt(name, measure, name)
    if excesses:
        mean = geometric_mean(ratios.values()) if ratios else None
        table.row("geometric mean", "", "", mean)
        table.at_most("the geometric mean", mean, 0.8)
        table.at_most("the worst ratio", max(ratios.values(), default=None), 1.2)
        worst = max(excesses, key=excesses.__getitem__)
        table.at_most(f"megabytes beyond 2.5 times the live data ({worst})", excesses[worst], 40)
    table.print()


def _trees(bench: Bench) -> None:
    depth = bench.size(*ARGUMENTS["trees"])
    programs = {
        "LITTLE": bench.build(TREES),
        "C, malloc": bench.build(WORKLOADS / "trees.c"),
        "C, Boehm": bench.peer(WORKLOADS / "trees.c", "-DBOEHM", "-lgc"),
        "OCaml": bench.peer(WORKLOADS / "trees.ml"),
        "Go": bench.peer(WORKLOADS / "trees.go"),
        "Java, serial": bench.peer(WORKLOADS / "Trees.java"),
    }
    runs = bench.compare({name: each and each.given(depth) for name, each in programs.items()})
    ours = runs["LITTLE"]
    # Some of these work on several threads, so the clock is the measure.
    table = Table(f"Binary trees of depth {depth}", ["system", "s", "CPU, s", "MB", "ratio"])
    for name in programs:
        if run := runs.get(name):
            table.row(name, run.wall, run.cpu, run.peak, ratio(ours.wall, run.wall))
        else:
            table.row(name, None)
    table.at_most("time over that of malloc and free", ours.cpu / runs["C, malloc"].cpu, 1)
    table.at_most("megabytes", ours.peak, 100)
    table.print()


def _minor_collections(bench: Bench) -> None:
    table = Table(
        "Minor collections",
        ["beside", "size", "work, s", "stall, ms", "minors", "mean, ms", "longest, ms"],
    )

    def work(name: str, size: int, *flags: str) -> float:
        program = bench.build(PROGRAMS / "minor" / f"{name}.ltl", *flags)
        runs = bench.repeat(program.given(bench.size(200_000, 2_000), LITTLE_GC="stats"))
        run = min(runs, key=lambda run: float(run.output.split()[0]))
        seconds, stall = map(float, run.output.split())
        count, total, longest, *_ = _statistics(run)
        table.row(name, size, seconds, 1000 * stall, int(count), total / max(count, 1), longest)
        return seconds

    def measure(name: str) -> None:
        small = work(name, MINOR_CASES[name])
        large = work(name, 10 * MINOR_CASES[name], "-DTENFOLD")
        table.at_most(f"{name} at ten times the size, in times the time", large / small, 1.5)

    for name in MINOR_CASES:
        bench.attempt(f"minor-{name}", measure, name)
    table.print()


def _limits(bench: Bench) -> None:
    table = Table("Limits", ["case", "s", "live MB", "MB"])

    def hold(name: str, cells: int, wrapper: Command) -> None:
        """Holds a list of that many cells, under the wrapper's limits."""
        program = bench.build(LIMITS / "long-list.ltl")
        run = bench.once(wrapper.given(*program.words, cells))
        table.row(name, run.cpu, int(run.output) / MEGABYTE, run.peak)
        table.require(f"{name} runs", run.status == 0)

    def cells_in(megabytes: int) -> int:
        sample = 100_000
        run = bench.once(bench.build(LIMITS / "long-list.ltl").given(sample))
        return megabytes * MEGABYTE * sample // int(run.output)

    def hello() -> None:
        run = bench.best(bench.build(LIMITS / "hello.ltl"))
        table.row("hello", run.cpu, "", run.peak)
        table.at_most("hello, in megabytes", run.peak, 5)

    def spike() -> None:
        run = bench.once(bench.build(LIMITS / "spike.ltl").given(bench.size(10_000_000, 1_000_000)))
        page = resource.getpagesize() / MEGABYTE
        during, after = (int(pages) * page for pages in run.output.split())
        table.row("during a spike", "", "", during)
        table.row("after it", run.cpu, "", after)
        table.at_most("megabytes resident after the spike", after, 40)

    def cap() -> None:
        capped = Command([], {"LITTLE_HEAP": "100M", "LITTLE_GC": "stats"})
        hold("80% of a cap of 100 MB", cells_in(80), capped)
        words = [*bench.build(LIMITS / "long-list.ltl").words, cells_in(105)]
        run = bench.once(Command(words, capped.environment, statuses=(0, 3)))
        table.row("105% of that cap", run.cpu, "", run.peak)
        refused = run.status == 3 and _statistics(run).full_count > 0
        table.require("105% of it is a run-time error, after a full collection", refused)

    def large_items() -> None:
        program = bench.build(LIMITS / "large-items.ltl")
        run = bench.once(program.given(bench.size(25, 3), LITTLE_GC="stats"))
        kept, statistics = int(run.output), _statistics(run)
        table.row("large items", run.cpu, kept / MEGABYTE, run.peak)
        copies = (statistics.promoted_bytes + statistics.compacted_bytes) / kept
        table.at_most("times that a large item is copied", copies, 2)

    def long_list() -> None:
        cells = bench.size(50_000_000, 500_000)
        hold(f"a list of {cells:,} cells", cells, Command([]))

    def large_heap() -> None:
        megabytes = bench.size(4096, 40)
        hold(f"{megabytes:,} MB of live data", cells_in(megabytes), Command([]))

    def address_limit() -> None:
        limited = Command(["sh", "-c", 'ulimit -v 1000000 && exec "$@"', "sh"])
        hold("`ulimit -v 1000000`", cells_in(100), limited)
        run = bench.once(limited.given(*bench.little.words, "run", LIMITS / "hello.ltl"))
        table.require("`little run` starts under it", run.output == "hello\n")

    for case in [hello, spike, cap, large_items, long_list, large_heap, address_limit]:
        bench.attempt(case.__name__.replace("_", "-"), case)
    table.print()
