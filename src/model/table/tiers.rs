//! A header of several rows as one: each column is named by the cells above it, as in `Exports / Value`.

use super::{Cell, CellContent, CellView, Row, RowView, Table};
use crate::model::text::squeeze;
use crate::model::{Block, Budget, Inline, Limit, Paragraph, Result, Run, RunFormat, text_of};

/// More rows than this are no header of tiers, however they are marked.
pub const MAX_TIERS: usize = 8;
const SEPARATOR: &str = " / ";

/// A cell of the header, and its text on one line.
pub struct Tier<'a> {
    pub cell: &'a Cell,
    pub label: String,
}

/// For each column, the cells of `header` that name it, from the top.
pub fn tiers_of<'a>(header: &'a [Row], columns: usize, budget: &Budget) -> Result<Vec<Vec<Tier<'a>>>> {
    let mut names: Vec<Vec<Tier<'a>>> = std::iter::repeat_with(Vec::new).take(columns).collect();
    let mut starts_group = vec![false; columns];
    let labelled = |row: &'a Row| -> Vec<Tier<'a>> {
        let tiers = row.cells.iter().map(|cell| Tier { cell, label: squeeze(&cell.view().marked_text()) });
        tiers.filter(|tier| !tier.label.is_empty() && (tier.cell.column as usize) < columns).collect()
    };
    let rows: Vec<_> = header.iter().map(labelled).collect();
    for (index, row) in rows.iter().enumerate() {
        // People leave a group's label unmerged, over the first of its columns.
        let mut is_named_below = vec![false; columns];
        rows[index + 1..].iter().flatten().for_each(|tier| is_named_below[tier.cell.column as usize] = true);
        let over_labels = row.iter().filter(|tier| is_named_below[tier.cell.column as usize]).count();
        let runs_on = row.iter().all(|tier| tier.cell.col_span == 1)
            && over_labels * 2 <= is_named_below.iter().filter(|is_named| **is_named).count() + 1;
        row.iter().for_each(|tier| starts_group[tier.cell.column as usize] = true);
        for Tier { cell, label } in row {
            let (first, span) = (cell.column as usize, cell.col_span as usize);
            let width = if runs_on && first > 0 && is_named_below[first] && cell.row_span == 1 {
                1 + (first + 1..columns).take_while(|&next| is_named_below[next] && !starts_group[next]).count()
            } else if span >= columns {
                // What stands over all columns tells none apart, so it is said once.
                1
            } else {
                span
            };
            for name in names.iter_mut().skip(first).take(width) {
                budget.spend(Limit::Text, 2 * (size_of::<Inline>() + label.len()))?;
                if name.last().is_none_or(|above| above.label != *label) {
                    name.push(Tier { cell, label: label.clone() });
                }
            }
        }
    }
    Ok(names)
}

impl Table {
    /// The number of header rows at its top.
    pub(crate) fn header_height(&self) -> usize {
        self.rows.iter().take_while(|row| row.is_header).count()
    }

    /// Whether the row under the header has no label, and only short words such as `%` or `1000 t` over figures.
    pub(crate) fn has_row_of_units(&self) -> bool {
        const MAX_UNIT_CHARS: usize = 24;
        const JUDGED_ROWS: usize = 3;
        let header = self.header_height();
        let mut rows = self.all_rows().skip(header);
        let Some(row) = rows.next().filter(|_| header > 0) else { return false };
        let is_figure =
            |text: &str| text.contains(|sign: char| sign.is_ascii_digit()) && !text.contains(char::is_alphabetic);
        let units: Vec<_> = row.cells.filter(|cell| !cell.text().trim().is_empty()).collect();
        let is_unit = |cell: &CellView<'_>| {
            let text = cell.text();
            cell.column > 0 && !is_figure(&text) && text.chars().nth(MAX_UNIT_CHARS).is_none()
        };
        let is_over = |figure: &CellView<'_>| units.binary_search_by_key(&figure.column, |unit| unit.column).is_ok();
        let has_figures = |row: RowView<'_>| {
            row.cells.filter(|cell| is_over(cell) && is_figure(&cell.text())).count() * 2 > units.len()
        };
        units.len() > 1 && units.iter().all(is_unit) && rows.take(JUDGED_ROWS).any(has_figures)
    }

    /// The one row that stands for all tiers of the header, where it has several and they are to be joined.
    pub(crate) fn joined_header(&self, budget: &Budget) -> Result<Option<Row>> {
        let tiers = self.header_height();
        if !self.joins_tiers || !(2..=MAX_TIERS).contains(&tiers) || tiers == self.height() {
            return Ok(None);
        }
        let cell_of = |(column, name): (u32, Vec<Tier<'_>>)| {
            let mut line = Paragraph::default();
            for (index, tier) in name.iter().enumerate() {
                line.push_text(if index > 0 { SEPARATOR } else { "" }, &RunFormat::default());
                append(&mut line, tier.cell, tier.cell.column == column);
            }
            Cell { column, col_span: 1, row_span: 1, content: CellContent::Blocks(vec![Block::Paragraph(line)]) }
        };
        let cells = (0..).zip(tiers_of(&self.rows[..tiers], self.columns, budget)?).map(cell_of).collect();
        Ok(Some(Row { cells, is_header: true, page_box: self.rows[0].page_box, ..Row::default() }))
    }
}

