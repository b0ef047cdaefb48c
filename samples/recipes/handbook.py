"""handbook.docx: numbered headings on three pages, lists, a table, a footnote, a link and a comment."""

from .package import COMPANY, RELATIONSHIPS, SAVED, SCHEMAS, Package

MAIN = "word/document.xml"
NAMESPACES = f'xmlns:w="{SCHEMAS}/wordprocessingml/2006/main" xmlns:r="{RELATIONSHIPS}"'
HEADINGS, STEPS, BULLETS = 1, 2, 3
LEAVE = [
    ("Kind of leave", "Days a year", "Notice"),
    ("Holiday", "28", "Two weeks"),
    ("Study", "5", "One month"),
    ("Volunteering", "2", "One week"),
]


def run(text: str, properties: str = "") -> str:
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def paragraph(runs: str, properties: str = "") -> str:
    return f"<w:p><w:pPr>{properties}</w:pPr>{runs}</w:p>"


def numbered(list_id: int, level: int = 0) -> str:
    return f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{list_id}"/></w:numPr>'


def heading(level: int, title: str, new_page: bool = False) -> str:
    style = f'<w:pStyle w:val="Heading{level}"/>'
    if new_page:
        return paragraph("<w:r><w:lastRenderedPageBreak/></w:r>" + run(title), style + "<w:pageBreakBefore/>")
    return paragraph(run(title), style)


def items(list_id: int, *texts: str) -> str:
    return "".join(paragraph(run(text), numbered(list_id)) for text in texts)


def table() -> str:
    edges = ("top", "left", "bottom", "right", "insideH", "insideV")
    borders = "".join(f'<w:{edge} w:val="single" w:sz="4"/>' for edge in edges)
    rows = ""
    for index, row in enumerate(LEAVE):
        mark, weight = ("<w:trPr><w:tblHeader/></w:trPr>", "<w:b/>") if index == 0 else ("", "")
        rows += f"<w:tr>{mark}" + "".join(f"<w:tc>{paragraph(run(text, weight))}</w:tc>" for text in row) + "</w:tr>"
    grid = '<w:gridCol w:w="3000"/>' * 3
    return (
        f"<w:tbl><w:tblPr><w:tblBorders>{borders}</w:tblBorders></w:tblPr><w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>"
    )


def body(form_link: str) -> list[str]:
    footnote = '<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:footnoteReference w:id="1"/></w:r>'
    commented = (
        f'<w:commentRangeStart w:id="0"/>{run("up to 120 euros a night")}<w:commentRangeEnd w:id="0"/>'
        '<w:r><w:commentReference w:id="0"/></w:r>'
    )
    underlined = '<w:u w:val="single"/>'
    link = f'<w:hyperlink r:id="{form_link}">{run("expense form", underlined)}</w:hyperlink>'
    return [
        paragraph(run("Staff handbook"), '<w:pStyle w:val="Title"/>'),
        heading(1, "Welcome"),
        paragraph(run("We blend, pack and ship tea from one warehouse by the harbour. This is how we work.")),
        heading(2, "Your first week"),
        items(STEPS, "Collect your badge at the front desk.", "Take the food safety course.", "Join a tasting."),
        heading(2, "Working hours"),
        paragraph(run("Everyone is here ") + run("from 10:00 to 15:00", "<w:b/>") + run(". Plan the rest freely.")),
        heading(1, "Leave", new_page=True),
        heading(2, "Allowances"),
        paragraph(run("Full-time staff have the days below.") + footnote + run(" Public holidays come on top.")),
        table(),
        heading(2, "Sickness"),
        paragraph(run("Tell your team by 09:00. From the fourth day we need a medical certificate.")),
        heading(1, "Expenses", new_page=True),
        heading(2, "What we pay for"),
        items(BULLETS, "Second-class rail fares", "Meals on trips of more than eight hours"),
        paragraph(run("Hotels, ") + commented, numbered(BULLETS)),
        heading(2, "How to claim"),
        paragraph(run("Send the ") + link + run(" with your receipts within 30 days.")),
    ]


def styles() -> str:
    def style(style_id: str, name: str, size: int, properties: str = "") -> str:
        return (
            f'<w:style w:type="paragraph" w:styleId="{style_id}"><w:name w:val="{name}"/><w:basedOn w:val="Normal"/>'
            f'<w:pPr>{properties}</w:pPr><w:rPr><w:b/><w:sz w:val="{size}"/></w:rPr></w:style>'
        )

    normal = (
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/>'
        '<w:pPr><w:spacing w:after="120"/></w:pPr><w:rPr><w:sz w:val="22"/></w:rPr></w:style>'
    )
    headings = (
        style(f"Heading{n + 1}", f"heading {n + 1}", size, f'{numbered(HEADINGS, n)}<w:outlineLvl w:val="{n}"/>')
        for n, size in enumerate((32, 26))
    )
    return normal + style("Title", "Title", 48) + "".join(headings)


def numbering() -> str:
    def level(depth: int, kind: str, text: str, style: str = "") -> str:
        return (
            f'<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="{kind}"/>{style}<w:lvlText w:val="{text}"/>'
            '<w:pPr><w:ind w:left="567" w:hanging="567"/></w:pPr></w:lvl>'
        )

    lists = {
        HEADINGS: level(0, "decimal", "%1", '<w:pStyle w:val="Heading1"/>')
        + level(1, "decimal", "%1.%2", '<w:pStyle w:val="Heading2"/>'),
        STEPS: level(0, "decimal", "%1."),
        BULLETS: level(0, "bullet", "•"),
    }
    shapes = "".join(f'<w:abstractNum w:abstractNumId="{n}">{levels}</w:abstractNum>' for n, levels in lists.items())
    return shapes + "".join(f'<w:num w:numId="{n}"><w:abstractNumId w:val="{n}"/></w:num>' for n in lists)


def build() -> bytes:
    package = Package()

    def attach(kind: str, content: str, root: str = "") -> str:
        name, root = f"word/{kind}.xml", root or kind
        package.add(name, f"wordprocessingml.{kind}", f"<w:{root} {NAMESPACES}>{content}</w:{root}>")
        return package.link(MAIN, kind, name)

    note = paragraph("<w:r><w:footnoteRef/></w:r>" + run(" Part-time staff get them in proportion to their hours."))
    comment = paragraph(run("Review this limit in the autumn."))
    attach("styles", styles())
    attach("numbering", numbering())
    attach("footnotes", f'<w:footnote w:id="1">{note}</w:footnote>')
    attach("comments", f'<w:comment w:id="0" w:author="Finance team" w:date="{SAVED}Z">{comment}</w:comment>')
    header = attach("header", paragraph(run(f"{COMPANY}: staff handbook")), "hdr")
    content = "".join(body(package.link(MAIN, "hyperlink", "https://example.com/expenses")))
    section = (
        f'<w:sectPr><w:headerReference w:type="default" r:id="{header}"/><w:pgSz w:w="11906" w:h="16838"/></w:sectPr>'
    )
    document = f"<w:document {NAMESPACES}><w:body>{content}{section}</w:body></w:document>"
    package.add(MAIN, "wordprocessingml.document.main", document)
    return package.finish(MAIN, "Staff handbook", "People team")
