"""`certify` leaves the garbage collector as it found it."""

import gc

import pytest

import unitdisk


@pytest.mark.parametrize("enabled", [True, False])
def test_also_after_bad_input(enabled):
    (gc.enable if enabled else gc.disable)()
    try:
        with pytest.raises(unitdisk.InputError):
            unitdisk.certify("no such scene", "no such plan")
        assert gc.isenabled() == enabled
    finally:
        gc.enable()
