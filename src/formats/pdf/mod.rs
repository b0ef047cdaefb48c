//! Reads PDF, in stages with a type between each pair.
//!
//! [`objects`] opens the file. [`content`] runs each page, with [`fonts`], into a [`layout::page::Page`] of glyphs and rules.
//! `layout` makes words and lines of it, `tables` claims those that stand in tables, and `layout` makes blocks of the
//! rest. Only then are the glyphs dropped and the next page read. At the end `layout` joins the pages into the model,
//! with headings from the [`outline`], from the [`tags`] or from the look of the text.

mod attached;
mod content;
mod facts;
mod fonts;
mod lexer;
mod matrix;
mod objects;
mod outline;
mod page_labels;
mod range;
mod report;
mod scan;
mod tags;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use self::content::PageReader;
use self::objects::PageTree;
use self::report::PageReport;
pub use self::scan::draw;
use self::scan::{PageScan, Scans};
use super::ReadOptions;
use super::detect::Opened;
use crate::layout::{self, tables};
use crate::model::{Document, Format, HeadingSource, InnerFile, Result};
use crate::ocr::Ocr;

pub fn read(opened: &Opened<'_>, options: &ReadOptions) -> Result<Document> {
    let budget = opened.budget;
    let file = objects::open(&opened.input, budget)?;
    let tree = PageTree::read(&file)?;
    let mut numbered: Vec<_> = (1..).zip(&tree.pages).collect();
    let numbers: FxHashMap<usize, u32> =
        numbered.iter().rev().map(|(number, page)| (page.dictionary.identity(), *number)).collect();
    let bookmarks = outline::read(&file, &tree.pages, &numbers)?;
    let (tags, actual_texts) = tags::read(&file, &numbers)?;
    let tagged_tables = tables::TaggedTables::new(&tags, budget)?;

    let mut document = Document::new(Format::Pdf, HeadingSource::None);
    document.page_count = numbered.len() as u32;
    document.features.encrypted = file.was_encrypted;
    document.inner.are_the_content = attached::is_portfolio(&file);
    let with_bytes = options.lists_attachments || options.include_attachments.unwrap_or(document.inner.are_the_content);
    document.inner.files = attached::find(&file, &tree.pages, with_bytes)?;
    document.features.embedded_objects = !document.inner.files.is_empty();
    report::on_file(&file, &tree, &mut document);

    let mut reader = PageReader::new(&file, options.include_hidden);
    reader.actual_texts = actual_texts;
    numbered.retain(|&(number, _)| options.pages.is_none_or(|range| range::needs(range, number, document.page_count)));
    let (ocr, mut scans) = (Ocr::new(&options.ocr, &opened.input.bytes, budget), Scans::default());
    let results = budget.cores().map_alike(&numbered, |&(number, node)| {
        file.check()?;
        let laid = reader.read(node, number).and_then(|mut drawn| {
            let scan = PageScan::apply(&mut drawn, &ocr, options);
            let text = layout::read_text(&drawn.page, budget)?;
            let tables = tables::find(&text, &drawn.page, &tagged_tables, budget)?;
            let laid = layout::lay_out(&drawn.page, &text, tables, budget)?;
            Ok((laid, PageReport::new(drawn), scan))
        });
        // The pages that are still to come learn of a refusal through the file.
        laid.inspect_err(|error| file.refuse(error))
    });
    let mut pages = Vec::with_capacity(results.len());
    for result in results {
        let (laid, report, scan) = result?;
        report.add_to(&mut document, options.include_hidden);
        scans.add(scan, &mut document);
        pages.push(laid);
    }
    if options.facts {
        facts::read(&file, &tree.pages, &mut document)?;
    }
    let marked = layout::page::Marked { bookmarks: &bookmarks, tags: &tags, is_all: !options.infer_structure };
    layout::assemble(pages, &marked, &mut document, budget)?;
    scans.finish(&ocr, options, &mut document, budget)?;
    Ok(document)
}

/// The attachments alone, with no page read.
pub fn attached_files(opened: &Opened<'_>) -> Result<Vec<InnerFile>> {
    let file = objects::open(&opened.input, opened.budget)?;
    attached::find(&file, &PageTree::read(&file)?.pages, true)
}
