"""Choose a preview's format by its file name."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from agdmission.errors import AgdError

if TYPE_CHECKING:
    from agdmission.audit.report import Report
    from agdmission.geo import Floats

_FORMATS = (".png", ".svg", ".pdf", ".kml", ".geojson")


def check_preview_path(path: Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse, before any work is done, a name that gives no format or that is one of the `inputs`."""
    if path.suffix.lower() not in _FORMATS:
        raise AgdError(f"Cannot tell the format of the preview {path}. End its name in one of {', '.join(_FORMATS)}.")
    if os.path.exists(path) and any(os.path.exists(source) and path.samefile(source) for source in inputs):
        raise AgdError(f"The preview {path} would overwrite an input file. Give it another name.")


def encode_preview(report: "Report", path: Path, cells: "Floats | None" = None) -> bytes:
    """The content for `path`. `cells` is (n, 4, 2) corners in the report's frame; without it footprints are drawn."""
    check_preview_path(path)
    suffix = path.suffix.lower()
    if suffix in (".kml", ".geojson"):
        from agdmission.report.map_files import encode_geojson, encode_kml

        return (encode_kml if suffix == ".kml" else encode_geojson)(report, cells)

    from agdmission.report.sheet import encode_sheet  # Matplotlib is slow to import

    return encode_sheet(report, cells, suffix[1:])
