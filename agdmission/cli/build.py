"""`agdmission build`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from agdmission.cli import console, options


def _number(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text)


def _choice(choices: str, text: str) -> Any:
    return Option(metavar=choices, help=f"{text} [default: {choices.split('|')[0]}]")


def build(
    area: Annotated[Path, Argument(metavar="AREA", help="KML, KMZ, GeoJSON, Shapefile, GPX, .poly, .plan or a list.")],
    output: Annotated[Path, Option("-o", "--output", metavar="FILE", help="A .plan or .waypoints.")] = Path(
        "mission.plan"
    ),
    alt: options.Alt = None,
    launch: Annotated[
        list[str] | None,
        Option(
            metavar="LAT,LON", help="Where the flight starts and ends, or a marker's name. Once, or for each drone."
        ),
    ] = None,
    camera: options.CameraName = None,
    fov: options.Fov = None,
    radius: options.Radius = None,
    margin: options.Margin = None,
    speed: options.Speed = None,
    photo_interval: options.PhotoInterval = None,
    autopilot: Annotated[str | None, _choice("ardupilot|px4", "What the file is labelled for.")] = None,
    previews: options.Previews = None,
    names: options.Names = None,
    no_fly: options.NoFly = None,
    no_fly_names: options.NoFlyNames = None,
    overfly_holes: options.OverflyHoles = False,
    clearance: options.Clearance = None,
    stay_inside: Annotated[bool, Option("--stay-inside", help="Keep the search within the outline.")] = False,
    fence: Annotated[bool, Option("--fence", help="Write a geofence into the .plan.")] = False,
    endurance: Annotated[float | None, _number("MINUTES", "A battery's flight time. Splits into sorties.")] = None,
    reserve: Annotated[float | None, _number("PERCENT", "Of the endurance, left unused. [default: 20]")] = None,
    max_items: Annotated[int | None, _number("N", "The autopilot's room. Splits into sorties.")] = None,
    drones: Annotated[int | None, _number("N", "Share the area among drones.")] = None,
    swap: Annotated[float | None, _number("MINUTES", "Time for a battery change. [default: 0]")] = None,
    separation: Annotated[float | None, _number("M", "Between the drones' travel heights. [default: 10]")] = None,
    searched: options.Searched = None,
    angle: Annotated[float | None, _number("DEG", "Fix the legs' bearing: 0 is north, 90 east.")] = None,
    minimize: Annotated[str | None, _choice("time|cells", "The quickest search, or the fewest photos.")] = None,
    grid: Annotated[str | None, _choice("adaptive|paper|standard", "How the area is cut.")] = None,
    route: Annotated[str | None, _choice("legs|cells", "Order runs by time, or cells by distance.")] = None,
    every_cell: Annotated[bool, Option("--every-cell", help="A waypoint at each photo, not a trigger.")] = False,
    time_limit: Annotated[float | None, _number("S", "For the search for a route. [default: 10]")] = None,
    as_json: options.Json = False,
) -> None:
    """Plan the search of an area, and write it as a mission.

    \b
      agdmission build area.kml --alt 60 -o mission.plan
      agdmission build area.kml --launch 50.6102,-2.4510 --endurance 25 --preview sheet.png
      agdmission build area.kml --searched flight.tlog -o rest.plan
    """
    given: dict[str, Any] = dict(locals(), fov=options.parse_fov(fov))

    from dataclasses import fields

    from agdmission.settings import Settings

    # A flag that is off was not given either.
    chosen = {
        f.name: given[f.name] for f in fields(Settings) if given[f.name] is not None and given[f.name] is not False
    }
    settings = Settings(**chosen)

    from agdmission.areas.selection import read_area
    from agdmission.building import build as building

    places: list[building.Place] = list(launch or ())
    if earlier := building.earlier_choices(area):
        if alt and earlier.settings.radius and not (radius or fov or camera):
            chosen["radius"] = earlier.settings.radius_at(alt)  # it was given for the earlier height
        settings, places = earlier.settings.overridden(chosen), places or earlier.launch
        console.tell(f"Options that are not given are as {area} was built.")
    no_fly, searched, previews = no_fly or [], searched or [], previews or []
    building.check_outputs(output, previews, [area, *no_fly, *searched], settings)
    with console.progress() as progress:
        progress("Reading the area", 0, 0)
        search_area = read_area(
            area, names=names or (), no_fly=no_fly, no_fly_names=no_fly_names or (), overfly_holes=overfly_holes
        )
        result = building.build(
            search_area,
            settings,
            launch=places,
            searched=searched,
            searched_with=earlier.settings if earlier else None,
            output=output,
            previews=previews,
            progress=progress,
        )
    if as_json:
        console.say_json(result.to_json())
    else:
        console.say(result.summary())
