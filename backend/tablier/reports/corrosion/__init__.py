"""A corrosion study, and a part’s monitoring log, as reports."""
