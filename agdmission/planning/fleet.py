"""Plan every drone's flights. One drone gets the whole site; a fleet shares it so that all finish together."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from agdmission.errors import AgdError
from agdmission.planning.airspace import Airspace
from agdmission.planning.deadline import Deadline
from agdmission.planning.legs import Point, rotate
from agdmission.planning.paper import hull_edges
from agdmission.planning.patches import pieces_of, within_sight
from agdmission.planning.regions import bands, deal
from agdmission.planning.route import Route, route_s
from agdmission.planning.search import Draft, Search, Searcher, fixed_angle
from agdmission.planning.site import Site, inside
from agdmission.planning.sortie import Base, Sortie
from agdmission.planning.splitting import Limits, OutOfReachError, last_photo_s, split
from agdmission.planning.sweep import Sweep
from agdmission.settings import Settings

_DRAFTS = 6
_BALANCING_ROUNDS = 4
_ROUNDING_S = 0.5  # kept off the battery's limit, for what rounding the positions can add


@dataclass(frozen=True)
class Assignment:
    """One drone's work."""

    search: Search
    sorties: list[Sortie]


@dataclass(frozen=True)
class _Drone:
    searcher: Searcher
    travel_alt: float

    def sorties(self, route: Route) -> list[Sortie]:
        searcher, settings = self.searcher, self.searcher.settings
        home = searcher.launch or route[0].point
        base = Base(home, searcher.airspace.widest, searcher.sweep.speed, settings.alt, self.travel_alt)
        # ArduPilot's store also holds home.
        room = math.inf if settings.max_items is None else settings.max_items - (settings.autopilot == "ardupilot")
        return split(route, base, Limits(settings.flight_limit_s - _ROUNDING_S, room))

    def drafts(self, count: int, deadline: Deadline) -> list[Draft]:
        return self.searcher.drafts(count, deadline, self._rate)

    def finish(self, draft: Draft, deadline: Deadline) -> Assignment:
        search = self.searcher.finish(draft, deadline)
        return Assignment(search, self.sorties(search.route))

    def _rate(self, route: Route) -> float:
        if self.searcher.launch is None:
            return route_s(route, self.searcher.sweep.speed)
        try:
            return sum(sortie.seconds for sortie in self.sorties(route))
        except OutOfReachError as error:
            return 1e9 + error.sortie.seconds


def plan_flights(
    site: Site,
    launches: Sequence[Point],
    sweep: Sweep,
    settings: Settings,
    deadline: Deadline,
    stage: Callable[[str], None],
) -> list[Assignment]:
    """`launches` has one point for each drone, or none at all."""
    if settings.drones > 1:
        stage("Sharing the area")
        work = _Sharing(site, launches, sweep, settings, deadline.share(0.6)).best()
    else:
        stage("Laying the grid")
        drone = _Drone(Searcher(site.ground, site.airspace, next(iter(launches), None), sweep, settings), settings.alt)
        work = [(drone, drone.drafts(_DRAFTS, deadline.share(0.5))[0])]
    stage("Finding the route")
    return [drone.finish(draft, deadline.share(1 / (len(work) - i))) for i, (drone, draft) in enumerate(work)]


@dataclass(frozen=True)
class _Trial:
    angle: float
    shares: np.ndarray
    """Of the ground, band by band."""
    work: list[tuple[_Drone, Draft]]
    """Drone by drone."""
    loads: np.ndarray
    """Seconds, band by band."""


