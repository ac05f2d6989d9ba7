"""What runs in the browser on every page: its storage, and care for typing and for Back."""
