"""The worker process. It imports this module to find its jobs, so keep the imports light."""

import threading
import time

from camwright._interfaces.live.worker import Worker


def sleep(request, _):
    time.sleep(request["seconds"])
    return request


def test_work_past_its_limit_is_stopped():
    worker = Worker(0.2)
    assert "takes over 0.2 s" in str(worker.run(sleep, {"seconds": 600}))
    worker._seconds = 60
    assert worker.run(sleep, {"seconds": 0}) == {"seconds": 0}
    worker.stop()


def endless(_, send):
    while True:
        send({})
        time.sleep(0.01)


def test_stale_work_is_dropped_and_the_worker_goes_on():
    worker, stale = Worker(60), threading.Event()
    assert worker.run(endless, {}, lambda _: stale.set(), stale) == {}
    assert worker.run(sleep, {"seconds": 0}, None, stale) == {"seconds": 0}
    assert worker.run(sleep, {"seconds": 0}) == {"seconds": 0}
    worker.stop()
