"""Methods replayed on recorded trips: fixes, true visits, scorings, protocols and the runner."""
