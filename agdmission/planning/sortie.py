"""One whole flight: take-off, the way out, a route, and the way home."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from agdmission.planning.airspace import Airspace
from agdmission.planning.legs import Point
from agdmission.planning.route import Route, Waypoint, camera_actions, route_s
from agdmission.planning.timing import height_change_s, landing_s, takeoff_s

_STANDING_ITEMS = 4  # take-off, speed, gimbal and return


@dataclass(frozen=True)
class Base:
    """Where an aircraft starts, and how it travels to its search and back."""

    home: Point
    airspace: Airspace
    speed: float
    search_alt: float
    travel_alt: float

    def way_to(self, point: Point) -> list[Point]:
        return self.airspace.path(self.home, point, self.speed)

    def sortie(self, route: Route) -> "Sortie":
        first, last = route[0].point, route[-1].point
        out, back = self.way_to(first), self.way_to(last)[::-1]
        if self.travel_alt != self.search_alt:
            # Height changes on the spot, over the aircraft's own route, where no other is searching.
            out, back = [*out, first], [last, *back]
        if self.travel_alt != self.search_alt or not self.airspace.unbounded:
            # A return command flies straight, to wherever home or a rally point is, at a height of its own.
            back += [] if (back[-1] if back else last) == self.home else [self.home]
        return Sortie(self, out, route, back)


@dataclass(frozen=True)
class Sortie:
    base: Base
    out: list[Point]
    route: Route
    back: list[Point]

    @property
    def waypoints(self) -> list[tuple[Waypoint, float]]:
        """Each waypoint with its height."""
        out, back = ([(Waypoint(point), self.base.travel_alt) for point in way] for way in (self.out, self.back))
        return [*out, *((waypoint, self.base.search_alt) for waypoint in self.route), *back]

    @cached_property
    def items(self) -> int:
        actions = sum(len(camera_actions(*pair)) for pair in zip([None, *self.route], self.route, strict=False))
        return _STANDING_ITEMS + len(self.out) + len(self.route) + len(self.back) + actions

    @cached_property
    def last_photo_s(self) -> float:
        base = self.base
        sinking = height_change_s(base.search_alt - base.travel_alt, base.speed)
        return takeoff_s(base.travel_alt, base.speed) + sinking + self._flown_s([])

    @cached_property
    def seconds(self) -> float:
        """From arming to disarming."""
        base, rise = self.base, self.base.travel_alt - self.base.search_alt
        heights = height_change_s(rise, base.speed) + height_change_s(-rise, base.speed)
        ends = takeoff_s(base.travel_alt, base.speed) + landing_s(base.travel_alt, base.speed)
        return ends + heights + self._flown_s([*self.back, base.home])

    def _flown_s(self, after: list[Point]) -> float:
        track = [*map(Waypoint, (self.base.home, *self.out)), *self.route, *map(Waypoint, after)]
        moves = [here for previous, here in pairwise(track) if here.point != previous.point]
        return route_s([track[0], *moves], self.base.speed)
