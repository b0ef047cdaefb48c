//! XLSX and XLSM, transitional or strict. Elements are matched by their local names, under any prefix.

mod cells;
mod looks;
mod marks;
mod notes;
mod scanner;
mod strings;
#[cfg(test)]
mod tests;
mod worksheet;

use looks::Looks;
use marks::Marks;
pub(super) use notes::read_threaded;
use strings::SharedStrings;

use super::feed::Feed;
use crate::container::opc::{FileProperties, Package, Relationships, ooxml_properties};
use crate::container::xml::{Ns, Xml};
use crate::formats::common::number_format::StyleFormats;
use crate::model::workbook::{Detail, Name, Sheet, SheetKind, SheetVisibility};
use crate::model::{Error, Result};

/// What the sheets of one workbook share.
struct Shared<'p> {
    package: &'p Package<'p>,
    relationships: Relationships,
    strings: SharedStrings,
    formats: StyleFormats,
    /// Empty where they are not wanted.
    looks: Looks,
    marks: Marks,
}

pub fn read(package: &Package<'_>, feed: &mut Feed<'_>) -> Result<()> {
    let main = package.main_part()?;
    let relationships = feed.tolerate(package.relationships(&main))?.unwrap_or_default();
    let sheets = read_workbook(&mut package.xml(&main)?, feed)?;
    let (strings, formats, looks, marks) = Default::default();
    let mut shared = Shared { package, relationships, strings, formats, looks, marks };
    if let Some(part) = shared.part("sharedStrings", "xl/sharedStrings.xml") {
        feed.tolerate(package.xml(&part).and_then(|xml| shared.strings.read(&mut xml.inflating_ahead())))?;
    }
    if let Some(part) = shared.part("styles", "xl/styles.xml").filter(|_| feed.detail > Detail::Extent) {
        let marks = feed.wants_marks.then_some(&mut shared.marks);
        feed.tolerate(package.xml(&part).and_then(|mut xml| read_styles(&mut xml, &mut shared.formats, marks)))?;
    }
    if feed.detail == Detail::Appearance {
        read_looks(&mut shared, feed)?;
    }
    read_package_facts(package, &shared.relationships, feed)?;
    for (mut sheet, id) in sheets {
        let stated = shared.relationships.get(&id);
        sheet.kind = stated.map_or(SheetKind::Sheet, |relationship| kind_of(&relationship.kind));
        let customary = || format!("xl/worksheets/sheet{}.xml", sheet.index + 1);
        let part = stated.map_or_else(customary, |relationship| relationship.target.clone());
        // Excel 5 code modules live on as sheets with no part.
        let is_module = id.is_empty() && !sheet.is_visible();
        if is_module {
            sheet.kind = SheetKind::Macro;
        }
        feed.sheet(sheet, |feed, sheet| match package.has(&part) {
            _ if is_module => Ok(()),
            true => worksheet::read(&part, &shared, sheet, feed),
            false => Err(Error::corrupt(format!("The sheet \"{}\" is missing from the file.", sheet.name))),
        })?;
    }
    Ok(())
}

/// The kind of sheet that a relationship of this kind leads to.
pub(super) fn kind_of(relationship: &str) -> SheetKind {
    match relationship {
        "chartsheet" => SheetKind::Chart,
        "dialogsheet" => SheetKind::Dialog,
        "xlMacrosheet" | "xlIntlMacrosheet" => SheetKind::Macro,
        _ => SheetKind::Sheet,
    }
}

