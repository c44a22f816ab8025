"""Learning the one-year matrix, from inspection histories or from one survey."""