class _Sharing:
    """Tries bands in a few directions, and then moves the borders of the best until the loads are even."""

    def __init__(
        self, site: Site, launches: Sequence[Point], sweep: Sweep, settings: Settings, deadline: Deadline
    ) -> None:
        self._site, self._launches, self._sweep, self._settings = site, np.array(launches), sweep, settings
        self._deadline = deadline
        # Ground in the gap between two regions is seen from either side, so the gap is well under a footprint.
        self._gap = min(settings.separation, sweep.radius / 2)
        # Between separate parts of an outline there is only the wider airspace to share.
        self._shared = site.airspace if len(site.airspace.free.geoms) == 1 else site.airspace.widest

    def best(self) -> list[tuple[_Drone, Draft]]:
        trials: list[_Trial] = []
        for angle in self._angles():
            if trials and self._deadline.passed():
                break
            trials += self._trial(angle, np.ones(self._settings.drones))
        if not trials:
            raise AgdError(f"The area is too small to give {self._settings.drones} drones a region each. Use fewer.")
        latest = min(trials, key=lambda trial: 3 * trial.loads.mean() + trial.loads.max())
        for _ in range(_BALANCING_ROUNDS):
            if np.ptp(latest.loads) < 0.015 * latest.loads.max() or self._deadline.passed():
                break
            # A load has a fixed part too, so this step is cautious and does not overshoot.
            shares = latest.shares * np.clip(latest.loads.mean() / latest.loads, 0.5, 2)
            trials += self._trial(latest.angle, shares)
            latest = trials[-1]
        return min(trials, key=lambda trial: trial.loads.max()).work

    def _angles(self) -> list[float]:
        """Along and across the ground, towards it from the launch, and between separate launch points."""
        ground = self._site.ground
        angles, lengths = hull_edges(shapely.oriented_envelope(ground))
        along = fixed_angle(self._settings) or float(angles[lengths.argmax()])
        dx, dy = shapely.get_coordinates(ground.centroid)[0] - self._launches.mean(axis=0)
        wanted = [along, along + math.pi / 2, math.atan2(dy, dx)]
        if np.ptp(self._launches, axis=0).any():
            dx, dy = np.linalg.svd(self._launches - self._launches.mean(axis=0))[2][0]
            wanted.insert(0, math.atan2(dx, -dy))
        return [a for i, a in enumerate(wanted) if all(abs(math.remainder(a - b, math.pi)) > 0.1 for b in wanted[:i])]

    def _trial(self, angle: float, shares: np.ndarray) -> list[_Trial]:
        """A trial, or none if some drone would be left with nothing."""
        site, sweep, settings = self._site, self._sweep, self._settings
        regions = bands(self._shared.free, site.ground, angle, shares.tolist(), self._gap)
        spaces = [Airspace(region, wider=site.airspace.widest) for region in regions]
        if self._shared is not site.airspace:
            spaces = [inside(space, site.airspace.free, sweep) for space in spaces]
        if any(space.inner.is_empty for space in spaces):
            return []
        reaches = (0.51 * self._gap, 0.6 * sweep.radius, 0.99 * sweep.sure_radius)
        grounds = [shapely.MultiPolygon(pieces_of(g)) for g in deal(site.ground, [s.inner for s in spaces], reaches)]
        if any(ground.is_empty for ground in grounds):
            return []
        # The bands and the launch points are matched in order across the bands, so that the ways out stay short.
        numbers = np.argsort(rotate(self._launches, -angle)[:, 1], kind="stable").tolist()
        work, loads = {}, []
        for number, ground, space in zip(numbers, grounds, spaces, strict=True):
            x, y = self._launches[number].tolist()
            travel_alt = settings.alt + (number + 1) * settings.separation
            drone = _Drone(Searcher(ground, space, (x, y), sweep, settings), travel_alt)
            draft = drone.drafts(2, self._deadline)[0]
            work[number] = drone, draft
            loads.append(self._load(drone, draft))
        return [_Trial(angle, shares, [work[number] for number in sorted(work)], np.array(loads))]

    def _load(self, drone: _Drone, draft: Draft) -> float:
        """The time of the last photo, plus half of the way home, so that nobody's flight is far the longest."""
        try:
            sorties = drone.sorties(drone.searcher.flyable(draft.route))
        except OutOfReachError as error:
            return 1e6 * error.sortie.seconds
        return last_photo_s(sorties, self._settings.swap * 60) + (sorties[-1].seconds - sorties[-1].last_photo_s) / 2
