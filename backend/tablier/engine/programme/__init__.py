"""Which bridge gets which work, in which year."""
