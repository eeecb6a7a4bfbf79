"""The time limit. Searches do a fixed amount of work, so only a deadline that fires can change a result."""

import time


class Deadline:
    def __init__(self, seconds: float, whole: "Deadline | None" = None) -> None:
        self._at = time.monotonic() + seconds
        self._whole = whole
        self.cut_short = False

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._at - time.monotonic())

    def passed(self) -> bool:
        """Whether to give up work that is still to do."""
        if self.seconds_left > 0:
            return False
        self.note_cut()
        return True

    def note_cut(self) -> None:
        self.cut_short = True
        if self._whole:
            self._whole.note_cut()

    def share(self, fraction: float) -> "Deadline":
        """An earlier deadline, for a stage that must leave time for the next."""
        return Deadline(self.seconds_left * fraction, self)
