"""The ways in which planning ends without a plan."""

from unitdisk._kernel import UndecidedError, UnitdiskError


class OutsideGuaranteesError(UndecidedError):
    """The paper's algorithm does not apply to this scene, or not with these parameters."""


class TooLargeError(UndecidedError):
    """The scene is past a limit that keeps the planner within memory and the range of floats."""


class UnsolvableError(UnitdiskError):
    """The parts of the free space do not hold the right starts and targets."""


class StrandedError(UnsolvableError):
    """Some robot of a mixed fleet can reach no target. No kind of proof is for such a scene."""
