//! A worksheet part around its cells: columns, merges, links, filter, protection and tables.

use super::{Shared, cells, notes, strings};
use crate::container::opc::Relationships;
use crate::container::xml::{Ns, Xml};
use crate::formats::sheets::feed::Feed;
use crate::model::Result;
use crate::model::text::shorten;
use crate::model::workbook::{Appearance, Area, DefinedTable, Detail, Line, MAX_COLUMNS, Sheet, SheetLink};

const MAX_CODE_NAME_CHARS: usize = 31;

pub fn read(part: &str, shared: &Shared<'_>, sheet: &mut Sheet, feed: &mut Feed<'_>) -> Result<()> {
    let package = shared.package;
    let mut xml = package.xml(part)?.inflating_ahead();
    let root = xml.enter();
    let stated = if feed.detail > Detail::Extent { feed.tolerate(package.relationships(part))? } else { None };
    let relationships = stated.unwrap_or_default();
    while xml.next_child(root)? {
        match xml.local_name() {
            "sheetData" => cells::read(&mut xml, shared, sheet, feed)?,
            _ if feed.detail == Detail::Extent => {}
            "cols" => read_columns(&mut xml, sheet, feed)?,
            "sheetProtection" => sheet.is_protected = xml.flag("sheet").or(xml.flag("content")).unwrap_or(false),
            "autoFilter" => sheet.auto_filter = area_of(&xml),
            "drawing" => sheet.drawing_part = relationships.part("drawing").map(Into::into),
            "mergeCells" => {
                let list = xml.enter();
                while xml.next_child(list)? {
                    area_of(&xml).map(|area| feed.add_merge(sheet, area)).transpose()?;
                }
            }
            "hyperlinks" => read_links(&mut xml, &relationships, sheet, feed)?,
            _ if feed.detail < Detail::Appearance => {}
            "sheetPr" => sheet.code_name = xml.attribute("codeName").map(|name| shorten(&name, MAX_CODE_NAME_CHARS)),
            "sheetViews" => read_views(&mut xml, &mut sheet.appearance)?,
            "conditionalFormatting" => _ = sheet.appearance.unread.insert("conditional formats"),
            "dataValidations" => _ = sheet.appearance.unread.insert("data validation"),
            "headerFooter" => sheet.appearance.unread.extend((!xml.read_text()?.is_empty()).then_some("page headers")),
            _ => {}
        }
    }
    let has_pivots = relationships.part("pivotTable").is_some();
    let others = [(shared.looks.has_other_formatting, "fonts, borders and alignment"), (has_pivots, "pivot tables")];
    sheet.appearance.unread.extend(others.into_iter().filter_map(|(is_there, name)| is_there.then_some(name)));
    for table in relationships.of_kind("table") {
        let table = feed.tolerate(package.xml(&table.target).map(|xml| table_of(&xml)))?.flatten();
        feed.hold(table.as_ref().map_or("", |table| &table.name))?;
        sheet.tables.extend(table);
    }
    if feed.detail < Detail::Facts {
        return Ok(());
    }
    notes::read_threaded(package, &shared.relationships, &relationships, sheet, feed)?;
    relationships.part("comments").map_or(Ok(()), |part| notes::read_notes(&mut package.xml(part)?, sheet, feed))
}

pub fn area_of(xml: &Xml<'_>) -> Option<Area> {
    Area::parse(&xml.attribute("ref")?)
}

fn read_columns(xml: &mut Xml<'_>, sheet: &mut Sheet, feed: &Feed<'_>) -> Result<()> {
    let list = xml.enter();
    while xml.next_child(list)? {
        let (Some(first @ 1..), Some(last @ 1..)) = (xml.number::<u32>("min"), xml.number::<u32>("max")) else {
            continue;
        };
        if xml.flag("hidden") == Some(true) {
            feed.hide(&mut sheet.hidden_columns, first - 1, last.saturating_sub(first - 1), MAX_COLUMNS)?;
        }
        if feed.detail == Detail::Appearance {
            let line = Line::new(xml.number("width"), xml.number("outlineLevel").unwrap_or(0));
            feed.add_columns(sheet, first - 1..=last - 1, line)?;
        }
    }
    Ok(())
}

fn read_views(xml: &mut Xml<'_>, appearance: &mut Appearance) -> Result<()> {
    let list = xml.enter();
    while xml.next_descendant(list)? {
        appearance.is_right_to_left |= xml.flag("rightToLeft") == Some(true);
        appearance.unread.extend((xml.local_name() == "pane").then_some("frozen panes"));
    }
    Ok(())
}

fn read_links(xml: &mut Xml<'_>, relationships: &Relationships, sheet: &mut Sheet, feed: &Feed<'_>) -> Result<()> {
    let list = xml.enter();
    while xml.next_child(list)? {
        let Some(area) = area_of(xml) else { continue };
        let relationship = xml.attribute_in(Ns::R, "id").and_then(|id| relationships.get(&id));
        let url = relationship.map(|found| found.target.as_str());
        let link = SheetLink::new(area, url, &xml.attribute("location").unwrap_or_default());
        feed.add_link(sheet, SheetLink { tooltip: xml.attribute("tooltip").map(Into::into), ..link })?;
    }
    Ok(())
}

fn table_of(xml: &Xml<'_>) -> Option<DefinedTable> {
    let name = xml.attribute("displayName").or_else(|| xml.attribute("name")).unwrap_or_default();
    let has_header = xml.number::<u32>("headerRowCount") != Some(0);
    Some(DefinedTable { name: strings::unescape(&name).into_owned(), area: area_of(xml)?, has_header })
}
