//! Adds content to the model and pays for the memory that it takes.

use bytes::Bytes;
use rustc_hash::FxHashMap;

use super::pictures;
use crate::container::opc::Package;
use crate::model::{
    Block, Budget, CellContent, ImageSource, Inline, Limit, Messages, Paragraph, Result, Role, Run, RunFormat, Table,
    TableBuilder,
};

/// A growing list doubles.
const INLINE_BYTES: usize = 2 * size_of::<Inline>();
const BLOCK_BYTES: usize = 2 * size_of::<Block>();

pub fn push_text(paragraph: &mut Paragraph, text: &str, format: &RunFormat, budget: &Budget) -> Result<()> {
    push_run(paragraph, text, format, true, budget)
}

/// [`push_text`], which joins the text to a last run of the same formatting only if it `may_join`.
#[inline]
pub fn push_run(
    paragraph: &mut Paragraph,
    text: &str,
    format: &RunFormat,
    may_join: bool,
    budget: &Budget,
) -> Result<()> {
    match paragraph.content.last_mut() {
        _ if text.is_empty() => budget.tick()?,
        Some(Inline::Text(run)) if may_join && run.format == *format => {
            budget.spend(Limit::Text, 2 * text.len())?;
            run.text.push_str(text);
        }
        _ => push_inline(paragraph, Inline::Text(Run { text: text.to_owned(), format: format.clone() }), budget)?,
    }
    Ok(())
}

pub fn push_inline(paragraph: &mut Paragraph, inline: Inline, budget: &Budget) -> Result<()> {
    let held = match &inline {
        Inline::Text(run) => run.text.len(),
        Inline::FormatOfNext(format) => size_of_val(&**format),
        Inline::LinkStart(link) => {
            size_of_val(&**link) + link.target.len() + link.frame.as_ref().map_or(0, String::len)
        }
        Inline::Bookmark(name) => name.len(),
        Inline::Math(math) => math.latex.len(),
        Inline::Image(image) => {
            size_of_val(&**image) + image.alt_text.as_ref().map_or(0, String::len) + image.name().map_or(0, str::len)
        }
        _ => 0,
    };
    budget.spend(Limit::Text, INLINE_BYTES + held)?;
    paragraph.content.push(inline);
    Ok(())
}

/// Pays for the block with its label or caption. Its content was paid for as it was added.
pub fn push_block(blocks: &mut Vec<Block>, block: Block, budget: &Budget) -> Result<()> {
    let held = match &block {
        Block::Paragraph(paragraph) => {
            paragraph.list.as_ref().and_then(|item| item.label.as_deref()).map_or(0, str::len)
        }
        Block::Table(table) => size_of::<Table>() + table.caption.as_ref().map_or(0, String::len),
        Block::PageStart(_) => 0,
    };
    budget.spend(Limit::Text, BLOCK_BYTES + held)?;
    // Most cells hold one paragraph, and a vector would start with room for four.
    blocks.reserve_exact(usize::from(blocks.capacity() == 0));
    blocks.push(block);
    Ok(())
}

pub fn push_paragraph(blocks: &mut Vec<Block>, mut paragraph: Paragraph, budget: &Budget) -> Result<()> {
    paragraph.content.shrink_to_fit();
    push_block(blocks, Block::Paragraph(paragraph), budget)
}

/// Adds a paragraph of plain text, unless the text is blank.
pub fn push_line(blocks: &mut Vec<Block>, text: &str, budget: &Budget) -> Result<()> {
    if text.trim().is_empty() {
        return Ok(());
    }
    budget.spend(Limit::Text, INLINE_BYTES + text.len())?;
    push_paragraph(blocks, Paragraph::plain(text.trim()), budget)
}

pub fn push_table(blocks: &mut Vec<Block>, table: Table, budget: &Budget) -> Result<()> {
    if table.columns > 0 { push_block(blocks, Block::Table(Box::new(table)), budget) } else { Ok(()) }
}

/// Gives each table the caption just above it, or else the one just below it.
pub fn name_by_captions(blocks: &mut [Block], budget: &Budget) -> Result<()> {
    let mut taken = None;
    for index in 0..blocks.len() {
        if !matches!(&blocks[index], Block::Table(table) if table.caption.is_none()) {
            continue;
        }
        let beside = [index.wrapping_sub(1), index + 1].into_iter().filter(|&place| Some(place) != taken);
        let mut captions = beside.filter_map(|place| match blocks.get(place)? {
            Block::Paragraph(paragraph) if paragraph.role == Role::Caption => Some((place, paragraph.text())),
            _ => None,
        });
        if let (Some((place, text)), Block::Table(table)) = (captions.next(), &mut blocks[index]) {
            budget.spend(Limit::Text, text.len())?;
            (taken, table.caption) = (Some(place), Some(text.trim().to_owned()));
        }
    }
    Ok(())
}

/// What a chart says in words and numbers, whichever format holds it.
#[derive(Default)]
pub struct ChartText {
    title: Option<String>,
    /// Axis titles and other labels.
    labels: Vec<Block>,
    /// The row, column and text of each filled cell of the data. Row 0 names the series.
    cells: Vec<(u64, usize, String)>,
}

impl ChartText {
    pub fn set_title(&mut self, title: &str) {
        self.title = crate::model::text::non_blank(title);
    }

    pub fn add_label(&mut self, text: &str, budget: &Budget) -> Result<()> {
        push_line(&mut self.labels, text, budget)
    }

