import subprocess
import sys

import numpy as np
import pytest

from surehaul import InputError, Problem

CAPPED = """
import resource, numpy as np, surehaul
surehaul.solve(surehaul.Problem.from_matrices([1], [1], [[1]]))
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 600_000_000,) * 2)
rng = np.random.default_rng(0)
huge = np.broadcast_to(1.0, (9000, 9000))
for size, mean in ((2000, rng.uniform(1, 9, (2000, 2000))), (9000, huge)):
    try:
        print(surehaul.solve(surehaul.Problem.from_matrices([9] * size, [3] * size, mean)).status)
    except surehaul.InputError as error:
        print(isinstance(error, MemoryError), error)
"""


def test_too_many_routes_are_refused_before_any_is_copied():
    ones = np.ones(15_000)
    with pytest.raises(InputError, match="225,000,000 routes is over the limit of 200,000,000"):
        Problem.from_matrices(ones, ones, np.broadcast_to(1.0, (15_000, 15_000)))


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_under_a_cap_routes_take_little_room_and_running_out_is_explained():
    """Room for each of the first problem's routes as a candidate would take 1 GB."""
    done = subprocess.run(
        [sys.executable, "-c", CAPPED], capture_output=True, text=True, timeout=300
    )
    solved, refused = done.stdout.splitlines()
    assert solved == "optimal"
    assert refused.startswith("True 81,000,000 routes need more memory than is free")
