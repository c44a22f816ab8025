"""The linear programme on shares: which share of each condition state to treat, each year."""
