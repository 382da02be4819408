"""The library's map, beside the HashMap of Rust's standard library."""

from harness.bench import PROGRAMS, Bench
from harness.process import Command
from harness.report import Table

FOLDER = PROGRAMS / "library"
ROUNDS = 3


def run(bench: Bench) -> None:
    count = bench.size(1_000_000, 100_000)
    table = Table(f"{count:,} insertions and look-ups", ["keys", "LITTLE, s", "Rust, s", "ratio"])

    def measure(keys: str) -> None:
        rust = bench.folder / "map-rs"
        bench.once(Command(["rustc", "-O", FOLDER / "map.rs", "-o", rust]))
        twins = {"LITTLE": bench.build(FOLDER / "map.ltl"), "Rust": Command([rust])}
        # A run of no rounds only makes the keys, which is not the map's work.
        idle, busy = (
            bench.compare({name: twin.given(keys, count, rounds) for name, twin in twins.items()})
            for rounds in (0, ROUNDS)
        )
        ours, theirs = ((busy[name].cpu - idle[name].cpu) / ROUNDS for name in twins)
        table.row(keys, ours, theirs, ours / theirs)
        table.at_most(f"time over Rust's, for {keys}", ours / theirs, 1.5)

    for keys in ("numbers", "strings"):
        bench.attempt(f"map-{keys}", measure, keys)
    table.print()
