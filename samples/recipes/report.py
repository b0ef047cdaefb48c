"""report.pdf: three pages with bookmarks, a running header, two columns and a ruled table."""

import textwrap
from dataclasses import dataclass, field
from itertools import accumulate

from .package import COMPANY

WIDTH, HEIGHT, MARGIN = 595, 842, 60
TOP, SECOND_COLUMN, LEADING, ROW_HEIGHT = 740, 312, 14, 22
WIDE, NARROW = 100, 46  # characters on a line
TITLE = "Quarterly report"
CATALOG, PAGE_TREE, OUTLINE, INFO, REGULAR, BOLD, FIRST_PAGE = range(1, 8)  # object numbers
SALES: list[tuple[str, ...]] = [
    ("Region", "Orders", "Kilos", "Revenue (EUR)"),
    ("North", "3", "245", "5,197.50"),
    ("South", "3", "235", "5,088.75"),
    ("West", "2", "140", "2,790.00"),
]


@dataclass
class Page:
    """Sets text from the top down, and remembers where its headings stand."""

    operators: list[str] = field(default_factory=list)
    headings: list[tuple[str, int]] = field(default_factory=list)
    x: int = MARGIN
    y: int = TOP

    def show(self, text: str, x: int, y: int, size: int = 10, font: int = REGULAR) -> None:
        escaped = text.replace("(", r"\(").replace(")", r"\)")
        self.operators.append(f"BT /F{font} {size} Tf {x} {y} Td ({escaped}) Tj ET")

    def title(self, text: str, size: int) -> None:
        self.show(text, self.x, self.y, size, BOLD)
        self.y -= size + LEADING

    def heading(self, text: str) -> None:
        self.y -= LEADING
        self.headings.append((text, self.y + LEADING))
        self.title(text, 15)

    def text(self, width: int, *paragraphs: str) -> None:
        for paragraph in paragraphs:
            for line in textwrap.wrap(paragraph, width):
                self.show(line, self.x, self.y)
                self.y -= LEADING
            self.y -= LEADING // 2

    def table(self, rows: list[tuple[str, ...]]) -> None:
        width = (WIDTH - 2 * MARGIN) // len(rows[0])
        for index, row in enumerate(rows):
            self.y -= ROW_HEIGHT
            for column, text in enumerate(row):
                x = MARGIN + column * width
                self.operators.append(f"0.5 w {x} {self.y} {width} {ROW_HEIGHT} re S")
                self.show(text, x + 6, self.y + 7, font=REGULAR if index else BOLD)
        self.y -= 2 * LEADING


def summary() -> Page:
    page = Page()
    page.title(TITLE, 24)
    page.heading("Summary")
    page.text(
        WIDE,
        "Wholesale revenue for the first quarter of 2026 was 13,076.25 euros, from eight orders in three regions. "
        "Assam sold the most by weight, and Sencha earned the most for each kilo.",
        "Deliveries were quicker than a year ago, although late shipments from two gardens left the warehouse short "
        "of green tea for most of February.",
    )
    return page


def market() -> Page:
    page = Page()
    page.heading("Market and supply")
    top = page.y
    page.text(
        NARROW,
        "Cafes keep moving from tea bags to loose leaf, and they now ask where each tea was grown. Those that print "
        "the garden on their menu reorder sooner than those that do not, and they try more of the range.",
        "Hotels buy on price and sign for a year at a time. We lost one such contract in January and won a smaller "
        "one in March, so their share of our sales has fallen a little since the autumn.",
    )
    page.x, page.y = SECOND_COLUMN, top
    page.text(
        NARROW,
        "Heavy rain held up the winter harvest, and two containers reached the harbour three weeks late. We filled "
        "the gap from stock and bought no tea at auction, where prices had risen by a tenth.",
        "Freight costs were steady. From the summer we will share containers with a coffee importer, which lets us "
        "order smaller lots more often and keep less money tied up in the warehouse.",
    )
    return page


def results() -> Page:
    page = Page()
    page.heading("Sales by region")
    page.text(WIDE, "The north and the south each brought in about two fifths of the revenue.")
    page.table(SALES)
    page.heading("Outlook")
    page.text(WIDE, "We expect the west to catch up once the new delivery round starts in May.")
    return page


def page_objects(page: Page, index: int) -> list[str]:
    page.show(f"{COMPANY}, first quarter 2026", MARGIN, HEIGHT - 40, 8)
    page.show(f"Page {index + 1}", WIDTH // 2 - 12, 36, 8)
    content = "\n".join(page.operators)
    fonts = " ".join(f"/F{font} {font} 0 R" for font in (REGULAR, BOLD))
    dictionary = (
        f"<< /Type /Page /Parent {PAGE_TREE} 0 R /MediaBox [0 0 {WIDTH} {HEIGHT}]"
        f" /Resources << /Font << {fonts} >> >> /Contents {FIRST_PAGE + 2 * index + 1} 0 R >>"
    )
    return [dictionary, f"<< /Length {len(content)} >>\nstream\n{content}\nendstream"]


def bookmarks(pages: list[Page], first: int) -> list[str]:
    places = [(title, FIRST_PAGE + 2 * index, y) for index, page in enumerate(pages) for title, y in page.headings]
    entries = []
    for number, (title, page, y) in enumerate(places, first):
        before = f" /Prev {number - 1} 0 R" if number > first else ""
        after = f" /Next {number + 1} 0 R" if number + 1 < first + len(places) else ""
        entries.append(f"<< /Title ({title}) /Parent {OUTLINE} 0 R{before}{after} /Dest [{page} 0 R /XYZ 0 {y} 0] >>")
    return entries


def serialised(objects: list[str]) -> bytes:
    pieces = ["%PDF-1.4\n", *(f"{number} 0 obj\n{text}\nendobj\n" for number, text in enumerate(objects, 1))]
    *starts, end = accumulate(map(len, pieces))
    table = f"xref\n0 {len(pieces)}\n0000000000 65535 f \n" + "".join(f"{start:010} 00000 n \n" for start in starts)
    trailer = f"trailer\n<< /Size {len(pieces)} /Root {CATALOG} 0 R /Info {INFO} 0 R >>\nstartxref\n{end}\n%%EOF\n"
    return "".join([*pieces, table, trailer]).encode("ascii")


def build() -> bytes:
    pages = [summary(), market(), results()]
    first_mark = FIRST_PAGE + 2 * len(pages)
    marks = bookmarks(pages, first_mark)
    last_mark = first_mark + len(marks) - 1
    kids = " ".join(f"{number} 0 R" for number in range(FIRST_PAGE, first_mark, 2))
    fonts = ("Helvetica", "Helvetica-Bold")
    return serialised(
        [
            f"<< /Type /Catalog /Pages {PAGE_TREE} 0 R /Outlines {OUTLINE} 0 R >>",
            f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>",
            f"<< /Type /Outlines /First {first_mark} 0 R /Last {last_mark} 0 R /Count {len(marks)} >>",
            f"<< /Title ({TITLE}) /Author (Finance team) /CreationDate (D:20260407090000Z) >>",
            *(f"<< /Type /Font /Subtype /Type1 /BaseFont /{font} /Encoding /WinAnsiEncoding >>" for font in fonts),
            *(text for index, page in enumerate(pages) for text in page_objects(page, index)),
            *marks,
        ]
    )