    pub fn add_cell(&mut self, row: u64, column: usize, text: String, budget: &Budget) -> Result<()> {
        if !text.is_empty() {
            budget.spend(Limit::Text, 2 * size_of::<(u64, usize, String)>() + text.len())?;
            self.cells.push((row, column, text));
        }
        Ok(())
    }

    /// The title, the labels, and a table with a row for each category and a column for each series.
    pub fn into_blocks(mut self, budget: &Budget) -> Result<Vec<Block>> {
        let mut blocks = Vec::new();
        push_line(&mut blocks, self.title.as_deref().unwrap_or_default(), budget)?;
        blocks.append(&mut self.labels);
        self.cells.sort_by_key(|&(row, column, _)| (row, column));
        let mut builder = TableBuilder::new(budget);
        let mut open_row = None;
        for (row, column, text) in self.cells {
            if open_row.replace(row) != Some(row) {
                builder.start_row()?.is_header = row == 0;
            }
            builder.skip_to(column);
            builder.push(CellContent::Text(text.into()), 1, 1)?;
        }
        push_table(&mut blocks, Table { caption: self.title, header_is_settled: true, ..builder.finish()? }, budget)?;
        Ok(blocks)
    }
}

/// A stored number without the noise of binary fractions: `4.4000000000000004` becomes `4.4`.
/// A fraction keeps 14 digits, since a calculated one is noisy beyond them.
pub fn tidy_number(stored: &str) -> String {
    stored
        .parse::<f64>()
        .ok()
        .and_then(|number| if number.fract() == 0.0 { Some(number) } else { format!("{number:.13e}").parse().ok() })
        .map(|number| number.to_string())
        .filter(|short| short.len() < stored.len())
        .unwrap_or_else(|| stored.to_owned())
}

/// The files of a package's pictures. Each is read once, and only if bytes were asked for.
pub struct Pictures {
    are_wanted: bool,
    read: FxHashMap<String, ImageSource>,
}

impl Pictures {
    pub fn new(are_wanted: bool) -> Self {
        Self { are_wanted, read: FxHashMap::default() }
    }

    pub fn source(&mut self, package: &Package<'_>, name: &str, messages: &mut Messages) -> Result<ImageSource> {
        if !self.are_wanted {
            return Ok(ImageSource::Unread);
        }
        if let Some(source) = self.read.get(name) {
            return Ok(source.clone());
        }
        let source = messages.tolerate(None, read_picture(package, name))?.unwrap_or_default();
        package.budget().spend(Limit::Text, 2 * (name.len() + size_of::<ImageSource>()))?;
        self.read.insert(name.to_owned(), source.clone());
        Ok(source)
    }
}

fn read_picture(package: &Package<'_>, name: &str) -> Result<ImageSource> {
    let bytes: Bytes = package.read(name)?.into();
    let content_type = pictures::type_of_bytes(&bytes).unwrap_or_else(|| pictures::type_of_name(name)).to_owned();
    Ok(ImageSource::Embedded { name: name.to_owned(), content_type, bytes })
}

/// Blocks as one short line each, for tests to compare.
#[cfg(test)]
pub fn sketch(blocks: &[Block]) -> Vec<String> {
    let inline = |inline: &Inline| match inline {
        Inline::Text(run) if run.format.bold => format!("*{}*", run.text),
        Inline::Text(run) if run.format.superscript => format!("^{}", run.text),
        Inline::Text(run) => run.text.clone(),
        Inline::Break(_) => "\n".into(),
        Inline::PageStart(number) => format!("[page {number}]"),
        Inline::LinkStart(link) => format!("<{}>", link.target),
        Inline::LinkEnd => "</>".into(),
        Inline::Image(image) => format!("[image {}]", image.alt_text.as_deref().unwrap_or_default()),
        Inline::Math(math) => format!("${}$", math.latex),
        other => format!("{other:?}"),
    };
    let cell = |cell: crate::model::CellView<'_>| {
        let spans = Some((cell.col_span, cell.row_span)).filter(|&spans| spans != (1, 1));
        let text = match cell.content {
            crate::model::Content::Text(text) => text.to_owned(),
            crate::model::Content::Blocks(blocks) => sketch(blocks).join("/"),
        };
        format!("{}:{text}{}", cell.column, spans.map(|(wide, tall)| format!("({wide}x{tall})")).unwrap_or_default())
    };
    let lines = |block: &Block| match block {
        Block::PageStart(number) => vec![format!("[page {number}]")],
        Block::Table(table) => {
            table.all_rows().map(|row| row.cells.map(cell).collect::<Vec<_>>().join(" | ")).collect()
        }
        Block::Paragraph(paragraph) => {
            let marks = paragraph.heading.map(|level| "#".repeat(level.into()) + " ");
            let indent = paragraph.list.as_ref().filter(|_| marks.is_none()).map(|item| "  ".repeat(item.depth.into()));
            let label = paragraph.list.as_ref().map(|item| format!("{} ", item.label.as_deref().unwrap_or("-")));
            let note = (paragraph.role == crate::model::Role::SpeakerNotes).then(|| "note: ".into());
            let start = [note, marks, indent, label].into_iter().flatten();
            vec![start.chain(paragraph.content.iter().map(inline)).collect()]
        }
    };
    blocks.iter().flat_map(lines).collect()
}
