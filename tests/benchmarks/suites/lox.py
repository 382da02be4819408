"""The Lox compiler beside the Lox interpreter made of the same text, and beside Lua."""

from pathlib import Path
from statistics import geometric_mean

from harness.bench import PROGRAMS, ROOT, Bench
from harness.process import Command
from harness.report import Table

LOX = ROOT / "examples" / "lox" / "lox.ltl"
#: The benchmarks of Crafting Interpreters, which are not part of this project.
PUBLIC = ROOT.parent / "shared" / "suites" / "lox" / "benchmark"


def run(bench: Bench) -> None:
    bench.attempt("lox-twins", _twins, bench)
    if PUBLIC.is_dir():
        bench.attempt("lox-public", _public, bench)


def _modes(bench: Bench) -> dict[str, Command]:
    return {"compiler": bench.build(LOX), "interpreter": bench.build(LOX, "-DINTERPRET")}


def _scripts(bench: Bench, folder: Path) -> list[Path]:
    scripts = sorted(folder.glob("*.lox"))
    return bench.size(scripts, quick=scripts[-1:])


def _twins(bench: Bench) -> None:
    modes = _modes(bench)
    table = Table(
        "Lox and Lua", ["program", "compiler, s", "interpreter, s", "Lua 5.4, s", "speed-up on Lua"]
    )
    speed_ups = []
    for script in _scripts(bench, PROGRAMS / "lox"):
        commands = {name: mode.given(script) for name, mode in modes.items()}
        runs = bench.compare({**commands, "Lua": bench.peer(script.with_suffix(".lua"))})
        compiled = runs["compiler"].cpu
        lua = runs["Lua"].cpu if "Lua" in runs else None
        table.row(script.stem, compiled, runs["interpreter"].cpu, lua, lua and lua / compiled)
        if lua:
            speed_ups.append(lua / compiled)
    if speed_ups:
        table.at_least("the geometric mean of the speed-ups", geometric_mean(speed_ups), 2)
    table.print()


def _public(bench: Bench) -> None:
    modes = _modes(bench)
    table = Table("The Lox benchmarks", ["program", "compiler, s", "interpreter, s", "speed-up"])
    speed_ups = []
    for script in _scripts(bench, PUBLIC):
        # These print their own timings, so the outputs cannot be compared.
        compiled, interpreted = (bench.best(mode.given(script)).cpu for mode in modes.values())
        speed_ups.append(interpreted / compiled)
        table.row(script.stem, compiled, interpreted, speed_ups[-1])
    table.at_least("the geometric mean of the speed-ups", geometric_mean(speed_ups), 4)
    table.print()
