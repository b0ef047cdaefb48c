//! The records that belong to the whole workbook ([MS-XLS] 2.1.7.20.3), under the standard's names.

use super::records::{BOF, EOF, Records};
use crate::container::ole::fields::{Dialect, Fields};
use crate::formats::common::number_format::StyleFormats;
use crate::formats::sheets::binary::marks::Marks;
use crate::formats::sheets::binary::references::{Book, Source};
use crate::formats::sheets::binary::tokens::Tokens;
use crate::formats::sheets::binary::{RawName, add_names, note_short_record, visibility};
use crate::formats::sheets::feed::Feed;
use crate::formats::sheets::string_table::StringTable;
use crate::model::workbook::{Area, Sheet, SheetKind};
use crate::model::{Error, Result};

const CODE_PAGE: u16 = 0x0042;
const DATE_1904: u16 = 0x0022;
const FONT: u16 = 0x0031;
const FORMAT: u16 = 0x041e;
const XF: u16 = 0x00e0;
const BOUND_SHEET: u16 = 0x0085;
const LBL: u16 = 0x0018;
const SUP_BOOK: u16 = 0x01ae;
const EXTERN_NAME: u16 = 0x0023;
const EXTERN_SHEET: u16 = 0x0017;
const OB_PROJ: u16 = 0x00d3;
const CODE_NAME: u16 = 0x01ba;
const SST: u16 = 0x00fc;
/// The numbers that Excel 2, 3 and 4 have for some of these.
const FORMAT_BIFF2: u16 = 0x001e;
const XF_BIFF3: u16 = 0x0243;
const XF_BIFF4: u16 = 0x0443;
const LBL_BIFF3: u16 = 0x0218;

/// A cell of Excel 2 names its number format itself, in six bits.
const FORMATS_OF_BIFF2: u32 = 64;
const FILTER_NAME: &str = "_xlnm._FilterDatabase";
/// The built-in names, which the file gives by their number.
const BUILT_IN_NAMES: &str = "Consolidate_Area Auto_Open Auto_Close Extract Database Criteria Print_Area Print_Titles \
                              Recorder Data_Form Auto_Activate Auto_Deactivate Sheet_Title _FilterDatabase";

#[derive(Default)]
pub struct Globals {
    pub book: Book,
    pub formats: StyleFormats,
    pub strings: StringTable,
    pub marks: Marks,
    /// Before Excel 5 the formats are numbered by their order.
    format_count: u32,
    names: Vec<RawName>,
    /// Each sheet, and where its records start.
    sheets: Vec<(Sheet, usize)>,
}

impl Globals {
    /// Reads one substream. Gives the sheets that it lists, each with the place where its own starts.
    pub fn read(&mut self, mut records: Records<'_>, feed: &mut Feed<'_>) -> Result<Vec<(Sheet, usize)>> {
        if let Some((kind, body)) = records.next() {
            self.read_version(kind, body, feed)?;
        }
        while let Some((kind, body)) = records.next().filter(|(kind, _)| *kind != EOF && !BOF.contains(kind)) {
            feed.budget.tick()?;
            let outcome = match kind {
                SST => Some(self.read_strings(&records, body, feed)),
                LBL | SUP_BOOK | EXTERN_SHEET => self.read_record(kind, self.fields(&records.joined(body)), feed),
                _ => self.read_record(kind, self.fields(body), feed),
            };
            note_short_record(outcome, feed)?;
        }
        add_names(std::mem::take(&mut self.names), &mut self.book, feed)?;
        for name in feed.book.names.iter().filter(|name| name.name == FILTER_NAME) {
            if let Some((sheet, _)) = name.sheet.and_then(|index| self.sheets.get_mut(index)) {
                sheet.auto_filter = name.formula.rsplit('!').next().and_then(Area::parse);
            }
        }
        Ok(std::mem::take(&mut self.sheets))
    }

