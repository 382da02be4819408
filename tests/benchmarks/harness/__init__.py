"""Builds programs, measures them beside their twins, and prints the tables."""
