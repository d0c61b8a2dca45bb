from queue import SimpleQueue

from sitlsp import failures
from sitlsp.child import Child

PATIENCE_SECONDS = 120


def started(work, receive):
    return Child(f"tests.child_work:{work}", (), receive, PATIENCE_SECONDS, "It crashed.")


def test_a_crash_is_reported_with_its_traceback(reported):
    with failures.collected() as sentences:
        assert started("crash", print).wait(PATIENCE_SECONDS)
    assert sentences == ["It crashed."]
    assert "KeyError: 'the needle'" in reported.take("It crashed.")[0]


def test_a_failure_in_the_child_is_reported_in_the_parent(reported):
    received = []
    with failures.collected() as sentences:
        assert started("fail_and_go_on", received.append).wait(PATIENCE_SECONDS)
    assert (sentences, received) == (["A part failed."], ["done"])
    reported.take("the detail")


def test_much_output_is_no_failure_and_its_end_is_logged(caplog):
    received = []
    assert started("chatter", received.append).wait(PATIENCE_SECONDS)
    assert received == ["done"]
    assert "49999" in caplog.text


def test_requests_do_not_come_by_standard_input():
    """On Windows, importing NumPy hangs while a thread waits on a pipe at descriptor 0."""
    received = SimpleQueue()
    child = started("describe_stdin", received.put)
    assert received.get(timeout=PATIENCE_SECONDS) == (True, b"")
    child.request("echo")
    assert received.get(timeout=PATIENCE_SECONDS) == "echo"
