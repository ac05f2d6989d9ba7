"""Versioned files and links: settings, and whole scenarios."""
