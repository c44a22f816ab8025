"""A limit on time holds inside a solver's one long call, and not only between its steps."""

import highspy
import numpy as np
import pytest

from tablier.engine.linear import run_in_time
from tablier.engine.time_limit import TimeLimitError, check_time, time_limit


def test_highs_is_stopped_in_the_middle_of_a_solve():
    """A market split problem, which branch and bound cannot end (Cornuéjols and Dawande, 1999)."""
    highs = highspy.Highs()
    highs.silent()
    chosen = highs.addBinaries(60)
    for weights in np.random.default_rng(0).integers(100, size=(7, 60)):
        highs.addConstr((chosen * weights).sum() == int(weights.sum()) // 2)
    with pytest.raises(TimeLimitError), time_limit(0.3):
        run_in_time(highs)
    assert highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit
    assert check_time() == np.inf
