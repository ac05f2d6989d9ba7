"""Regenerates docs/results.md and its plots from the Porto and Ann Arbor trips."""
