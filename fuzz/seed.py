"""Turns real files into seeds under fuzz/corpus, each for the targets that take its kind: seed.py FILE..."""

import re
import sys
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

CORPUS = Path(__file__).resolve().parent / "corpus"
MAX_SEED_BYTES = 64 * 1024
TEXT_ENDINGS = {".md", ".html", ".txt", ".csv", ".tsv", ".xml"}
# Parts that no reader looks at would only soak up the fuzzer's changes.
UNREAD_PARTS = re.compile(r"theme|media/|Pictures/|Thumbnails/|[sS]ettings|fontTable|Content_Types|/$")


def joined(pieces: Iterable[tuple[str, bytes]]) -> bytes:
    return b"".join(b"\n%%% " + name.encode() + b"\n" + content for name, content in pieces)


def pdf_streams(data: bytes) -> Iterator[bytes]:
    for stream in re.findall(rb"(?s)stream\r?\n(.*?)endstream", data):
        with suppress(zlib.error):
            stream = zlib.decompress(stream)
        yield stream


def seeds(path: Path) -> Iterator[tuple[str, bytes]]:
    data = path.read_bytes()
    if data.startswith(b"PK") and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as package:
            names = [name for name in package.namelist() if not UNREAD_PARTS.search(name)]
            yield "package", joined((name, package.read(name)) for name in names)
        yield "archive", data
    elif path.suffix == ".pdf":
        streams = list(pdf_streams(data))
        to_unicode = next((stream for stream in streams if b"begincmap" in stream), b"")
        for page in [stream for stream in streams if b"BT" in stream and b"Tf" in stream][:2]:
            page = re.sub(rb"/\S+( +[\d.]+ +Tf)", rb"/F1\1", page)
            yield "pdf_content", joined([("page", page), ("form", b""), ("map", to_unicode)])
    elif data.startswith(b"{\\rtf1"):
        yield "rtf", data.removeprefix(b"{\\rtf1")
    elif path.suffix in (".doc", ".ppt"):
        yield "compound", data
    elif path.suffix in (".eml", ".mbox", ".mht", ".mhtml"):
        yield "mail", data
    elif path.suffix == ".msg":
        import olefile  # type: ignore[import-untyped,import-not-found,unused-ignore]

        with olefile.OleFileIO(path) as message:
            yield "outlook_message", joined(("/".join(at), message.openstream(at).read()) for at in message.listdir())
    elif path.suffix in (".png", ".jpg", ".tif", ".webp", ".bmp", ".gif"):
        yield "picture", data
    elif path.suffix in (".gz", ".tar"):
        yield "archive", data
    elif path.suffix == ".xls" and data.startswith(b"\xd0\xcf"):
        yield "binary_workbook", data
    elif path.suffix in (".wks", ".wk1", ".wk3", ".wk4", ".123", ".dbf", ".slk", ".dif") or data.startswith(b"\x09"):
        yield "old_workbook", data
    else:
        yield "text" if path.suffix in TEXT_ENDINGS | {".xls"} else "code", joined([(path.name, data)])


def main() -> None:
    for path in map(Path, sys.argv[1:]):
        for target, seed in seeds(path):
            if len(seed) <= MAX_SEED_BYTES:
                (CORPUS / target).mkdir(parents=True, exist_ok=True)
                (CORPUS / target / f"{zlib.crc32(seed):08x}").write_bytes(seed)


if __name__ == "__main__":
    main()
