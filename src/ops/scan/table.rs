//! A scan with `format=tabular`.

use super::{Confidence, LanguageLines, Metrics, Scan, ScanEntry};
use crate::ops::folders::draw_left_out;
use crate::ops::operation::Tabular;
use crate::render::terminal::{Screen, counted, file_size, thousands};

impl Tabular for Scan {
    fn draw(&self, screen: &mut Screen) {
        let (entries, totals) = (&self.documents.files, &self.documents.totals);
        if !entries.is_empty() {
            draw_documents(entries, totals.files, &totals.metrics, screen);
        }
        if let Some(languages) = &self.code {
            draw_code(languages, screen);
        }
        self.structures.iter().flatten().for_each(|structure| structure.draw(screen));
        draw_left_out(&self.skipped, &self.errors, screen);
        if !self.messages.is_empty() {
            screen.rule("Messages");
        }
        for found in &self.messages {
            screen.message(&format!("{}: ", found.file), &found.message);
        }
        screen.gap();
        let (words, pages) = (counted(totals.metrics.words, "word"), counted(totals.metrics.pages, "page"));
        screen.line(&format!("Scanned {} ({words}, {pages})", counted(totals.files, "document")));
    }
}

fn draw_documents(entries: &[ScanEntry], files: u64, totals: &Metrics, screen: &mut Screen) {
    let is_estimated = |entry: &ScanEntry, metric: &str| {
        entry.confidence.as_ref().and_then(|confidence| confidence.get(metric)) == Some(&Confidence::Estimated)
    };
    let rows: Vec<_> = entries
        .iter()
        .map(|entry| {
            let mark = |metric: &str| if is_estimated(entry, metric) { "~" } else { "" };
            row(entry.name.as_ref().unwrap_or(&entry.kind), entry.count, &entry.metrics, &mark)
        })
        .collect();
    let first = if entries.iter().any(|entry| entry.name.is_some()) { "File" } else { "Format" };
    screen.rule("Documents");
    let headers = [first, "Files>", "Words>", "Pages>", "Details>", "Size>"];
    screen.table_with_total(&headers, &rows, Some(&row("Total", files, totals, &|_| "")));
    if entries.iter().any(|entry| is_estimated(entry, "pages") || is_estimated(entry, "paragraphs")) {
        screen.line("~ estimated metric");
    }
}

fn row(name: &str, files: u64, metrics: &Metrics, mark: &dyn Fn(&str) -> &'static str) -> Vec<String> {
    let shown = |count: u64, mark: &str| if count == 0 { String::new() } else { thousands(count) + mark };
    let details = [
        (metrics.paragraphs, "para", mark("paragraphs")),
        (metrics.sheets, "sheet", ""),
        (metrics.rows, "row", ""),
        (metrics.cells, "cell", ""),
        (metrics.slides, "slide", ""),
    ];
    let details = details.iter().filter(|detail| detail.0 > 0).map(|&(count, noun, mark)| counted(count, noun) + mark);
    vec![
        name.to_owned(),
        thousands(files),
        shown(metrics.words, ""),
        shown(metrics.pages, mark("pages")),
        details.collect::<Vec<_>>().join(", "),
        file_size(metrics.size),
    ]
}

fn draw_code(languages: &[LanguageLines], screen: &mut Screen) {
    let numbers = |found: &LanguageLines| [found.count, found.lines, found.blank, found.comment, found.code];
    let row = |name: &str, numbers: [u64; 5]| [name.to_owned()].into_iter().chain(numbers.map(thousands)).collect();
    let rows: Vec<_> = languages.iter().map(|language| row(&language.name, numbers(language))).collect();
    let sums = std::array::from_fn(|column| languages.iter().map(|language| numbers(language)[column]).sum());
    screen.rule("Code");
    screen.table_with_total(
        &["Language", "Files", "Lines", "Blanks", "Comments", "Code"],
        &rows,
        Some(&row("Total", sums)),
    );
}
