"""One aircraft's search of some ground: lay a grid, order its legs, and pull the route tight."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from agdmission.planning.adaptive import AdaptiveGrid
from agdmission.planning.airspace import Airspace
from agdmission.planning.deadline import Deadline
from agdmission.planning.legs import Leg, Point, cell_count
from agdmission.planning.links import Links
from agdmission.planning.margins import SPARE
from agdmission.planning.model import solve
from agdmission.planning.paper import paper_grid, standard_grid
from agdmission.planning.patches import cut_at_zones, patches
from agdmission.planning.route import Route, Waypoint, cell_by_cell, follow, in_runs, legs_of, paced, points_of
from agdmission.planning.sweep import Sweep
from agdmission.planning.tighten import Tightener
from agdmission.planning.timing import track_s
from agdmission.planning.tour import Tour
from agdmission.settings import Settings

_PRINTED_GRIDS = {"paper": paper_grid, "standard": standard_grid}


@dataclass(frozen=True)
class Proof:
    """How good the order is: its cost, and a cost that no order of the same legs can beat. Seconds or metres."""

    cost: float
    bound: float


@dataclass(frozen=True)
class Search:
    route: Route
    cells: list[Leg]
    proof: Proof


@dataclass(frozen=True)
class Draft:
    """A grid, and a first order of its legs."""

    cells: list[Leg]
    links: Links
    tour: Tour

    @property
    def route(self) -> Route:
        return follow(self.links, self.tour.ends())


def fixed_angle(settings: Settings) -> float | None:
    """The rows' angle from east, anticlockwise, if a bearing was given."""
    return None if settings.angle is None else math.radians(90 - settings.angle)


def choose_sweep(ground: Geometry, settings: Settings) -> Sweep:
    """The footprint to plan with, at the given speed or as much less as the camera needs."""
    radius = settings.radius_at(settings.alt)
    # The square cell sweeps the most ground when the camera sets the pace.
    gap = math.sqrt(2) * (radius - SPARE)
    if settings.grid in _PRINTED_GRIDS:
        legs = [leg for leg in _PRINTED_GRIDS[settings.grid](ground, radius, fixed_angle(settings)) if leg.gaps > 1]
        # The few rows with the narrowest cells are flown cell by cell, rather than slow down all the others.
        widths = np.sort(np.repeat([leg.width for leg in legs], [leg.gaps for leg in legs]))
        gap = float(widths[len(widths) // 20]) if legs else gap
    pace = gap / settings.photo_interval
    speed = settings.speed if settings.speed <= pace else math.floor(pace * 100) / 100 or pace
    return Sweep(radius - SPARE, speed, settings.photo_interval)


@dataclass(frozen=True)
class Searcher:
    ground: Geometry
    """All of it within sight of the airspace."""
    airspace: Airspace
    launch: Point | None
    sweep: Sweep
    settings: Settings

    @property
    def tightens(self) -> bool:
        """Every other choice asks for the cells or the bearing to stay as they were laid."""
        chosen = self.settings
        return (chosen.grid, chosen.route, chosen.minimize, chosen.angle) == ("adaptive", "legs", "time", None)

    def drafts(self, count: int, deadline: Deadline, rate: Callable[[Route], float]) -> list[Draft]:
        """Up to `count` grids, each with a first route, from the lowest `rate` up."""
        rated: list[tuple[tuple[int, float], Draft]] = []
        for cells in self._grids(count):
            by_cell = self.settings.route == "cells"
            legs = [leg.run(i, i) for leg in cells for i in range(leg.gaps + 1)] if by_cell else cells
            links = Links(legs, self.airspace, self.launch, self.sweep.speed, by_cell)
            draft = Draft(cells, links, Tour(links).improve(0, deadline))
            photos = cell_count(cells) if self.settings.minimize == "cells" else 0
            rated.append(((photos, rate(self.flyable(draft.route))), draft))
            if sum(len(draft.links.legs) for _, draft in rated) > LEGS or deadline.passed():
                break
        return [draft for _, draft in sorted(rated, key=lambda pair: pair[0])]

    def finish(self, draft: Draft, deadline: Deadline) -> Search:
        links, ordering = draft.links, deadline.share(0.5 if self.tightens else 1)
        solution = solve(links, draft.tour.improve(min(2 * len(links.legs), 200), ordering), ordering)
        ends = solution.tour.ends()
        route = follow(links, ends)
        out, back = [], []
        if self.launch:
            out = [self.launch, *links.bends(links.depot, ends[0])]
            back = [*links.bends(ends[-1], links.depot), self.launch]
        proof = self._proof(links, solution.tour, solution.bound, [*map(Waypoint, out), *route, *map(Waypoint, back)])
        if not self.tightens or len(route) == 1:
            return Search(self.flyable(route), draft.cells, proof)
        tightener = Tightener(route, self.ground, self.airspace, self.sweep, (out[-1], back[0]) if out else None)
        tightener.run(STEPS, deadline)
        route = tightener.route()
        return Search(self.flyable(route), legs_of(route, self.sweep.radius), proof)

    def _grids(self, count: int) -> Iterator[list[Leg]]:
        ground, airspace, sweep, angle = self.ground, self.airspace, self.sweep, fixed_angle(self.settings)
        if self.settings.grid in _PRINTED_GRIDS:
            legs = _PRINTED_GRIDS[self.settings.grid](ground, self.settings.radius_at(self.settings.alt), angle)
            if airspace.unbounded:
                yield legs
                return
            # Only what the dropped cells held is patched. The grid's own gaps stay, and are reported.
            legs, dropped = cut_at_zones(legs, airspace)
            held = shapely.union_all([sweep.disc(centre).buffer(sweep.radius / 50) for centre in dropped])
            yield legs + (patches(ground.intersection(held), legs, airspace, sweep) if dropped else [])
            return
        grid = AdaptiveGrid(ground, airspace, sweep, self.settings.minimize)
        for rows in grid.best_rows(count, angle):
            legs = grid.legs(rows)
            yield legs if airspace.unbounded else legs + patches(ground, legs, airspace, sweep)

    def flyable(self, route: Route) -> Route:
        if self.settings.every_cell:
            route = cell_by_cell(route)
        elif self.settings.route == "cells":
            route = in_runs(route, 2 * self.sweep.radius)
        return paced(route, self.sweep)

    def _proof(self, links: Links, tour: Tour, bound: float, flight: Route) -> Proof:
        track = points_of(flight)
        metres = np.hypot(*np.diff(track, axis=0).T).sum()
        cost = float(metres if self.settings.route == "cells" else track_s(track, self.sweep.speed))
        bound -= float(links.leaving(*np.array(tour.links()).T).sum())
        return Proof(cost, min(cost, links.legs_cost + max(0.0, bound)))


import os

LEGS = int(os.environ.get("LEGS", 400))
STEPS = int(os.environ.get("STEPS", 800))
