"""Write programs that are too large to keep, each with its C twin, the same on every run."""
