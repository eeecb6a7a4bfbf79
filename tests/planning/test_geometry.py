"""The pieces that the planner's guarantees rest on."""

import math

import numpy as np
import pytest
import shapely
from random_areas import blob, islands

from agdmission.planning.airspace import Airspace
from agdmission.planning.legs import Leg
from agdmission.planning.margins import grown, shrunk
from agdmission.planning.patches import patches, within_sight
from agdmission.planning.sweep import Sweep
from agdmission.planning.timing import corner_s, landing_s, short_track_s, stop_s, takeoff_s, track_s

SKY = shapely.box(-5000, -5000, 5000, 5000)


def test_the_time_model_gives_the_simulators_figures():
    assert corner_s(math.cos(math.radians(20)), 10) == 0
    assert corner_s(0, 10) == pytest.approx(2.7, abs=0.1)
    assert takeoff_s(60, 10) + landing_s(60, 10) - 2 * stop_s(10) == pytest.approx(30 + 65, abs=0.5)


def test_both_forms_of_the_time_model_agree():
    track = np.random.default_rng(0).normal(0, 60, (30, 2)).cumsum(axis=0)
    assert short_track_s([tuple(point) for point in track], 12) == pytest.approx(track_s(track, 12))


@pytest.mark.parametrize("length", [5, 30, 47, 60, 500])
def test_a_swath_is_seen_wherever_the_trigger_drifts_to(length):
    sweep = Sweep(32, 12, 2)
    gap = length / sweep.most_gaps(length)
    for drift in (0, 0.3, 0.7):
        xs = np.r_[0, np.arange(gap * (1 - drift), length, gap), length]
        seen = shapely.union_all(shapely.buffer(shapely.points(xs, 0), 32.01, quad_segs=64))
        assert seen.contains(sweep.swath((0, 0), (length, 0)))


@pytest.mark.parametrize("distance", [0.04, 1, 5, 80])
@pytest.mark.parametrize("detailed", [False, True])
def test_growing_and_shrinking_keep_at_least_the_distance(distance, detailed):
    chance = np.random.default_rng(1)
    shape = islands(chance, 1500, 8)
    if detailed:
        angles = np.linspace(0, math.tau, 6000, endpoint=False)
        shape = shapely.Polygon(np.c_[np.cos(angles), np.sin(angles)] * chance.uniform(899, 901, (6000, 1)))
    larger, smaller = grown(shape, distance), shrunk(shape, distance)
    assert larger.contains(shape)
    assert distance <= larger.boundary.distance(shape) + 1e-9 < distance + (3 if detailed else 0.4)
    assert shape.contains(smaller)
    assert smaller.distance(shape.boundary) >= distance - 1e-9
    assert shapely.get_num_coordinates(larger) <= 2500


def test_a_path_goes_round_the_nearer_end_of_a_wall():
    airspace = Airspace(SKY.difference(shapely.box(-100, -3000, 100, 1000)))
    assert airspace.path((-300.0, 0.0), (300.0, 0.0), 12) == [(-100, 1000), (100, 1000)]
    assert airspace.path((300.0, 0.0), (-300.0, 0.0), 12) == [(100, 1000), (-100, 1000)]


def test_a_round_zone_is_passed_with_few_bends():
    zone = shapely.Point(0, 0).buffer(30, quad_segs=16)
    bends = Airspace(SKY.difference(zone)).path((-40.0, 1.0), (40.0, 1.0), 12)
    assert 1 <= len(bends) <= 2
    assert not shapely.LineString([(-40, 1), *bends, (40, 1)]).intersects(zone.buffer(-0.02))


def test_a_path_threads_a_gap_of_millimetres():
    ring = shapely.box(-200, -200, 200, 200) - shapely.box(-100, -100, 100, 100) - shapely.box(0, 0, 0.005, 300)
    assert Airspace(SKY.difference(ring)).path((50.0, 0.0), (300.0, 0.0), 12)[-1] == (200, 200)


@pytest.mark.parametrize("seed", range(4))
def test_patches_see_all_that_is_within_sight_of_a_wide_keep_out(seed):
    chance, sweep = np.random.default_rng(seed), Sweep(18, 12, 2)
    airspace = Airspace(SKY.difference(grown(blob(chance, 15), 40)))
    ground = within_sight(blob(chance, 120), airspace, sweep)
    leg = Leg((-100.0, -70.0), (25.0, 0.0), 8)
    photos = np.vstack([patch.centres() for patch in patches(ground, [leg], airspace, sweep)])
    assert airspace.clear(photos[:, None]).all()
    seen = shapely.union_all(shapely.buffer(shapely.points([*photos, *leg.centres()]), 18.02, quad_segs=32))
    assert ground.difference(seen).area == 0
