"""Test suites and their tools. Without this file, Python would find its own package of the same name."""
