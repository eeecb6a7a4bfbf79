"""One drone's work: a search, cut into the sorties that it takes."""

import math
from dataclasses import dataclass, replace

from agdmission.planning.deadline import Deadline
from agdmission.planning.route import Route, route_s
from agdmission.planning.search import Draft, Search, Searcher
from agdmission.planning.sortie import Base, Sortie
from agdmission.planning.splitting import Limits, OutOfReachError, split

_ROUNDING_S = 0.5  # kept off the battery's limit, for what rounding the positions can add
_TIGHTENED = 0.97  # about what tightening leaves of a draft's time


@dataclass(frozen=True)
class Assignment:
    search: Search
    sorties: list[Sortie]


@dataclass(frozen=True)
class Drone:
    searcher: Searcher
    travel_alt: float

    def draft(self, count: int, deadline: Deadline) -> Draft:
        return self.searcher.draft(count, deadline, self._rate)

    def finish(self, draft: Draft, deadline: Deadline) -> Assignment:
        search = self.searcher.finish(draft, deadline, self._rate)
        return Assignment(search, split(search.route, self._base(search.route), self._limits))

    def likely_sorties(self, route: Route) -> list[Sortie]:
        """The sorties of a draft's route, cut as if it were tightened already."""
        limits = self._limits
        if self.searcher.tightens:
            limits = replace(limits, seconds=limits.seconds / _TIGHTENED)
        return split(route, self._base(route), limits, rough=True)

    @property
    def _limits(self) -> Limits:
        settings = self.searcher.settings
        # ArduPilot's store also holds home.
        room = math.inf if settings.max_items is None else settings.max_items - (settings.autopilot == "ardupilot")
        return Limits(settings.flight_limit_s - _ROUNDING_S, room)

    def _base(self, route: Route) -> Base:
        searcher = self.searcher
        home = searcher.launch or route[0].point
        return Base(home, searcher.airspace.widest, searcher.sweep.speed, searcher.settings.alt, self.travel_alt)

    def _rate(self, route: Route) -> tuple[float, float]:
        if self.searcher.launch is None:
            return 1, route_s(route, self.searcher.sweep.speed)
        try:
            sorties = self.likely_sorties(route)
        except OutOfReachError as error:
            return math.inf, error.sortie.seconds
        return len(sorties), sum(sortie.seconds for sortie in sorties)
