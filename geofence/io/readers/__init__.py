"""One small reader for each format. formats.py says which reads what."""
