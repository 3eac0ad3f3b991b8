import os

import numpy as np
import pytest

from unitdisk._certify.filters import stage


@pytest.fixture(params=["numpy", "compiled"])
def either_search(request, monkeypatch):
    if request.param == "compiled":
        monkeypatch.setattr(stage, "_MANY_PHASES", 0)


if os.environ.get("NUMBA_DISABLE_JIT") == "1":

    @pytest.fixture(autouse=True)
    def _compiled_code_as_python():
        """For the mutants. Python warns of NaN where compiled code does not."""
        with np.errstate(all="ignore"):
            yield
