"""The Replay page, and presenter mode."""
