"""Speed and memory, as ratios measured in one run. Each module prints a Markdown table."""
