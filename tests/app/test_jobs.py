import threading

import pytest

from surehaul.app.jobs import Cancelled, Jobs, Pending
from tests.cli.running import PATIENCE


def endless(job):
    while True:
        job.report("still going", 0.5)
        threading.Event().wait(0.002)


def started(jobs, key, work):
    try:
        jobs.need(key, "Working", work)
    except Pending as pending:
        return pending.job


def finished(jobs, key, work):
    if job := started(jobs, key, work):
        job.wait(PATIENCE)
    return jobs.need(key, "Working", work)


def test_a_result_is_remembered_until_newer_ones_crowd_it_out():
    jobs = Jobs()
    assert finished(jobs, ("kind", 0), lambda _: "first") == "first"
    assert finished(jobs, ("kind", 0), lambda _: "again") == "first"
    for number in range(1, 8):
        finished(jobs, ("kind", number), lambda _: None)
    assert finished(jobs, ("kind", 0), lambda _: "again") == "again"


def test_an_edit_ends_only_the_jobs_that_are_no_longer_needed():
    jobs = Jobs()
    old, kept = (started(jobs, ("solve", name), endless) for name in ("old", "kept"))
    jobs.doubt()
    assert started(jobs, ("solve", "kept"), endless) is kept
    jobs.drop_unwanted()
    assert isinstance(old.outcome.exception(PATIENCE), Cancelled)
    assert not kept.outcome.done()

    jobs.cancel()
    with pytest.raises(Cancelled):
        finished(jobs, ("solve", "kept"), endless)
    jobs.retry()
    assert finished(jobs, ("solve", "kept"), lambda _: "done") == "done"
