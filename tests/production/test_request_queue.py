import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from riskportal.operations.request_queue import RequestQueue


@pytest.mark.parametrize(
    ("turn", "patience", "order"), [(60, 0.2, ["first", "second"]), (0.01, 60, ["second", "first"])]
)
def test_a_request_waits_for_the_one_before_until_its_turn_is_over(turn, patience, order):
    began, overtaken, finished = threading.Event(), threading.Event(), []

    def application(name, _):
        if name == "first":
            began.set()
            overtaken.wait(patience)
        finished.append(name)
        overtaken.set()

    served = RequestQueue(application, turn)
    with ThreadPoolExecutor() as pool:
        pool.submit(served, "first", None)
        began.wait()
        served("second", None)
    assert finished == order


def test_a_request_that_has_waited_through_one_turn_still_waits_for_the_next(monkeypatch):
    class Busy:
        """Each time that it is waited for, another request has taken its turn, until the third."""

        waits = 0

        def acquire(self, timeout):
            self.waits += 1
            served._ends = time.monotonic() + 60
            return self.waits == 3

        def release(self):
            pass

    served = RequestQueue(lambda *_: lock.waits)
    monkeypatch.setattr(served, "_lock", lock := Busy())
    assert served({}, None) == 3
