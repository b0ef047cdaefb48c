//! The one way from a reader to its consumer: it applies number formats and pays for what passes.

use std::ops::RangeInclusive;

use crate::formats::common::number_format::NumberFormat;
use crate::model::workbook::{
    Address, Area, Detail, Line, LineSet, MAX_COLUMNS, Mark, MarkedRun, Name, Sheet, SheetCell, SheetComment,
    SheetConsumer, SheetLink, StyleMarks, Value, Workbook,
};
use crate::model::{Budget, Error, Limit, MessageCode, Result};

/// Cells are paid for in batches of this many.
const CELLS_PER_PAYMENT: usize = 512;
/// Text that a file holds once may be shown in many cells. From this length on, each use counts as inflated.
const LONG_TEXT_BYTES: usize = 512;
/// What a fact costs beside its text, in a list that may have doubled.
const FACT_BYTES: usize = 128;
/// Text files may have more rows than Excel's grid. This bound only keeps sums of row numbers from overflowing.
const END_OF_ROWS: u32 = 1_000_000_000;

pub struct Feed<'a> {
    /// What the reader has found of the workbook so far.
    pub book: Workbook,
    pub detail: Detail,
    pub budget: &'a Budget,
    /// Whether serial numbers count from 1904.
    pub is_1904: bool,
    pub wants_marks: bool,
    marks_wanted: usize,
    consumer: &'a mut dyn SheetConsumer,
    shown: String,
    tally: Tally,
    sheet_count: usize,
    first_damage: Option<Error>,
}

#[derive(Default)]
struct Tally {
    cells: usize,
    has_formulas_without_results: bool,
    has_cells_outside_the_grid: bool,
}

impl<'a> Feed<'a> {
    pub fn new(consumer: &'a mut dyn SheetConsumer, detail: Detail, budget: &'a Budget) -> Self {
        Self {
            book: Workbook::default(),
            detail,
            budget,
            is_1904: false,
            wants_marks: consumer.marks_wanted() > 0,
            marks_wanted: consumer.marks_wanted(),
            consumer,
            shown: String::new(),
            tally: Tally::default(),
            sheet_count: 0,
            first_damage: None,
        }
    }

    /// A sheet with the next index.
    pub fn new_sheet(&mut self, name: impl Into<String>) -> Result<Sheet> {
        self.sheet_count += 1;
        self.budget.allow(Limit::Pages, self.sheet_count)?;
        Ok(Sheet::new(self.sheet_count - 1, name))
    }

    /// Offers `sheet` to the consumer, and calls `read` if its content is wanted. Damage ends only this sheet.
    pub fn sheet(&mut self, mut sheet: Sheet, read: impl FnOnce(&mut Self, &mut Sheet) -> Result<()>) -> Result<()> {
        self.budget.check()?;
        if self.consumer.start_sheet(&sheet)? {
            let outcome = read(self, &mut sheet);
            self.tolerate(outcome)?;
        }
        self.consumer.end_sheet(sheet)
    }

    /// Turns damage into a message, as long as some cell of the workbook can be read.
    pub fn tolerate<T>(&mut self, outcome: Result<T>) -> Result<Option<T>> {
        if let Err(error) = &outcome {
            self.first_damage.get_or_insert_with(|| error.clone());
        }
        self.book.messages.tolerate(None, outcome)
    }

    /// Pays for a merge, a link or another fact that is kept with `text` in it.
    pub fn hold(&self, text: &str) -> Result<()> {
        self.budget.spend(Limit::Text, FACT_BYTES + text.len())
    }

    pub fn add_name(&mut self, name: Name) -> Result<()> {
        self.hold(&name.name).and(self.hold(&name.formula))?;
        self.book.names.push(name);
        Ok(())
    }

    pub fn add_merge(&self, sheet: &mut Sheet, area: Area) -> Result<()> {
        sheet.merges.push(area);
        self.hold("")
    }

    pub fn add_array(&self, sheet: &mut Sheet, area: Area) -> Result<()> {
        sheet.arrays.push(area);
        self.hold("")
    }

    /// Keeps the width and outline level of these columns, where they are wanted.
    pub fn add_columns(&self, sheet: &mut Sheet, columns: RangeInclusive<u32>, line: Line) -> Result<()> {
        let columns = *columns.start()..=(*columns.end()).min(MAX_COLUMNS - 1);
        if self.detail < Detail::Appearance || columns.is_empty() || line == Line::default() {
            return Ok(());
        }
        self.budget.spend(Limit::Cells, columns.size_hint().0)?;
        sheet.appearance.columns.push((columns, line));
        self.hold("")
    }

    /// Keeps the height and outline level of a row, where they are wanted.
    #[inline]
    pub fn add_row(&self, sheet: &mut Sheet, row: u32, line: Line) -> Result<()> {
        if self.detail < Detail::Appearance || line == Line::default() {
            return Ok(());
        }
        sheet.appearance.rows.insert(row, line);
        self.budget.spend(Limit::Text, 2 * size_of::<(u32, Line)>())
    }

