//! The labels that a table's rows stand under: a row that heads a group, an outer indent, a cell merged downwards.

use crate::formats::common::infer::wording::is_year;
use crate::layout::lexicon::{Sense, look_up};
use crate::model::text::{shorten, squeeze};
use crate::model::{Block, Budget, CellView, Content, Limit, Result, RowView, Table};

/// Labels are looked for in this many of the first columns, and cut at this length.
pub const LABEL_COLUMNS: u32 = 4;
const MAX_LABEL_CHARS: usize = 120;
/// This many rows show whether a column leaves its label out where it would repeat.
const JUDGED_ROWS: usize = 60;
const SEPARATOR: &str = " > ";

/// For the rows of one table, what a chunk that starts there no longer shows.
#[derive(Default)]
pub struct Groups {
    /// The labels that hold from each of these rows on.
    changes: Vec<(usize, String)>,
}

/// A label that holds for rows below its own.
struct Open<'a> {
    label: CellView<'a>,
    reach: Reach,
}

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// It is alone in its row, and holds up to the next such. One right above another holds further.
    Heading { is_outer: bool },
    /// It holds for the rows that are indented deeper than this.
    Indent(u8),
    /// It is merged down to the row before this.
    Until(usize),
    /// It holds until its column, or one left of it, has another.
    Blanks,
}

/// How a table's first group is marked.
#[derive(Clone, Copy, PartialEq)]
enum Parting {
    Headings,
    /// By a label in this column that is merged down.
    Merges(u32),
}

