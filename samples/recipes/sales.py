"""sales.xlsx: a title above the header, dates, money, formulas, a summary sheet and a hidden sheet."""

from dataclasses import dataclass
from datetime import date

from .package import RELATIONSHIPS, SCHEMAS, Package

MAIN = "xl/workbook.xml"
NAMESPACES = f'xmlns="{SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{RELATIONSHIPS}"'
PLAIN, BOLD, DATE, MONEY, PERCENT = range(5)  # places in cellXfs
DAY_ZERO = date(1899, 12, 30)
FIRST_ROW = 4
PRICES = {"Assam": 18.5, "Earl Grey": 21.0, "Sencha": 32.75}
ORDERS = [
    (date(2026, 1, 12), "North", "Assam", 120),
    (date(2026, 1, 26), "South", "Sencha", 45),
    (date(2026, 2, 3), "West", "Earl Grey", 80),
    (date(2026, 2, 17), "North", "Sencha", 30),
    (date(2026, 2, 24), "South", "Assam", 150),
    (date(2026, 3, 9), "West", "Assam", 60),
    (date(2026, 3, 16), "North", "Earl Grey", 95),
    (date(2026, 3, 30), "South", "Earl Grey", 40),
]


@dataclass
class Cell:
    value: str | float
    style: int = PLAIN
    formula: str = ""

    def xml(self, address: str) -> str:
        if isinstance(self.value, str):
            return f'<c r="{address}" s="{self.style}" t="inlineStr"><is><t>{self.value}</t></is></c>'
        formula = f"<f>{self.formula}</f>" if self.formula else ""
        return f'<c r="{address}" s="{self.style}">{formula}<v>{self.value}</v></c>'


def header(*names: str) -> list[Cell]:
    return [Cell(name, BOLD) for name in names]


def orders() -> list[list[Cell]]:
    rows = [
        header("Wholesale orders, first quarter 2026"),
        [],
        header("Date", "Region", "Tea", "Kilos", "Price", "Total"),
    ]
    for row, (day, region, tea, kilos) in enumerate(ORDERS, FIRST_ROW):
        price, total = Cell(PRICES[tea], MONEY), Cell(kilos * PRICES[tea], MONEY, f"D{row}*E{row}")
        rows.append([Cell((day - DAY_ZERO).days, DATE), Cell(region), Cell(tea), Cell(kilos), price, total])
    return rows


def regions() -> list[list[Cell]]:
    totals: dict[str, float] = {}
    for _, region, tea, kilos in ORDERS:
        totals[region] = totals.get(region, 0) + kilos * PRICES[tea]
    rows = [header("Region", "Revenue", "Share")]
    for row, (region, total) in enumerate(totals.items(), 2):
        revenue = Cell(total, MONEY, f"SUMIF(Orders!B:B,A{row},Orders!F:F)")
        rows.append([Cell(region), revenue, Cell(total / sum(totals.values()), PERCENT, f"B{row}/SUM(B:B)")])
    return rows


def costs() -> list[list[Cell]]:
    return [header("Tea", "Cost a kilo")] + [[Cell(tea), Cell(price / 2, MONEY)] for tea, price in PRICES.items()]


def worksheet(rows: list[list[Cell]]) -> str:
    data = "".join(
        f'<row r="{row}">' + "".join(cell.xml(f"{'ABCDEF'[at]}{row}") for at, cell in enumerate(cells)) + "</row>"
        for row, cells in enumerate(rows, 1)
    )
    widths = '<cols><col min="1" max="6" width="14" customWidth="1"/></cols>'
    return f"<worksheet {NAMESPACES}>{widths}<sheetData>{data}</sheetData></worksheet>"


def styles() -> str:
    looks = ((0, 0), (0, 1), (164, 0), (165, 0), (9, 0))
    formats = "".join(f'<xf numFmtId="{number}" fontId="{font}" applyNumberFormat="1"/>' for number, font in looks)
    font = '<sz val="11"/><name val="Arial"/>'
    return (
        f'<styleSheet {NAMESPACES}><numFmts><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/>'
        '<numFmt numFmtId="165" formatCode="&quot;€&quot;#,##0.00"/></numFmts>'
        f"<fonts><font>{font}</font><font><b/>{font}</font></fonts>"
        '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
        f"<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs>{formats}</cellXfs></styleSheet>"
    )


def build() -> bytes:
    package = Package()
    sheets = [("Orders", "visible", orders()), ("Regions", "visible", regions()), ("Costs", "hidden", costs())]
    listed = ""
    for number, (name, state, rows) in enumerate(sheets, 1):
        part = f"xl/worksheets/sheet{number}.xml"
        package.add(part, "spreadsheetml.worksheet", worksheet(rows))
        listed += (
            f'<sheet name="{name}" sheetId="{number}" state="{state}" r:id="{package.link(MAIN, "worksheet", part)}"/>'
        )
    package.add("xl/styles.xml", "spreadsheetml.styles", styles())
    package.link(MAIN, "styles", "xl/styles.xml")
    package.add(MAIN, "spreadsheetml.sheet.main", f"<workbook {NAMESPACES}><sheets>{listed}</sheets></workbook>")
    return package.finish(MAIN, "Wholesale orders", "Sales team")
