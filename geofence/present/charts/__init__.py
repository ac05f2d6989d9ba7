"""Plotly figures. They take their text and grid colours from the page's theme."""
