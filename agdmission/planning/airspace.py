"""Where the aircraft may be, and the shortest way between two places there."""

import heapq
import math
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry, MultiPolygon

from agdmission.geo import Floats, polygons
from agdmission.planning.legs import Point, cross
from agdmission.planning.timing import track_s


class Airspace:
    """A surface to stay within. A path between its separate parts goes through the `wider` airspace."""

    def __init__(self, free: Geometry, wider: "Airspace | None" = None, unbounded: bool = False) -> None:
        """`unbounded` says that the surface is only a frame far round everything, which spares all checks."""
        self.free = MultiPolygon(polygons(free))
        self.wider = wider
        self.unbounded = unbounded
        # Waypoints lie a little inside, so that a line between them never has to be judged on the very edge.
        self.inner = MultiPolygon(polygons(self.free.buffer(-0.01, join_style="mitre")))
        self._parts = np.array(self.free.geoms)
        shapely.prepare([self.free, self.inner, *self._parts])
        self._sights: dict[Point, dict[int, float]] = {}

    @property
    def widest(self) -> "Airspace":
        """The airspace for the way out and the way home."""
        return self.wider.widest if self.wider else self

    def allows(self, points: Floats) -> np.ndarray:
        return shapely.intersects_xy(self.inner, points[..., 0], points[..., 1])

    def clear(self, tracks: Floats) -> np.ndarray:
        """Whether a track, or each in a stack, stays within the airspace."""
        if self.unbounded:
            return np.ones(tracks.shape[:-2], dtype=bool)
        lines = shapely.linestrings(tracks) if tracks.shape[-2] > 1 else shapely.points(tracks[..., 0, :])
        return shapely.contains_properly(self.free, lines)

    def nearest(self, point: Point) -> Point:
        x, y = shapely.get_coordinates(shapely.shortest_line(self.inner, shapely.Point(point)))[0].tolist()
        return x, y

    def part_at(self, point: Point) -> int:
        return int(shapely.intersects_xy(self._parts, *point).argmax()) if len(self._parts) > 1 else 0

    def path(self, start: Point, end: Point, speed: float) -> list[Point]:
        """The bends of the shortest way, merged into fewer where that is quicker to fly."""
        if start == end or self.clear(np.array([start, end])):
            return []
        if self.wider and self.part_at(start) != self.part_at(end):
            return self.wider.path(start, end, speed)
        return self._eased(np.array([start, *self._shortest(start, end), end]), speed)

    @cached_property
    def _corners(self) -> tuple[Floats, Floats, Floats]:
        """The corners that jut into the airspace, where alone a shortest path bends, and their two edges."""
        found = []
        for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(self.inner))):
            points = shapely.get_coordinates(ring)[:-1]
            back, on = np.roll(points, 1, axis=0) - points, np.roll(points, -1, axis=0) - points
            found.append(np.stack([points, back, on], axis=1)[cross(back, on) > 0])
        points, back, on = np.concatenate(found).transpose(1, 0, 2)
        return points, back / np.hypot(*back.T)[:, None], on / np.hypot(*on.T)[:, None]

    @cached_property
    def _corner_points(self) -> list[Point]:
        return [(x, y) for x, y in self._corners[0].tolist()]

    def _sight(self, point: Point) -> dict[int, float]:
        """The distance to each corner that a line from `point` can graze."""
        if point not in self._sights:
            corners, back, on = self._corners
            rays = corners - point
            distances = np.hypot(rays[:, 0], rays[:, 1])
            sides = cross(rays, back), cross(rays, on)
            # The slack admits a corner's own edges, and points between the inner and the true boundary.
            grazing = np.flatnonzero(((np.minimum(*sides) > -0.03) | (np.maximum(*sides) < 0.03)) & (distances > 0))
            lines = np.stack([np.broadcast_to(point, (len(grazing), 2)), corners[grazing]], axis=1)
            visible = grazing[self.clear(lines)]
            self._sights[point] = dict(zip(visible.tolist(), distances[visible].tolist(), strict=True))
        return self._sights[point]

    def _shortest(self, start: Point, end: Point) -> list[Point]:
        """A* over the corners, whose sight lines are found only when they are needed."""
        corners, last_steps = self._corner_points, self._sight(end)
        queue = [(far + math.dist(corners[to], end), far, to, -1) for to, far in self._sight(start).items()]
        heapq.heapify(queue)
        came_from: dict[int, int] = {}
        while queue:
            _, flown, corner, previous = heapq.heappop(queue)
            if corner in came_from:
                continue
            came_from[corner] = previous
            if corner in last_steps:
                bends = []
                while corner >= 0:
                    bends.append(corners[corner])
                    corner = came_from[corner]
                return bends[::-1]
            for to, far in self._sight(corners[corner]).items():
                if to not in came_from:
                    heapq.heappush(queue, (flown + far + math.dist(corners[to], end), flown + far, to, corner))
        raise NoPathError(start, end)

    def _eased(self, track: Floats, speed: float) -> list[Point]:
        """Replace two bends by the one where their outer segments meet, for as long as that saves time."""
        while len(track) > 3:
            steps = np.diff(track, axis=0)
            before, middle, after = steps[:-2], steps[1:-1], steps[2:]
            with np.errstate(divide="ignore", invalid="ignore"):
                beyond = cross(middle, after) / cross(before, after)
            pairs = np.flatnonzero(np.isfinite(beyond) & (beyond > 0))
            places = np.arange(len(track) - 1)
            options = track[places + (places > pairs[:, None] + 1)]
            options[np.arange(len(pairs)), pairs + 1] += beyond[pairs, None] * before[pairs]
            seconds = track_s(options, speed)
            quicker = np.argsort(seconds, kind="stable")[: int((seconds < track_s(track, speed)).sum())]
            best = next((i for i in quicker if self.clear(options[i, pairs[i] : pairs[i] + 3])), None)
            if best is None:
                break
            track = options[best]
        return [(x, y) for x, y in track[1:-1].tolist()]


class NoPathError(Exception):
    """Two points lie in parts of an airspace that nothing joins."""
