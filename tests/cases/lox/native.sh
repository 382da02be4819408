# From a Lox script to its own executable, by the text that --emit prints.
cat >script.lox <<'END'
class Greeter {
  init(greeting) { this.greeting = greeting; }
  greet(name) { return this.greeting + ", " + name; }
}
var greet = Greeter("Hello").greet;
print greet("world");
print greet(1);
END
"$LITTLE" run "$ROOT/examples/lox/lox.ltl" -- --emit script.lox >script.ltl
"$LITTLE" build -I "$ROOT/examples/lox" script.ltl -o script 2>&1
./script 2>errors || echo "status $?"
cat errors
