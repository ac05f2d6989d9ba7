"""Questions that are put to the runner."""
