"""Re-exports `planner.setting.separation` under its released name."""

from unitdisk._planner.setting.separation import (
    EPSILON_STAR,
    Separation,
    choose_parameters,
    measure,
    required_separation,
)

__all__ = ["EPSILON_STAR", "Separation", "choose_parameters", "measure", "required_separation"]
