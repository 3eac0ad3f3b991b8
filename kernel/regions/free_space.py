"""A scene's obstacles and its free space, as regions."""

from __future__ import annotations

from ..model.moves import MovingDisk
from ..model.scene import Scene
from ..numbers.real import Real
from .overlay import overlay
from .region import Region, layers_of, region_of


def obstacles_of(scene: Scene) -> Region:
    """The closed set of the obstacles that stand still, the boundary, and all that is beyond it."""
    solids = (shape for shape in scene.obstacles if not isinstance(shape, MovingDisk))
    layers = [layer for shape in solids for layer in layers_of(shape)]
    if scene.boundary is not None:
        layers += [layer._replace(outside=True) for layer in layers_of(scene.boundary)]
    return region_of(overlay(layers, bool))


def free_space(scene: Scene, radius: Real | None = None) -> Region:
    """The closed set where the centre of a robot may be. The radius is by default the scene's."""
    return (~obstacles_of(scene)).offset(-(scene.radius if radius is None else radius))
