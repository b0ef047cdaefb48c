"""Writes the sample files beside this script. It needs only the standard library and always gives the same bytes."""

from pathlib import Path

from recipes import handbook, minutes, report, roadmap, sales, shop

SAMPLES = {
    "handbook.docx": handbook.build,
    "minutes.odt": minutes.build,
    "report.pdf": report.build,
    "roadmap.pptx": roadmap.build,
    "sales.xlsx": sales.build,
    "shop.tar.gz": shop.build,
}


def main() -> None:
    for name, build in SAMPLES.items():
        size = Path(__file__).with_name(name).write_bytes(build())
        print(f"{name}: {size:,} bytes")


if __name__ == "__main__":
    main()
