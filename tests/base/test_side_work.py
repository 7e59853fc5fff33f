import multiprocessing
import time

import pytest

from metis.base.progress import tell
from metis.base.side_work import meanwhile


def test_the_work_is_waited_for(tmp_path):
    def work():
        time.sleep(0.2)
        (tmp_path / "done").touch()

    with meanwhile(work, "Waiting"):
        pass
    assert (tmp_path / "done").exists()


def test_it_says_nothing_even_when_it_fails(capfd):
    def work():
        tell("noise")
        raise ValueError("noise")

    with meanwhile(work, "Waiting"):
        pass
    assert "noise" not in capfd.readouterr().err


def test_an_interruption_ends_it():
    before = set(multiprocessing.active_children())
    with pytest.raises(KeyboardInterrupt), meanwhile(lambda: time.sleep(3600), "Waiting"):
        raise KeyboardInterrupt
    assert set(multiprocessing.active_children()) <= before
