"""roadmap.pptx: titles, nested bullets, a table, speaker notes and a hidden slide."""

from dataclasses import dataclass

from .package import COMPANY, RELATIONSHIPS, SCHEMAS, Package

MAIN = "ppt/presentation.xml"
MASTER = "ppt/slideMasters/slideMaster1.xml"
LAYOUT = "ppt/slideLayouts/slideLayout1.xml"
NOTES_MASTER = "ppt/notesMasters/notesMaster1.xml"
NAMESPACES = (
    f'xmlns:a="{SCHEMAS}/drawingml/2006/main" xmlns:p="{SCHEMAS}/presentationml/2006/main" xmlns:r="{RELATIONSHIPS}"'
)
TITLE_BOX = '<a:off x="600000" y="400000"/><a:ext cx="10992000" cy="1100000"/>'
BODY_BOX = '<a:off x="600000" y="1700000"/><a:ext cx="10992000" cy="4500000"/>'
ACCENTS = {f"accent{n}": rgb for n, rgb in enumerate(("2F6B4F", "C9822B", "7A3E2E", "4A6FA5", "8A9A5B", "5B5B5B"), 1)}
COLOURS = {"dk1": "1B1B1B", "lt1": "FFFFFF", "dk2": "23402F", "lt2": "F4F1E8", **ACCENTS}
COLOURS |= {"hlink": "1F5FA8", "folHlink": "6B4A8A"}


@dataclass
class Slide:
    title: str
    lines: tuple[str, ...] = ()  # a leading tab puts a line one level down
    table: tuple[tuple[str, ...], ...] = ()
    notes: str = ""
    hidden: bool = False


SLIDES = [
    Slide("Web shop roadmap", (COMPANY, "Plans for the rest of 2026")),
    Slide(
        "Goals",
        (
            "Win repeat orders",
            "\tMonthly subscriptions",
            "\tReordering in one click",
            "Ship sooner",
            "\tSame-day packing for orders placed by noon",
        ),
        notes="Start with subscriptions: customers ask for them more than for anything else.",
    ),
    Slide(
        "Milestones",
        table=(
            ("Quarter", "Milestone", "Owner"),
            ("Q2", "New checkout", "Web team"),
            ("Q3", "Subscriptions", "Product team"),
            ("Q4", "Second packing line", "Warehouse team"),
        ),
        notes="The packing line must be running before the December peak.",
    ),
    Slide("Backup: budget", ("Software: 40,000 euros", "Machines: 85,000 euros"), hidden=True),
    Slide("Next steps", ("Agree on the scope by 30 April", "Invite fifty customers to the trial")),
]


def paragraphs(*lines: str) -> str:
    depths = (line.count("\t") for line in lines)
    return "<a:bodyPr/>" + "".join(
        f'<a:p><a:pPr lvl="{depth}"/><a:r><a:t>{line.strip()}</a:t></a:r></a:p>'
        for depth, line in zip(depths, lines, strict=True)
    )


def placeholder(kind: str, *lines: str, box: str = "") -> str:
    index = ("title", "body").index(kind)
    geometry = f'<a:xfrm>{box}</a:xfrm><a:prstGeom prst="rect"/>' if box else ""
    return (
        f'<p:sp><p:nvSpPr><p:cNvPr id="{index + 2}" name="{kind}"/><p:cNvSpPr/>'
        f'<p:nvPr><p:ph type="{kind}" idx="{index}"/></p:nvPr></p:nvSpPr>'
        f"<p:spPr>{geometry}</p:spPr><p:txBody>{paragraphs(*lines)}</p:txBody></p:sp>"
    )


def table(rows: tuple[tuple[str, ...], ...]) -> str:
    grid = '<a:gridCol w="3664000"/>' * len(rows[0])
    cells = ("".join(f"<a:tc><a:txBody>{paragraphs(text)}</a:txBody></a:tc>" for text in row) for row in rows)
    lines = "".join(f'<a:tr h="700000">{row}</a:tr>' for row in cells)
    return (
        '<p:graphicFrame><p:nvGraphicFramePr><p:cNvPr id="4" name="table"/><p:cNvGraphicFramePr/><p:nvPr/>'
        f"</p:nvGraphicFramePr><p:xfrm>{BODY_BOX}</p:xfrm><a:graphic>"
        f'<a:graphicData uri="{SCHEMAS}/drawingml/2006/table"><a:tbl><a:tblPr firstRow="1"/>'
        f"<a:tblGrid>{grid}</a:tblGrid>{lines}</a:tbl></a:graphicData></a:graphic></p:graphicFrame>"
    )


def page(root: str, shapes: str, after: str = "", attributes: str = "") -> str:
    group = '<p:nvGrpSpPr><p:cNvPr id="1" name=""/><p:cNvGrpSpPr/><p:nvPr/></p:nvGrpSpPr><p:grpSpPr/>'
    return f"<p:{root} {NAMESPACES}{attributes}><p:cSld><p:spTree>{group}{shapes}</p:spTree></p:cSld>{after}</p:{root}>"


