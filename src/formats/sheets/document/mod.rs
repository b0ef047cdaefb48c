//! A workbook as a document: a heading for each sheet and each defined table, with captions and tables under them.

mod defined;
mod drawings;
mod gather;
mod region;
mod split;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use gather::{Gatherer, Stretches};
use region::{Cells, Region};
use split::Parts;
use table::SheetWriter;

use crate::formats::ReadOptions;
use crate::formats::common::header::Header;
use crate::formats::detect::Opened;
use crate::model::workbook::{
    Area, DefinedTable, Detail, HeaderRow, Sheet, SheetCell, SheetConsumer, SheetLink, Value,
};
use crate::model::{Block, Budget, CellStore, Document, HeadingSource, Limit, MessageCode, Paragraph, Result, Role};

/// Tables are parted one under another, then side by side, and so on for this many rounds.
const ROUNDS_OF_PARTING: u8 = 2;

/// `header` says which row of each sheet is its header. A defined table knows its own. With `sample_rows`, a table
/// may hold little more than that many of its rows, and only count the rest.
pub fn to_document(
    file: &Opened<'_>,
    options: &ReadOptions,
    header: HeaderRow,
    sample_rows: Option<usize>,
) -> Result<Document> {
    let mut converter = Converter {
        file,
        document: Document::new(file.format, HeadingSource::Sheets),
        gatherer: Gatherer::new(sample_rows),
        formula_links: Vec::new(),
        has_blanked_cells: false,
        include_hidden: options.include_hidden,
        infers: options.infer_structure,
        header,
        sample_rows,
        needs_all_rows: false,
        budget: file.budget,
    };
    let book = super::read(file, if options.facts { Detail::Facts } else { Detail::Content }, &mut converter)?;
    if converter.needs_all_rows && sample_rows.is_some() {
        drop(converter);
        return to_document(file, options, header, None);
    }
    let mut document = converter.document;
    document.properties = book.properties;
    document.features.macros = book.has_macros;
    document.messages.extend(book.messages);
    Ok(document)
}

struct Converter<'b> {
    file: &'b Opened<'b>,
    document: Document,
    gatherer: Gatherer,
    /// The current sheet's `HYPERLINK` formulas.
    formula_links: Vec<SheetLink>,
    /// Whether a number format hides a value of the current sheet.
    has_blanked_cells: bool,
    include_hidden: bool,
    infers: bool,
    header: HeaderRow,
    sample_rows: Option<usize>,
    /// Rows that were only counted turned out not to lie in one table.
    needs_all_rows: bool,
    budget: &'b Budget,
}

impl SheetConsumer for Converter<'_> {
    fn start_sheet(&mut self, sheet: &Sheet) -> Result<bool> {
        Ok(self.include_hidden || sheet.is_visible())
    }

    fn cell(&mut self, cell: &SheetCell<'_>) -> Result<()> {
        if cell.shown.trim_start().is_empty() {
            return self.blank_cell(cell);
        }
        if let Some(target) = cell.formula.and_then(written_link) {
            self.budget.spend(Limit::Text, 2 * size_of::<SheetLink>() + target.len())?;
            self.formula_links.push(SheetLink { area: Area::cell(cell.at), target: target.to_owned(), tooltip: None });
        }
        self.gatherer.push(cell.at, cell.value, cell.shown, self.budget)
    }

    fn end_sheet(&mut self, mut sheet: Sheet) -> Result<()> {
        let gathered = std::mem::replace(&mut self.gatherer, Gatherer::new(self.sample_rows)).finish(self.budget)?;
        let Some((store, stretches)) = gathered else {
            self.needs_all_rows = true;
            return Ok(());
        };
        self.push_heading(&sheet.name, 1);
        if !(self.include_hidden || sheet.is_visible()) {
            self.report_hidden(format!("The hidden sheet \"{}\" was left out.", sheet.name));
            store.release(self.budget);
            return Ok(());
        }
        if std::mem::take(&mut self.has_blanked_cells) {
            let name = &sheet.name;
            self.report_hidden(format!("Values that their number format hides were left out of the sheet \"{name}\"."));
        }
        sheet.links.append(&mut self.formula_links);
        sheet.tables.sort_by_key(|table| table.area);
        self.write_sheet(store, &sheet, &stretches)
    }

    fn marks_wanted(&self) -> usize {
        usize::MAX
    }
}

/// The address of `HYPERLINK("address", ...)`, unless it is calculated.
fn written_link(formula: &str) -> Option<&str> {
    let (address, rest) = formula.strip_prefix("HYPERLINK(\"")?.split_once('"')?;
    rest.trim_start().starts_with([',', ')']).then_some(address)
}

