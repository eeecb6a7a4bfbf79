"""A place on earth."""

from typing import NamedTuple


class LatLon(NamedTuple):
    """Decimal degrees on WGS84."""

    lat: float
    lon: float

    def __str__(self) -> str:
        return f"{self.lat:.6f},{self.lon:.6f}"
