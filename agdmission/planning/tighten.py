"""Pull a route tight. The camera runs on links too, and waypoints move or go wherever that saves time.

A change is kept only if its new segments see all the ground that the old ones alone were seeing.
So a route that saw everything still does after any number of steps.
"""

import numpy as np
import shapely
from shapely import Geometry

from agdmission.geo import Floats
from agdmission.planning.airspace import Airspace
from agdmission.planning.deadline import Deadline
from agdmission.planning.legs import Point
from agdmission.planning.patches import pieces_of
from agdmission.planning.route import Route, Waypoint, points_of
from agdmission.planning.sweep import Sweep
from agdmission.planning.timing import hold_s, track_parts_s
import os

_TRIALS = int(os.environ.get("TRIALS", 96))
_ROUNDS = int(os.environ.get("ROUNDS", 4))
_WORTHWHILE_S = 0.02
_AGAIN = float(os.environ.get("AGAIN", 0.2))
_SHORTEST_SEGMENT = 3.0  # metres; closer waypoints lie within each other's acceptance radius


class Tightener:
    def __init__(
        self,
        route: Route,
        ground: Geometry,
        airspace: Airspace,
        sweep: Sweep,
        approach: tuple[Point, Point] | None = None,
    ) -> None:
        """`approach` is where the aircraft comes from and goes on to, if the ends of the route are not free."""
        self._ground, self._airspace, self._sweep = ground, airspace, sweep
        self._approach = np.array(approach or np.empty((0, 2)))
        self._points = points_of(route)
        self._swaths = self._swaths_of(self._points)
        self._stale = np.ones(len(route), dtype=bool)
        self._chance = np.random.default_rng(0)
        shapely.prepare(ground)

    @property
    def seconds(self) -> float:
        return float(self._seconds(np.vstack([self._approach[:1], self._points, self._approach[1:]])))

    def run(self, steps: int, deadline: Deadline) -> int:
        """Work on pairs of waypoints until none gains or the steps are used. Returns the steps left."""
        while self._stale[:-1].any() and len(self._points) > 1:
            index = 0
            while index < len(self._points) - 1:
                if self._stale[index]:
                    if steps <= 0 or deadline.passed():
                        return 0
                    steps -= 1
                    if self._improve(index):
                        continue
                index += 1
        return steps

    def route(self) -> Route:
        """The route, with the camera off wherever it adds nothing."""
        points, sweep = self._points, self._sweep
        lengths = np.hypot(*np.diff(points, axis=0).T)
        gaps = [*sweep.most_gaps(lengths).astype(int).tolist(), 0]
        shapes = np.array([*self._swaths, *map(sweep.disc, points)], dtype=object)

        def needed(index: int) -> bool:
            shape, shapes[index] = shapes[index], None
            if self._only_seen_by(shape, shapes):
                shapes[index] = shape
            return shapes[index] is not None

        for segment in np.argsort(-lengths, kind="stable").tolist():
            gaps[segment] *= needed(segment)
        photos = [bool(gaps[i] or gaps[i - 1] or needed(len(lengths) + i)) for i in range(len(points))]
        route = [Waypoint((x, y), photo, count) for (x, y), photo, count in zip(points.tolist(), photos, gaps)]
        if True not in photos:
            return [Waypoint(route[0].point, True)]
        return route[photos.index(True) : len(photos) - photos[::-1].index(True)]

    def _swaths_of(self, track: Floats) -> np.ndarray:
        return np.array([self._sweep.swath(*track[i : i + 2]) for i in range(len(track) - 1)], dtype=object)

    def _only_seen_by(self, shape: Geometry, others: np.ndarray) -> list[Geometry]:
        shapely.prepare(shape)
        for other in others[shapely.intersects(shape, others)]:
            shape = shapely.difference(shape, other)
        pieces = pieces_of(shape)
        inside = shapely.contains_properly(self._ground, pieces)
        clipped = (p if whole else shapely.intersection(p, self._ground) for p, whole in zip(pieces, inside))
        return [piece for part in clipped for piece in pieces_of(part)]

    def _seconds(self, tracks: Floats) -> Floats:
        segments, corners = track_parts_s(tracks, self._sweep.speed)
        too_soon = segments < max(self._sweep.interval, np.cbrt(4 * _SHORTEST_SEGMENT))
        waits = too_soon * hold_s(self._sweep.interval, self._sweep.speed)
        return (segments + waits).sum(axis=-1) + corners.sum(axis=-1)

    def _improve(self, index: int) -> bool:
        """Replace the waypoints at `index` and after it by none, one or two. Returns whether any went."""
        self._stale[index] = False
        first, after = max(0, index - 1), index + 2
        pair = self._points[index:after]
        before = np.vstack([self._approach[:1], self._points[max(0, index - 2) : index]])[-2:]
        behind = np.vstack([self._points[after : after + 2], self._approach[1:]])[:2]
        # The segments that change run from the fixed waypoint before the pair to the one after it.
        fixed = int(index > 0), int(after < len(self._points))
        others = np.concatenate([self._swaths[:first], self._swaths[after:]])
        pieces = self._only_seen_by(shapely.union_all(self._swaths[first:after]), others)
        window = _Window(self, before, behind, fixed, pieces, pair)
        now = float(self._seconds(np.vstack([before, pair, behind])))

        singles = np.array([pair[:1], pair[1:], pair.mean(axis=0, keepdims=True)])
        best, seconds = window.pick(singles[:1, :0], now - _WORTHWHILE_S) if any(fixed) else (None, 0.0)
        if best is None:
            options = np.concatenate([singles, self._nudged(singles[np.arange(_TRIALS // 2) % 3], before, behind)])
            best, seconds = window.pick(options, now - _WORTHWHILE_S)
        if best is None:
            best, seconds = pair, now
        misses = 0
        for _ in range(_ROUNDS * 2 if len(best) else 0):
            options = self._nudged(np.broadcast_to(best, (_TRIALS, *best.shape)), before, behind)
            better, lower = window.pick(options, seconds - _WORTHWHILE_S)
            if better is not None:
                best, seconds = better, lower
            elif (misses := misses + 1) == _ROUNDS // 2:
                break
        if best is pair:
            return False

        track = window.shooting(best[None])[0]
        self._points = np.vstack([self._points[:index], best, self._points[after:]])
        self._swaths = np.concatenate([self._swaths[:first], self._swaths_of(track), self._swaths[after:]])
        self._stale = np.concatenate([self._stale[:index], self._stale[index : index + len(best)], self._stale[after:]])
        if now - seconds > _AGAIN:
            near = np.hypot(*(self._points - pair.mean(axis=0)).T) < 4 * self._sweep.radius
            near[first:after] = True
            self._stale |= near
            self._stale[:-1] |= near[1:]
        return len(best) < 2

    def _nudged(self, options: Floats, before: Floats, behind: Floats) -> Floats:
        """Random moves of all sizes. Most slide along a segment, since a tight row leaves no room to its sides."""
        count, size, _ = options.shape
        ends = (np.broadcast_to(end, (count, len(end), 2)) for end in (before[-1:], behind[:1]))
        lead, trail = ends
        track = np.concatenate(
            [lead if len(before) else options[:, :1], options, trail if len(behind) else options[:, -1:]], axis=1
        )
        steps = np.diff(track, axis=1)
        steps /= np.maximum(np.hypot(steps[..., :1], steps[..., 1:]), 1e-9)
        scale = self._sweep.radius * np.exp(self._chance.uniform(np.log(0.02), np.log(1.5), (count, 1, 1)))
        amounts = scale * self._chance.standard_normal((count, size, 4))
        kind = self._chance.integers(0, 5, (count, size, 1))
        outer = (kind < 2) * amounts[..., :1]
        if size == 2:
            along = (
                np.stack([steps[:, 0], steps[:, 2]], axis=1) * outer + steps[:, 1:2] * (kind == 2) * amounts[..., 1:2]
            )
        else:
            along = (
                steps[:, :1] * (kind < 2) * amounts[..., :1]
                + steps[:, 1:] * ((kind == 2) | (kind == 4)) * amounts[..., 1:2]
            )
        return options + along + (kind == 3) * amounts[..., 2:]


class _Window:
    """The ground that depends on two waypoints, and the test of what may replace them."""

    def __init__(
        self,
        owner: Tightener,
        before: Floats,
        behind: Floats,
        fixed: tuple[int, int],
        pieces: list[Geometry],
        pair: Floats,
    ) -> None:
        self._owner, self._before, self._behind, self._fixed = owner, before, behind, fixed
        self._needed = shapely.MultiPolygon(pieces)
        radius = owner._sweep.radius
        corners = shapely.get_coordinates(shapely.simplify(self._needed, radius / 100, preserve_topology=False))
        dense = shapely.get_coordinates(shapely.segmentize(self._needed, radius / 3))
        near = (np.linalg.norm(dense[:, None] - pair, axis=2) < 2.5 * radius).any(axis=1)
        self._samples = np.vstack([corners, dense[near][::2]])

    def _framed(self, options: Floats, lead: Floats, trail: Floats) -> Floats:
        tracks = np.empty((len(options), len(lead) + options.shape[1] + len(trail), 2))
        tracks[:, : len(lead)] = lead
        tracks[:, len(lead) : len(lead) + options.shape[1]] = options
        tracks[:, len(lead) + options.shape[1] :] = trail
        return tracks

    def shooting(self, options: Floats) -> Floats:
        return self._framed(options, self._before[len(self._before) - self._fixed[0] :], self._behind[: self._fixed[1]])

    def pick(self, options: Floats, below: float) -> tuple[Floats | None, float]:
        """The quickest option that takes under `below` seconds, is allowed, and sees what is needed."""
        owner, sweep = self._owner, self._owner._sweep
        seconds = owner._seconds(self._framed(options, self._before, self._behind))
        order = np.argsort(seconds, kind="stable")[: int((seconds < below).sum())]
        tracks = self.shooting(options[order])
        alive = np.flatnonzero(sweep.sees(tracks, self._samples).all(axis=1))
        alive = alive[owner._airspace.clear(tracks[alive])]
        for _ in range(3):
            if not len(alive):
                break
            track, missed = tracks[alive[0]], self._needed
            for swath in owner._swaths_of(track) if len(track) > 1 else [sweep.disc(track[0])]:
                missed = shapely.difference(missed, swath)
            holes = pieces_of(missed)
            if not holes:
                return options[order[alive[0]]], float(seconds[order[alive[0]]])
            # The samples let this one through, so they learn from it.
            witnesses = shapely.get_coordinates(shapely.point_on_surface(holes))
            self._samples = np.vstack([self._samples, witnesses])
            alive = alive[1:][sweep.sees(tracks[alive[1:]], witnesses).all(axis=1)]
        return None, below
