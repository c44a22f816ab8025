"""What a work does for its bridge, as the lists of a programme give it."""

from dataclasses import dataclass

from tablier.engine.arrays import Floats, Integers


@dataclass(frozen=True)
class Effects:
    """Of each work, with the rest of its bridge's schedule kept."""

    benefit: Floats  # the penalty that it avoids
    applies: Floats  # the chance that the bridge is then in a state that it changes
    with_it: Floats  # (works, K): the chances at the end of the outlook
    without_it: Floats


@dataclass(frozen=True)
class Candidates:
    """Each bridge's best single work among some. Option 0 where none helps."""

    year: Integers
    option: Integers
    cost: Floats
    benefit: Floats
    price: Floats  # the penalty that the same money avoids elsewhere, for each unit of it