impl Groups {
    pub fn of(table: &Table, budget: &Budget) -> Result<Self> {
        let (header, mut groups, mut open) = (table.header_height(), Self::default(), Vec::<Open<'_>>::new());
        let has_indents = table.all_rows().any(|row| row.indent > 0);
        let (sparse_columns, mut headings_above, mut parted_by) = (sparse_columns(table), 0, None);
        let mut follows_year = false;
        for (index, row) in table.all_rows().enumerate().skip(header) {
            budget.tick()?;
            let mut cells = filled(&row);
            let Some(first) = cells.next() else { continue };
            let is_heading = table.columns > 2
                && first.column <= table.label_column + 1
                && cells.next().is_none()
                && is_label(&first)
                || table.columns > 1 && first.col_span as usize == table.columns;
            // `of which:` and its like are indented under the label that matters.
            let is_heading = is_heading && row.indent == 0 && first.row_span == 1;
            // Where merged labels part the table, one more beside an empty row only lacks its rows.
            let is_heading = is_heading && (first.col_span > 1 || parted_by != Some(Parting::Merges(first.column)));
            // Among rows of years, one more only lacks its figures.
            let has_year = is_year(&first.text());
            let is_heading = is_heading && !(follows_year && has_year);
            follows_year = !is_heading && has_year && first.row_span == 1;
            if is_heading || first.row_span > 1 {
                parted_by.get_or_insert(if is_heading { Parting::Headings } else { Parting::Merges(first.column) });
            }
            if is_heading
                && headings_above == 1
                && let Some(above) = open.pop()
            {
                open = vec![Open { reach: Reach::Heading { is_outer: true }, ..above }];
            }
            // A heading whose rows are indented ends where they do.
            if let Some(heading) = open.last_mut().filter(|_| headings_above > 0 && row.indent > 0) {
                heading.reach = Reach::Indent(0);
            }
            open.retain(|outer| match outer.reach {
                Reach::Heading { is_outer } => is_outer || !is_heading,
                Reach::Indent(depth) => row.indent > depth,
                Reach::Until(end) => index < end,
                Reach::Blanks => first.column > outer.label.column && !is_heading,
            });
            groups.note(index, &open, budget)?;
            let is_summed =
                |outer: &Open<'_>| matches!(outer.reach, Reach::Heading { .. }) && is_total_of(&first, &outer.label);
            if headings_above == 0
                && let Some(summed) = open.iter().position(is_summed)
            {
                open.truncate(summed);
            }
            headings_above = if is_heading { headings_above + 1 } else { 0 };
            if is_heading {
                open.push(Open { label: first, reach: Reach::Heading { is_outer: false } });
                continue;
            }
            for label in filled(&row).take_while(|cell| cell.column < LABEL_COLUMNS) {
                let reach = if label.row_span > 1 {
                    Reach::Until(index + label.row_span as usize)
                } else if label.column < sparse_columns {
                    Reach::Blanks
                } else if has_indents && label.column == table.label_column {
                    Reach::Indent(row.indent)
                } else {
                    continue;
                };
                open.push(Open { label, reach });
            }
        }
        Ok(groups)
    }

    fn note(&mut self, row: usize, open: &[Open<'_>], budget: &Budget) -> Result<()> {
        let labels: Vec<_> =
            open.iter().map(|outer| shorten(&squeeze(&start_of(&outer.label)), MAX_LABEL_CHARS)).collect();
        let labels = labels.join(SEPARATOR);
        if self.changes.last().map_or("", |(_, last)| last) != labels {
            budget.spend(Limit::Text, 2 * size_of::<(usize, String)>() + labels.len())?;
            self.changes.push((row, labels));
        }
        Ok(())
    }

    /// What names the labels of this row, for [`Groups::labels`].
    pub fn at(&self, row: usize) -> Option<usize> {
        let last = self.changes.partition_point(|(from, _)| *from <= row).checked_sub(1);
        last.filter(|&last| !self.changes[last].1.is_empty())
    }

    pub fn labels(&self, group: usize) -> &str {
        &self.changes[group].1
    }
}

/// Enough of a cell's text for a label, at a cost that doesn't grow with the cell.
fn start_of(cell: &CellView<'_>) -> String {
    const BYTES: usize = 4 * MAX_LABEL_CHARS;
    match cell.content {
        Content::Text(text) => text[..text.floor_char_boundary(BYTES)].to_owned(),
        Content::Blocks(blocks) => {
            let lines = blocks.iter().take(3).filter_map(|block| match block {
                Block::Paragraph(line) if line.content.len() < 16 && line.opening_text(BYTES).len() < BYTES - 4 => {
                    Some(line.marked_text())
                }
                Block::Paragraph(line) => Some(line.opening_text(BYTES).into_owned()),
                _ => None,
            });
            lines.collect::<Vec<_>>().join(" ")
        }
    }
}

/// Whether `label` is the name of the group and a word for a sum, which ends that group.
fn is_total_of(label: &CellView<'_>, group: &CellView<'_>) -> bool {
    let [label, group] = [label, group].map(|cell| squeeze(&start_of(cell)).to_lowercase());
    let name = group.trim_end_matches([':', '：', ' ']);
    let rest = label.strip_suffix(name).or_else(|| label.strip_prefix(name));
    rest.is_some_and(|word| look_up(word.trim_matches([',', ':', ' '])).is(Sense::Total))
}

fn filled<'a>(row: &RowView<'a>) -> impl Iterator<Item = CellView<'a>> + use<'a> {
    row.cells.clone().filter(|cell| !cell.text().trim_start().is_empty())
}

/// Words or a year, as opposed to a figure that only lacks its neighbours.
fn is_label(cell: &CellView<'_>) -> bool {
    let text = cell.text();
    text.contains(char::is_alphabetic) || is_year(&text)
}

/// How many of the first columns have a label in the first row of figures, and none in most rows after it.
fn sparse_columns(table: &Table) -> u32 {
    let rows = table.all_rows().skip(table.header_height()).take(JUDGED_ROWS);
    let rows: Vec<Vec<u32>> =
        rows.map(|row| filled(&row).take(LABEL_COLUMNS as usize + 1).map(|cell| cell.column).collect()).collect();
    let rows: Vec<_> = rows.iter().filter(|columns| columns.len() > 1).collect();
    let is_sparse = |column: &u32| {
        rows.first().is_some_and(|first| first.contains(column))
            && rows.iter().filter(|columns| columns.contains(column)).count() * 2 <= rows.len()
    };
    (0..LABEL_COLUMNS).take_while(is_sparse).count() as u32
}
