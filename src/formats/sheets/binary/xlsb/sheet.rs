//! The records of one XLSB sheet, read in step with calamine's stream of its values.

use calamine::{Cell, DataRef};
use rustc_hash::FxHashSet;

use super::Styles;
use super::records::{Record, for_each_record, rich_text};
use crate::container::opc::{Package, Relationships};
use crate::container::zip::Part;
use crate::formats::sheets::binary::references::Book;
use crate::formats::sheets::binary::tokens::Tokens;
use crate::formats::sheets::binary::{Formulas, damage, note_short_record, value_of};
use crate::formats::sheets::feed::Feed;
use crate::model::Result;
use crate::model::text::non_blank;
use crate::model::workbook::{Address, Area, Line, MAX_COLUMNS, Sheet, SheetComment, SheetLink, Value};

const BRT_ROW_HDR: u16 = 0x000;
const BRT_CELL_BLANK: u16 = 0x001;
const BRT_CELL_ISST: u16 = 0x007;
const BRT_FMLA_STRING: u16 = 0x008;
const BRT_FMLA_NUM: u16 = 0x009;
const BRT_FMLA_ERROR: u16 = 0x00b;
/// From here on come the cells that state no column, in the order of those that do.
const BRT_SHORT_BLANK: u16 = 0x00c;
const BRT_SHORT_ISST: u16 = 0x012;
const BRT_CELL_RSTRING: u16 = 0x03e;
const BRT_ARR_FMLA: u16 = 0x1aa;
const BRT_SHR_FMLA: u16 = 0x1ab;
const BRT_COL_INFO: u16 = 0x03c;
const BRT_MERGE_CELL: u16 = 0x0b0;
const BRT_HLINK: u16 = 0x1ee;
const BRT_BEGIN_AFILTER: u16 = 0x0a1;
const BRT_SHEET_PROTECTION: u16 = 0x217;
const BRT_DRAWING: u16 = 0x226;
const BRT_COMMENT_AUTHOR: u16 = 0x278;
const BRT_BEGIN_COMMENT: u16 = 0x27b;
const BRT_COMMENT_TEXT: u16 = 0x27d;

pub type NextValue<'a, 'v> = dyn FnMut() -> Result<Option<Cell<DataRef<'v>>>> + 'a;

struct SheetReader<'a, 'f, 'v> {
    next_value: &'a mut NextValue<'a, 'v>,
    styles: &'a Styles,
    formulas: Formulas<'a>,
    relationships: &'a Relationships,
    sheet: &'a mut Sheet,
    feed: &'a mut Feed<'f>,
    /// Where a cell that states no column stands.
    next: Address,
}

pub fn read<'a>(
    mut part: Part<'_>,
    next_value: &'a mut NextValue<'a, '_>,
    book: &'a Book,
    styles: &'a Styles,
    relationships: &'a Relationships,
    sheet: &'a mut Sheet,
    feed: &'a mut Feed<'_>,
) -> Result<()> {
    let (formulas, next) = (Formulas::new(book), Address::default());
    let mut reader = SheetReader { next_value, styles, formulas, relationships, sheet, feed, next };
    let (mut record, mut following) = (Record::default(), Record::default());
    let mut has_record = record.read(&mut part)?;
    while has_record {
        has_record = following.read(&mut part)?;
        note_short_record(reader.read_record(&record, &following), reader.feed)?;
        std::mem::swap(&mut record, &mut following);
    }
    Ok(())
}

