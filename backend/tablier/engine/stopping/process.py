"""What the solver asks of a process: a flow, and a simulator that is handed its random draws.

A state is a tuple of coordinates, each an array; they broadcast against one another and against delays.
`change` counts the jumps so far.
"""

from typing import Protocol

from tablier.engine.arrays import Floats, Integers, Mask

States = tuple[Floats, ...]
MODE = 1e4  # the emphasis of a coordinate that names a mode, so that no cell mixes two


class Process(Protocol):
    @property
    def draws(self) -> int:
        """How many uniform draws a start or a landing takes."""

    @property
    def emphasis(self) -> tuple[float, ...]:
        """How finely to quantize each coordinate, once it is scaled by its spread."""

    @property
    def carried_emphasis(self) -> tuple[float, ...]: ...

    def start(self, uniforms: Floats) -> States:
        """Make N first states from uniform draws, (draws, N)."""

    def flow(self, change: int, states: States, delays: Floats) -> States:
        """Carry states along their deterministic path for these delays."""

    def exit_time(self, change: int, states: States) -> Floats:
        """Give the finite delay at which the flow reaches the boundary, where it must stop."""

    def sojourn_time(self, change: int, states: States, hazards: Floats) -> Floats:
        """Give the delay to the next jump, for draws from the unit exponential law."""

    def carried_over(self, states: States) -> States:
        """Reduce states to all that a jump from them depends on."""

    def jump(self, change: int, kept: States, uniforms: Floats) -> States:
        """Give the states just after jump number `change`, from uniform draws, (draws, N)."""


class Payoff(Protocol):
    def __call__(self, change: int, states: States) -> Floats:
        """Give what each state earns if the process is stopped in it."""

    def milestones(self, change: int, states: States) -> Floats:
        """List the delays worth trying, (M, N). They include those at which the payoff turns."""


def select_rows(states: States, rows: Integers | Mask | slice) -> States:
    """Take some of the states."""
    return tuple(coordinate[rows] for coordinate in states)
