"""Elements: the needs of the stock, their prices, and the surveys of one bridge."""
