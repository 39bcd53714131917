"""Work done ahead on threads."""

import threading

from orderpoint.tables.read_ahead import map_ahead


def test_a_reader_that_stops_early_waits_for_no_thread():
    """The garbage collector may be the one to stop it, while holding a lock that the wait would need."""
    under_way, may_finish, threads, finished = threading.Event(), threading.Event(), set(), []

    def work(chunk):
        threads.add(threading.current_thread())
        if chunk:
            under_way.set()
            may_finish.wait(3)
            finished.append(chunk)
        return chunk

    chunks = map_ahead(work, range(9))
    assert next(chunks) == 0 and under_way.wait(30)
    chunks.close()
    assert finished == []

    may_finish.set()
    for thread in list(threads):
        thread.join(30)
        assert not thread.is_alive()
