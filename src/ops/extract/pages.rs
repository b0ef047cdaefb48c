//! The Markdown of each page as a text that stands alone.

use crate::model::{Budget, Document, Limit, Result};
use crate::render::markdown::{Markdown, TableSpan};

/// A table that runs over a page break is cut between rows, and has its header again on the next page.
pub fn texts(markdown: &Markdown, document: &Document, budget: &Budget) -> Result<Vec<String>> {
    let mut starts: Vec<_> = markdown.pages.iter().map(|page| start_of(page.start, markdown, document)).collect();
    starts.push((markdown.text.len(), ""));
    let text = |pair: &[(usize, &str)]| {
        let ((start, header), (end, _)) = (pair[0], pair[1]);
        let own = markdown.text[start..end].trim_end();
        let header = if own.is_empty() { "" } else { header };
        budget.spend(Limit::Text, header.len())?;
        Ok([header, own].concat())
    };
    starts.windows(2).map(text).collect()
}

/// Where the page that starts at `offset` is cut off, and the header that goes before it.
fn start_of<'m>(offset: usize, markdown: &'m Markdown, document: &Document) -> (usize, &'m str) {
    let after = markdown.tables.partition_point(|table| table.range.start < offset);
    let is_around = |table: &&TableSpan| offset < table.range.end;
    let Some(table) = markdown.tables[..after].last().filter(is_around) else { return (offset, "") };
    let header_end = table.header_end(document);
    let next_row = table.row_starts.partition_point(|&start| start < offset.max(header_end));
    match table.row_starts.get(next_row) {
        Some(&start) => (start, &markdown.text[table.range.start..header_end]),
        None => (markdown.text.len() - markdown.text[table.range.end..].trim_start_matches('\n').len(), ""),
    }
}
