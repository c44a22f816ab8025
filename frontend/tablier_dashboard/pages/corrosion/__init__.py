"""The Corrosion page."""
