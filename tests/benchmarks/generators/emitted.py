"""One huge procedure, as the emitter of a stack machine writes it: a line for each operation.

A call pushes a label value, and a return is `GO TO V`. Routines call later ones until the fuel,
which is the program's argument, runs out. The C twin uses gcc's label values, and is there to check
the result.
"""

from random import Random

from generators.twin import Twin, lines

VARIABLES = 30
CALLS_IN_A_ROUTINE = 5
#: Each routine takes this many lines for each of its calls.
LINES_FOR_A_LABEL = 10

_PROGRAM = Twin(
    """\
NAMESET MACHINE;
    SIZE {0};
    SIZE FUEL(INTEGER), V(32), TOP(INTEGER), PILE(INTEGER);
    DIMS PILE(10000);
END NAMESET;
PROG EMITTED;
ASSERT TOINTEGER(ARG(1), FUEL);
@RESERVE@TOP = 1;  @PILE(1) = DONE;
{1}
/DONE/ PUT :{2} ,SKIP;
END PROG;
""",
    """\
#include <stdio.h>
#include <stdlib.h>
long {0}, fuel, top, pile[10000];
int main(int argc, char **argv) {{
fuel = atol(argv[1]);
pile[++top] = (long)&&done;
{1}
done: printf("%ld\\n", {2});
}}
""",
)
_ENTER = Twin("/R{0}/ @RESERVE", "r{0}:")
_PUSH = Twin("@TOP = @TOP + 1;  @PILE(@TOP) = {0};", "pile[++top] = {0};")
_POP = Twin("{0} = @PILE(@TOP);  @TOP = @TOP - 1;", "{0} = pile[top--];")
_OPERATE = Twin(
    "@TOP = @TOP - 1;  @PILE(@TOP) = @PILE(@TOP) {0} @PILE(@TOP + 1);",
    "top--; pile[top] = pile[top] {0} pile[top + 1];",
)
_OPERATORS = [Twin("+", "+"), Twin("-", "-"), Twin(".EXOR.", "^")]
_CALL = Twin(
    "IF (FUEL = 0) GO TO B{0};\nFUEL = FUEL - 1;\n"
    "@TOP = @TOP + 1;  @PILE(@TOP) = B{0};  GO TO R{1};\n/B{0}/ ;",
    "if (fuel == 0) goto b{0};\nfuel--;\npile[++top] = (long)&&b{0}; goto r{1};\nb{0}:;",
)
_BRANCH = Twin(
    "@TOP = @TOP - 1;  IF (@PILE(@TOP + 1) & 1) GO TO B{0};", "if (pile[top--] & 1) goto b{0};"
)
_RETURN = Twin("V = @PILE(@TOP);  @TOP = @TOP - 1;  GO TO V;", "goto *(void *)pile[top--];")


def program(length: int, *, on_stack: bool) -> Twin:
    """About that many lines, with a label value to ten, which push on STACK or on an array."""
    random = Random(29)
    names = [f"g{number}" for number in range(VARIABLES)]
    routines = length // (LINES_FOR_A_LABEL * CALLS_IN_A_ROUTINE)
    code: list[Twin] = []
    for routine in range(routines):
        code.append(_ENTER.fill(routine))
        for call in range(CALLS_IN_A_ROUTINE):
            label = routine * CALLS_IN_A_ROUTINE + call
            code += [
                _PUSH.fill(random.choice(names)),
                _PUSH.fill(random.choice([random.choice(names), str(random.randrange(1000))])),
                _OPERATE.fill(random.choice(_OPERATORS)),
                _POP.fill(random.choice(names)),
            ]
            if call == 0:
                # This call is unconditional, so that every routine runs.
                code.append(_CALL.fill(label, routine + 1))
            else:
                code += [_PUSH.fill(random.choice(names)), _BRANCH.fill(label)]
                code.append(_CALL.fill(label, random.randint(routine + 1, routines)))
        code.append(_RETURN)
    code += [_ENTER.fill(routines), _RETURN]

    declared = Twin(", ".join(f"{name}(INTEGER)" for name in names), ", ".join(names))
    little, c = _PROGRAM.fill(declared, lines(code), " + ".join(names))
    words = {"@TOP": "STACKTOP", "@PILE": "STACK", "@RESERVE": "CALL RESERVE(3);  "}
    for mark, word in words.items():
        in_array = "" if mark == "@RESERVE" else mark[1:]
        little = little.replace(mark, word if on_stack else in_array)
    return Twin(little, c)
