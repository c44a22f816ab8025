"""A finite-horizon POMDP whose year is a sequence of decisions."""