impl Converter<'_> {
    /// A format such as `;;;` hides a value. One that only blanks zeros hides nothing worth telling.
    fn blank_cell(&mut self, cell: &SheetCell<'_>) -> Result<()> {
        let text = match cell.value {
            Value::Number(number) if number != 0.0 => &number.to_string(),
            Value::Text(text) if !text.trim_start().is_empty() => text,
            _ => return Ok(()),
        };
        if !self.include_hidden {
            self.has_blanked_cells = true;
            return Ok(());
        }
        self.gatherer.push(cell.at, cell.value, text, self.budget)
    }

    fn push_heading(&mut self, title: &str, level: u8) {
        let heading = Paragraph { heading: Some(level), role: Role::Generated, ..Paragraph::plain(title) };
        self.document.blocks.push(Block::Paragraph(heading));
    }

    fn write_drawings(&mut self, sheet: &Sheet) -> Result<()> {
        let Document { blocks, messages, .. } = &mut self.document;
        if let Some(part) = &sheet.drawing_part {
            let outcome = drawings::read(self.file.package()?, part, blocks, messages);
            messages.tolerate(None, outcome)?;
        } else if sheet.has_unread_drawings || sheet.is_chart() {
            let sentence = format!("The charts, pictures and shapes of the sheet \"{}\" were left out.", sheet.name);
            messages.warn(MessageCode::UnsupportedContent, sentence);
        }
        Ok(())
    }

    fn report_hidden(&mut self, sentence: String) {
        self.document.features.hidden_text = true;
        self.document.messages.warn(MessageCode::HiddenContent, sentence);
    }

    fn write_sheet(&mut self, store: CellStore, sheet: &Sheet, stretches: &Stretches) -> Result<()> {
        let (loose, tables) = defined::split(store, sheet, self.infers, self.budget)?;
        let (mut writer, mut hides_any) = (SheetWriter::new(sheet, self.infers, self.budget), false);
        for (store, defined) in [(loose, None)].into_iter().chain(tables.into_iter().zip(sheet.tables.iter().map(Some)))
        {
            let is_own = |area: Area| match defined {
                Some(table) => table.area.contains(area.first) && table.area.contains(area.last),
                None => sheet.tables.is_empty(),
            };
            let own = stretches.iter().filter(|(_, stretch)| is_own(stretch.area));
            let stretches = &own.map(|(&row, &stretch)| (row, stretch)).collect();
            let (include_hidden, budget) = (self.include_hidden, self.budget);
            let cells = Cells { store: Arc::new(store), sheet, stretches, include_hidden, budget };
            let columns = Area::ALL.columns();
            let region = Region { cells: &cells, rows: &cells.shown_rows(cells.store.indexes(), &columns)?, columns };
            match defined {
                Some(table) => self.write_defined(table, &region, &mut writer)?,
                None => self.write_loose(&region, &mut writer).and_then(|()| self.write_drawings(sheet))?,
            }
            hides_any |= cells.hides_any();
            // Only packed rows go on needing it.
            Arc::into_inner(cells.store).into_iter().for_each(|store| store.release(budget));
        }
        self.needs_all_rows |=
            writer.counted_rows != stretches.values().map(|stretch| stretch.counted.rows).sum::<usize>();
        if hides_any {
            self.report_hidden(format!("Hidden rows or columns of the sheet \"{}\" were left out.", sheet.name));
        }
        Ok(())
    }

    fn write_defined(&mut self, table: &DefinedTable, region: &Region<'_>, writer: &mut SheetWriter<'_>) -> Result<()> {
        self.push_heading(&table.name, 2);
        let header = match self.header {
            HeaderRow::Row(number) if table.area.rows().contains(&(number.get() - 1)) => Some(number.get() - 1),
            HeaderRow::None => None,
            _ => table.has_header.then_some(table.area.first.row),
        };
        let mut parts = Parts::under(header.map(Header::single), region);
        parts.first_row = parts.first_row.max(region.row_from(table.area.first.row));
        writer.write(region, &parts, Some(&table.name), &mut self.document.blocks)
    }

    /// Writes the cells that lie in no defined table.
    fn write_loose(&mut self, region: &Region<'_>, writer: &mut SheetWriter<'_>) -> Result<()> {
        let Cells { sheet, store, .. } = region.cells;
        // Beside defined tables or over a chart, lone cells are titles and notes, not a table.
        let may_head_chart = self.infers && sheet.drawing_part.is_some() && region.height() <= split::MAX_TITLES;
        let heads_chart = may_head_chart && (0..region.height()).all(|row| split::is_text(region, row));
        if region.rows.is_empty()
            || (heads_chart || !sheet.tables.is_empty()) && (0..region.height()).all(|row| region.is_lone(row))
        {
            return writer.write_lines(region, Role::Body, &mut self.document.blocks).map(drop);
        }
        let window = region.cells.window(store.indexes(), &region.columns)?;
        let header = Header::select(self.header, &window, sheet);
        window.release(self.budget);
        if self.infers && self.header == HeaderRow::Auto {
            self.write_inferred(region, header, ROUNDS_OF_PARTING, writer)
        } else {
            writer.write(region, &Parts::under(header, region), None, &mut self.document.blocks)
        }
    }

    fn write_inferred(
        &mut self,
        region: &Region<'_>,
        header: Option<Header>,
        rounds: u8,
        writer: &mut SheetWriter<'_>,
    ) -> Result<()> {
        for rows in split::stacked(region)? {
            let piece = region.part(rows);
            let Some(sides) = (if rounds > 1 { split::side_by_side(&piece) } else { Some(Vec::new()) }) else {
                self.needs_all_rows = true;
                return Ok(());
            };
            if sides.len() < 2 {
                let parts = if piece.height() == region.height() && rounds == ROUNDS_OF_PARTING {
                    Parts::around(header, &piece)
                } else {
                    Parts::infer(&piece, header)?
                };
                writer.write(&piece, &parts, None, &mut self.document.blocks)?;
                continue;
            }
            for columns in sides {
                let rows = piece.cells.shown_rows(piece.rows.iter().copied(), &columns)?;
                self.write_inferred(&Region { cells: piece.cells, rows: &rows, columns }, None, rounds - 1, writer)?;
            }
        }
        Ok(())
    }
}
