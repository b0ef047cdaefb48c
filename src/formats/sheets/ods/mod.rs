//! OpenDocument spreadsheets. A cell's shown text is the one that the file saved beside its value.

mod cell;
mod marks;
#[cfg(test)]
mod tests;

use std::io::{BufRead, Read};

use cell::OdsCell;
use marks::Marks;
use rustc_hash::{FxHashMap, FxHashSet};

use super::feed::Feed;
use super::formula::{from_odf, from_odf_reference, quote_sheet};
use crate::container::opc::{FileProperties, Package, odf_properties};
use crate::container::xml::{Ns, Xml};
use crate::container::zip::Part;
use crate::model::workbook::{
    Address, Area, DefinedTable, Detail, MAX_COLUMNS, MAX_ROWS, Name, Sheet, SheetVisibility, StyleMarks,
};
use crate::model::{Limit, Result};

const CONTENT: &str = "content.xml";
/// How LibreOffice names the range of a filter that is no table.
const UNNAMED_RANGE: &str = "__Anonymous_Sheet_DB__";

/// Room for tens of thousands of tables and filters.
const MAX_RANGES_BYTES: u64 = 8 << 20;

/// A table or a filter.
struct DatabaseRange {
    table: DefinedTable,
    has_filter: bool,
}

/// The marks of styles, and those that each column gives the cells that name no style.
struct Styles<'a> {
    marks: &'a Marks,
    columns: Vec<StyleMarks>,
}

/// By the name of their sheet, as a formula has it.
type DatabaseRanges = FxHashMap<String, Vec<DatabaseRange>>;

pub fn read(package: &Package<'_>, feed: &mut Feed<'_>) -> Result<()> {
    if feed.detail >= Detail::Facts {
        let FileProperties { standard, custom } = odf_properties(package, &mut feed.book.messages)?;
        (feed.book.properties, feed.book.custom_properties) = (standard, custom);
        feed.book.has_macros = package.has_macros();
    }
    let ranges = if feed.detail > Detail::Extent { feed.tolerate(database_ranges(package, feed))? } else { None };
    let outcome = read_content(&mut package.xml(CONTENT)?.inflating_ahead(), ranges.unwrap_or_default(), feed);
    feed.tolerate(outcome).map(drop)
}

fn read_content(xml: &mut Xml<'_>, mut ranges: DatabaseRanges, feed: &mut Feed<'_>) -> Result<()> {
    let root = xml.enter();
    let (mut style, mut hiding_styles, mut marks) = (String::new(), FxHashSet::default(), Marks::default());
    while xml.next_descendant(root)? {
        match xml.name() {
            (Ns::Style, "style") if xml.attribute("family").as_deref() == Some("table") => {
                style = xml.attribute("name").unwrap_or_default().into_owned();
            }
            (Ns::Style, "style") if feed.wants_marks => marks.read(xml)?,
            (Ns::Style, "table-properties") if xml.flag("display") == Some(false) => {
                feed.hold(&style)?;
                hiding_styles.insert(std::mem::take(&mut style));
            }
            (Ns::Table, "table") => {
                let mut sheet = feed.new_sheet(xml.attribute("name").unwrap_or_default())?;
                if xml.attribute("style-name").is_some_and(|style| hiding_styles.contains(&*style)) {
                    sheet.visibility = SheetVisibility::Hidden;
                }
                sheet.is_protected = xml.flag("protected").unwrap_or(false);
                let table = xml.enter();
                feed.sheet(sheet, |feed, sheet| {
                    add_ranges(ranges.remove(&quote_sheet(&sheet.name)).unwrap_or_default(), sheet);
                    read_table(xml, &marks, sheet, feed)
                })?;
                while xml.next_child(table)? {}
            }
            (Ns::Table, "named-expressions") => read_names(xml, None, feed)?,
            (Ns::Style | Ns::Number | Ns::Table, _) => xml.skip()?,
            _ => {}
        }
    }
    Ok(())
}

