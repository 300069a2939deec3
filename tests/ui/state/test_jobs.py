import threading

from wsbmf_core import InputError
from wsbmf_ui.state import jobs
from wsbmf_ui.state.jobs import Job


def finished(job):
    job.wait(30)
    return job


def test_a_value_or_a_message():
    def refuse(n_jobs, progress):
        raise InputError("No links.")

    assert finished(Job(lambda n_jobs, progress: 7)).value == 7
    assert finished(Job(refuse)).error == "No links."
    assert "Your work is as it was" in finished(Job(lambda n_jobs, progress: 1 / 0)).error


def test_long_jobs_take_turns_let_a_quick_one_by_and_can_be_cancelled(monkeypatch):
    monkeypatch.setattr(jobs, "LONG_AFTER", 0)
    working, clashes, steps = threading.Lock(), [], [threading.Semaphore(0) for _ in range(3)]

    def endless(step):
        def work(n_jobs, progress):
            while True:
                progress(0.5, "Working")
                if not working.acquire(blocking=False):
                    clashes.append(step)
                threading.Event().wait(0.002)
                working.release()
                step.release()

        return work

    long = [Job(endless(step)) for step in steps]
    assert all(step.acquire(timeout=30) for step in steps * 5)
    assert finished(Job(lambda n_jobs, progress: n_jobs)).value == 1
    assert not clashes
    for job in long:
        job.cancel()
    assert all(finished(job).value is None and not job.error for job in long)
