//! The records of one XLS sheet around its cells ([MS-XLS] 2.1.7.20.5), under the standard's names.

use rustc_hash::FxHashMap;

use super::globals::Globals;
use super::records::{BOF, EOF, Records};
use crate::container::ole::fields::{Dialect, Fields};
use crate::container::ole::hyperlink;
use crate::formats::sheets::binary::{Formulas, note_short_record};
use crate::formats::sheets::feed::Feed;
use crate::model::text::non_blank;
use crate::model::workbook::{Address, Line, Sheet, SheetComment, SheetLink};
use crate::model::{Error, Result};

const WS_BOOL: u16 = 0x0081;
const DIMENSIONS: u16 = 0x0200;
const ROW: u16 = 0x0208;
const COL_INFO: u16 = 0x007d;
const PROTECT: u16 = 0x0012;
const MERGE_CELLS: u16 = 0x00e5;
const AUTO_FILTER_INFO: u16 = 0x009d;
const H_LINK: u16 = 0x01b8;
const H_LINK_TOOLTIP: u16 = 0x0800;
const OBJ: u16 = 0x005d;
const TX_O: u16 = 0x01b6;
const NOTE: u16 = 0x001c;
const WINDOW_2: u16 = 0x023e;
const COND_FMT: u16 = 0x01b0;
const DV: u16 = 0x01be;
const CODE_NAME: u16 = 0x01ba;

const COLUMN_COUNT: u32 = 256;

pub struct SheetReader<'a, 'f> {
    /// Those after the current one.
    pub records: Records<'a>,
    pub globals: &'a Globals,
    pub formulas: Formulas<'a>,
    pub sheet: &'a mut Sheet,
    pub feed: &'a mut Feed<'f>,
    has_filter: bool,
    /// The id of the last drawing object, and the text of each that has one.
    object: u16,
    object_texts: FxHashMap<u16, String>,
}

/// A dialog sheet is listed as a worksheet, and says what it is among its first records.
pub fn is_dialog(records: Records<'_>) -> bool {
    const DIALOG: u8 = 0x10;
    const REACH: usize = 32;
    let found = records.take(REACH).find(|record| matches!(record.0, WS_BOOL | DIMENSIONS | EOF));
    matches!(found, Some((WS_BOOL, [flags, ..])) if flags & DIALOG != 0)
}

pub fn read(records: Records<'_>, globals: &Globals, sheet: &mut Sheet, feed: &mut Feed<'_>) -> Result<()> {
    let (formulas, object_texts) = (Formulas::new(&globals.book), FxHashMap::default());
    let mut reader =
        SheetReader { records, globals, formulas, sheet, feed, has_filter: false, object: 0, object_texts };
    // A chart on the sheet is a run of records of its own, with cells of its own.
    let mut depth = 0;
    while let Some((kind, rest)) = reader.records.next() {
        reader.feed.budget.tick()?;
        match kind {
            _ if BOF.contains(&kind) => depth += 1,
            EOF if depth <= 1 => {
                // The name of a filter's range outlives the filter.
                reader.sheet.auto_filter.take_if(|_| !reader.has_filter);
                return Ok(());
            }
            EOF => depth -= 1,
            _ if depth > 1 || reader.sheet.is_chart() && kind != PROTECT => {}
            _ => note_short_record(reader.read_record(kind, globals.fields(rest)), reader.feed)?,
        }
    }
    Err(Error::corrupt(format!("The sheet \"{}\" is cut off.", reader.sheet.name)))
}