def theme() -> str:
    colours = "".join(f'<a:{name}><a:srgbClr val="{rgb}"/></a:{name}>' for name, rgb in COLOURS.items())
    font = '<a:latin typeface="Arial"/><a:ea typeface=""/><a:cs typeface=""/>'
    fill = '<a:solidFill><a:schemeClr val="phClr"/></a:solidFill>'
    line, effect = f"<a:ln>{fill}</a:ln>", "<a:effectStyle><a:effectLst/></a:effectStyle>"
    return (
        f'<a:theme {NAMESPACES} name="Tea"><a:themeElements><a:clrScheme name="Tea">{colours}</a:clrScheme>'
        f'<a:fontScheme name="Tea"><a:majorFont>{font}</a:majorFont><a:minorFont>{font}</a:minorFont></a:fontScheme>'
        f'<a:fmtScheme name="Tea"><a:fillStyleLst>{fill * 3}</a:fillStyleLst><a:lnStyleLst>{line * 3}</a:lnStyleLst>'
        f"<a:effectStyleLst>{effect * 3}</a:effectStyleLst><a:bgFillStyleLst>{fill * 3}</a:bgFillStyleLst>"
        "</a:fmtScheme></a:themeElements></a:theme>"
    )


def add_masters(package: Package) -> None:
    same = " ".join(f'{name}="{name}"' for name in (*ACCENTS, "hlink", "folHlink"))
    colour_map = f'<p:clrMap bg1="lt1" tx1="dk1" bg2="lt2" tx2="dk2" {same}/>'
    levels = "".join(
        f'<a:lvl{n}pPr marL="{n * 400000}" indent="-300000"><a:buChar char="•"/><a:defRPr sz="{size}"/></a:lvl{n}pPr>'
        for n, size in ((1, 2800), (2, 2200))
    )
    layout_id = package.link(MASTER, "slideLayout", LAYOUT)
    styles = (
        f'{colour_map}<p:sldLayoutIdLst><p:sldLayoutId id="2147483649" r:id="{layout_id}"/></p:sldLayoutIdLst>'
        '<p:txStyles><p:titleStyle><a:lvl1pPr><a:defRPr sz="4000" b="1"/></a:lvl1pPr></p:titleStyle>'
        f"<p:bodyStyle>{levels}</p:bodyStyle></p:txStyles>"
    )
    shapes = placeholder("title", "Title", box=TITLE_BOX) + placeholder("body", "Text", box=BODY_BOX)
    notes = placeholder("body", "Notes", box='<a:off x="600000" y="600000"/><a:ext cx="5658000" cy="7944000"/>')
    package.add(MASTER, "presentationml.slideMaster", page("sldMaster", shapes, styles))
    package.add(LAYOUT, "presentationml.slideLayout", page("sldLayout", shapes))
    package.add(NOTES_MASTER, "presentationml.notesMaster", page("notesMaster", notes, colour_map))
    package.link(LAYOUT, "slideMaster", MASTER)
    for number, master in enumerate((MASTER, NOTES_MASTER), 1):
        name = f"ppt/theme/theme{number}.xml"
        package.add(name, "theme", theme())
        package.link(master, "theme", name)


def add_slide(package: Package, number: int, slide: Slide) -> str:
    name = f"ppt/slides/slide{number}.xml"
    shapes = placeholder("title", slide.title) + (
        table(slide.table) if slide.table else placeholder("body", *slide.lines)
    )
    package.add(name, "presentationml.slide", page("sld", shapes, attributes=' show="0"' if slide.hidden else ""))
    package.link(name, "slideLayout", LAYOUT)
    if slide.notes:
        notes = f"ppt/notesSlides/notesSlide{number}.xml"
        package.add(notes, "presentationml.notesSlide", page("notes", placeholder("body", slide.notes)))
        package.link(name, "notesSlide", notes)
        package.link(notes, "notesMaster", NOTES_MASTER)
        package.link(notes, "slide", name)
    return f'<p:sldId id="{255 + number}" r:id="{package.link(MAIN, "slide", name)}"/>'


def build() -> bytes:
    package = Package()
    add_masters(package)
    master, notes_master = package.link(MAIN, "slideMaster", MASTER), package.link(MAIN, "notesMaster", NOTES_MASTER)
    slides = "".join(add_slide(package, number, slide) for number, slide in enumerate(SLIDES, 1))
    package.add(
        MAIN,
        "presentationml.presentation.main",
        f'<p:presentation {NAMESPACES}><p:sldMasterIdLst><p:sldMasterId id="2147483648" r:id="{master}"/>'
        f'</p:sldMasterIdLst><p:notesMasterIdLst><p:notesMasterId r:id="{notes_master}"/></p:notesMasterIdLst>'
        f'<p:sldIdLst>{slides}</p:sldIdLst><p:sldSz cx="12192000" cy="6858000"/><p:notesSz cx="6858000" cy="9144000"/>'
        "</p:presentation>",
    )
    return package.finish(MAIN, "Web shop roadmap", "Product team")
