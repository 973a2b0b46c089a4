import threading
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