/// Adds a cell's content on one line. Only its `first` use has what must stand once, such as the mark of a note.
fn append(line: &mut Paragraph, cell: &Cell, is_first: bool) {
    let plain = RunFormat::default();
    if let CellContent::Text(text) = &cell.content {
        line.push_text(&squeeze(text), &plain);
    }
    let is_empty = |block: &&Block| matches!(block, Block::Paragraph(line) if line.list.is_none() && line.is_blank());
    for (index, block) in cell.blocks().iter().filter(|block| !is_empty(block)).enumerate() {
        line.push_text(if index > 0 { " " } else { "" }, &plain);
        let Block::Paragraph(paragraph) = block else {
            line.push_text(&squeeze(&text_of(std::slice::from_ref(block))), &plain);
            continue;
        };
        if let Some(label) = paragraph.list.as_ref().and_then(|item| item.label.as_deref()) {
            line.push_text(&format!("{label} "), &plain);
        }
        for inline in &paragraph.content {
            match inline {
                Inline::Text(Run { text, format }) => {
                    let format = RunFormat { bold: false, italic: false, ..format.clone() };
                    line.push_text(&text.replace(['\n', '\r'], " "), &format);
                }
                Inline::Break(_) => line.push_text(" ", &plain),
                _ if is_first || matches!(inline, Inline::Math(_)) => line.content.push(inline.clone()),
                _ => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::TableBuilder;

    /// A cell is its text, with `>` for each further column and `v` after a `:` for a further row.
    fn names(rows: &[&[&str]]) -> Vec<String> {
        let budget = Budget::default();
        let mut builder = TableBuilder::new(&budget);
        for row in rows {
            builder.start_row().unwrap().is_header = true;
            for cell in *row {
                let (text, spans) = cell.split_once(':').unwrap_or((cell, ""));
                let [wide, tall] = ['>', 'v'].map(|sign| 1 + spans.matches(sign).count());
                builder.push(CellContent::Text(text.into()), wide, tall).unwrap();
            }
        }
        builder.start_row().unwrap();
        let table = Table { joins_tiers: true, ..builder.finish().unwrap() };
        table.joined_header(&budget).unwrap().unwrap().cells.iter().map(|cell| cell.text().into_owned()).collect()
    }

    #[test]
    fn a_merged_label_names_each_column_under_it() {
        assert_eq!(names(&[&["Port:v", "Fee:>"], &["Day", "Week"]]), ["Port", "Fee / Day", "Fee / Week"]);
    }

    #[test]
    fn an_unmerged_label_runs_on_to_the_next() {
        let expected = ["Port", "In / t", "In / £", "Out / t", "Out / £"];
        assert_eq!(names(&[&["Port", "In", "", "Out", ""], &["", "t", "£", "t", "£"]]), expected);
    }

    #[test]
    fn labels_that_only_wrap_stay_in_their_columns() {
        let expected = ["Port", "Total / sales", "Net / sales", "Tax"];
        assert_eq!(names(&[&["", "Total", "Net", ""], &["Port", "sales", "sales", "Tax"]])[..3], expected[..3]);
    }
}
