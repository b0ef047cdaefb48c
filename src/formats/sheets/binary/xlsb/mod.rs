//! XLSB: the parts that belong to the whole workbook. Records have the names of [MS-XLSB] 2.3.2.

mod records;
mod sheet;

use std::io::Cursor;

use calamine::{Reader, Xlsb};
use records::{Record, for_each_record, rich_text};

use super::marks::Marks;
use super::references::{Book, Source};
use super::tokens::Tokens;
use super::{RawName, add_names, damage, guarded, visibility};
use crate::container::ole::fields::{Dialect, Fields};
use crate::container::opc::{Package, Relationships};
use crate::formats::common::number_format::StyleFormats;
use crate::formats::sheets::feed::Feed;
use crate::formats::sheets::xlsx::{kind_of, read_package_facts, read_threaded};
use crate::model::workbook::{DefinedTable, Detail, Sheet};
use crate::model::{Limit, Result};

const BRT_WB_PROP: u16 = 0x099;
const BRT_BUNDLE_SH: u16 = 0x09c;
const BRT_NAME: u16 = 0x027;
const BRT_SUP_BOOK_SRC: u16 = 0x163;
const BRT_SUP_SELF_OR_SAME: [u16; 2] = [0x165, 0x166];
const BRT_SUP_ADDIN: u16 = 0x29b;
const BRT_PLACEHOLDER_NAME: u16 = 0x169;
const BRT_EXTERN_SHEET: u16 = 0x16a;
const BRT_SUP_TABS: u16 = 0x167;
const BRT_SUP_NAME_START: u16 = 0x241;
const BRT_SST_ITEM: u16 = 0x013;
const BRT_FONT: u16 = 0x02b;
const BRT_FMT: u16 = 0x02c;
const BRT_XF: u16 = 0x02f;
const BRT_BEGIN_CELL_XFS: u16 = 0x269;
const BRT_BEGIN_LIST: u16 = 0x157;
const BRT_BEGIN_LIST_COL: u16 = 0x15b;

/// Where calamine looks for them.
const SHARED_STRINGS: &str = "xl/sharedStrings.bin";
/// What a byte of the shared strings may cost in calamine's list of them.
const HELD_BYTES_PER_STRING_BYTE: usize = 4;

struct Globals<'p> {
    package: &'p Package<'p>,
    relationships: Relationships,
    book: Book,
    names: Vec<RawName>,
    /// Each sheet, and the name of its part.
    sheets: Vec<(Sheet, String)>,
}

#[derive(Default)]
struct Styles {
    formats: StyleFormats,
    marks: Marks,
}

pub fn read(package: &Package<'_>, bytes: &[u8], feed: &mut Feed<'_>) -> Result<()> {
    let main = package.main_part()?;
    let (relationships, mut book) = (package.relationships(&main)?, Book::default());
    book.dialect = Dialect::Biff12;
    let mut globals = Globals { package, relationships, book, names: Vec::new(), sheets: Vec::new() };
    for_each_record(package, &main, feed, |kind, fields, feed| globals.read_record(kind, fields, feed))?;
    let Globals { relationships, mut book, names, mut sheets, .. } = globals;
    read_package_facts(package, &relationships, feed)?;
    let mut styles = Styles::default();
    if let Some(part) = relationships.part("styles") {
        let outcome = read_styles(package, part, &mut styles, feed);
        feed.tolerate(outcome)?;
    }
    if styles.marks.has_marked_font() && package.has(SHARED_STRINGS) {
        let outcome = read_string_runs(package, &mut styles.marks, feed);
        feed.tolerate(outcome)?;
    }
    // A formula may name a table of any sheet, so all tables come first.
    let mut of_sheets = Vec::new();
    for (sheet, part) in &mut sheets {
        let of_sheet = of_sheets.push_mut(feed.tolerate(package.relationships(part))?.unwrap_or_default());
        for table in of_sheet.of_kind("table") {
            let outcome = read_table(package, &table.target, sheet, &mut book, feed);
            feed.tolerate(outcome)?;
        }
    }
    add_names(names, &mut book, feed)?;
    if let Ok(strings) = package.stream(SHARED_STRINGS) {
        feed.budget.spend(Limit::Text, strings.size().saturating_mul(HELD_BYTES_PER_STRING_BYTE))?;
    }
    let mut values = guarded(|| Xlsb::new(Cursor::new(bytes)).map_err(damage))?;
    for ((sheet, part), of_sheet) in sheets.into_iter().zip(&of_sheets) {
        feed.sheet(sheet, |feed, sheet| {
            let part = package.stream(&part)?;
            // A chart or a dialog has no cells for calamine to start on.
            let mut cells = values.worksheet_cells_reader(&sheet.name).map_err(damage);
            let mut next_value =
                || guarded(|| cells.as_mut().map_err(|error| error.clone())?.next_cell().map_err(damage));
            sheet::read(part, &mut next_value, &book, &styles, of_sheet, sheet, feed)?;
            if feed.detail < Detail::Facts {
                return Ok(());
            }
            read_threaded(package, &relationships, of_sheet, sheet, feed)?;
            of_sheet.part("comments").map_or(Ok(()), |part| sheet::read_notes(package, part, sheet, feed))
        })?;
    }
    Ok(())
}