    pub fn fields<'a>(&self, rest: &'a [u8]) -> Fields<'a> {
        Fields { rest, dialect: self.book.dialect }
    }

    /// A sheet in a workbook of Excel 4 takes only the code page from it.
    pub fn for_inner_sheet(&self) -> Self {
        let mut inner = Self::default();
        inner.book.dialect = self.book.dialect;
        inner
    }

    fn read_version(&mut self, kind: u16, body: &[u8], feed: &Feed<'_>) -> Result<()> {
        self.book.early_version = BOF[..3].iter().position(|early| *early == kind).map(|index| index as u8 + 2);
        // Scripts that write a lone sheet leave the version 0, and mean Excel 5.
        let is_biff8 = self.book.early_version.is_none() && body.get(1) == Some(&6);
        if !is_biff8 && self.book.dialect == Dialect::Biff8 {
            self.book.dialect = Dialect::Biff5(encoding_rs::WINDOWS_1252);
        }
        let own_formats = if self.book.early_version == Some(2) { FORMATS_OF_BIFF2 } else { 0 };
        (0..own_formats).try_for_each(|id| self.formats.push_style(id, feed.budget))
    }

    /// The count that the record states is not needed, and some programs get it wrong.
    fn read_strings(&mut self, records: &Records<'_>, body: &[u8], feed: &mut Feed<'_>) -> Result<()> {
        let (mut strings, mut text) = (records.continuing(body.get(8..).unwrap_or_default()), String::new());
        for number in 0.. {
            if strings.is_at_end() {
                break;
            }
            text.clear();
            let mut starts = Vec::new();
            let is_whole = strings.string(&mut text, &mut starts).is_some();
            if feed.wants_marks {
                self.marks.add_runs(number, &text, &starts, feed.budget)?;
            }
            self.strings.push(&text, feed.budget)?;
            if !is_whole {
                let is_harmless = text.is_empty();
                let outcome =
                    if is_harmless { Ok(()) } else { Err(Error::corrupt("The workbook's texts are cut off.")) };
                return feed.tolerate(outcome).map(drop);
            }
        }
        Ok(())
    }

    /// Nothing where the record is too short.
    fn read_record(&mut self, kind: u16, mut fields: Fields<'_>, feed: &mut Feed<'_>) -> Option<Result<()>> {
        let (is_old, is_early) = (self.book.dialect != Dialect::Biff8, self.book.early_version.is_some());
        match kind {
            CODE_PAGE if is_old => {
                const MAC_ROMAN: u16 = 0x8000;
                let page = fields.u16()?;
                let stated = if page == MAC_ROMAN { Some(encoding_rs::MACINTOSH) } else { codepage::to_encoding(page) };
                let stated = stated.filter(|encoding| encoding.is_ascii_compatible());
                self.book.dialect = stated.map_or(self.book.dialect, Dialect::Biff5);
            }
            DATE_1904 => feed.is_1904 = fields.u16()? == 1,
            OB_PROJ => feed.book.has_macros = true,
            CODE_NAME => feed.book.code_name = fields.text(),
            FORMAT | FORMAT_BIFF2 if is_early => {
                let code = fields.skip(if kind == FORMAT { 2 } else { 0 })?.short_text()?;
                self.format_count += 1;
                return Some(self.formats.define(self.format_count - 1, code, feed.budget));
            }
            FORMAT => {
                let (id, code) = (fields.u16()?, if is_old { fields.short_text()? } else { fields.text()? });
                return Some(self.formats.define(id.into(), code, feed.budget));
            }
            FONT if !is_early => return Some(self.marks.read_xls_font(fields.rest, feed.budget)),
            XF => {
                self.marks.read_xls_style(fields.rest, !is_old);
                return Some(self.formats.push_style(fields.skip(2)?.u16()?.into(), feed.budget));
            }
            XF_BIFF3 | XF_BIFF4 => return Some(self.formats.push_style(fields.skip(1)?.u8()?.into(), feed.budget)),
            LBL | LBL_BIFF3 => {
                self.names.push(read_name(&mut fields, self.book.early_version)?);
                return Some(feed.hold(""));
            }
            EXTERN_SHEET if is_old => match fields.rest {
                // The mark of a path, which ends in `[book]sheet`.
                [length, 1, ..] => {
                    let path = fields.skip(2)?.characters(usize::from(*length).checked_sub(1)?)?;
                    self.book.add_other_book().sheets.extend(path.rsplit([']', '\u{3}']).next().map(Into::into));
                }
                [_, b':', ..] => self.book.sources.push(Source::default()),
                _ => self.book.add_own_source(),
            },
            _ if is_early => {}
            BOUND_SHEET => return self.read_bound_sheet(fields, feed),
            SUP_BOOK => self.read_sup_book(fields)?,
            EXTERN_NAME => self.book.sources.last_mut()?.names.push(fields.skip(6)?.short_text()?),
            EXTERN_SHEET => {
                fields.skip(2)?;
                let span =
                    || Some((fields.u16()?.into(), (fields.u16()? as i16).into(), (fields.u16()? as i16).into()));
                self.book.spans.extend(std::iter::from_fn(span));
            }
            _ => {}
        }
        Some(Ok(()))
    }

    /// 2.4.28.
    fn read_bound_sheet(&mut self, mut fields: Fields<'_>, feed: &mut Feed<'_>) -> Option<Result<()>> {
        let (start, visibility) = (fields.u32()? as usize, visibility(fields.u8()?.into()));
        let kind = match fields.u8()? {
            1 | 6 => SheetKind::Macro,
            2 => SheetKind::Chart,
            _ => SheetKind::Sheet,
        };
        let name = self.book.sheets.push_mut(fields.short_text()?.replace('\0', ""));
        feed.book.has_macros |= kind == SheetKind::Macro;
        Some(feed.new_sheet(&*name).map(|new| self.sheets.push((Sheet { visibility, kind, ..new }, start))))
    }

    /// 2.4.271.
    fn read_sup_book(&mut self, mut fields: Fields<'_>) -> Option<()> {
        const OWN: u16 = 0x0401;
        const ADD_IN: u16 = 0x3a01;
        match fields.skip(2)?.u16()? {
            OWN => self.book.add_own_source(),
            ADD_IN => self.book.sources.push(Source::default()),
            path_length => {
                let source = self.book.add_other_book();
                fields.characters(path_length.into())?;
                source.sheets.extend(std::iter::from_fn(|| fields.text()));
            }
        }
        Some(())
    }
}

/// `Lbl` (2.4.150).
fn read_name(fields: &mut Fields<'_>, early_version: Option<u8>) -> Option<RawName> {
    const FUNCTION: u16 = 0x02;
    const BUILT_IN: u16 = 0x20;
    let (flags, name_length) = (fields.u16()?, fields.skip(1)?.u8()?);
    let tokens_length = if early_version == Some(2) { fields.u8()?.into() } else { fields.u16()? };
    let mut sheet = None;
    if early_version.is_none() {
        sheet = usize::from(fields.skip(2)?.u16()?).checked_sub(1);
        fields.skip(4)?;
    }
    let mut name = fields.characters(name_length.into())?;
    if flags & BUILT_IN != 0 {
        let known = name.chars().next().and_then(|number| BUILT_IN_NAMES.split(' ').nth(number as usize));
        name = format!("_xlnm.{}", known.unwrap_or(&name));
    }
    let tokens = Tokens::read_sized(fields, tokens_length.into()).unwrap_or_default();
    Some(RawName { name, sheet, is_function: flags & FUNCTION != 0, tokens })
}