impl SheetReader<'_, '_, '_> {
    /// Nothing where the record is too short.
    fn read_record(&mut self, record: &Record, following: &Record) -> Option<Result<()>> {
        let (sheet, feed, mut fields) = (&mut *self.sheet, &*self.feed, record.fields());
        match record.kind {
            BRT_ROW_HDR => {
                const HIDDEN: u8 = 0x10;
                const OWN_HEIGHT: u8 = 0x20;
                self.next = Address::new(fields.u32()?, 0);
                let (row, twips, flags) = (self.next.row, fields.skip(4)?.u16()?, fields.skip(1)?.u8()?);
                let line = Line::new((flags & OWN_HEIGHT != 0).then(|| f64::from(twips) / 20.0), (flags & 7).into());
                let hiding =
                    if flags & HIDDEN != 0 { feed.hide(&mut sheet.hidden_rows, row, 1, u32::MAX) } else { Ok(()) };
                return Some(hiding.and(feed.add_row(sheet, row, line)));
            }
            BRT_CELL_BLANK..=BRT_SHORT_ISST | BRT_CELL_RSTRING => return self.read_cell(record, following),
            BRT_COL_INFO => {
                let (first, last) = (fields.u32()?, fields.u32()?);
                let (width, flags) = (f64::from(fields.u32()?) / 256.0, u32::from(fields.skip(4)?.u16()?));
                let (count, line) =
                    (last.saturating_add(1).saturating_sub(first), Line::new(Some(width), flags >> 8 & 7));
                let hiding = if flags & 1 != 0 {
                    feed.hide(&mut sheet.hidden_columns, first, count, MAX_COLUMNS)
                } else {
                    Ok(())
                };
                return Some(hiding.and(feed.add_columns(sheet, first..=last, line)));
            }
            BRT_MERGE_CELL => return Some(feed.add_merge(sheet, fields.area()?)),
            BRT_HLINK => {
                let (area, id, location) = (fields.area()?, fields.text()?, fields.text()?);
                let link = SheetLink::new(area, self.relationships.get(&id).map(|found| &*found.target), &location);
                return Some(feed.add_link(sheet, SheetLink { tooltip: non_blank(&fields.text()?), ..link }));
            }
            BRT_BEGIN_AFILTER => sheet.auto_filter = sheet.auto_filter.or(fields.area()),
            BRT_SHEET_PROTECTION => sheet.is_protected = fields.skip(2)?.u32()? != 0,
            BRT_DRAWING => sheet.drawing_part = self.relationships.part("drawing").map(Into::into),
            _ => {}
        }
        Some(Ok(()))
    }

    fn read_cell(&mut self, record: &Record, following: &Record) -> Option<Result<()>> {
        let (kind, mut fields) = (record.kind, record.fields());
        let is_short = (BRT_SHORT_BLANK..=BRT_SHORT_ISST).contains(&kind);
        let at = Address::new(self.next.row, if is_short { self.next.column } else { fields.u32()? });
        self.next.column = at.column.saturating_add(1);
        let (Styles { formats, marks }, style) = (self.styles, (fields.u32()? & 0x00ff_ffff) as usize);
        let (format, style) = (formats.of_style(style), marks.of_style(style));
        let runs = if let BRT_CELL_ISST | BRT_SHORT_ISST = kind { marks.runs(fields.u32()? as usize) } else { &[] };
        let tokens = match kind {
            BRT_CELL_BLANK | BRT_SHORT_BLANK => return Some(self.feed.put(at, Value::Blank, format, None)),
            // calamine passes over these.
            BRT_CELL_RSTRING => {
                let (text, starts) = rich_text(&mut fields)?;
                let marked =
                    self.feed.add_marks(self.sheet, at, Value::Text(&text), style, &marks.runs_of(&text, &starts));
                return Some(marked.and_then(|()| self.feed.put(at, Value::Text(&text), format, None)));
            }
            BRT_FMLA_STRING..=BRT_FMLA_ERROR => {
                let result_bytes = match kind {
                    BRT_FMLA_STRING => fields.u32().unwrap_or(0) as usize * 2,
                    BRT_FMLA_NUM => 8,
                    _ => 1,
                };
                Some(fields.skip(result_bytes + 2).and_then(Tokens::read).unwrap_or_default())
            }
            _ => None,
        };
        let mut put = || {
            let formula = tokens.as_ref().map(|tokens| self.formula(tokens, at, following)).transpose()?.flatten();
            let cell = (self.next_value)()?.filter(|cell| cell.get_position() == (at.row, at.column));
            let cell = cell.ok_or_else(|| damage(format_args!("at the cell {at}")))?;
            let value = value_of(cell.get_value());
            self.feed.add_marks(self.sheet, at, value, style, runs)?;
            self.feed.put(at, value, format, formula.as_deref())
        };
        Some(put())
    }

    fn formula(&mut self, tokens: &Tokens, at: Address, following: &Record) -> Result<Option<String>> {
        if let BRT_ARR_FMLA | BRT_SHR_FMLA = following.kind {
            let is_array = following.kind == BRT_ARR_FMLA;
            let shared = following.fields().skip(16 + usize::from(is_array)).and_then(Tokens::read).unwrap_or_default();
            if let Some(area) = following.fields().area().filter(|_| is_array) {
                self.feed.add_array(self.sheet, Area::new(at, area.last))?;
            }
            self.formulas.share(tokens, shared, is_array, self.feed)?;
        }
        self.formulas.text(tokens, at, self.feed)
    }
}

/// The note that stands in for a thread is left out.
pub fn read_notes(package: &Package<'_>, part: &str, sheet: &mut Sheet, feed: &mut Feed<'_>) -> Result<()> {
    let threads: FxHashSet<_> = sheet.comments.iter().map(|comment| comment.at).collect();
    let (mut authors, mut open) = (Vec::new(), None);
    for_each_record(package, part, feed, |kind, mut fields, feed| {
        match kind {
            BRT_COMMENT_AUTHOR => authors.push(non_blank(&fields.text()?)),
            BRT_BEGIN_COMMENT => open = Some((fields.u32()? as usize, fields.area()?.first)),
            BRT_COMMENT_TEXT => {
                if let Some((author, at)) = open.take().filter(|(_, at)| !threads.contains(at)) {
                    let (author, text) = (authors.get(author).cloned().flatten(), fields.skip(1)?.text()?);
                    return Some(feed.add_comment(sheet, SheetComment { at, author, text }));
                }
            }
            _ => {}
        }
        Some(Ok(()))
    })
}
