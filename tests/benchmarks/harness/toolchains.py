"""Turns a source file into the command that runs it, by the rules of its language."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from harness.process import Command, Failure, Launcher, Word

_INTERPRETERS = {
    ".lua": ["lua5.4"],
    ".lisp": ["sbcl", "--dynamic-space-size", "2048", "--script"],
    ".ss": ["chezscheme", "--script"],
}
_COMPILERS = {".c": "gcc", ".ml": "ocamlopt", ".go": "go", ".java": "javac"}


class Toolchains:
    def __init__(self, little: Path, folder: Path, launcher: Launcher) -> None:
        self._little = little
        self._folder = folder
        self._launcher = launcher

    def build(self, source: Path, *flags: str) -> Command:
        """Compiles the source, if its language is compiled, with any further flags."""
        if source.suffix in _INTERPRETERS:
            return Command([*_INTERPRETERS[source.suffix], source])
        product = self._folder / f"{source.stem}-{source.suffix[1:]}{''.join(flags)}"
        recipe = self._recipe(source, product)
        self._launcher.run(Command([*recipe, *flags]))
        if source.suffix == ".java":
            return Command(["java", "-XX:+UseSerialGC", "-cp", product, source.stem])
        return Command([product])

    def peer(self, source: Path, *flags: str) -> Command | None:
        """Like `build`, but gives None if the language, or a library in `flags`, is missing."""
        tool = _COMPILERS.get(source.suffix) or _INTERPRETERS[source.suffix][0]
        libraries = [flag for flag in flags if flag.startswith("-l")]
        if shutil.which(tool) and all(map(self._has_library, libraries)):
            return self.build(source, *flags)
        return None

    def _has_library(self, flag: str) -> bool:
        # gcc answers with the bare name if it finds no such file.
        query = Command(["gcc", f"-print-file-name=lib{flag.removeprefix('-l')}.so"])
        return "/" in self._launcher.run(query).output

    def _recipe(self, source: Path, product: Path) -> Sequence[Word]:
        match source.suffix:
            case ".ltl":
                return [self._little, "build", source, "-o", product]
            case ".c":
                return ["gcc", "-O2", source, "-o", product, "-lm"]
            case ".ml":
                # ocamlopt writes beside its input, and takes the file's name for a module's.
                copy = self._folder / source.name.replace("-", "_")
                shutil.copyfile(source, copy)
                return ["ocamlopt", copy, "-o", product]
            case ".go":
                return ["go", "build", "-o", product, source]
            case ".java":
                return ["javac", "-d", product, source]
        raise Failure(f"no rule builds {source}")
