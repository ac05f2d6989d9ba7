"""The Tune payoffs page."""
