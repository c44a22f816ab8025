"""When to renew a corroding steel part."""
