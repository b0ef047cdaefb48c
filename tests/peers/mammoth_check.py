"""Compares a running docscope with the PyPI package mammoth, on Word files built here.

    python3 tests/peers/mammoth_check.py http://127.0.0.1:8080

Every file is converted with every style map and set of options, and the HTML must be the same, byte for byte.
Then each side must read a map that the other embedded. The exit status is 1 where anything differs.
"""

import io
import json
import sys
import urllib.parse
import urllib.request
import zipfile
from collections.abc import Iterator
from itertools import zip_longest

import mammoth  # type: ignore

OOXML = "http://schemas.openxmlformats.org"
NAMESPACES = (
    f'xmlns:w="{OOXML}/wordprocessingml/2006/main" xmlns:r="{OOXML}/officeDocument/2006/relationships" '
    f'xmlns:wp="{OOXML}/drawingml/2006/wordprocessingDrawing" xmlns:a="{OOXML}/drawingml/2006/main" '
    f'xmlns:pic="{OOXML}/drawingml/2006/picture" xmlns:v="urn:schemas-microsoft-com:vml" '
    'xmlns:w14="http://schemas.microsoft.com/office/word/2010/wordml"'
)

STYLE_MAPS = [
    "",
    "p[style-name='Aside Heading'] => div.aside > h2:fresh\np[style-name='Aside Text'] => div.aside > p:fresh",
    "p[style-name^='ASIDE'] => aside[lang='fr'].a.b > p:fresh\np.Heading1 => h2.title:fresh",
    "p.Code => pre:separator('\\n')\nr.Term => dfn:fresh\ntable.Grid => div.wide > table.grid:fresh",
    "b => em\ni => strong\nu => u\nstrike => del\nall-caps => span.caps\nsmall-caps => span.small",
    "highlight[color='yellow'] => mark.yellow\nhighlight => mark\ncomment-reference => sup",
    "br[type='page'] => hr\nbr[type='column'] => hr.column:fresh\nbr[type='line'] => !",
    "p.AsideText => !\nr[style-name='Term'] => !\ntable => !\ni => !",
    "p:ordered-list(1) => ol.steps > li:fresh\np:unordered-list(2) => ul|ol > li > p:fresh",
    "# a comment\n\np => div\nr => span\nthis line is wrong\nb =>",
    "p.Code =>\np.Heading1 => h1\np[style-name='it\\'s'] => q[title='a\"<b']",
]
# Our name and mammoth's for an option, and a value that is not its default.
OPTIONS: list[tuple[str, str, object]] = [
    ("idPrefix", "id_prefix", ""),
    ("idPrefix", "id_prefix", "doc-7-"),
    ("ignoreEmptyParagraphs", "ignore_empty_paragraphs", False),
    ("includeDefaultStyleMap", "include_default_style_map", False),
]


def run(text: str, properties: str = "", after: str = "") -> str:
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t>{after}</w:r>'


def paragraph(content: str, style: str = "", properties: str = "") -> str:
    named = f'<w:pStyle w:val="{style}"/>' if style else ""
    return f"<w:p><w:pPr>{named}{properties}</w:pPr>{content}</w:p>"


