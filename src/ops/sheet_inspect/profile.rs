//! Counts a sheet as it streams by. Only its first rows are kept, since the header is known only at the end.

use rustc_hash::FxHashSet;

use super::SheetInspectOptions;
use super::results::*;
use crate::formats::sheets::header::{Header, WINDOW_ROWS, column_labels, column_names};
use crate::formats::sheets::is_external;
use crate::model::text::estimate_tokens;
use crate::model::workbook::{
    Address, Area, Grid, HeaderRow, RowWindow, Sheet, SheetCell, SheetConsumer, SheetKind, Value, column_letters,
};
use crate::model::{Budget, Limit, Result};

const MAX_EXAMPLES: usize = 3;
/// Only the header's labels show their marks, and they come first.
const MARKED_CELLS: usize = 1024;

pub struct Profiler<'a> {
    options: &'a SheetInspectOptions,
    budget: &'a Budget,
    tally: Tally,
    window: RowWindow,
    /// The cells of the rows in `window`.
    head: Grid,
    /// The values below them, by column.
    tail: Vec<Column>,
    sheets: Vec<SheetProfile>,
}

#[derive(Default)]
struct Tally {
    used: Option<Area>,
    used_cells: u64,
    types: CellTypeCounts,
    formulas: u64,
    external_formulas: u64,
    characters: usize,
}

#[derive(Clone, Default)]
struct Column {
    types: CellTypeCounts,
    examples: Vec<String>,
}

impl<'a> Profiler<'a> {
    pub fn new(options: &'a SheetInspectOptions, budget: &'a Budget) -> Self {
        let (tally, window, head) = Default::default();
        Self { options, budget, tally, window, head, tail: Vec::new(), sheets: Vec::new() }
    }

    pub fn finish(self) -> Vec<SheetProfile> {
        self.sheets
    }

    fn schema(&self, sheet: &Sheet, used: Area, header: Option<Header>) -> Result<SheetSchema> {
        let count = used.width().min(self.options.max_columns as u64) as u32;
        let first_data = header.map_or(used.first.row, |header| header.row.saturating_add(1).max(used.first.row));
        let data_rows = (used.last.row + 1).saturating_sub(first_data).max(1);
        let mut columns = vec![Column::default(); count as usize];
        for cell in self.head.rows_in(first_data..=u32::MAX).flat_map(|row| row.cells()) {
            if let Some(column) = columns.get_mut((cell.at.column - used.first.column) as usize) {
                column.add(&cell, self.budget)?;
            }
        }
        let wanted = used.first.column..used.first.column + count;
        let names = column_names(&self.head, header, wanted.clone(), self.budget)?;
        let mut labels = column_labels(&self.head, sheet, header, wanted, self.budget)?.into_iter();
        self.budget.spend(Limit::Text, names.len() * size_of::<ColumnProfile>())?;
        let profiles = (used.first.column..).zip(names).zip(columns).map(|((index, name), mut column)| {
            let tail = self.tail.get(index as usize).cloned().unwrap_or_default();
            tail.examples.iter().for_each(|example| _ = column.add_example(example));
            let counts = column.types.by_type().into_iter().zip(tail.types.by_type());
            let counts: Vec<_> = counts.map(|((kind, head), (_, tail))| (kind, head + tail)).collect();
            let total: u64 = counts.iter().map(|(_, count)| count).sum();
            let commonest = counts.iter().rev().filter(|(_, count)| *count > 0).max_by_key(|(_, count)| *count);
            ColumnProfile {
                index: index + 1,
                letter: column_letters(index),
                name,
                labels: labels.next().unwrap_or_default(),
                dominant_type: commonest.map_or(ColumnType::Unknown, |(kind, _)| *kind),
                non_empty_count: total,
                non_empty_ratio: (total as f64 / f64::from(data_rows) * 1000.0).round() / 1000.0,
                examples: column.examples,
            }
        });
        Ok(SheetSchema { truncated: used.width() > count.into(), columns: profiles.collect() })
    }

    fn sample(&self, used: Area, header: Option<Header>, schema: &SheetSchema) -> Result<SheetSample> {
        let first_data = header.map_or(0, |header| header.row.saturating_add(1));
        let mut rows = Vec::new();
        for row in self.head.rows_in(first_data..=u32::MAX).take(self.options.sample_rows) {
            let field = |column: &ColumnProfile| {
                let shown = self.head.get(Address::new(row.number, column.index - 1)).map_or("", |cell| cell.shown);
                self.budget.spend(Limit::Text, 4 * size_of::<String>() + column.name.len() + shown.len())?;
                Ok((column.name.clone(), shown.to_owned()))
            };
            let values = schema.columns.iter().map(field).collect::<Result<_>>()?;
            rows.push(SampleRow { row_number: row.number + 1, values });
        }
        let next_row = rows.last().map_or(first_data, |row| row.row_number);
        Ok(SheetSample { truncated_rows: next_row <= used.last.row, truncated_columns: schema.truncated, rows })
    }
}

