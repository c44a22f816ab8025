"""Grids of ratios, whose knots stand for many bridges in a bound."""

import numpy as np

from tablier.engine.arrays import Floats, Integers


def knots_of(values: Floats, factor: float) -> Floats:
    """Give knots for sorted, distinct values: themselves if they are few, and else this factor apart."""
    positive = values[values > 0]
    count = int(np.log(positive[-1] / positive[0]) / np.log(factor)) + 2 if positive.size else 0
    if positive.size <= count:
        return values
    return np.append(values[values == 0], np.geomspace(positive[0], positive[-1], count))


def between_knots(knots: Floats, values: Floats) -> list[tuple[Integers, Floats]]:
    """Share each value between the knots on its two sides. Gives each side's knots and parts."""
    if knots.size == 1:
        return [(np.zeros(values.size, np.int64), np.ones(values.size))]
    below = (np.searchsorted(knots, values, "right") - 1).clip(0, knots.size - 2)
    part = ((values - knots[below]) / np.maximum(np.diff(knots), 1e-300)[below]).clip(0, 1)
    return [(below, 1 - part), (below + 1, part)]
