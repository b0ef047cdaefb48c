//! XLS, from Excel 2 to Excel 2003 ([MS-XLS]): the container, and the substreams in it.

mod cells;
mod encryption;
mod globals;
mod records;
mod sheet;

use std::borrow::Cow;

use globals::Globals;
use records::{BOF, Records};

use crate::container::ole::{COMPOUND_MARK, Storage};
use crate::container::opc::FileProperties;
use crate::formats::sheets::UNNAMED_SHEET;
use crate::formats::sheets::feed::Feed;
use crate::model::workbook::{Detail, Sheet, SheetKind};
use crate::model::{Input, Result};

/// What a `BOF` record says that its substream is (2.4.21).
const WORKSHEET: u16 = 0x0010;
const CHART: u16 = 0x0020;
const MACRO_SHEET: u16 = 0x0040;
/// Excel 4's workbook, in which each whole sheet follows a `SHEETHDR` record.
const BUNDLE: u16 = 0x0100;
const SHEET_HEADER: u16 = 0x008f;

pub fn read(input: &Input, feed: &mut Feed<'_>) -> Result<()> {
    // Excel 2 to 4, and some programs since, write the records with no container around them.
    let is_wrapped = input.bytes.starts_with(COMPOUND_MARK);
    let stream = if is_wrapped { Cow::Owned(unwrap(input, feed)?) } else { Cow::Borrowed(&input.bytes[..]) };
    let stream = encryption::decrypted(&stream, input.password.as_deref(), feed.budget)?.map_or(stream, Cow::Owned);
    match substream_type(&stream) {
        Some(WORKSHEET | CHART | MACRO_SHEET) => read_lone_sheet(UNNAMED_SHEET, &stream, &mut Globals::default(), feed),
        Some(BUNDLE) => read_bundle(&stream, feed),
        _ => {
            let mut globals = Globals::default();
            for (sheet, start) in globals.read(Records(&stream), feed)? {
                read_sheet(sheet, stream.get(start..).unwrap_or_default(), &globals, feed)?;
            }
            Ok(())
        }
    }
}

fn unwrap(input: &Input, feed: &mut Feed<'_>) -> Result<Vec<u8>> {
    let root = Storage::open(input.bytes.clone(), feed.budget)?;
    if feed.detail >= Detail::Facts {
        let FileProperties { standard, mut custom } = root.properties(&mut feed.book.messages)?;
        custom.sort_keys();
        (feed.book.properties, feed.book.custom_properties) = (standard, custom);
    }
    root.stream(if root.has_stream("Workbook") { "Workbook" } else { "Book" })
}

fn substream_type(stream: &[u8]) -> Option<u16> {
    let (_, body) = Records(stream).next().filter(|record| BOF.contains(&record.0))?;
    body.get(2..)?.first_chunk().copied().map(u16::from_le_bytes)
}

fn read_sheet(mut sheet: Sheet, stream: &[u8], globals: &Globals, feed: &mut Feed<'_>) -> Result<()> {
    if sheet.kind == SheetKind::Sheet && sheet::is_dialog(Records(stream)) {
        sheet.kind = SheetKind::Dialog;
    }
    feed.sheet(sheet, |feed, sheet| sheet::read(Records(stream), globals, sheet, feed))
}

/// A sheet that holds its own formats and names.
fn read_lone_sheet(name: &str, stream: &[u8], globals: &mut Globals, feed: &mut Feed<'_>) -> Result<()> {
    globals.read(Records(stream), feed)?;
    let kind = match substream_type(stream) {
        Some(CHART) => SheetKind::Chart,
        Some(MACRO_SHEET) => SheetKind::Macro,
        _ => SheetKind::Sheet,
    };
    feed.book.has_macros |= kind == SheetKind::Macro;
    read_sheet(Sheet { kind, ..feed.new_sheet(name)? }, stream, globals, feed)
}

fn read_bundle(stream: &[u8], feed: &mut Feed<'_>) -> Result<()> {
    let (mut records, mut outer) = (Records(stream), Globals::default());
    outer.read(records.clone(), feed)?;
    while let Some((_, rest)) = records.find(|record| record.0 == SHEET_HEADER) {
        let name = outer.fields(rest).skip(4).and_then(|fields| fields.short_text());
        read_lone_sheet(name.as_deref().unwrap_or(UNNAMED_SHEET), records.0, &mut outer.for_inner_sheet(), feed)?;
    }
    Ok(())
}
