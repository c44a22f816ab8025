"""What budget plans and programmes share, and the three methods that solve them."""
