"""What was asked of a cluster and what it answered, and the rules that the answers must keep."""
import math
import threading
import time
from collections import defaultdict
from dataclasses import dataclass

# Of two updates that overlap, the later wins. This allows for the way to the node.
CLEARLY_LATER = 5.0


@dataclass
class Update:
    serial: int
    deletes: bool
    began: float
    ended: float = math.inf
    acknowledged: bool = False

    def precedes(self, other: "Update") -> bool:
        return min(self.ended, self.began + CLEARLY_LATER) < other.began


class History:
    """An update that was not acknowledged may have happened, but never after a later one."""

    def __init__(self, agents: list[str]) -> None:
        self.lock, self.serial = threading.Lock(), 0
        self.updates: dict[str, list[Update]] = defaultdict(list)
        for agent in agents:
            self.updates[agent].append(Update(0, True, 0, 0, True))

    def begin(self, agent: str, deletes: bool) -> Update:
        with self.lock:
            self.serial += 1
            self.updates[agent].append(Update(self.serial, deletes, time.monotonic()))
            return self.updates[agent][-1]

    def allows(self, agent: str, serial: int | None, read_began: float) -> bool:
        """Whether a read may see that update's outfit, or with None no appearance."""
        with self.lock:
            updates = list(self.updates[agent])
        done = [each for each in updates if each.acknowledged and each.ended < read_began]
        newest = max(done, key=lambda update: update.began)
        seen = [each for each in updates if (each.serial == serial if serial else each.deletes)]
        return any(not update.precedes(newest) for update in seen)
