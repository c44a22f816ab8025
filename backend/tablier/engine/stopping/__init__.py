"""Optimal stopping of any piecewise-deterministic Markov process, by quantization."""
