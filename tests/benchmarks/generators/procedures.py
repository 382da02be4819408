"""A library of ordinary procedures: loops, conditions, arrays, fields and calls.

Every procedure is called, and feeds the result, which depends on an argument of the program, so
no compiler can drop or fold any. Values are unsigned and of 64 bits in both languages.
"""

from random import Random

from generators.twin import Twin, lines

TABLES = 8
COUNTERS = 16
PROCEDURES_IN_A_STAGE = 20

_GLOBALS = lines(
    [
        Twin("NAMESET SHARED;", "#include <stdint.h>\n#include <stdio.h>\n#include <stdlib.h>"),
        *(
            Twin(
                "    SIZE table{0}(64);  DIMS table{0}(256);", "static uint64_t table{0}[256];"
            ).fill(n)
            for n in range(TABLES)
        ),
        *(
            Twin("    SIZE count{0}(64);", "static uint64_t count{0};").fill(n)
            for n in range(COUNTERS)
        ),
        Twin("END NAMESET;", ""),
    ]
)
_FUNCTION = Twin(
    "FNCT {0}(x, y);\n"
    "    SIZE {0}(64), x(64), y(64), a(64), b(64), c(64){2};\n"
    "{1}\n    RETURN a + b + c;\nEND FNCT;",
    "static uint64_t {0}(uint64_t x, uint64_t y) {{\n"
    "    uint64_t a, b, c;\n"
    "{1}\n    return a + b + c;\n}}",
)
_MAIN = Twin(
    "PROG MAIN;\n    {0}SIZE seed(64);\n    ASSERT TOINTEGER(ARG(1), seed);\n"
    "    PUT :everything(seed, 1) ,SKIP;\nEND PROG;\n",
    'int main(int argc, char **argv) {{\n    printf("%lu\\n", everything(atol(argv[1]), 1));\n}}\n',
)
_START = Twin("a = x + {0};\nb = y;\nc = x * y;", "a = x + {0};\nb = y;\nc = x * y;")
_ASSIGN = Twin("{0} = {1};", "{0} = {1};")
_CALL = Twin("{0} = {0} + {1}({2}, {3});", "{0} += {1}({2}, {3});")
_IF = Twin("IF {0} THEN\n{1}\nEND IF;", "if ({0}) {{\n{1}\n}}")
_IF_ELSE = Twin("IF {0} THEN\n{1}\nELSE\n{2}\nEND IF;", "if ({0}) {{\n{1}\n}} else {{\n{2}\n}}")
_DO = Twin(
    "DO {0} = 1 TO MOD({1}, {2});\n{3}\nEND DO;",
    "for (long {0} = 1, last = {1} % {2}; {0} <= last; {0}++) {{\n{3}\n}}",
)
_WHILE = Twin(
    "WHILE {0} > {1};\n    {0} = {0} / {2};\n    {3} = {3} + {0};\nEND WHILE;",
    "while ({0} > {1}) {{\n    {0} /= {2};\n    {3} += {0};\n}}",
)
_OPERATIONS = [
    Twin("{0} + {1}", "{0} + {1}"),
    Twin("{0} - {1}", "{0} - {1}"),
    Twin("{0} * {2} + {1}", "{0} * {2} + {1}"),
    Twin("({0} .EXOR. {1})", "({0} ^ {1})"),
    Twin("MOD({0}, {2}) + {1}", "{0} % {2} + {1}"),
    Twin("({0} .SHR. {2}) + {1}", "({0} >> {2}) + {1}"),
    Twin("(.F. {2} + 1, 12, {0}) + {1}", "({0} >> {2} & 4095) + {1}"),
]
_CONDITIONS = [
    Twin("{0} < {1}", "{0} < {1}"),
    Twin("MOD({0}, {2}) = 1", "{0} % {2} == 1"),
    Twin("{0} > {2} & {0} ^= {1}", "{0} > {2} && {0} != {1}"),
    Twin(".F. {2} + 1, 1, {0}", "{0} >> {2} & 1"),
]


def program(length: int) -> Twin:
    """A whole program of about that many lines. It takes a number, and prints one."""
    return lines([_Writer().library(length), _MAIN.fill("")])


