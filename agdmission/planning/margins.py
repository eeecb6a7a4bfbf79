"""Grow or shrink a surface by at least a distance, to an outline simple enough to plan with."""

import math

import shapely
from shapely import Geometry

from agdmission.geo import polygons

SPARE = 0.04  # metres; MAVLink rounds a position by up to 8 mm
MOST_VERTICES = 2500


def grown(surface: Geometry, distance: float, most_vertices: int = MOST_VERTICES) -> Geometry:
    """A surface that holds everything within `distance` of this one.

    It reaches up to 0.3 m farther, or as much more as it takes to get down to `most_vertices`.
    """
    rings = len(shapely.get_rings(polygons(surface)))
    most_vertices, error, lost = max(most_vertices, 20 * rings), 0.3, 0.0
    while True:
        # Buffering a very jagged outline takes minutes, so that waits until simplifying has done its work.
        if shapely.get_num_coordinates(surface) <= most_vertices or error > 100:
            result = _buffered(surface, distance + lost, error)
            if shapely.get_num_coordinates(result) <= most_vertices:
                return result
        # GEOS may move a ring's first vertex after it has simplified the rest, so its tolerance can count twice.
        surface, lost, error = surface.simplify(error / 2), lost + error, error * 1.7


def shrunk(surface: Geometry, distance: float) -> Geometry:
    """The inward twin of `grown`."""
    frame = surface.envelope.buffer(distance + 100, join_style="mitre")
    return surface.envelope.difference(grown(frame.difference(surface), distance))


def _buffered(surface: Geometry, distance: float, error: float) -> Geometry:
    if distance <= error:
        return surface.buffer(distance * 1.02, join_style="mitre", mitre_limit=2)
    # A buffer's arcs are chords inside the true circle, and GEOS makes them up to 1.5 steps long.
    half_chord = 1.5 * math.pi / 4
    steps = math.ceil(half_chord / math.acos(distance / (distance + error)))
    return surface.buffer(distance / math.cos(half_chord / steps), quad_segs=steps)
