"""Budget plans that know the stock only by its shares."""