def item(text: str, list_id: int, depth: int) -> str:
    return paragraph(run(text), properties=f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{list_id}"/></w:numPr>')


def cell(text: str, properties: str = "") -> str:
    return f"<w:tc><w:tcPr>{properties}</w:tcPr>{paragraph(run(text))}</w:tc>"


def field(instruction: str, result: str) -> str:
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end"))
    return f"{begin}<w:r><w:instrText>{instruction}</w:instrText></w:r>{separate}{result}{end}"


def definitions() -> dict[str, str]:
    """The parts that every file has beside its body."""
    styles = [
        ("paragraph", "Heading1", "heading 1"),
        ("paragraph", "AsideHeading", "Aside Heading"),
        ("paragraph", "AsideText", "Aside Text"),
        ("paragraph", "Code", "Code Block"),
        ("paragraph", "Its", "it's"),
        ("character", "Term", "Term"),
        ("character", "Strong", "Strong"),
        ("table", "Grid", "Table Grid"),
    ]
    numbering = ""
    for list_id, kind in ((1, "decimal"), (2, "bullet")):
        levels = "".join(f'<w:lvl w:ilvl="{depth}"><w:numFmt w:val="{kind}"/></w:lvl>' for depth in range(6))
        numbering += f'<w:abstractNum w:abstractNumId="{list_id}">{levels}</w:abstractNum>'
        numbering += f'<w:num w:numId="{list_id}"><w:abstractNumId w:val="{list_id}"/></w:num>'
    return {
        "styles": "".join(
            f'<w:style w:type="{kind}" w:styleId="{style}"><w:name w:val="{name}"/></w:style>'
            for kind, style, name in styles
        ),
        "numbering": numbering,
        "footnotes": f'<w:footnote w:id="2">{paragraph(run("A footnote."))}</w:footnote>',
        "endnotes": f'<w:endnote w:id="2">{paragraph(run("An endnote."))}{item("Listed.", 2, 0)}</w:endnote>',
        "comments": f'<w:comment w:id="0" w:initials="AL">{paragraph(run("Is it?"))}</w:comment>',
    }


def docx(blocks: list[str]) -> bytes:
    def relationships(rows: list[tuple[str, str]]) -> str:
        entries = "".join(
            f'<Relationship Id="{kind}" Type="{OOXML}/officeDocument/2006/relationships/{kind}" Target="{target}"/>'
            for kind, target in rows
        )
        return f'<Relationships xmlns="{OOXML}/package/2006/relationships">{entries}</Relationships>'

    parts = definitions()
    links = [("image", "media/dot.png"), ("hyperlink", "https://example.org/?a=1&amp;b=2")]
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("[Content_Types].xml", f'<Types xmlns="{OOXML}/package/2006/content-types"/>')
        archive.writestr("_rels/.rels", relationships([("officeDocument", "word/document.xml")]))
        archive.writestr("word/_rels/document.xml.rels", relationships(links + [(n, f"{n}.xml") for n in parts]))
        archive.writestr("word/media/dot.png", b"\x89PNG\r\n\x1a\n")
        for name, content in (parts | {"document": f"<w:body>{''.join(blocks)}</w:body>"}).items():
            archive.writestr(f"word/{name}.xml", f"<w:{name} {NAMESPACES}>{content}</w:{name}>")
    return file.getvalue()


def files() -> dict[str, bytes]:
    formats = ["<w:b/>", "<w:b/><w:i/>", "<w:i/>", '<w:u w:val="single"/>', "<w:strike/>", "<w:caps/>"]
    formats += ["<w:smallCaps/>", '<w:highlight w:val="yellow"/>', '<w:highlight w:val="red"/><w:b w:val="0"/>']
    formats += ['<w:vertAlign w:val="superscript"/><w:i/>', '<w:vertAlign w:val="subscript"/>']
    formats += [f'<w:rStyle w:val="{style}"/><w:b/>' for style in ("Term", "Term", "Strong")]
    breaks = ["<w:br/>", '<w:br w:type="page"/>', '<w:br w:type="column"/>', "<w:tab/>"]
    marks = ['<w:endnoteReference w:id="2"/>', '<w:footnoteReference w:id="2"/>', '<w:commentReference w:id="0"/>']
    picture = (
        '<w:drawing><wp:inline><wp:docPr descr="A &quot;dot&quot;"/><a:graphic><a:graphicData><pic:pic><pic:blipFill>'
        '<a:blip r:embed="image"/></pic:blipFill></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing>'
    )
    box = f"<w:pict><v:shape><v:textbox><w:txbxContent>{paragraph(run('Boxed'))}</w:txbxContent></v:textbox></v:shape>"
    box += '<v:shape><v:imagedata r:id="image"/></v:shape></w:pict>'
    checkbox = '<w14:checkbox><w14:checked w14:val="1"/></w14:checkbox>'
    rows = [
        "<w:trPr><w:tblHeader/></w:trPr>" + cell("Wide", '<w:gridSpan w:val="2"/>'),
        cell("Tall", '<w:vMerge w:val="restart"/>') + cell("b"),
        cell("", "<w:vMerge/>") + cell(""),
    ]
    table = '<w:tblPr><w:tblStyle w:val="Grid"/></w:tblPr>' + "".join(f"<w:tr>{row}</w:tr>" for row in rows)
    styles = ["Heading1", "Heading1", "AsideHeading", "AsideText", "AsideText", "Code", "Code", "Its", "Undefined"]
    places = [(1, 0), (1, 1), (2, 1), (2, 3), (1, 0), (2, 0), (2, 5), (1, 2)]
    bodies = {
        "styles": [
            paragraph(run(f"&lt;{style}&gt; &amp; more"), style) + "<w:p/>" * (style == "Its") for style in styles
        ],
        "runs": [
            paragraph("".join(run("x", properties) for properties in formats)),
            paragraph("".join(run("y") + run("", "<w:i/>", mark) for mark in breaks)),
            paragraph(f"<w:del>{run('old')}</w:del><w:ins>{run('new')}</w:ins>"),
        ],
        "lists": [item("An item", list_id, depth) for list_id, depth in places],
        "tables": [f"<w:tbl>{table}</w:tbl>", f"<w:tbl><w:tr>{cell('Alone')}</w:tr></w:tbl>"],
        "references": [
            '<w:bookmarkStart w:name="top"/>',
            paragraph("".join(run("Noted") + run("", "<w:b/>", mark) for mark in marks)),
            paragraph(f'<w:hyperlink r:id="hyperlink" w:tgtFrame="_blank">{run("Out", "<w:b/>")}</w:hyperlink>'),
            paragraph(f'<w:hyperlink w:anchor="top">{run("Up")}</w:hyperlink>'),
            paragraph(field('HYPERLINK "https://example.org"', run("By field", "<w:i/>"))),
        ],
        "objects": [
            paragraph(run("", "<w:b/>", picture) + run("", after=box) + run("After")),
            paragraph(f"<w:sdt><w:sdtPr>{checkbox}</w:sdtPr><w:sdtContent>{run('☒')}</w:sdtContent></w:sdt>"),
        ],
    }
    return {name: docx(blocks) for name, blocks in bodies.items()}


def post(url: str, file: bytes, options: dict[str, object]) -> bytes:
    query = urllib.parse.urlencode({k: str(v).lower() if isinstance(v, bool) else v for k, v in options.items()})
    request = urllib.request.Request(f"{url}?{query}", file, {"Content-Type": "application/octet-stream"})
    with urllib.request.urlopen(request, timeout=60) as response:
        return bytes(response.read())


def comparisons(service: str) -> Iterator[tuple[str, str, str]]:
    """What was asked, mammoth's answer and ours."""

    def ours(file: bytes, options: dict[str, object]) -> str:
        return str(json.loads(post(f"{service}/convert", file, {"to": "html"} | options))["results"]["value"])

    def theirs(file: bytes, options: dict[str, object]) -> str:
        return str(mammoth.convert_to_html(io.BytesIO(file), **options).value)

    samples = files()
    for name, file in samples.items():
        for style_map in STYLE_MAPS:
            for our_name, their_name, value in OPTIONS:
                wanted = theirs(file, {"style_map": style_map, their_name: value})
                given = ours(file, {"styleMap": style_map, our_name: value})
                yield f"{name}, {style_map!r}, {our_name}={value}", wanted, given

    plain, style_map = samples["styles"], STYLE_MAPS[1]
    mapped = theirs(plain, {"style_map": style_map})
    yield "plain text", mammoth.extract_raw_text(io.BytesIO(plain)).value, ours(plain, {"to": "text"})

    by_us = post(f"{service}/style-map/embed", plain, {"styleMap": style_map})
    yield "the map that we embedded", style_map, mammoth.read_embedded_style_map(io.BytesIO(by_us))
    yield "mammoth's HTML with that map", mapped, theirs(by_us, {})

    by_them = io.BytesIO(plain)
    mammoth.embed_style_map(by_them, style_map)
    yield "a map that mammoth embedded", mapped, ours(by_them.getvalue(), {})
    yield "that map turned off", theirs(plain, {}), ours(by_them.getvalue(), {"includeEmbeddedStyleMap": False})


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    results = list(comparisons(sys.argv[1].rstrip("/")))
    differing = [(asked, wanted, given) for asked, wanted, given in results if wanted != given]
    for asked, wanted, given in differing:
        first_difference = next(at for at, (a, b) in enumerate(zip_longest(wanted, given)) if a != b)
        start = max(0, first_difference - 40)
        print(f"{asked}\n  mammoth:  {wanted[start : start + 160]!r}\n  docscope: {given[start : start + 160]!r}")
    print(f"{len(results) - len(differing)} of {len(results)} comparisons with mammoth agree")
    sys.exit(1 if differing else 0)


if __name__ == "__main__":
    main()
