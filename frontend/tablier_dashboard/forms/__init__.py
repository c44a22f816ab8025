"""Forms. A control is declared once, where it stands on the page, with its label, parser and study field."""