impl SheetConsumer for Profiler<'_> {
    fn start_sheet(&mut self, _: &Sheet) -> Result<bool> {
        self.window = RowWindow::new(self.options.header_row, self.options.sample_rows.saturating_add(WINDOW_ROWS));
        Ok(true)
    }

    fn cell(&mut self, cell: &SheetCell<'_>) -> Result<()> {
        let tally = &mut self.tally;
        if !cell.is_used() {
            tally.types.blank_stub += 1;
            return Ok(());
        }
        Area::grow(&mut tally.used, cell.at);
        tally.used_cells += 1;
        tally.types.add(cell.value);
        tally.characters += characters(cell.shown) + 1;
        if let Some(formula) = cell.formula {
            tally.formulas += 1;
            tally.external_formulas += u64::from(is_external(formula));
        }
        if self.window.is_above(cell.at.row) {
            return Ok(());
        }
        if self.window.admits(cell.at.row) {
            return self.head.push(&SheetCell::plain(cell.at, cell.value, cell.shown), self.budget);
        }
        let index = cell.at.column as usize;
        if self.tail.len() <= index {
            self.tail.resize(index + 1, Column::default());
        }
        self.tail[index].add(cell, self.budget)
    }

    fn end_sheet(&mut self, sheet: Sheet) -> Result<()> {
        self.head.finish();
        let (tally, requested) = (std::mem::take(&mut self.tally), self.options.header_row);
        let header = Header::select(requested, &self.head, &sheet);
        let (mut schema, mut sample) = Default::default();
        if let Some(used) = tally.used {
            schema = self.schema(&sheet, used, header)?;
            sample = self.sample(used, header, &schema)?;
        }
        std::mem::take(&mut self.head).release(self.budget);
        self.tail.clear();
        let names = schema.columns.iter().map(|column| &column.name);
        let sampled = names.chain(sample.rows.iter().flat_map(|row| row.values.values()));
        let sample_characters = sampled.filter(|text| !text.is_empty()).map(|text| characters(text) + 1).sum();
        let linked: FxHashSet<Area> = sheet.links.iter().map(|link| link.area).collect();
        let mode = match requested {
            HeaderRow::Auto => HeaderMode::Auto,
            HeaderRow::None => HeaderMode::None,
            HeaderRow::Row(_) => HeaderMode::Explicit,
        };
        let tables = sheet.tables.into_iter();
        self.sheets.push(SheetProfile {
            index: sheet.index + 1,
            name: sheet.name,
            visibility: sheet.visibility,
            kind: sheet.kind,
            chart_sheet: sheet.kind == SheetKind::Chart,
            used_range: tally.used.map(|used| used.to_string()),
            total_rows: tally.used.map_or(0, Area::height),
            total_cols: tally.used.map_or(0, Area::width),
            rectangular_range_cell_count: tally.used.map_or(0, Area::cell_count),
            non_empty_cell_count: tally.used_cells,
            cell_type_counts: tally.types,
            formula_cell_count: tally.formulas,
            comment_cell_count: sheet.comments.iter().map(|comment| comment.at).collect::<FxHashSet<_>>().len() as u64,
            hyperlink_cell_count: linked.into_iter().map(Area::cell_count).fold(0, u64::saturating_add),
            merged_range_count: sheet.merges.len() as u64,
            hidden_row_count: sheet.hidden_rows.count(),
            hidden_column_count: sheet.hidden_columns.count(),
            auto_filter_ref: sheet.auto_filter.map(|area| area.to_string()),
            protected: sheet.is_protected,
            defined_names: Vec::new(),
            tables: tables
                .map(|table| DefinedTableSummary { name: table.name, reference: table.area.to_string() })
                .collect(),
            external_formula_ref_count: tally.external_formulas,
            header_selection: HeaderSelection { requested, mode, row_number: header.map(|header| header.row + 1) },
            schema,
            sample,
            sample_token_estimate: estimate_tokens(sample_characters),
            full_token_estimate: estimate_tokens(tally.characters),
            estimate_method: "full_scan",
        });
        Ok(())
    }

    fn marks_wanted(&self) -> usize {
        MARKED_CELLS
    }
}

impl Column {
    #[inline]
    fn add(&mut self, cell: &SheetCell<'_>, budget: &Budget) -> Result<()> {
        if cell.value.is_empty() {
            return Ok(());
        }
        self.types.add(cell.value);
        if self.add_example(cell.shown) { budget.spend(Limit::Text, cell.shown.len()) } else { Ok(()) }
    }

    /// Whether it was new and had room.
    #[inline]
    fn add_example(&mut self, shown: &str) -> bool {
        let is_kept = self.examples.len() < MAX_EXAMPLES && !self.examples.iter().any(|example| example == shown);
        if is_kept {
            self.examples.push(shown.to_owned());
        }
        is_kept
    }
}

impl CellTypeCounts {
    #[inline]
    fn add(&mut self, value: Value<'_>) {
        *match value {
            Value::Blank => &mut self.blank_stub,
            Value::Text(_) => &mut self.string,
            Value::Number(_) => &mut self.number,
            Value::Bool(_) => &mut self.boolean,
            Value::Date(_) => &mut self.date,
            Value::Error(_) => &mut self.error,
        } += 1;
    }

    /// In the order that settles a tie.
    fn by_type(self) -> [(ColumnType, u64); 5] {
        [
            (ColumnType::String, self.string),
            (ColumnType::Number, self.number),
            (ColumnType::Date, self.date),
            (ColumnType::Boolean, self.boolean),
            (ColumnType::Error, self.error),
        ]
    }
}

#[inline]
fn characters(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}