def permanent_library(length: int) -> tuple[str, str]:
    """The same in LITTLE alone, as two units: the library, and the main program."""
    export = "\nPERMANENT LIBRARY;  everything;  END PERMANENT;\nFINISH;\n"
    return _Writer().library(length).little + export, _MAIN.fill("ACCESS LIBRARY;  ").little


def _function(name: str, statements: list[Twin]) -> Twin:
    body = lines(statements).indented()
    indices = "".join(f", {index}(INTEGER)" for index in "ij" if f"DO {index} " in body.little)
    return _FUNCTION.fill(name, body, indices)


class _Writer:
    def __init__(self) -> None:
        self._random = Random(29)
        #: The procedures that call none. Only they are called by others, which bounds run time.
        self._leaves: list[str] = []

    def library(self, length: int) -> Twin:
        parts = [_GLOBALS]
        stages: list[str] = []
        pending: list[str] = []
        written = _GLOBALS.length()
        while written + len(stages) + len(pending) < length:
            pending.append(f"step{len(parts)}")
            parts.append(self._procedure(pending[-1]))
            written += parts[-1].length()
            if len(pending) == PROCEDURES_IN_A_STAGE:
                stages.append(f"stage{len(stages)}")
                parts.append(self._caller(stages[-1], pending))
                written += parts[-1].length()
                pending = []
        return lines([*parts, self._caller("everything", stages + pending)])

    def _caller(self, name: str, callees: list[str]) -> Twin:
        calls = (self._call(callee) for callee in callees)
        return _function(name, [_START.fill(1), *calls])

    def _procedure(self, name: str) -> Twin:
        body = [self._statement("", 0) for _ in range(self._random.randint(3, 10))]
        if self._leaves and self._random.random() < 0.6:
            for callee in self._random.choices(self._leaves[-50:], k=2):
                body.insert(self._random.randrange(len(body)), self._call(callee))
        else:
            self._leaves.append(name)
        return _function(name, [_START.fill(self._small()), *body])

    def _call(self, callee: str) -> Twin:
        result, *arguments = self._random.sample("abc", 3)
        return _CALL.fill(result, callee, *arguments)

    def _block(self, indices: str, depth: int) -> Twin:
        count = self._random.randint(1, 3)
        return lines(self._statement(indices, depth + 1) for _ in range(count)).indented()

    def _statement(self, indices: str, depth: int) -> Twin:
        """`indices` names the variables of the enclosing loops."""
        first, second = self._random.sample("abc", 2)
        match self._random.randrange(0 if depth < 2 else 5, 14):
            case 0 | 1:
                index = "ij"[len(indices)]
                body = self._block(indices + index, depth)
                return _DO.fill(index, first, self._small(), body)
            case 2:
                return _IF.fill(self._pick(_CONDITIONS, first, second), self._block(indices, depth))
            case 3:
                arms = [self._block(indices, depth) for _ in range(2)]
                return _IF_ELSE.fill(self._pick(_CONDITIONS, first, second), *arms)
            case 4:
                return _WHILE.fill(first, 1000 * self._small(), self._small(), second)
            case 5 | 6 | 7:
                place = self._shared(indices)
                return _ASSIGN.fill(place, self._pick(_OPERATIONS, first, place))
            case 8 | 9 | 10:
                return _ASSIGN.fill(first, self._pick(_OPERATIONS, first, self._shared(indices)))
            case _:
                return _ASSIGN.fill(first, self._pick(_OPERATIONS, second, first))

    def _shared(self, indices: str) -> Twin:
        table = self._random.randrange(TABLES)
        if indices:
            element = Twin("table{0}({1} + {2})", "table{0}[{1} + {2} - 1]")
            return element.fill(table, self._random.choice(indices), self._small())
        if self._random.random() < 0.5:
            element = Twin("table{0}(1 + ({1} & 255))", "table{0}[{1} & 255]")
            return element.fill(table, self._random.choice("abcxy"))
        return Twin("count{0}", "count{0}").fill(self._random.randrange(COUNTERS))

    def _pick(self, forms: list[Twin], variable: str, other: Twin | str) -> Twin:
        return self._random.choice(forms).fill(variable, other, self._small())

    def _small(self) -> int:
        return self._random.randint(3, 40)
