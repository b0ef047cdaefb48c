"""Drives the real tika, tika-client and tika-haystack packages against a running service.

python3 tests/peers/tika_check.py http://127.0.0.1:8080
"""

import importlib
import os
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
REPORT = SAMPLES / "report.pdf"
CODE = "def total(rows):\n    # <b> & *not* markup\n    return sum(row[0] for row in rows)\n"


def url() -> str:
    return os.environ["TIKA_SERVER_ENDPOINT"]


def module(name: str) -> Any:
    """The packages read their settings on import, so that must wait until `main` has set them."""
    return importlib.import_module(name)


class Tika(unittest.TestCase):
    def setUp(self) -> None:
        self.parser = module("tika.parser")

    def test_text_and_metadata(self) -> None:
        parsed = self.parser.from_file(str(REPORT))
        self.assertIn("Wholesale revenue for the first quarter", parsed["content"])
        self.assertEqual(parsed["metadata"]["dc:title"], "Quarterly report")
        self.assertEqual(parsed["metadata"]["xmpTPg:NPages"], "3")

    def test_each_service(self) -> None:
        self.assertIn("Outlook", self.parser.from_file(str(REPORT), service="text")["content"])
        self.assertEqual(self.parser.from_file(str(REPORT), service="meta")["metadata"]["dc:creator"], "Finance team")
        self.assertEqual(module("tika.detector").from_file(str(REPORT)), "application/pdf")

    def test_xhtml_is_well_formed_for_every_family(self) -> None:
        for name in ["handbook.docx", "minutes.odt", "report.pdf", "roadmap.pptx", "sales.xlsx"]:
            with self.subTest(name):
                root = ElementTree.fromstring(self.parser.from_file(str(SAMPLES / name), xmlContent=True)["content"])
                self.assertGreater(len("".join(root.itertext()).split()), 20)

    def test_a_name_that_is_not_ascii_settles_the_format(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "é 5.csv"
            path.write_text("a;b\n1;2\n")
            metadata = self.parser.from_file(str(path))["metadata"]
        self.assertEqual((metadata["Content-Type"], metadata["resourceName"]), ("text/csv", "é 5.csv"))

    def test_source_code_comes_back_unchanged(self) -> None:
        self.assertEqual(self.parser.from_buffer(CODE)["content"], CODE)

    def test_a_broken_file_gives_a_status_and_no_content(self) -> None:
        parsed = self.parser.from_buffer(b"PK\x03\x04 cut off")
        self.assertEqual((parsed["status"], parsed["content"]), (422, None))


class TikaClient(unittest.TestCase):
    def setUp(self) -> None:
        self.client = self.enterContext(module("tika_client").TikaClient(url(), compress=True))

    def test_the_calls_of_paperless(self) -> None:
        self.assertIn("Wholesale revenue", self.client.tika.as_text.from_file(REPORT, "application/pdf").content)
        metadata = self.client.metadata.from_file(REPORT, "application/pdf")
        self.assertEqual((metadata.title, metadata.page_count), ("Quarterly report", 3))
        self.assertEqual(metadata.created.isoformat(), "2026-04-07T09:00:00+00:00")

    def test_a_compressed_buffer(self) -> None:
        self.assertEqual(self.client.tika.as_text.from_buffer(CODE * 50).content, CODE * 50)

    def test_xhtml_and_the_recursive_routes(self) -> None:
        answers = [
            self.client.tika.as_html.from_file(REPORT),
            self.client.tika.as_html.from_buffer(REPORT.read_bytes()),
            *self.client.rmeta.as_html.from_file(REPORT),
        ]
        self.assertEqual([answer.content.count('<div class="page">') for answer in answers], [3, 3, 3])
        self.assertIn("Outlook", self.client.rmeta.as_text.from_file(REPORT)[0].content)


class Haystack(unittest.TestCase):
    def pages(self, path: Path, tika_url: str) -> list[str]:
        converter = module("haystack_integrations.components.converters.tika").TikaDocumentConverter(tika_url=tika_url)
        return str(converter.run(sources=[path])["documents"][0].content).split("\f")

    def test_pages_are_parted_with_either_url(self) -> None:
        for tika_url in [url(), url() + "/tika"]:
            pages = self.pages(REPORT, tika_url)
            self.assertEqual(len(pages), 3)
            for page, words in zip(pages, ["Wholesale revenue", "Freight costs", "Outlook"], strict=True):
                self.assertIn(words, page)

    def test_slides_and_sheets_are_pages(self) -> None:
        for name in ["roadmap.pptx", "sales.xlsx"]:
            pages = self.pages(SAMPLES / name, url())
            self.assertGreater(len(pages), 1)
            self.assertTrue(all(page.strip() for page in pages))


def main(service_url: str) -> None:
    # Without TIKA_CLIENT_ONLY, `tika` downloads a server and starts Java when it finds the port closed.
    os.environ.update(
        TIKA_CLIENT_ONLY="1",
        TIKA_SERVER_ENDPOINT=service_url.rstrip("/"),
        TIKA_LOG_FILE="",
        HAYSTACK_TELEMETRY_ENABLED="False",
    )
    unittest.main(argv=sys.argv[:1])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
