"""Gives schemathesis real files: with random bytes alone it would see little but refusals."""

import zlib
from pathlib import Path

import schemathesis

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
DOCUMENTS = ["handbook.docx", "report.pdf", "minutes.odt", "roadmap.pptx", "sales.xlsx"]
FITTING = {
    "/sheet": ["sales.xlsx"],
    "/slide": ["roadmap.pptx"],
    "/style-map": ["handbook.docx"],
    "/code": ["shop.tar.gz"],
}


@schemathesis.hook
def map_case(context, case):
    """Three cases in four that have a body send a sample as that body."""
    pick = zlib.crc32(repr((case.query, case.body)).encode(errors="replace"))
    if case.operation.body and pick % 4:
        names = next((names for prefix, names in FITTING.items() if case.path.startswith(prefix)), DOCUMENTS)
        if any(body.media_type == "application/octet-stream" for body in case.operation.body):
            case.body, case.media_type = (
                (SAMPLES / names[pick // 4 % len(names)]).read_bytes(),
                "application/octet-stream",
            )
            case.query = {name: value for name, value in (case.query or {}).items() if name != "path"}
    return case
