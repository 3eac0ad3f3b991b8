"""Each seed gives the same case every time. HYPOTHESIS_PROFILE=long draws fresh ones."""

import os
import random

import pytest


@pytest.fixture
def rng(seed):
    if os.environ.get("HYPOTHESIS_PROFILE") == "long":
        seed = random.SystemRandom().getrandbits(48)
        print("seed", seed)
    return random.Random(seed)