fn read_looks(shared: &mut Shared<'_>, feed: &mut Feed<'_>) -> Result<()> {
    type Reader = fn(&mut Looks, &mut Xml<'_>) -> Result<()>;
    let readers: [(&str, &str, Reader); 3] = [
        ("theme", "xl/theme/theme1.xml", Looks::read_theme),
        ("styles", "xl/styles.xml", Looks::read_styles),
        ("sharedStrings", "xl/sharedStrings.xml", Looks::read_rich_strings),
    ];
    for (kind, customary, read) in readers {
        if let Some(part) = shared.part(kind, customary) {
            let outcome = shared.package.xml(&part).and_then(|mut xml| read(&mut shared.looks, &mut xml));
            feed.book.messages.tolerate(None, outcome)?;
        }
    }
    Ok(())
}

/// The properties and the macros of an XLSX or XLSB file.
pub(super) fn read_package_facts(package: &Package<'_>, parts: &Relationships, feed: &mut Feed<'_>) -> Result<()> {
    if feed.detail >= Detail::Facts {
        let FileProperties { standard, custom } = ooxml_properties(package, &mut feed.book.messages)?;
        (feed.book.properties, feed.book.custom_properties) = (standard, custom);
        feed.book.has_macros = package.has_macros() || parts.iter().any(|part| part.kind.ends_with("Macrosheet"));
    }
    Ok(())
}

impl Shared<'_> {
    /// The workbook's part of this kind, or the customary one where the relationship is missing.
    fn part(&self, kind: &str, customary: &str) -> Option<String> {
        self.relationships.part(kind).into_iter().chain([customary]).find(|name| self.package.has(name)).map(Into::into)
    }
}

/// The sheets, each with the id of its relationship.
fn read_workbook(xml: &mut Xml<'_>, feed: &mut Feed<'_>) -> Result<Vec<(Sheet, String)>> {
    let (root, mut sheets) = (xml.enter(), Vec::new());
    while xml.next_descendant(root)? {
        match xml.local_name() {
            "workbookPr" => {
                feed.is_1904 |= xml.flag("date1904").unwrap_or(false);
                feed.book.code_name = xml.attribute("codeName").map(Into::into).or(feed.book.code_name.take());
            }
            "sheet" => {
                let mut sheet = feed.new_sheet(strings::unescape(&xml.attribute("name").unwrap_or_default()))?;
                sheet.visibility = match xml.attribute("state").as_deref() {
                    Some("hidden") => SheetVisibility::Hidden,
                    Some("veryHidden") => SheetVisibility::VeryHidden,
                    _ => SheetVisibility::Visible,
                };
                let id = xml.attribute_in(Ns::R, "id").or_else(|| xml.attribute("id")).unwrap_or_default();
                feed.hold(&sheet.name)?;
                sheets.push((sheet, id.into_owned()));
            }
            "definedName" if feed.detail >= Detail::Facts => {
                let (name, sheet) =
                    (xml.attribute("name").unwrap_or_default().into_owned(), xml.number("localSheetId"));
                feed.add_name(Name { name, sheet, formula: xml.read_text()?.to_owned() })?;
            }
            "extLst" => xml.skip()?,
            _ => {}
        }
    }
    Ok(sheets)
}

fn read_styles(xml: &mut Xml<'_>, formats: &mut StyleFormats, mut marks: Option<&mut Marks>) -> Result<()> {
    let (root, budget) = (xml.enter(), xml.budget());
    while xml.next_child(root)? {
        let list = xml.enter();
        match xml.local_name() {
            "numFmts" => {
                while xml.next_child(list)? {
                    if let (Some(id), Some(code)) = (xml.number("numFmtId"), xml.attribute("formatCode")) {
                        formats.define(id, strings::unescape(&code).into_owned(), budget)?;
                    }
                }
            }
            "cellXfs" => {
                while xml.next_descendant(list)? {
                    if let (Some(marks), "xf" | "alignment") = (&mut marks, xml.local_name()) {
                        marks.read_style(xml);
                    }
                    match xml.local_name() {
                        "xf" => formats.push_style(xml.number("numFmtId").unwrap_or(0), budget)?,
                        // One style in two spellings. The fallback is the one that every reader knows.
                        "Choice" => xml.skip()?,
                        _ => {}
                    }
                }
                if formats.is_complete() {
                    break;
                }
            }
            "fonts" if let Some(marks) = &mut marks => marks.read_fonts(xml)?,
            "fonts" | "fills" | "borders" | "cellStyleXfs" => scanner::leap_to_end(xml)?,
            _ => {}
        }
    }
    Ok(())
}
