//! What the start and the end of each kind of element add to the document.

use std::mem::{replace, take};

use super::{Builder, Open};
use crate::formats::common::html::element::{Element, Kind};
use crate::formats::common::html::lists::List;
use crate::formats::common::html::sink::Sink;
use crate::formats::common::html::tables::OpenTable;
use crate::model::text::non_blank;
use crate::model::{Block, Break, Image, ImageSource, Inline, ListItem, Math, MessageCode, Result, Role, text_of};

/// The kinds of `input` that show their value to a reader.
const FILLED_INPUTS: [&str; 8] = ["text", "number", "date", "time", "datetime-local", "email", "tel", "url"];

impl Builder<'_> {
    /// Starts a visible element, and gives the sink that it takes the place of.
    pub(super) fn start(&mut self, element: &Element, kind: Kind) -> Result<Option<Sink>> {
        match kind {
            Kind::Division => self.part_blocks()?,
            _ if kind.is_block() => self.end_paragraph()?,
            _ => {}
        }
        match (kind, self.tables.last_mut()) {
            (Kind::Table, _) => self.tables.push(OpenTable::new(element)),
            (Kind::RowGroup, Some(table)) => table.start_group(&element.name),
            (Kind::Row, Some(table)) => table.start_row(self.budget)?,
            (Kind::Cell, _) => return Ok(Some(take(&mut self.sink))),
            (Kind::List, _) => self.lists.push(List::new(element, self.sink.blocks.len())),
            (Kind::Item, _) => {
                let label = self.lists.last_mut().and_then(|list| list.label_of(element));
                self.sink.due_item = Some(ListItem { depth: depth_of(self.lists.len().saturating_sub(1)), label });
                self.sink.item_goes_on = false;
            }
            (Kind::Heading(_) | Kind::Inline, _) if kind != Kind::Inline || element.name == "a" => {
                if let Some(name) = element.get("id").or(element.get("name")) {
                    self.inline(Inline::Bookmark(name.to_owned()))?;
                }
            }
            _ => {}
        }
        Ok(None)
    }

    /// Ends a visible element.
    pub(super) fn end(&mut self, Open { element, kind, outer_sink, .. }: Open) -> Result<()> {
        match kind {
            Kind::Void => return self.void(&element),
            Kind::Division => self.part_blocks()?,
            _ if kind.is_block() => self.end_paragraph()?,
            _ => {}
        }
        let cell = outer_sink.map(|outer| replace(&mut self.sink, outer).blocks);
        match (kind, self.tables.last_mut()) {
            (Kind::Cell, Some(table)) => table.add_cell(&element, cell.unwrap_or_default(), self.budget)?,
            (Kind::Row, Some(table)) => table.end_row(),
            (Kind::RowGroup, Some(table)) => table.start_group("tbody"),
            (Kind::Passage, Some(table)) if element.name == "caption" => {
                let last = self.sink.blocks.last().filter(|block| is_caption(block));
                table.caption = last.map(|block| text_of(std::slice::from_ref(block)));
            }
            (Kind::Table, _) => {
                let blocks = self.tables.pop().map(|table| table.finish(self.budget)).transpose()?;
                self.sink.append(blocks.unwrap_or_default());
            }
            (Kind::List, _) => {
                if let Some(list) = self.lists.pop() {
                    list.finish(depth_of(self.lists.len()), &mut self.sink.blocks);
                }
            }
            (Kind::Item, _) => (self.sink.due_item, self.sink.item_goes_on) = (None, false),
            _ => {}
        }
        Ok(())
    }

    fn void(&mut self, element: &Element) -> Result<()> {
        match element.name.as_str() {
            "br" => self.inline(Inline::Break(Break::Line)),
            "hr" => self.part_blocks(),
            "img" if let Some(latex) = element.drawn_equation() => {
                self.inline(Inline::Math(Math { latex: latex.to_owned(), display: false }))
            }
            "img" => {
                let source = element.get("src").map_or(ImageSource::Unread, |url| ImageSource::Linked(url.to_owned()));
                self.inline(Inline::Image(Box::new(Image { alt_text: element.get("alt").and_then(non_blank), source })))
            }
            "input" if element.is("type", "checkbox") => {
                self.inline(Inline::Checkbox(element.get("checked").is_some()))
            }
            "input"
                if FILLED_INPUTS
                    .iter()
                    .any(|kind| element.get("type").unwrap_or("text").eq_ignore_ascii_case(kind)) =>
            {
                element.get("value").map_or(Ok(()), |value| self.text(&format!(" {value} ")))
            }
            "meta" => {
                let properties = &mut self.document.properties;
                let property = match element.get("name").unwrap_or_default().to_ascii_lowercase().as_str() {
                    "author" => &mut properties.author,
                    "description" => &mut properties.subject,
                    "keywords" => &mut properties.keywords,
                    _ => return Ok(()),
                };
                *property = element.get("content").and_then(non_blank);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    pub(super) fn equation(&mut self, math: &Element) -> Result<()> {
        let (symbols, tex) = (take(&mut self.symbols), take(&mut self.tex));
        if let Some(latex) = non_blank(&tex).or_else(|| non_blank(math.get("alttext")?)) {
            return self.inline(Inline::Math(Math { latex, display: math.is("display", "block") }));
        }
        let sentence = "A MathML equation that carries no TeX source is given as its symbols alone.";
        self.document.messages.warn(MessageCode::UnsupportedContent, sentence);
        self.text(&symbols)
    }
}

fn depth_of(outer_lists: usize) -> u8 {
    u8::try_from(outer_lists).unwrap_or(u8::MAX)
}

fn is_caption(block: &Block) -> bool {
    matches!(block, Block::Paragraph(paragraph) if paragraph.role == Role::Caption)
}
