"""Each module here is a suite: a one-line docstring, and `def run(bench: Bench) -> None`."""