fn read_table(xml: &mut Xml<'_>, marks: &Marks, sheet: &mut Sheet, feed: &mut Feed<'_>) -> Result<()> {
    let table = xml.enter();
    let (mut row, mut column) = (0u32, 0u32);
    let (mut cells, mut styles) = (Vec::new(), Styles { marks, columns: Vec::new() });
    while xml.next_descendant(table)? {
        let is_hidden = || xml.attribute("visibility").is_some_and(|visibility| visibility != "visible");
        match xml.name() {
            (Ns::Table, "table-column") => {
                let count = xml.number("number-columns-repeated").unwrap_or(1);
                if is_hidden() {
                    feed.hide(&mut sheet.hidden_columns, column, count, MAX_COLUMNS)?;
                }
                column = column.saturating_add(count);
                if !marks.is_empty() {
                    let style = marks.of_cell(xml, "default-cell-style-name").unwrap_or_default();
                    styles.columns.resize(column.min(MAX_COLUMNS) as usize, style);
                }
            }
            (Ns::Table, "table-row") => {
                let count = repeats(xml, "number-rows-repeated");
                if is_hidden() {
                    feed.hide(&mut sheet.hidden_rows, row, count, MAX_ROWS)?;
                }
                read_row(xml, row..row.saturating_add(count), &mut cells, &styles, sheet, feed)?;
                row = row.saturating_add(count);
            }
            (Ns::Table, "named-expressions") => read_names(xml, Some(sheet.index), feed)?,
            (Ns::Draw, _) => {
                sheet.has_unread_drawings = true;
                xml.skip()?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// `cells` is kept from row to row, so that the buffers in it are used again.
fn read_row(
    xml: &mut Xml<'_>,
    rows: std::ops::Range<u32>,
    cells: &mut Vec<OdsCell>,
    styles: &Styles<'_>,
    sheet: &mut Sheet,
    feed: &mut Feed<'_>,
) -> Result<()> {
    let element = xml.enter();
    let (mut column, mut filled, mut places, mut held) = (0u32, 0, 0usize, 0usize);
    while xml.next_child(element)? {
        if !matches!(xml.name(), (Ns::Table, "table-cell" | "covered-table-cell")) {
            continue;
        }
        if filled == cells.len() {
            cells.push(OdsCell::default());
        }
        let cell = &mut cells[filled];
        cell.read(xml, column, styles, sheet, feed.detail)?;
        column = cell.columns.end;
        if !cell.is_bare() {
            (filled, places, held) = (filled + 1, places + cell.columns.len(), held + cell.held_bytes());
            feed.budget.allow(Limit::Text, held.saturating_mul(2))?;
        }
    }
    // Refused before any is handed on, where a repeat count asks for more than the limit.
    feed.budget.allow(Limit::Cells, places.saturating_mul(rows.len()))?;
    for row in rows.take_while(|_| places > 0) {
        for cell in &cells[..filled] {
            cell.columns.clone().try_for_each(|column| cell.put(Address::new(row, column), sheet, feed))?;
        }
    }
    Ok(())
}

fn repeats(xml: &Xml<'_>, attribute: &str) -> u32 {
    xml.attribute(attribute).map_or(1, |count| parse_count(&count))
}

fn parse_count(text: &str) -> u32 {
    text.trim().parse::<u64>().map_or(1, |count| count.clamp(1, u32::MAX.into()) as u32)
}

fn read_names(xml: &mut Xml<'_>, sheet: Option<usize>, feed: &mut Feed<'_>) -> Result<()> {
    let list = xml.enter();
    while xml.next_child(list)? {
        let range = xml.attribute("cell-range-address").map(|range| from_odf_reference(&range));
        let formula = range.or_else(|| xml.attribute("expression").map(|expression| from_odf(&expression)));
        if let (Some(name), Some(formula)) = (xml.attribute("name"), formula) {
            feed.add_name(Name { name: name.into_owned(), formula, sheet })?;
        }
    }
    Ok(())
}

/// They follow the last sheet, too late for a reader that streams. So the part is first searched for them, unparsed.
fn database_ranges(package: &Package<'_>, feed: &Feed<'_>) -> Result<DatabaseRanges> {
    const START: &[u8] = b"<table:database-ranges>";
    let (mut part, mut tail) = (package.stream(CONTENT)?, Vec::new());
    let start = loop {
        let window = part.fill_buf()?;
        let length = window.len();
        if length == 0 {
            return Ok(DatabaseRanges::default());
        }
        tail.drain(..tail.len().saturating_sub(START.len()));
        tail.extend_from_slice(window);
        part.consume(length);
        if let Some(start) = memchr::memmem::find(&tail, START) {
            break start;
        }
    };
    tail.drain(..start);
    part.take(MAX_RANGES_BYTES).read_to_end(&mut tail)?;
    let mut xml = Xml::new(Part::plain(CONTENT, tail.into(), feed.budget))?;
    let (list, mut ranges) = (xml.enter(), DatabaseRanges::default());
    while xml.next_child(list)? {
        let target = from_odf_reference(&xml.attribute("target-range-address").unwrap_or_default());
        let Some((sheet, Some(area))) = target.rsplit_once('!').map(|(sheet, area)| (sheet, Area::parse(area))) else {
            continue;
        };
        let name = xml.attribute("name").map_or_else(|| UNNAMED_RANGE.to_owned(), Into::into);
        let table = DefinedTable { name, area, has_header: xml.flag("contains-header").unwrap_or(true) };
        let has_filter = xml.flag("display-filter-buttons").unwrap_or(false);
        ranges.entry(sheet.to_owned()).or_default().push(DatabaseRange { table, has_filter });
    }
    Ok(ranges)
}

fn add_ranges(ranges: Vec<DatabaseRange>, sheet: &mut Sheet) {
    for range in ranges {
        if !range.table.name.starts_with(UNNAMED_RANGE) {
            sheet.tables.push(range.table);
        } else if range.has_filter {
            sheet.auto_filter = Some(range.table.area);
        }
    }
}
