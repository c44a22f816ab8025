"""The corrosion of a metal part, as a process to be stopped."""
