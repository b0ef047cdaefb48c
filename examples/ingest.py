"""Turns a folder of files into chunks with page citations, one JSON object a line.

    python3 examples/ingest.py FOLDER [URL] > chunks.jsonl

The service's key, if it has one, is read from DOCSCOPE_API_KEY. The exit status is 1 if a file could not be read.
"""

import json
import os
import sys
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

ENDINGS = {".docx", ".odt", ".pdf", ".pptx", ".odp", ".xlsx", ".xls", ".ods", ".csv", ".md", ".html", ".txt"}


def chunk_file(path: Path, url: str) -> dict[str, Any]:
    query = urlencode({"name": path.name, "maxTokens": 400})
    headers = {"X-Api-Key": os.environ.get("DOCSCOPE_API_KEY", "")}
    with urlopen(Request(f"{url}/chunk?{query}", path.read_bytes(), headers)) as response:
        results: dict[str, Any] = json.load(response)["results"]
    return results


def citation(name: str, chunk: dict[str, Any]) -> str:
    parts = [name, " > ".join(chunk["path"])]
    if "startPage" in chunk:
        first, last = chunk["startPage"], chunk["endPage"]
        pages = f"p. {first}" if first == last else f"pp. {first}-{last}"
        parts.append(f"about {pages}" if chunk["pagesEstimated"] else pages)
    return ", ".join(part for part in parts if part)


def main(folder: str, url: str = "http://127.0.0.1:8080") -> int:
    status = 0
    for path in sorted(Path(folder).rglob("*")):
        if path.suffix.lower() not in ENDINGS or path.name.startswith("~$") or not path.is_file():
            continue
        name = path.relative_to(folder).as_posix()
        try:
            results = chunk_file(path, url.rstrip("/"))
        except HTTPError as error:
            print(f"{name}: {json.load(error)['detail']}", file=sys.stderr)
            status = 1
            continue
        for message in results["messages"]:
            print(f"{name}: {message['message']}", file=sys.stderr)
        for chunk in results["chunks"]:
            text = chunk["context"] + chunk["text"]
            print(json.dumps({"id": f"{name}#{chunk['id']}", "citation": citation(name, chunk), "text": text}))
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if 2 <= len(sys.argv) <= 3 else __doc__)
