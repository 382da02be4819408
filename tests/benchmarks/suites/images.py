"""Saving and resuming, beside copying the file and beside SBCL; the cache of native code."""

import shutil
import time

from generators import procedures
from harness.bench import PROGRAMS, Bench, agree
from harness.process import MEGABYTE, Command
from harness.report import Table

FOLDER = PROGRAMS / "images"


def run(bench: Bench) -> None:
    bench.attempt("heap-image", _heap, bench)
    bench.attempt("library-image", _library, bench)


def _writing(bench: Bench, product: str, command: Command, start: str | None = None) -> float:
    """The best time of a command that writes `product`: anew, or over a copy of `start`."""
    times = []
    for _ in range(bench.runs):
        (bench.folder / product).unlink(missing_ok=True)
        if start:
            shutil.copyfile(bench.folder / start, bench.folder / product)
        times.append(bench.once(command).wall)
    return min(times)


def _heap(bench: Bench) -> None:
    megabytes = bench.size(100, 5)
    table = Table(
        f"An image of a {megabytes} MB heap",
        ["system", "file, MB", "save, s", "resume, s", "copy, s", "copy and sync, s"],
    )

    def row(name: str, image: str, save: float, resume: float) -> float:
        """Gives the time to copy the image."""
        copy = _writing(bench, "copy", Command(["cp", "--reflink=never", image, "copy"]))
        synced = Command(["dd", f"if={image}", "of=copy", "bs=1M", "conv=fsync"])
        size = (bench.folder / image).stat().st_size / MEGABYTE
        table.row(name, size, save, resume, copy, _writing(bench, "copy", synced))
        return copy

    saves = bench.repeat(bench.little.given("run", FOLDER / "save-heap.ltl", "--", megabytes))
    save = min(float(run.output.split()[0]) for run in saves)
    cells = saves[-1].output.split()[1]
    resume = bench.best(bench.little.given("resume", "heap.img")).wall
    check = bench.once(bench.little.given("resume", "heap.img", FOLDER / "check-heap.ltl"))
    agree(("saving", cells), ("resuming", check.output.strip()))
    copy = row("LITTLE", "heap.img", save, resume)
    table.at_most("saving, in times a copy", save / copy, 3)
    table.at_most("resuming, in times a copy", resume / copy, 3)

    if sbcl := bench.peer(FOLDER / "save-heap.lisp"):
        times = []
        for _ in range(bench.runs):
            started = float(bench.once(sbcl.given(cells)).output.split()[0])
            times.append(time.time() - started)
        restart = bench.best(Command(["sbcl", "--core", "heap.core"]))
        row("SBCL", "heap.core", min(times), restart.wall)
    else:
        table.row("SBCL", None)
    table.print()


def _library(bench: Bench) -> None:
    length = bench.size(20_000, 1_000)
    library, main = procedures.permanent_library(length)
    (bench.folder / "library.ltl").write_text(library)
    (bench.folder / "main.ltl").write_text(main)

    first = bench.little.given("compile", "library.ltl", "--into", "library.img")
    second = bench.little.given("compile", "main.ltl", "--into", "program.img")
    compiling = _writing(bench, "library.img", first)
    adding = _writing(bench, "program.img", second, start="library.img")
    resumed = bench.best(bench.little.given("resume", "program.img", "--", 1))
    direct = bench.once(bench.little.given("run", "library.ltl", "main.ltl", "--", 1))
    agree(("little run", direct.output), ("little resume", resumed.output))

    table = Table(f"An image of a {length:,}-line library", ["step", "s", "ratio"])
    table.row("compile it into an image", compiling, 1.0)
    table.row("add a unit", adding, adding / compiling)
    table.row("resume, and call all of it", resumed.wall, resumed.wall / compiling)
    table.at_most("resuming over compiling", resumed.wall / compiling, 0.1)
    table.at_most("adding a unit over compiling", adding / compiling, 0.2)
    table.print()