impl SheetReader<'_, '_> {
    /// Nothing where the record is too short.
    fn read_record(&mut self, kind: u16, mut fields: Fields<'_>) -> Option<Result<()>> {
        let (sheet, feed) = (&mut *self.sheet, &*self.feed);
        match kind {
            ROW => {
                const HIDDEN: u32 = 0x20;
                const OWN_HEIGHT: u32 = 0x40;
                let (row, twips, flags) = (fields.index()?, fields.skip(4)?.index()?, fields.skip(4)?.index()?);
                let line = Line::new((flags & OWN_HEIGHT != 0).then(|| f64::from(twips & 0x7fff) / 20.0), flags & 7);
                let hiding =
                    if flags & HIDDEN != 0 { feed.hide(&mut sheet.hidden_rows, row, 1, u32::MAX) } else { Ok(()) };
                return Some(hiding.and(feed.add_row(sheet, row, line)));
            }
            COL_INFO => {
                let (first, last, width) = (fields.index()?, fields.index()?, fields.u16()?);
                let flags = fields.skip(2)?.index()?;
                let (count, line) =
                    ((last + 1).saturating_sub(first), Line::new(Some(f64::from(width) / 256.0), flags >> 8 & 7));
                let hiding = if flags & 1 != 0 {
                    feed.hide(&mut sheet.hidden_columns, first, count, COLUMN_COUNT)
                } else {
                    Ok(())
                };
                return Some(hiding.and(feed.add_columns(sheet, first..=last.min(COLUMN_COUNT - 1), line)));
            }
            WINDOW_2 => sheet.appearance.is_right_to_left = fields.u8()? & 0x40 != 0,
            COND_FMT => _ = sheet.appearance.unread.insert("conditional formats"),
            DV => _ = sheet.appearance.unread.insert("data validation"),
            CODE_NAME => sheet.code_name = fields.text(),
            PROTECT => sheet.is_protected = fields.u16()? != 0,
            AUTO_FILTER_INFO => self.has_filter = true,
            MERGE_CELLS => {
                fields.skip(2)?;
                return Some(std::iter::from_fn(|| fields.area()).try_for_each(|area| feed.add_merge(sheet, area)));
            }
            H_LINK => {
                let (area, target) = (fields.area()?, hyperlink::target(&mut fields)?);
                return Some(feed.add_link(sheet, SheetLink { area, target, tooltip: None }));
            }
            H_LINK_TOOLTIP => {
                let count = fields.skip(10)?.rest.len() / 2;
                sheet.links.last_mut()?.tooltip = non_blank(fields.utf16(count)?.trim_end_matches('\0'));
            }
            OBJ => {
                /// A drop-down list, as every filter has, and a comment's box.
                const NO_DRAWINGS: [u16; 2] = [0x14, 0x19];
                sheet.has_unread_drawings |= !NO_DRAWINGS.contains(&fields.skip(4)?.u16()?);
                self.object = fields.u16()?;
            }
            TX_O => {
                // The text stands in the records that follow.
                let (count, mut text) = (fields.skip(10)?.u16()?.into(), String::new());
                self.records.continuing(&[]).characters(count, 0, &mut text);
                self.object_texts.insert(self.object, text);
            }
            NOTE => return self.read_note(fields),
            _ => return self.read_cells(kind, fields),
        }
        Some(Ok(()))
    }

    fn read_note(&mut self, mut fields: Fields<'_>) -> Option<Result<()>> {
        let at = address(&mut fields)?;
        if fields.dialect == Dialect::Biff8 {
            let text = self.object_texts.remove(&fields.skip(2)?.u16()?).unwrap_or_default();
            let author = fields.text().and_then(|author| non_blank(&author));
            return Some(self.feed.add_comment(self.sheet, SheetComment { at, author, text }));
        }
        // Excel 5 has the text in the record itself, and goes on in records whose row is 65535.
        let count = fields.skip(2)?.rest.len();
        let text = fields.characters(count)?;
        if at.row == u32::from(u16::MAX) {
            self.sheet.comments.last_mut()?.text.push_str(&text);
            return Some(Ok(()));
        }
        Some(self.feed.add_comment(self.sheet, SheetComment { at, author: None, text }))
    }
}

pub fn address(fields: &mut Fields<'_>) -> Option<Address> {
    Some(Address::new(fields.index()?, fields.index()?))
}
