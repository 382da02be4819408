"""Time and memory to compile large programs at -O2, beside gcc -O2 -c."""

from generators import emitted, procedures
from generators.twin import Twin
from harness.bench import Bench, agree
from harness.process import Command, Measurement
from harness.report import Table

ARGUMENT = 20000


def run(bench: Bench) -> None:
    table = Table(
        "Compilation",
        ["program", "lines", "build, s", "CPU, s", "MB", "run, s", "gcc, s", "gcc, MB", "speed-up"],
    )
    length = bench.size(20_000, 1_000)
    builds: dict[str, Measurement] = {}

    def measure(name: str, twin: Twin, *c_flags: str) -> tuple[Measurement, Measurement]:
        """Gives the cost of `little build` and that of gcc, after checking what they made."""
        (bench.folder / f"{name}.ltl").write_text(twin.little)
        (bench.folder / f"{name}.c").write_text(twin.c)
        builds[name] = bench.best(bench.little.given("build", f"{name}.ltl", "-o", name))
        in_process = bench.best(bench.little.given("run", f"{name}.ltl", "--", ARGUMENT))
        # One run of gcc is long enough to be steady.
        gcc = bench.once(Command(["gcc", *c_flags, "-c", f"{name}.c"]))
        bench.once(Command(["gcc", f"{name}.o", "-o", f"{name}-c"]))
        agree(
            ("C", bench.once(Command([f"./{name}-c", ARGUMENT])).output),
            ("little build", bench.once(Command([f"./{name}", ARGUMENT])).output),
            ("little run", in_process.output),
        )
        ours = builds[name]
        figures = [ours.wall, ours.cpu, ours.peak, in_process.wall]
        if "-O2" in c_flags:
            figures += [gcc.cpu, gcc.peak, gcc.cpu / ours.wall]
        table.row(name, twin.length(), *figures)
        return ours, gcc

    def ordinary() -> None:
        ours, gcc = measure("procedures", procedures.program(length), "-O2")
        table.at_least("gcc's time over that of `little build`", gcc.cpu / ours.wall, 10)

    def tenfold() -> None:
        ours, _ = measure("procedures-tenfold", procedures.program(10 * length), "-O2")
        if base := builds.get("procedures"):
            table.at_most("ten times the lines, in times the time", ours.wall / base.wall, 12)
            table.at_most("ten times the lines, in times the memory", ours.peak / base.peak, 12)

    def one_procedure(name: str, on_stack: bool) -> None:
        ours, _ = measure(name, emitted.program(length, on_stack=on_stack), "-O0", "-fwrapv")
        table.at_most(f"{name}, in megabytes", ours.peak, 500)
        if base := builds.get("procedures"):
            table.at_most(f"{name}, in times the time of procedures", ours.wall / base.wall, 3)

    bench.attempt("procedures", ordinary)
    bench.attempt("procedures-tenfold", tenfold)
    bench.attempt("emitted-stack", one_procedure, "emitted-stack", True)
    bench.attempt("emitted-array", one_procedure, "emitted-array", False)
    table.print()
