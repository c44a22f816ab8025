"""The corrosion rate that noisy readings of one part show, by least squares."""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats

_MOST_KNOTS = 20  # the latest readings at which the rate may have changed
_SIGNIFICANT = 3.0  # standard errors; high, as every knot is a further chance of a false alarm


@dataclass(frozen=True)
class RateFit:
    rate: float  # loss per unit of exposure
    error: float  # the standard error of that rate
    loss: float  # at the last reading


def fit_rate(exposures: Floats, losses: Floats, gauge_error: float, knots: Floats) -> RateFit:
    """Fit loss = a + rate × exposure to N readings, of which two at least differ in exposure.

    Each reading is off by a normal error: `gauge_error`, or the scatter about the fit if that is larger.
    If the loss has clearly grown faster since one of the `knots`, the fit gains the term
    b × max(exposure − knot, 0), and gives the later rate. A part that seems to slow is not trusted to.
    """
    ahead = exposures - exposures[-1]
    straight = _least_squares(ahead[:, None], losses, gauge_error)
    knots = knots[(knots > exposures[0]) & (knots < exposures[-1])][-_MOST_KNOTS:] - exposures[-1]
    if not knots.size:
        return straight
    # By the Frisch–Waugh theorem, b and its error follow from what the straight line leaves of each hinge.
    line = np.linalg.qr(np.column_stack([np.ones(ahead.size), ahead]))[0]
    hinges = np.maximum(ahead[:, None] - knots, 0)
    hinges -= line @ (line.T @ hinges)
    gains = losses @ hinges / np.maximum(np.linalg.norm(hinges, axis=0), 1e-300)
    earlier = np.minimum(ahead - knots[gains.argmax()], 0)
    terms = np.column_stack([ahead, earlier])
    noise = _noise(np.column_stack([np.ones(ahead.size), terms]), losses, gauge_error)
    return _least_squares(terms, losses, gauge_error) if gains.max() > _SIGNIFICANT * noise else straight


def _least_squares(terms: Floats, losses: Floats, gauge_error: float) -> RateFit:
    """Regress on a constant and on terms that are 0 at the last reading. The first gives the rate."""
    design = np.column_stack([np.ones(losses.size), terms])
    weights = np.linalg.pinv(design)
    loss, rate = weights[:2] @ losses
    return RateFit(float(rate), _noise(design, losses, gauge_error) * float(np.linalg.norm(weights[1])), loss)


def _noise(design: Floats, losses: Floats, gauge_error: float) -> float:
    spare = losses.size - design.shape[1]
    residuals = losses - design @ np.linalg.lstsq(design, losses)[0]
    return max(gauge_error, float(np.sqrt(residuals @ residuals / spare)) if spare > 0 else 0)