    /// Keeps the marks of a cell that has this value, this style and, if it is rich text, these runs.
    #[inline]
    pub fn add_marks(
        &self,
        sheet: &mut Sheet,
        at: Address,
        value: Value<'_>,
        style: StyleMarks,
        runs: &[MarkedRun],
    ) -> Result<()> {
        if style == StyleMarks::default() && runs.is_empty()
            || value.is_empty()
            || sheet.marks.runs.len() + sheet.marks.indents.len() >= self.marks_wanted
        {
            return Ok(());
        }
        let runs = if runs.is_empty() { &[(usize::MAX, None)] } else { runs };
        self.budget.spend(Limit::Inflated, runs.len())?;
        let runs = runs.iter().map(|&(end, mark)| (end, mark.unwrap_or(style.mark)));
        if runs.clone().any(|(_, mark)| mark != Mark::default()) {
            self.budget.spend(Limit::Text, FACT_BYTES + runs.len() * size_of::<MarkedRun>())?;
            sheet.marks.runs.insert(at, runs.collect());
        }
        if style.indent > 0 && (at.column == 0 || matches!(value, Value::Text(_))) {
            self.budget.spend(Limit::Text, 3 * size_of::<Address>())?;
            sheet.marks.indents.insert(at, style.indent);
        }
        Ok(())
    }

    pub fn add_link(&self, sheet: &mut Sheet, link: SheetLink) -> Result<()> {
        self.hold(&link.target).and(self.hold(link.tooltip.as_deref().unwrap_or_default()))?;
        sheet.links.push(link);
        Ok(())
    }

    pub fn add_comment(&self, sheet: &mut Sheet, comment: SheetComment) -> Result<()> {
        self.hold(&comment.text).and(self.hold(comment.author.as_deref().unwrap_or_default()))?;
        sheet.comments.push(comment);
        Ok(())
    }

    /// Hides `count` rows or columns from `first` on, as far as they lie before `end`.
    pub fn hide(&self, lines: &mut LineSet, first: u32, count: u32, end: u32) -> Result<()> {
        if let Some(last) = first.saturating_add(count).min(end).checked_sub(1) {
            lines.insert(first, last);
        }
        self.hold("")
    }

    pub fn finish(mut self) -> Result<Workbook> {
        if let Some(damage) = self.first_damage.filter(|_| self.tally.cells == 0) {
            return Err(damage);
        }
        if self.sheet_count == 0 {
            return Err(Error::corrupt("The workbook has no sheets. Save the file again."));
        }
        self.budget.spend(Limit::Cells, self.tally.cells % CELLS_PER_PAYMENT)?;
        if self.tally.has_formulas_without_results {
            let sentence = "Some formulas have no saved result and show as empty cells, since docscope calculates \
                            nothing. Open the file in a spreadsheet program and save it again.";
            self.book.messages.warn(MessageCode::UnsupportedContent, sentence);
        }
        if self.tally.has_cells_outside_the_grid {
            let sentence = format!("Cells right of column {MAX_COLUMNS} or below row {END_OF_ROWS} were left out.");
            self.book.messages.error(MessageCode::Truncated, sentence);
        }
        Ok(self.book)
    }

    /// Hands on a value as `format` shows it. A number becomes a date where it is shown as one.
    #[inline]
    pub fn put(&mut self, at: Address, value: Value<'_>, format: &NumberFormat, formula: Option<&str>) -> Result<()> {
        self.shown.clear();
        let (value, shown) = match value {
            _ if self.detail == Detail::Extent => (value, ""),
            Value::Blank => (value, ""),
            Value::Text(text) => {
                self.budget.allow(Limit::Text, text.len().saturating_mul(format.text_repeats()))?;
                (value, format.show_text(text, &mut self.shown))
            }
            Value::Number(number) if !number.is_finite() => (Value::Error("#NUM!"), "#NUM!"),
            Value::Number(number) => (format.write_number(number, self.is_1904, &mut self.shown), &*self.shown),
            Value::Bool(truth) => (value, if truth { "TRUE" } else { "FALSE" }),
            Value::Date(moment) => {
                format.write_moment(moment, &mut self.shown);
                (value, &*self.shown)
            }
            Value::Error(error) => (value, error),
        };
        let cell = SheetCell { at, value, shown, format: format.code(), formula };
        if self.tally.admit(&cell, self.budget)? { self.consumer.cell(&cell) } else { Ok(()) }
    }

    /// Hands on a cell whose shown text the file gives.
    pub fn put_shown(&mut self, cell: &SheetCell<'_>) -> Result<()> {
        if self.tally.admit(cell, self.budget)? { self.consumer.cell(cell) } else { Ok(()) }
    }
}

impl Tally {
    /// Pays for a cell, and tells whether it lies inside the grid.
    #[inline]
    fn admit(&mut self, cell: &SheetCell<'_>, budget: &Budget) -> Result<bool> {
        self.cells += 1;
        if self.cells.is_multiple_of(CELLS_PER_PAYMENT) {
            budget.spend(Limit::Cells, CELLS_PER_PAYMENT)?;
            budget.check()?;
        }
        let length = cell.shown.len() + cell.formula.map_or(0, str::len);
        if length >= LONG_TEXT_BYTES {
            budget.spend(Limit::Inflated, length)?;
        }
        self.has_formulas_without_results |= cell.formula.is_some() && matches!(cell.value, Value::Blank);
        let is_inside = cell.at.column < MAX_COLUMNS && cell.at.row < END_OF_ROWS;
        self.has_cells_outside_the_grid |= !is_inside && cell.is_used();
        Ok(is_inside)
    }
}
