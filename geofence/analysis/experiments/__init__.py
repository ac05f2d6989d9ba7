"""The paper's experiments and claims, calibration, and how fixes arrive."""
