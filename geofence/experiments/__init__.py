"""Many trips at once: the fleet protocol, its statistics, and the paper's experiments."""
