"""Runs work in a thread, since compiled code cannot see a clock or Ctrl-C."""

import math
import threading
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from surehaul.model.question import StopCause
from surehaul.solver.warm_flow import Stopped

_TICK_SECONDS = 0.1


def watch(
    work: Callable[[], None],
    stop: NDArray[np.uint8],
    time_limit: float | None,
    on_tick: Callable[[], None],
) -> StopCause | None:
    """Returns why `work` was stopped, if it was. It must raise Stopped soon after `stop` is set."""
    deadline = math.inf if time_limit is None else time.monotonic() + time_limit
    done = threading.Event()
    errors: list[BaseException] = []

    def worker() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    interrupted = False
    stop[0] = time_limit == 0
    thread = threading.Thread(target=worker, name="surehaul", daemon=True)
    try:
        thread.start()
        while (left := deadline - time.monotonic()) > 0 and not done.wait(min(left, _TICK_SECONDS)):
            on_tick()
    except KeyboardInterrupt:
        interrupted = True
    finally:
        stop[0] = True
        # Ctrl-C may have come before the thread began.
        while not done.wait(_TICK_SECONDS) and thread.is_alive():
            pass
    if errors and not isinstance(errors[0], Stopped):
        raise errors[0]
    return "interrupt" if interrupted else "time limit" if errors else None
