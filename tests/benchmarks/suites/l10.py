"""Programs compiled by examples/l10, beside C twins at gcc -O2."""

from functools import cache

from harness.bench import PROGRAMS, ROOT, Bench
from harness.process import Command
from harness.report import Table

FOLDER = PROGRAMS / "l10"

#: Each program's size: to measure, and under --quick.
SIZES = {"sieve": (3000, 10), "fibonacci": (42, 25)}


def run(bench: Bench) -> None:
    table = Table("L10", ["program", "size", "L10, s", "gcc -O2, s", "ratio"])

    @cache
    def compiler() -> Command:
        return bench.build(ROOT / "examples" / "l10" / "l10.ltl")

    def measure(name: str) -> None:
        size = bench.size(*SIZES[name])
        # An L10 program has no arguments, so its size is declared ahead of its text.
        source = bench.folder / f"{name}.l10"
        source.write_bytes(b"DECLARE size = %d; " % size + (FOLDER / source.name).read_bytes())
        emitted = bench.folder / f"l10-{name}.ltl"
        emitted.write_text(bench.once(compiler().given("--emit", source)).output)
        twins = {"L10": bench.build(emitted), "C": bench.build(FOLDER / f"{name}.c").given(size)}
        ours, theirs = bench.compare(twins).values()
        table.row(name, size, ours.cpu, theirs.cpu, ours.cpu / theirs.cpu)
        table.at_most(f"time over C's, for {name}", ours.cpu / theirs.cpu, 3)

    for name in SIZES:
        bench.attempt(f"l10-{name}", measure, name)
    table.print()
