//! `table.inspect` for a terminal.

use super::TableInspectResults;
use crate::model::workbook::column_letters;
use crate::ops::operation::Tabular;
use crate::render::terminal::{Screen, counted, thousands};

impl Tabular for TableInspectResults {
    fn draw(&self, screen: &mut Screen) {
        screen.file(&self.file, self.format.facts().id, self.size);
        screen.field("Tables found", thousands(self.table_count as u64));
        screen.field("Total tokens", thousands(self.total_token_estimate));
        self.notes.iter().for_each(|note| screen.field("Note", note));
        for table in &self.tables {
            let location = table.location.as_ref().map(|location| format!(" ({location})")).unwrap_or_default();
            let [rows, columns, cells] =
                [(table.row_count, "row"), (table.column_count, "col"), (table.cell_count, "cell")]
                    .map(|(count, noun)| counted(count as u64, noun));
            screen.rule(&format!("Table {}{location} — {rows} × {columns}, {cells}", table.table_index));
            screen.field("Caption", table.caption.as_deref().unwrap_or_default());
            let letters = || (0..table.column_count as u32).map(column_letters).collect();
            let headers: Vec<String> = table.headers.clone().unwrap_or_else(letters);
            let rows: Vec<Vec<String>> =
                table.rows.iter().map(|row| row.cells.iter().map(|cell| cell.value.clone()).collect()).collect();
            screen.table(&headers.iter().map(String::as_str).collect::<Vec<_>>(), &rows);
            if table.truncated {
                screen.line("  ... (sampleRows=all gives every row)");
            }
        }
        screen.messages(&self.messages);
    }
}
