import os

import numpy as np
import pytest

from unitdisk._certify.filters import stage


@pytest.fixture(params=["numpy", "compiled"])
def either_search(request, monkeypatch):
    if request.param == "compiled":
        monkeypatch.setattr(stage, "_MANY_PHASES", 0)


if os.environ.get("NUMBA_DISABLE_JIT") == "1":
    from unitdisk._certify.filters import pair_search

    @pytest.fixture(autouse=True)
    def _compiled_code_as_python(monkeypatch):
        """For the mutants. Python cannot call an intrinsic, and it warns of NaN."""
        monkeypatch.setattr(pair_search, "borrowed", lambda parts: parts)
        with np.errstate(all="ignore"):
            yield
