"""Outlines anywhere on earth, and outlines that need repair."""

import numpy as np
import pytest
import shapely
from area_files import ORIGIN, at, box, feature, geojson, hectares, polygon, said

from agdmission.areas.inspection import inspect
from agdmission.areas.selection import read_area
from agdmission.geo import LocalFrame
from agdmission.position import LatLon


@pytest.mark.parametrize("origin", [(0, 0), (60, 6), (-16.5, 180), (-16.5, -179.999), (-82, 160), (89.9, 0)])
def test_a_square_keeps_its_size_hole_and_zone_anywhere(save, origin):
    path = save("a.json", geojson(polygon("", box(-500, -500, 500, 500, origin), box(-50, -50, 50, 50, origin))))
    zones = save("zones.json", geojson(polygon("", box(400, 0, 600, 100, origin))))
    area = read_area(path, no_fly=[zones])
    assert area.ground.is_valid
    assert (hectares(area.ground), hectares(area.zones)) == (99, 3)
    assert hectares(area.ground.intersection(area.zones)) == pytest.approx(1, abs=0.05)
    assert LocalFrame.around(area.ground).surface(area.ground).area == pytest.approx(990_000, abs=1)
    assert np.hypot(*LocalFrame(LatLon(*origin)).xy(inspect(path).shapes[0].centre)) < 20


def test_a_polygon_cut_at_180_is_one_shape_with_its_hole(save):
    def half(side):
        outline = [(180, 0), (179.99, 0), (179.99, 0.01), (180, 0.01)]
        notch = [(180, 0.006), (179.999, 0.006), (179.999, 0.004), (180, 0.004)]
        return [[[side * lon, lat] for lon, lat in outline + notch]]

    path = save("a.json", geojson(feature("", "MultiPolygon", [half(1), half(-1)])))
    (shape,) = inspect(path).shapes
    assert (shape.holes, abs(shape.centre.lon)) == (1, pytest.approx(180))
    assert hectares(read_area(path).zones) == pytest.approx(2.226 * 2.211, abs=0.01)


def test_shapes_on_either_side_of_180_are_neighbours(save):
    shapes = (polygon("", box(west, 0, west + 100, 100, (10, 180))) for west in (-300, 200))
    west, _, east, _ = read_area(save("a.json", geojson(*shapes))).ground.bounds
    assert east - west == pytest.approx(600 / 109_640, rel=0.01)


def test_a_bow_tie_keeps_both_halves_and_gives_the_place(save):
    area = read_area(save("a.json", geojson(polygon("", at([(-100, -100), (100, 100), (100, -100), (-100, 100)])))))
    assert hectares(area.ground) == 2
    assert "itself at 59.000000,10.000000" in said(area)


def test_an_outline_drawn_in_and_round_a_hole_makes_a_zone(save):
    outer, inner = box(0, 0, 400, 400), box(100, 100, 110, 110)[::-1]
    area = read_area(save("a.json", geojson(polygon("", outer + inner))))
    assert (hectares(area.ground), hectares(area.zones)) == (15.99, 0.01)


def test_a_hole_over_the_edge_is_a_whole_zone_and_adds_no_ground(save):
    area = read_area(save("a.json", geojson(polygon("", box(0, 0, 400, 300), box(300, 100, 500, 200)))))
    assert (hectares(area.ground), hectares(area.zones)) == (11, 2)
    assert "outside its outline" in said(area)


@pytest.mark.parametrize("seed", range(30))
def test_a_repair_loses_no_ground_that_the_outline_goes_round(save, seed):
    random = np.random.default_rng(seed)
    ring = random.uniform(0, 1000, (random.integers(4, 25), 2))
    area = read_area(save("a.json", geojson(polygon("", at(ring)))))
    probes = random.uniform(0, 1000, (2000, 2))
    rays = (ring @ [1, 1j])[None] - (probes @ [1, 1j])[:, None]
    encircled = np.abs(np.angle(np.roll(rays, -1, axis=1) / rays).sum(axis=1)) > 1
    ground = LocalFrame(LatLon(*ORIGIN)).surface(area.ground)
    assert area.ground.is_valid
    assert area.zones.is_valid
    assert shapely.contains_xy(ground.buffer(0.01), *probes[encircled].T).all()
