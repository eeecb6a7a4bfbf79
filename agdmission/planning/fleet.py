"""Plan every drone's flights. One drone gets the whole site; a fleet shares it so that all finish together."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from agdmission.errors import AgdError
from agdmission.geo import Floats
from agdmission.planning.airspace import Airspace
from agdmission.planning.deadline import Deadline
from agdmission.planning.drone import Assignment, Drone
from agdmission.planning.legs import Point, rotate
from agdmission.planning.paper import longest_edge_angle
from agdmission.planning.patches import pieces_of
from agdmission.planning.regions import bands, deal
from agdmission.planning.search import Draft, Searcher, fixed_angle
from agdmission.planning.site import Site, inside
from agdmission.planning.sortie import Sortie
from agdmission.planning.splitting import OutOfReachError, last_photo_s
from agdmission.planning.sweep import Sweep
from agdmission.settings import Settings

_DRAFTS = 4
_BALANCING_ROUNDS = 4
_SHARING_WORK = 1500  # legs in all trials together
_EVEN = 0.015
_WAY_HOME = 0.75  # how much of the last way home counts towards a drone's load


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
        return _Sharing(site, launches, sweep, settings, deadline).best(stage)
    stage("Laying the grid")
    # Long rows, and rows that run towards the launch, search on the way back and offer places near it to end a sortie.
    hints = (_bearing(site, np.array(launches)), _long_axis(site)) if launches else ()
    searcher = Searcher(site.ground, site.airspace, next(iter(launches), None), sweep, settings, hints)
    drone = Drone(searcher, settings.alt)
    drafts = drone.drafts(_DRAFTS, deadline.share(0.5))
    stage("Finding the route")
    return [drone.best(drafts, deadline)]


def _long_axis(site: Site) -> float:
    return longest_edge_angle(shapely.oriented_envelope(site.ground))


def _bearing(site: Site, launches: Floats) -> float:
    dx, dy = shapely.get_coordinates(site.ground.centroid)[0] - launches.mean(axis=0)
    return math.atan2(dy, dx)


@dataclass(frozen=True, eq=False)
class _Trial:
    """One way to cut the ground into bands. Every list runs across the bands."""

    angle: float
    shares: Floats
    numbers: list[int]
    work: list[tuple[Drone, Draft]]
    loads: Floats


class _Sharing:
    """Tries bands in a few directions, and moves the borders of the best until the loads are even."""

    def __init__(
        self, site: Site, launches: Sequence[Point], sweep: Sweep, settings: Settings, deadline: Deadline
    ) -> None:
        self._site, self._launches, self._sweep, self._settings = site, np.array(launches), sweep, settings
        self._deadline, self._trying = deadline, deadline.share(0.7)
        self._trials: list[_Trial] = []
        # Ground in the gap between two regions is seen from either side, so the gap is well under a footprint.
        self._gap = min(settings.separation, sweep.radius / 2)
        # Between separate parts of an outline there is only the wider airspace to share.
        self._shared = site.airspace if len(site.airspace.surface.geoms) == 1 else site.airspace.widest

    def best(self, stage: Callable[[str], None]) -> list[Assignment]:
        stage("Sharing the area")
        for angle in self._angles():
            if not self._trials or self._may_try(0.4):
                self._try(angle, np.ones(self._settings.drones))
        if not self._trials:
            raise AgdError(f"The area is too small to give {self._settings.drones} drones a region each. Use fewer.")
        for trial in sorted(self._trials, key=lambda trial: 3 * trial.loads.mean() + trial.loads.max())[:2]:
            self._balance(trial)

        stage("Finding the routes")
        ranked = sorted(self._trials, key=lambda trial: trial.loads.max())
        results = [self._finish(ranked[0])]
        # Tightening gains more for some drones than for others. If that upset the balance, the runner-up may do better.
        loads = [self._load(assignment.sorties) for assignment in results[0]]
        if len(ranked) > 1 and max(loads) > 1.04 * min(loads) and self._may_try(1.2):
            results.append(self._finish(ranked[1]))
        return min(results, key=lambda result: max(self._load(assignment.sorties) for assignment in result))

    def _may_try(self, share: float) -> bool:
        work = sum(len(draft.links.legs) for trial in self._trials for _, draft in trial.work)
        return work < share * _SHARING_WORK and not self._trying.passed()

    def _balance(self, trial: _Trial) -> None:
        for _ in range(_BALANCING_ROUNDS):
            if np.ptp(trial.loads) < _EVEN * trial.loads.max() or not self._may_try(1):
                return
            shares = trial.shares * np.clip(trial.loads.mean() / trial.loads, 0.4, 2.5) ** 1.1
            trial = self._try(trial.angle, shares, [draft.angle for _, draft in trial.work]) or trial

    def _finish(self, trial: _Trial) -> list[Assignment]:
        left = range(len(trial.work), 0, -1)
        done = [
            drone.finish(draft, self._deadline.share(1 / n)) for (drone, draft), n in zip(trial.work, left, strict=True)
        ]
        return [done[trial.numbers.index(number)] for number in range(len(done))]

    def _angles(self) -> list[float]:
        """Between separate launch points, along and across the ground, and towards it from the launch."""
        along = fixed_angle(self._settings)
        along = _long_axis(self._site) if along is None else along
        wanted = [along + math.pi / 2, along, _bearing(self._site, self._launches)]
        if np.ptp(self._launches, axis=0).any():
            dx, dy = np.linalg.svd(self._launches - self._launches.mean(axis=0))[2][0]
            wanted.insert(0, math.atan2(dx, -dy))
        return [a for i, a in enumerate(wanted) if all(abs(math.remainder(a - b, math.pi)) > 0.1 for b in wanted[:i])]

    def _try(self, angle: float, shares: Floats, row_angles: Sequence[float] = ()) -> _Trial | None:
        """Add a trial, unless some drone would be left with nothing. Known `row_angles` spare the search for them."""
        site, sweep, settings = self._site, self._sweep, self._settings
        regions = bands(self._shared.surface, site.ground, angle, shares.tolist(), self._gap)
        spaces = [Airspace(region, wider=site.airspace.widest) for region in regions]
        if self._shared is not site.airspace:
            spaces = [inside(space, site.airspace.surface, sweep) for space in spaces]
        if any(space.surface.is_empty for space in spaces):
            return None
        reaches = (0.51 * self._gap, 0.6 * sweep.radius, 0.99 * sweep.sure_radius)
        grounds = [shapely.MultiPolygon(pieces_of(g)) for g in deal(site.ground, [s.surface for s in spaces], reaches)]
        if any(ground.is_empty for ground in grounds):
            return None
        # The bands and the launch points are matched in order across the bands, so that the ways out stay short.
        numbers = np.argsort(rotate(self._launches, -angle)[:, 1], kind="stable").tolist()
        work, loads = [], []
        for band, (number, ground, space) in enumerate(zip(numbers, grounds, spaces, strict=True)):
            x, y = self._launches[number].tolist()
            travel_alt = settings.alt + (number + 1) * settings.separation
            hints = (*row_angles[band : band + 1], angle)
            drone = Drone(Searcher(ground, space, (x, y), sweep, settings, hints), travel_alt)
            draft = drone.drafts(0 if row_angles else 1, self._trying)[0]
            work.append((drone, draft))
            try:
                loads.append(self._load(drone.likely_sorties(drone.searcher.flyable(draft.route))))
            except OutOfReachError as error:
                loads.append(1e6 * error.sortie.seconds)
        self._trials.append(_Trial(angle, shares, numbers, work, np.array(loads)))
        return self._trials[-1]

    def _load(self, sorties: list[Sortie]) -> float:
        """The time of the last photo, plus some of the way home, so that nobody's flight is far the longest."""
        way_home = sorties[-1].seconds - sorties[-1].last_photo_s
        return last_photo_s(sorties, self._settings.swap * 60) + _WAY_HOME * way_home
