"""The method on a live stream of fixes."""
