//! The cells of one sheet, held compactly for consumers that need them all at once.

use std::ops::RangeInclusive;

use super::{Address, Area, GENERAL_FORMAT, HeaderRow, Moment, SheetCell, Value};
use crate::model::{Budget, Limit, Result};

/// From this many cells on, a grid takes room for all that its budget allows.
const LARGE_CELL_COUNT: usize = 1 << 20;

/// The cells pushed so far. Their texts share one buffer, and only cells that exist take room.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    cells: Vec<Stored>,
    texts: String,
    extras: Vec<Extra>,
    is_out_of_order: bool,
}

#[derive(Clone, Copy, Debug)]
struct Stored {
    at: Address,
    value: StoredValue,
    shown: Span,
    /// An index into `extras`, from 1; 0 for a cell that needs none.
    extra: u32,
}

#[derive(Clone, Copy, Debug)]
enum StoredValue {
    Blank,
    Text(Span),
    Number(f64),
    Bool(bool),
    Date(Moment),
    Error,
}

#[derive(Clone, Copy, Debug, Default)]
struct Extra {
    format: Span,
    formula: Option<Span>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    end: u32,
}

impl Grid {
    /// Keeps a copy of `cell`, and pays for it.
    pub fn push(&mut self, cell: &SheetCell<'_>, budget: &Budget) -> Result<()> {
        let before = self.held_bytes();
        let shown = self.store(cell.shown);
        let value = match cell.value {
            Value::Blank => StoredValue::Blank,
            Value::Text(text) if text == cell.shown => StoredValue::Text(shown),
            Value::Text(text) => StoredValue::Text(self.store(text)),
            Value::Number(number) => StoredValue::Number(number),
            Value::Bool(truth) => StoredValue::Bool(truth),
            Value::Date(moment) => StoredValue::Date(moment),
            Value::Error(_) => StoredValue::Error,
        };
        let mut extra = 0;
        if cell.formula.is_some() || cell.format != GENERAL_FORMAT {
            let (format, formula) = (self.store(cell.format), cell.formula.map(|formula| self.store(formula)));
            self.extras.push(Extra { format, formula });
            extra = self.extras.len() as u32;
        }
        self.is_out_of_order |= self.cells.last().is_some_and(|last| last.at >= cell.at);
        if self.cells.len() == LARGE_CELL_COUNT {
            // Doubling would hold two copies for a while. Room that is never written to costs no memory.
            let _ = self.cells.try_reserve_exact(budget.remaining(Limit::Text) / size_of::<Stored>() + 1);
        }
        self.cells.push(Stored { at: cell.at, value, shown, extra });
        // Spans are 32 bits wide, however far the limit has been raised.
        let held = self.held_bytes();
        budget.spend(Limit::Text, if u32::try_from(held).is_ok() { held - before } else { usize::MAX })
    }

    /// Puts the cells in reading order. Of two in one place the later stays, as in Excel.
    pub fn finish(&mut self) {
        if self.cells.len() > LARGE_CELL_COUNT {
            self.cells.shrink_to_fit();
        }
        if std::mem::take(&mut self.is_out_of_order) {
            self.cells.reverse();
            self.cells.sort_by_key(|cell| cell.at);
            self.cells.dedup_by_key(|cell| cell.at);
        }
    }

    /// Frees the cells, and gives back what they cost.
    pub fn release(self, budget: &Budget) {
        budget.refund(Limit::Text, self.held_bytes());
    }

