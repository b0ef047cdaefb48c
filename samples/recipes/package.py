"""Zip packages with fixed dates, and the bookkeeping parts that every OOXML file needs."""

import io
import posixpath
import zipfile
from dataclasses import dataclass, field

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
SCHEMAS = "http://schemas.openxmlformats.org"
RELATIONSHIPS = f"{SCHEMAS}/officeDocument/2006/relationships"
OFFICE_TYPES = "application/vnd.openxmlformats-officedocument"
COMPANY = "Harbour Tea Company"
SAVED = "2026-04-07T09:00:00"


def zipped(parts: dict[str, str]) -> bytes:
    """OpenDocument wants `mimetype` stored as it is; everything else is compressed XML."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in parts.items():
            entry = zipfile.ZipInfo(name, (2026, 4, 7, 9, 0, 0))
            if name == "mimetype":
                archive.writestr(entry, text)
            else:
                archive.writestr(entry, DECLARATION + text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


@dataclass
class Package:
    """An OOXML file being put together."""

    parts: dict[str, str] = field(default_factory=dict)
    types: dict[str, str] = field(default_factory=dict)
    links: dict[str, list[str]] = field(default_factory=dict)

    def add(self, name: str, content_type: str, xml: str) -> None:
        self.parts[name] = xml
        self.types[name] = f"{OFFICE_TYPES}.{content_type}+xml"

    def link(self, source: str, kind: str, target: str) -> str:
        """Relates a part ("" for the package) to a part or a URL, and gives the relationship's id."""
        links = self.links.setdefault(source, [])
        link_id = f"rId{len(links) + 1}"
        kind = kind if "/" in kind else f"{RELATIONSHIPS}/{kind}"
        if "://" in target:
            place = f'Target="{target}" TargetMode="External"'
        else:
            place = f'Target="{posixpath.relpath(target, posixpath.dirname(source) or ".")}"'
        links.append(f'<Relationship Id="{link_id}" Type="{kind}" {place}/>')
        return link_id

    def finish(self, main: str, title: str, author: str) -> bytes:
        self.link("", "officeDocument", main)
        self.add_properties(title, author)
        overrides = "".join(f'<Override PartName="/{name}" ContentType="{kind}"/>' for name, kind in self.types.items())
        parts = {
            "[Content_Types].xml": f'<Types xmlns="{SCHEMAS}/package/2006/content-types">'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>'
        }
        for source, links in self.links.items():
            folder, name = posixpath.split(source)
            parts[posixpath.join(folder, "_rels", f"{name}.rels")] = (
                f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'
            )
        return zipped(parts | self.parts)

    def add_properties(self, title: str, author: str) -> None:
        core, app = "docProps/core.xml", "docProps/app.xml"
        self.link("", f"{SCHEMAS}/package/2006/relationships/metadata/core-properties", core)
        self.types[core] = "application/vnd.openxmlformats-package.core-properties+xml"
        self.parts[core] = (
            f'<cp:coreProperties xmlns:cp="{SCHEMAS}/package/2006/metadata/core-properties"'
            ' xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"'
            ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">'
            f"<dc:title>{title}</dc:title><dc:creator>{author}</dc:creator>"
            f'<dcterms:created xsi:type="dcterms:W3CDTF">{SAVED}Z</dcterms:created></cp:coreProperties>'
        )
        self.link("", "extended-properties", app)
        self.add(
            app,
            "extended-properties",
            f'<Properties xmlns="{SCHEMAS}/officeDocument/2006/extended-properties">'
            f"<Company>{COMPANY}</Company></Properties>",
        )
