"""Fits the constants of `kalman`, `history` and `lookahead`, on the tuning drivers alone."""
