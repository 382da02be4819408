"""The command line."""

import argparse
import importlib
import pkgutil
import shutil
import sys
import tempfile
from pathlib import Path
from types import ModuleType

import suites
from harness.bench import ROOT, Bench


def main() -> int:
    known = {
        module.name: importlib.import_module(f"suites.{module.name}")
        for module in pkgutil.iter_modules(suites.__path__)
    }
    parser = _parser(known)
    options = parser.parse_args()
    for name in options.suites:
        if name not in known:
            parser.error(f"there is no suite `{name}`; choose from {', '.join(known)}")
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    little = shutil.which(options.little)
    if little is None:
        parser.error(f"cannot run {options.little}: `cargo build --release`, or give --little")
    if not shutil.which("gcc"):
        parser.error("gcc is needed, and is not installed")

    with tempfile.TemporaryDirectory(prefix="little-benchmarks-") as temporary:
        folder = Path(options.keep or temporary).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        runs = 1 if options.quick else options.runs
        bench = Bench(
            Path(little).absolute(), folder, only=options.only, runs=runs, quick=options.quick
        )
        for name in options.suites or known:
            known[name].run(bench)

    if not bench.attempts:
        parser.error(f"no benchmark is named {' or '.join(options.only)}")
    if bench.failures:
        print(f"failed: {', '.join(bench.failures)}", file=sys.stderr)
    return 1 if bench.failures else 0


def _parser(known: dict[str, ModuleType]) -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:13} {suite.__doc__}" for name, suite in known.items())
    parser = argparse.ArgumentParser(
        description="Measures LITTLE beside its peers, and prints Markdown tables.",
        epilog=f"suites:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help="default: all")
    add("--only", nargs="+", default=[], metavar="NAME", help="these benchmarks; * is a wildcard")
    add("--little", default=ROOT / "target/release/little", metavar="PATH", help="the command")
    add("--runs", type=int, default=3, metavar="N", help="take the best of N (default: 3)")
    add("--quick", action="store_true", help="one run at small sizes, to see that all agree")
    add("--keep", metavar="FOLDER", help="build there, and keep the programs for profiling")
    return parser