    pub fn cells(&self) -> impl Iterator<Item = SheetCell<'_>> {
        self.cells.iter().map(|stored| self.load(stored))
    }

    /// The rows that hold a cell, from the top.
    pub fn rows(&self) -> impl Iterator<Item = GridRow<'_>> {
        self.rows_in(Area::ALL.rows())
    }

    pub fn rows_in(&self, rows: RangeInclusive<u32>) -> impl Iterator<Item = GridRow<'_>> {
        let mut rest = &self.cells[self.cells.partition_point(|cell| cell.at.row < *rows.start())..];
        std::iter::from_fn(move || {
            let number = rest.first().map(|cell| cell.at.row).filter(|row| row <= rows.end())?;
            let cells = rest.split_off(..length_of_row(rest, number))?;
            Some(GridRow { number, grid: self, cells })
        })
    }

    pub fn get(&self, at: Address) -> Option<SheetCell<'_>> {
        self.cells.binary_search_by_key(&at, |cell| cell.at).ok().map(|index| self.load(&self.cells[index]))
    }

    /// Whether no cell but the one `at` lies in `area`. A merge over other cells would hide their text.
    pub fn is_alone_in(&self, at: Address, area: Area, budget: &Budget) -> Result<bool> {
        for row in self.rows_in(area.rows()) {
            budget.spend(Limit::Cells, 1)?;
            if row.within(area.columns()).places().any(|place| place != at) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn bounds(&self) -> Option<Area> {
        let mut bounds = None;
        self.cells.iter().for_each(|cell| Area::grow(&mut bounds, cell.at));
        bounds
    }

    fn held_bytes(&self) -> usize {
        self.texts.len() + size_of_val(&*self.cells) + size_of_val(&*self.extras)
    }

    fn store(&mut self, text: &str) -> Span {
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        Span { start, end: self.texts.len() as u32 }
    }

    fn text(&self, span: Span) -> &str {
        self.texts.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    #[inline]
    fn load(&self, stored: &Stored) -> SheetCell<'_> {
        let shown = self.text(stored.shown);
        let value = match stored.value {
            StoredValue::Blank => Value::Blank,
            StoredValue::Text(span) => Value::Text(self.text(span)),
            StoredValue::Number(number) => Value::Number(number),
            StoredValue::Bool(truth) => Value::Bool(truth),
            StoredValue::Date(moment) => Value::Date(moment),
            StoredValue::Error => Value::Error(shown),
        };
        let extra = (stored.extra as usize).checked_sub(1).and_then(|index| self.extras.get(index));
        let format = extra.map_or(GENERAL_FORMAT, |extra| self.text(extra.format));
        let formula = extra.and_then(|extra| extra.formula).map(|span| self.text(span));
        SheetCell { at: stored.at, value, shown, format, formula }
    }
}

/// Gallops, so that neither a long row nor a long sheet makes the search long.
fn length_of_row(cells: &[Stored], row: u32) -> usize {
    let mut reach = 16;
    while cells.get(reach).is_some_and(|cell| cell.at.row == row) {
        reach *= 2;
    }
    cells[..reach.min(cells.len())].partition_point(|cell| cell.at.row == row)
}

/// The cells of one row, or of a stretch of it.
#[derive(Clone, Copy)]
pub struct GridRow<'g> {
    /// From 0.
    pub number: u32,
    grid: &'g Grid,
    cells: &'g [Stored],
}

impl<'g> GridRow<'g> {
    pub fn cells(self) -> impl ExactSizeIterator<Item = SheetCell<'g>> {
        self.cells.iter().map(move |stored| self.grid.load(stored))
    }

    pub fn places(self) -> impl Iterator<Item = Address> {
        self.cells.iter().map(|stored| stored.at)
    }

    pub fn within(self, columns: RangeInclusive<u32>) -> Self {
        let rest = &self.cells[self.cells.partition_point(|cell| cell.at.column < *columns.start())..];
        Self { cells: &rest[..rest.partition_point(|cell| cell.at.column <= *columns.end())], ..self }
    }
}

/// Picks the first rows that hold something, as cells stream by.
#[derive(Clone, Copy, Debug, Default)]
pub struct RowWindow {
    /// Rows above this one are not counted.
    first: u32,
    rows_left: usize,
    /// The row below the last that was taken.
    end: u32,
}

impl RowWindow {
    /// `rows` rows, from the header on where its number is given.
    pub fn new(header: HeaderRow, rows: usize) -> Self {
        let first = if let HeaderRow::Row(number) = header { number.get() - 1 } else { 0 };
        Self { first, rows_left: rows, end: first }
    }

    #[inline]
    pub fn is_above(self, row: u32) -> bool {
        row < self.first
    }

    /// Whether a cell of this row is inside the window or above it.
    #[inline]
    pub fn admits(&mut self, row: u32) -> bool {
        if row >= self.end && self.rows_left > 0 {
            (self.end, self.rows_left) = (row.saturating_add(1), self.rows_left - 1);
        }
        row < self.end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn push(grid: &mut Grid, at: &str, text: &str, budget: &Budget) {
        let at = Address::parse(at).unwrap();
        let cell = SheetCell { at, value: Value::Text(text), shown: text, format: GENERAL_FORMAT, formula: None };
        grid.push(&cell, budget).unwrap();
    }

    #[test]
    fn cells_out_of_order_are_sorted_and_the_later_of_two_stays() {
        let (budget, mut grid) = (Budget::default(), Grid::default());
        for (at, text) in [("B2", "old"), ("A1", "first"), ("B2", "new"), ("A2", "left")] {
            push(&mut grid, at, text, &budget);
        }
        grid.finish();
        let rows: Vec<Vec<_>> = grid.rows().map(|row| row.cells().map(|cell| cell.shown).collect()).collect();
        assert_eq!(rows, [vec!["first"], vec!["left", "new"]]);
    }

    #[test]
    fn releasing_refunds_what_was_spent() {
        let (budget, mut grid) = (Budget::default(), Grid::default());
        let before = budget.remaining(Limit::Text);
        push(&mut grid, "XFD1048576", "far", &budget);
        assert!((1..100).contains(&(before - budget.remaining(Limit::Text))));
        grid.release(&budget);
        assert_eq!(budget.remaining(Limit::Text), before);
    }
}
