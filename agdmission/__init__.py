"""From a search area to a verified mission on a search-and-rescue drone.

The names here are the public library, which docs/library.md describes. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from agdmission.areas.inspection import inspect as inspect
    from agdmission.areas.model import Inspection as Inspection
    from agdmission.areas.model import Marker as Marker
    from agdmission.areas.model import SearchArea as SearchArea
    from agdmission.areas.model import Shape as Shape
    from agdmission.areas.selection import read_area as read_area
    from agdmission.audit.checking import check as check
    from agdmission.audit.report import Report as Report
    from agdmission.building.build import Build as Build
    from agdmission.building.build import build as build
    from agdmission.camera import CAMERAS as CAMERAS
    from agdmission.errors import AgdError as AgdError
    from agdmission.mission.files import read_mission as read_mission
    from agdmission.mission.model import Item as Item
    from agdmission.mission.model import Mission as Mission
    from agdmission.position import LatLon as LatLon
    from agdmission.report.preview import save_preview as save_preview
    from agdmission.report.summary import summary as summary
    from agdmission.settings import Settings as Settings
    from agdmission.vehicle.download import Download as Download
    from agdmission.vehicle.download import download as download
    from agdmission.vehicle.simulate import simulate as simulate
    from agdmission.vehicle.upload import Upload as Upload
    from agdmission.vehicle.upload import upload as upload

# Each is imported on first use, so that `agdmission --help` does not wait for NumPy.
_MODULES = {
    "Inspection": "areas.model",
    "inspect": "areas.inspection",
    "Marker": "areas.model",
    "SearchArea": "areas.model",
    "Shape": "areas.model",
    "read_area": "areas.selection",
    "check": "audit.checking",
    "Report": "audit.report",
    "Build": "building.build",
    "build": "building.build",
    "CAMERAS": "camera",
    "AgdError": "errors",
    "read_mission": "mission.files",
    "Item": "mission.model",
    "Mission": "mission.model",
    "LatLon": "position",
    "save_preview": "report.preview",
    "summary": "report.summary",
    "Settings": "settings",
    "Download": "vehicle.download",
    "download": "vehicle.download",
    "simulate": "vehicle.simulate",
    "Upload": "vehicle.upload",
    "upload": "vehicle.upload",
}

if not TYPE_CHECKING:
    __all__ = sorted(_MODULES)

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'agdmission' has no attribute '{name}'")
        return getattr(import_module(f"agdmission.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
