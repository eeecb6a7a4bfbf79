"""Options that several commands share, so that a flag means the same everywhere."""

import re
from pathlib import Path
from typing import Annotated

from typer import Option

from agdmission.errors import AgdError

_COORDINATE_WORD = r"[NSEWnsew]?,?|[NSEWnsew]?[-+]?\d[-\d.,°'\"′″NSEWnsew]*"

Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else on standard output.")]

Names = Annotated[
    list[str] | None,
    Option("--name", metavar="NAME", help="A shape to search, by name or number; see `inspect`. Repeatable."),
]
NoFly = Annotated[list[Path] | None, Option("--no-fly", metavar="FILE", help="A file of no-fly zones. Repeatable.")]
NoFlyNames = Annotated[
    list[str] | None,
    Option("--no-fly-name", metavar="NAME", help="A shape in the area file that is a no-fly zone. Repeatable."),
]
OverflyHoles = Annotated[bool, Option("--overfly-holes", help="Holes need no search, but may be crossed.")]
Searched = Annotated[
    list[Path] | None,
    Option(metavar="FILE", help="A .tlog, or an area file, of ground that is already searched. Repeatable."),
]
Previews = Annotated[
    list[Path] | None,
    Option("--preview", metavar="FILE", help="Also draw it: .png, .svg, .pdf, .kml or .geojson. Repeatable."),
]

# None is "not given": `build` then takes the default, and `check` what the plan was built with.
Alt = Annotated[float | None, Option(metavar="M", help="Search height above the launch point. [default: 60]")]
Radius = Annotated[float | None, Option(metavar="M", help="Radius of the ground that one photo sees, used as given.")]
Fov = Annotated[str | None, Option(metavar="HxV", help="The camera's field of view in degrees. [default: 72x56]")]
CameraName = Annotated[str | None, Option(metavar="NAME", help="A camera from `agdmission cameras`.")]
Margin = Annotated[float | None, Option(metavar="M", help="Taken off the footprint for position error. [default: 3]")]
Speed = Annotated[float | None, Option(metavar="M/S", help="Ground speed. [default: 12]")]
PhotoInterval = Annotated[
    float | None, Option(metavar="S", help="The camera's shortest time between photos. [default: 2]")
]
Clearance = Annotated[float | None, Option(metavar="M", help="Distance to keep from no-fly zones. [default: 5]")]


def with_launch_joined(arguments: list[str]) -> list[str]:
    """A coordinate that is pasted or read out has spaces in it, at which the shell splits it."""
    joined: list[str] = []
    for argument in arguments:
        if joined[-2:-1] == ["--launch"] and re.fullmatch(_COORDINATE_WORD, argument):
            joined[-1] += f" {argument}"
        else:
            joined.append(argument)
    return joined


def parse_fov(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        across, along = (float(part.strip(" °").replace(",", ".")) for part in re.split("[xX×]", text))
    except ValueError:
        raise AgdError(f"--fov is '{text}'. Give two angles in degrees, such as 72x56.") from None
    return across, along
