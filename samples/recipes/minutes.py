"""minutes.odt: a numbered outline on two pages, lists, a table, a footnote, a link and a tracked deletion."""

from .package import SAVED, zipped

MEDIA_TYPE = "application/vnd.oasis.opendocument.text"
OASIS = "urn:oasis:names:tc:opendocument:xmlns"
NAMESPACES = " ".join(f'xmlns:{name}="{OASIS}:{name}:1.0"' for name in ("office", "style", "text", "table", "meta")) + (
    f' xmlns:fo="{OASIS}:xsl-fo-compatible:1.0" xmlns:dc="http://purl.org/dc/elements/1.1/"'
    ' xmlns:xlink="http://www.w3.org/1999/xlink" office:version="1.3"'
)
ACTIONS = [
    ("Action", "Owner", "Due"),
    ("Ask for three quotes for the packing line", "Warehouse team", "21 April"),
    ("Test the paper pouches for six weeks", "Quality team", "19 May"),
    ("Tell wholesale customers about the new cut-off", "Sales team", "14 April"),
]


def paragraph(content: str, style: str = "Standard") -> str:
    return f'<text:p text:style-name="{style}">{content}</text:p>'


def heading(level: int, title: str, style: str = "") -> str:
    return f'<text:h text:style-name="{style or f"Heading_{level}"}" text:outline-level="{level}">{title}</text:h>'


def items(style: str, *texts: str) -> str:
    entries = "".join(f"<text:list-item>{paragraph(text)}</text:list-item>" for text in texts)
    return f'<text:list text:style-name="{style}">{entries}</text:list>'


def table() -> str:
    cells = ("".join(f"<table:table-cell>{paragraph(text)}</table:table-cell>" for text in row) for row in ACTIONS)
    header, *rows = (f"<table:table-row>{row}</table:table-row>" for row in cells)
    return (
        '<table:table table:name="Actions"><table:table-column table:number-columns-repeated="3"/>'
        f"<table:table-header-rows>{header}</table:table-header-rows>{''.join(rows)}</table:table>"
    )


def body() -> list[str]:
    deletion = (
        '<text:tracked-changes><text:changed-region text:id="c1"><text:deletion><office:change-info>'
        f"<dc:creator>Operations team</dc:creator><dc:date>{SAVED}</dc:date></office:change-info>"
        f"{paragraph('probably ')}</text:deletion></text:changed-region></text:tracked-changes>"
    )
    footnote = (
        '<text:note text:id="n1" text:note-class="footnote"><text:note-citation>1</text:note-citation>'
        f"<text:note-body>{paragraph('Counted from payment to pick-up.')}</text:note-body></text:note>"
    )
    link = '<text:a xlink:type="simple" xlink:href="https://example.com/packaging">packaging study</text:a>'
    return [
        deletion,
        paragraph("Operations meeting, 7 April 2026", "Title"),
        heading(1, "Present"),
        items("Bullets", "Warehouse team", "Quality team", "Sales team"),
        heading(1, "Discussion"),
        heading(2, "Delivery times"),
        paragraph(f"In March, 94% of orders left within a day.{footnote} Most late ones came in on a Friday."),
        heading(2, "Packaging"),
        paragraph(f'The {link} finds that paper pouches <text:change text:change-id="c1"/>keep tea fresh for a year.'),
        heading(1, "Decisions", "New_page"),
        items("Numbers", "The cut-off for same-day packing moves to noon.", "Paper pouches go on trial."),
        heading(1, "Actions"),
        table(),
    ]


def styles() -> str:
    def large(name: str, points: int) -> str:
        return (
            f'<style:style style:name="{name}" style:family="paragraph" style:parent-style-name="Standard">'
            f'<style:text-properties fo:font-size="{points}pt" fo:font-weight="bold"/></style:style>'
        )

    outline = "".join(
        f'<text:outline-level-style text:level="{n}" style:num-format="1" text:display-levels="{n}">'
        '<style:list-level-properties text:min-label-distance="3mm"/></text:outline-level-style>'
        for n in (1, 2)
    )
    indent = '<style:list-level-properties text:min-label-width="7mm"/>'
    return (
        '<style:style style:name="Standard" style:family="paragraph"/>'
        f"{large('Title', 22)}{large('Heading_1', 16)}{large('Heading_2', 13)}"
        f'<text:outline-style style:name="Outline">{outline}</text:outline-style>'
        '<text:list-style style:name="Bullets"><text:list-level-style-bullet text:level="1" text:bullet-char="•">'
        f"{indent}</text:list-level-style-bullet></text:list-style>"
        '<text:list-style style:name="Numbers"><text:list-level-style-number text:level="1" style:num-format="1"'
        f' style:num-suffix=".">{indent}</text:list-level-style-number></text:list-style>'
    )


def build() -> bytes:
    new_page = (
        '<style:style style:name="New_page" style:family="paragraph" style:parent-style-name="Heading_1">'
        '<style:paragraph-properties fo:break-before="page"/></style:style>'
    )
    contents = {
        "content": f"<office:automatic-styles>{new_page}</office:automatic-styles>"
        f'<office:body><office:text text:use-soft-page-breaks="true">{"".join(body())}</office:text></office:body>',
        "styles": f"<office:styles>{styles()}</office:styles>",
        "meta": "<office:meta><dc:title>Operations meeting</dc:title>"
        "<meta:initial-creator>Operations team</meta:initial-creator>"
        f"<meta:creation-date>{SAVED}</meta:creation-date></office:meta>",
    }
    parts = {
        f"{kind}.xml": f"<office:document-{kind} {NAMESPACES}>{xml}</office:document-{kind}>"
        for kind, xml in contents.items()
    }
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{path}" manifest:media-type="{kind}"/>'
        for path, kind in ({"/": MEDIA_TYPE} | dict.fromkeys(parts, "text/xml")).items()
    )
    manifest = (
        f'<manifest:manifest xmlns:manifest="{OASIS}:manifest:1.0" manifest:version="1.3">{entries}</manifest:manifest>'
    )
    return zipped({"mimetype": MEDIA_TYPE, **parts, "META-INF/manifest.xml": manifest})