impl Globals<'_> {
    fn read_record(&mut self, kind: u16, mut fields: Fields<'_>, feed: &mut Feed<'_>) -> Option<Result<()>> {
        match kind {
            BRT_WB_PROP => feed.is_1904 = fields.u8()? & 1 != 0,
            BRT_BUNDLE_SH => {
                let (state, id) = (fields.u32()?, fields.skip(4)?.text()?);
                let name = self.book.sheets.push_mut(fields.text()?);
                let Some(part) = self.relationships.get(&id) else { return Some(Ok(())) };
                let sheet = |new| Sheet { visibility: visibility(state), kind: kind_of(&part.kind), ..new };
                return Some(feed.new_sheet(&*name).map(|new| self.sheets.push((sheet(new), part.target.clone()))));
            }
            BRT_NAME => {
                const FUNCTION: u32 = 0x02;
                let (flags, sheet, name) = (fields.u32()?, fields.skip(1)?.u32()?, fields.text()?);
                let (sheet, tokens) = ((sheet != u32::MAX).then_some(sheet as usize), Tokens::read(&mut fields)?);
                self.names.push(RawName { name, sheet, is_function: flags & FUNCTION != 0, tokens });
            }
            BRT_SUP_BOOK_SRC => {
                let source = self.book.add_other_book();
                let part = &self.relationships.get(&fields.text()?)?.target;
                let outcome = read_other_book(self.package, part, source, feed);
                return Some(feed.tolerate(outcome).map(drop));
            }
            _ if BRT_SUP_SELF_OR_SAME.contains(&kind) => self.book.add_own_source(),
            BRT_SUP_ADDIN => self.book.sources.push(Source::default()),
            BRT_PLACEHOLDER_NAME => self.book.sources.last_mut()?.names.push(fields.text()?),
            BRT_EXTERN_SHEET => {
                fields.skip(4)?;
                let span = || Some((fields.u32()? as usize, fields.u32()? as i32, fields.u32()? as i32));
                self.book.spans.extend(std::iter::from_fn(span));
            }
            _ => {}
        }
        Some(Ok(()))
    }
}

fn read_other_book(package: &Package<'_>, part: &str, source: &mut Source, feed: &mut Feed<'_>) -> Result<()> {
    for_each_record(package, part, feed, |kind, mut fields, _| {
        match kind {
            BRT_SUP_TABS => {
                fields.skip(4)?;
                source.sheets.extend(std::iter::from_fn(|| fields.text()));
            }
            BRT_SUP_NAME_START => source.names.push(fields.text()?),
            _ => {}
        }
        Some(Ok(()))
    })
}

fn read_styles(package: &Package<'_>, part: &str, styles: &mut Styles, feed: &mut Feed<'_>) -> Result<()> {
    // The named styles, which have records of the same kind, come before those of the cells.
    let (Styles { formats, marks }, mut is_cell_style) = (styles, false);
    for_each_record(package, part, feed, |kind, mut fields, feed| {
        is_cell_style |= kind == BRT_BEGIN_CELL_XFS;
        Some(match kind {
            BRT_FMT => formats.define(fields.u16()?.into(), fields.text()?, feed.budget),
            BRT_FONT if feed.wants_marks => marks.read_xlsb_font(fields.rest, feed.budget),
            BRT_XF if is_cell_style => {
                marks.read_xlsb_style(fields.rest);
                formats.push_style(fields.skip(2)?.u16()?.into(), feed.budget)
            }
            _ => Ok(()),
        })
    })
}

/// calamine gives only the text of a shared string.
fn read_string_runs(package: &Package<'_>, marks: &mut Marks, feed: &Feed<'_>) -> Result<()> {
    let (mut part, mut record, mut number) = (package.stream(SHARED_STRINGS)?, Record::default(), 0);
    while record.read(&mut part)? {
        feed.budget.tick()?;
        if record.kind != BRT_SST_ITEM {
            continue;
        }
        if record.fields().u8().is_some_and(|flags| flags != 0)
            && let Some((text, starts)) = rich_text(&mut record.fields())
        {
            marks.add_runs(number, &text, &starts, feed.budget)?;
        }
        number += 1;
    }
    Ok(())
}

fn read_table(
    package: &Package<'_>,
    part: &str,
    sheet: &mut Sheet,
    book: &mut Book,
    feed: &mut Feed<'_>,
) -> Result<()> {
    // A table and a column each have two names, of which the second is the one that people see.
    let shown_name = |fields: &mut Fields<'_>| {
        let (inner, shown) = (fields.text()?, fields.text()?);
        Some(if shown.is_empty() { inner } else { shown })
    };
    let mut id = 0;
    for_each_record(package, part, feed, |kind, mut fields, _| {
        match kind {
            BRT_BEGIN_LIST => {
                let area = fields.area()?;
                id = fields.skip(4)?.u32()?;
                let (has_header, name) = (fields.u32()? != 0, shown_name(fields.skip(36)?)?);
                book.tables.insert(id, (name.clone(), Vec::new()));
                sheet.tables.push(DefinedTable { name, area, has_header });
            }
            BRT_BEGIN_LIST_COL => book.tables.get_mut(&id)?.1.push(shown_name(fields.skip(24)?)?),
            _ => {}
        }
        Some(Ok(()))
    })
}
