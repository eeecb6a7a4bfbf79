"""Share airspace and ground among drones, in bands that a gap keeps apart."""

import math
from collections.abc import Sequence

import shapely
from shapely import Geometry

from agdmission.geo import merged, polygons
from agdmission.planning.legs import rotate


def bands(free: Geometry, ground: Geometry, angle: float, shares: Sequence[float], gap: float) -> list[Geometry]:
    """Cut connected airspace along `angle` into connected regions with about these shares of the ground."""
    regions = []
    for index, share in enumerate(shares[:-1]):
        level = _level_below(ground.intersection(free), angle, share / sum(shares[index:]))
        below = _main_part(free.intersection(half_plane(angle, level - gap / 2)), ground)
        # Where a zone or a bay cuts a pocket off from one side, it goes to the other, which can reach it.
        above = _main_part(free.difference(_widened(below, gap)), ground)
        regions.append(_main_part(free.difference(_widened(above, gap)), ground))
        free = above
    return [*regions, free]


def deal(ground: Geometry, regions: Sequence[Geometry], reaches: Sequence[float]) -> list[Geometry]:
    """Each region's own ground, and then the rest by nearness, out to each of the `reaches` in turn."""
    shares: list[list[Geometry]] = [[] for _ in regions]
    for reach in reaches:
        for share, region in zip(shares, regions, strict=True):
            if not ground.is_empty:
                near = region.buffer(reach, quad_segs=16)
                share += polygons(ground.intersection(near))
                ground = merged(polygons(ground.difference(near)))
    return [merged(share) for share in shares]


def _widened(region: Geometry, gap: float) -> Geometry:
    return region.buffer(gap, join_style="mitre", mitre_limit=1.5)


def _main_part(surface: Geometry, ground: Geometry) -> Geometry:
    return max(polygons(surface), key=lambda part: part.intersection(ground).area, default=shapely.Polygon())


def half_plane(angle: float, level: float) -> Geometry:
    """Everything to the right of a line that runs along `angle`, `level` metres to the left of the origin."""
    return shapely.transform(shapely.box(-1e6, -1e6, 1e6, level), lambda points: rotate(points, angle))


def _level_below(ground: Geometry, angle: float, share: float) -> float:
    """How far across `angle` a line must lie to have this share of the ground below it."""
    level = shapely.transform(merged(polygons(ground)), lambda points: rotate(points, -angle))
    left, bottom, right, high = level.bounds
    low = bottom
    while high - low > 0.1:
        middle = (low + high) / 2
        below = level.intersection(shapely.box(left, bottom, right, middle)).area
        low, high = (middle, high) if below < share * level.area else (low, middle)
    return 0.0 if math.isnan(low) else (low + high) / 2
