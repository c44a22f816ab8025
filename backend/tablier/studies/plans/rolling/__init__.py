"""Budget plans and programmes whose later works follow the ratings."""
