"""A task that does to its worker what its frame's index says."""

import os
import signal
from dataclasses import dataclass

from symfind.cli.batch.tasks import Outcome, Task


@dataclass(frozen=True)
class Misbehaving(Task):
    dies: int = -1
    dies_once: int = -1
    kills_parent_once: int = -1
    """On a cluster, the parent is the Dask worker."""
    hangs: int = -1
    raises: int = -1
    marker: str = "died"

    def __call__(self, structure, place, format_name):
        index = place.index_in_file
        if index == self.dies_once and not os.path.exists(self.marker):
            os.mkdir(self.marker)
            os.kill(os.getpid(), signal.SIGKILL)
        if index == self.kills_parent_once and not os.path.exists(self.marker):
            os.mkdir(self.marker)
            os.kill(os.getppid(), signal.SIGKILL)
        if index == self.dies:
            os.kill(os.getpid(), signal.SIGKILL)
        if index == self.hangs:
            # Brings the running alarm forward, so that the limit can be one that no other passes.
            assert signal.setitimer(signal.ITIMER_REAL, 1e-6)[0] > 0, "no alarm was set"
            signal.pause()
        if index == self.raises:
            raise KeyError("a bug")
        return Outcome(place, str(index))
