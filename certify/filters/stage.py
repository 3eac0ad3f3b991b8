"""What the searches in all windows of one plan share."""

from __future__ import annotations

import math
from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from unitdisk._kernel import Real, Scene
from unitdisk._kernel.filters.batch import walls_of
from unitdisk._kernel.filters.boxes import Runs
from unitdisk._kernel.filters.floats import Frame
from unitdisk._kernel.filters.wide import LARGEST_FACTOR
from unitdisk._kernel.runtime.arrays import Array

from .shifts import STEPS

if TYPE_CHECKING:
    from .box_tree import Tree
    from .pair_search import Walls

Against: TypeAlias = Literal["walls", "robots", "movers"]

# From so many phases on, the compiled search saves more time than it takes to load.
_MANY_PHASES = 300_000


class Stage:
    """The float copies of a scene's walls, and the sizes of its bodies.

    Bodies whose radii are written alike have one `size`, which is an index into `radii`. `kinds`
    are those of the pairs that the scene has.
    """

    def __init__(self, scene: Scene, frame: Frame, phases: int = 0) -> None:
        self.scene, self.walls = scene, walls_of(scene, frame)
        self.is_long = phases >= _MANY_PHASES
        radii = [*map(scene.radius_of, range(len(scene.starts)))]
        radii += [disk.radius for disk in scene.movers.values()]
        self.radii = list({x.spelling(): x for x in radii}.values())
        index = {x.spelling(): k for k, x in enumerate(self.radii)}
        self.size = np.array([index[x.spelling()] for x in radii], dtype=int)
        present: dict[Against, object] = {"robots": scene.starts[1:], "movers": scene.movers}
        present["walls"] = scene.walls
        self.kinds = [against for against, given in present.items() if given and scene.starts]
        self._squares: dict[Hashable, int] = {}

    @cached_property
    def downwash(self) -> tuple[int, int] | None:
        """The scene's, as a numerator and a denominator, if those are short."""
        if not self.scene.downwash.is_rational():
            return None
        ratio = self.scene.downwash.to_fraction().as_integer_ratio()
        return ratio if ratio[0] < 2**31 else None

    @cached_property
    def wall_tree(self) -> Runs:
        return Runs(self.walls.boxes(), np.arange(len(self.walls)))

    @cached_property
    def compiled_walls(self) -> tuple[Walls, Tree]:
        from .box_tree import tree_of
        from .pair_search import Walls

        always = np.full((2, 1, len(self.walls)), np.nan)
        boxes = np.concatenate([self.walls.boxes(), always], axis=1)
        return Walls.of(self.walls), tree_of(boxes, np.arange(len(self.walls)))

    def squares(self, first: Array, second: Array, gap: Real) -> Array:
        """The squares of the distances at which bodies of these sizes are a gap apart.

        They are in millionths, rounded up, and past `LARGEST_FACTOR` if they do not fit. The size
        -1 stands for a point.
        """
        base, radii = len(self.radii) + 1, [Real(0), *self.radii]
        codes = (first + 1) * base + second + 1
        is_uniform = (codes == codes[0]).all()
        kinds, back = (
            (codes[:1], 0 * codes) if is_uniform else np.unique(codes, return_inverse=True)
        )
        found = []
        for code in kinds.tolist():
            if (key := (code, gap.spelling())) not in self._squares:
                reach = max(radii[code // base] + radii[code % base] + gap, Real(0)) * STEPS
                self._squares[key] = math.ceil(min(reach * reach, Real(LARGEST_FACTOR + 1)))
            found.append(self._squares[key])
        squares: Array = np.array(found, dtype=np.int64)[back]
        return squares
