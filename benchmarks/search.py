"""Compare the standard grid, the paper's grid and ours, by running the real command.

python benchmarks/search.py                  the areas in missions/, and seeded random ones
python benchmarks/search.py FOLDER           every area file in a folder
python benchmarks/search.py --scaling        one shape at 9 and at 90 km²
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np
import shapely

from agdmission import LatLon
from agdmission.geo import LocalFrame

PLANNERS = {
    "standard": ["--grid", "standard"],
    "paper": ["--grid", "paper"],
    "fewest cells": ["--minimize", "cells"],
    "default": [],
}
SUFFIXES = (".kml", ".kmz", ".geojson", ".json", ".shp", ".gpx", ".poly", ".csv")


def random_area(folder: Path, seed: int, km2: float, holes: int = 0) -> Path:
    chance = np.random.default_rng(seed)
    bearings = np.sort(chance.permutation(16)[:10] + chance.random(10)) * np.pi / 8
    shape = shapely.Polygon(np.c_[np.sin(bearings), np.cos(bearings)] * chance.uniform(0.5, 1, (10, 1)))
    for centre in chance.uniform(-0.3, 0.3, (holes, 2)):
        shape -= shapely.MultiPoint(centre + chance.normal(0, 0.05, (8, 2))).convex_hull
    metres = shapely.transform(shape, lambda points: points * np.sqrt(km2 * 1e6 / shape.area))
    path = folder / f"random-{seed}-{km2:g}km2.geojson"
    path.write_text(shapely.to_geojson(LocalFrame(LatLon(55, -20)).to_degrees(metres)))
    return path


def build(area: Path, options: list[str], scratch: Path) -> dict | None:
    """The command's figures, with the seconds that the whole process took."""
    command = [sys.executable, "-m", "agdmission", "build", str(area.resolve()), *options, "--json"]
    started = time.perf_counter()
    run = subprocess.run(command, cwd=scratch, capture_output=True, text=True)
    if run.returncode:
        print(f"{area.name}: {run.stderr.partition('Error: ')[2] or run.stderr}", file=sys.stderr)
        return None
    return json.loads(run.stdout) | {"build_s": time.perf_counter() - started}


def compare(areas: list[Path], footprint: list[str], scratch: Path) -> None:
    print("Cells, search seconds and build seconds. A * marks unseen ground.\n")
    print("| Area | " + " | ".join(PLANNERS) + " |\n|---|" + "--:|" * len(PLANNERS))
    rows = []
    for area in areas:
        row = [build(area, [*footprint, *options], scratch) for options in PLANNERS.values()]
        if None not in row:
            rows.append(row)
            cells = (
                f"{r['cells']:,}{'*' * bool(r['unseen_m2'])}, {r['search_time_s']:,.0f}, {r['build_s']:.1f}"
                for r in row
            )
            print(f"| {area.stem} | {' | '.join(cells)} |", flush=True)
    if not rows:
        sys.exit("No area could be built.")
    columns = list(zip(*rows, strict=True))
    paper = columns[list(PLANNERS).index("paper")]
    for label, field in (("Cells", "cells"), ("Search time", "search_time_s")):
        means = (geometric_mean(max(r[field], 1) for r in column) for column in columns)
        base = geometric_mean(max(r[field], 1) for r in paper)
        print(f"| **{label}, of the paper's** | {' | '.join(f'{mean / base:.2f}' for mean in means)} |")
    medians = (median(r["build_s"] for r in column) for column in columns)
    print(f"| **Median build, s** | {' | '.join(f'{seconds:.1f}' for seconds in medians)} |")


def scale(scratch: Path) -> None:
    for km2 in (9, 90):
        figures = build(random_area(scratch, 0, km2), ["--alt", "60"], scratch)
        print(f"{km2} km²: {figures['cells']:,} cells in {figures['build_s']:.1f} s")
    if sys.platform != "win32":
        import resource

        unit = 2**20 if sys.platform == "darwin" else 2**10
        print(f"Peak memory: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / unit:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--radius", default="32")
    parser.add_argument("--scaling", action="store_true")
    arguments = parser.parse_args()
    folder = arguments.folder or Path(__file__).parents[1] / "missions"
    if not folder.is_dir():
        parser.error(f"{folder} is not a folder")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        if arguments.scaling:
            scale(scratch)
            return
        areas = sorted(path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES)
        if not arguments.folder:
            areas += [random_area(scratch, seed, km2, holes=seed % 2 * 3) for seed, km2 in enumerate((0.3, 0.5, 1, 3))]
        compare(areas, ["--radius", arguments.radius], scratch)


if __name__ == "__main__":
    main()
