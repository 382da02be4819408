"""Run time of built programs, with every check on, over that of C twins at gcc -O2."""

from statistics import geometric_mean

from harness.bench import PROGRAMS, Bench
from harness.report import Table

#: Each program's arguments: to measure, and under --quick.
ARGUMENTS = {
    "n-body": ("6000000", "1000"),
    "fannkuch": ("10 2", "7 2"),
    "spectral-norm": ("2700", "100"),
    "mandelbrot": ("1300", "100"),
    "sieve": ("500000 450", "10000 3"),
    "matrix": ("200 60", "20 3"),
    "sort": ("1500000", "10000"),
    "hash-table": ("35000000", "100000"),
    "string-search": ("1700000", "10000"),
    "interpreter": ("150000", "1000"),
    "recursion": ("10", "6"),
    "edit-distance": ("20000", "500"),
    "checksums": ("400", "2"),
    "queens": ("13", "8"),
    "graph-search": ("20000 850", "1000 10"),
}


def run(bench: Bench) -> None:
    table = Table("Speed", ["program", "arguments", "LITTLE, s", "gcc -O2, s", "ratio"])
    ratios: dict[str, float] = {}

    def measure(name: str) -> None:
        arguments = bench.size(*ARGUMENTS[name])
        twins = {
            twin: bench.build(PROGRAMS / "speed" / twin).given(*arguments.split())
            for twin in [f"{name}.ltl", f"{name}.c"]
        }
        ours, theirs = bench.compare(twins).values()
        ratios[name] = ours.cpu / theirs.cpu
        table.row(name, arguments, ours.cpu, theirs.cpu, ratios[name])

    for name in ARGUMENTS:
        bench.attempt(name, measure, name)
    if ratios:
        mean = geometric_mean(ratios.values())
        worst = max(ratios, key=ratios.__getitem__)
        table.row("geometric mean", "", "", "", mean)
        table.at_most("the geometric mean", mean, 1.15)
        table.at_most(f"the worst ratio ({worst})", ratios[worst], 1.6)
    table.print()
