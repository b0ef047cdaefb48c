//! Gathers the blocks of one story: the body, a cell, a text box or a note.

use std::rc::Rc;

use super::fields::Fields;
use crate::formats::common::content::{push_block, push_inline, push_run};
use crate::formats::common::symbol_fonts::SymbolFont;
use crate::model::{Block, Budget, Inline, Link, Paragraph, Result, RunFormat, TypeLook};

/// What a run's properties say.
#[derive(Clone, Default)]
pub struct RunState {
    pub format: RunFormat,
    pub is_hidden: bool,
    pub symbol_font: Option<SymbolFont>,
    /// The run has given text already, so more of it joins that text.
    pub has_text: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Body,
    /// A cell of a table in the body.
    BodyCell,
    /// A text box, note, comment, header or footer. It has no part in the outline or the pages.
    Aside,
}

pub struct Flow<'b> {
    budget: &'b Budget,
    pub place: Place,
    pub blocks: Vec<Block>,
    /// The paragraph being read. Between paragraphs, what stands outside any or follows a deleted paragraph mark.
    line: Paragraph,
    /// What the paragraph anchors, and what therefore follows it: text boxes, charts.
    pub anchored: Vec<Block>,
    pub is_in_paragraph: bool,
    /// `line` is that of a paragraph whose mark was deleted, so it joins the next one.
    pub is_carried: bool,
    /// The paragraph's style hides its text.
    pub is_hidden_by_style: bool,
    pub is_struck_by_style: bool,
    /// The look that the paragraph's style gives its runs.
    pub paragraph_type: TypeLook,
    /// A drawing stands in the line, so the text before it and the next are not one word.
    pub parts_words: bool,
    pub run: RunState,
    pub fields: Fields,
    /// The `w:hyperlink` that is being read.
    pub hyperlink: Option<Rc<Link>>,
    /// The link that `line` has open.
    open_link: Option<Rc<Link>>,
    /// A check box control is being read, and this state takes the place of its sign.
    pub checkbox: Option<bool>,
}

impl<'b> Flow<'b> {
    pub fn new(place: Place, budget: &'b Budget) -> Self {
        Self {
            budget,
            place,
            blocks: Vec::new(),
            line: Paragraph::default(),
            anchored: Vec::new(),
            is_in_paragraph: false,
            is_carried: false,
            is_hidden_by_style: false,
            is_struck_by_style: false,
            paragraph_type: TypeLook::default(),
            parts_words: false,
            run: RunState::default(),
            fields: Fields::default(),
            hyperlink: None,
            open_link: None,
            checkbox: None,
        }
    }

    /// Whether the paragraph so far has nothing that a reader sees.
    pub fn is_blank(&self) -> bool {
        self.line.content.iter().all(is_unseen)
    }

    /// Whether the next text would touch a letter or a digit.
    pub fn ends_in_word(&self) -> bool {
        matches!(self.line.content.last(), Some(Inline::Text(run)) if run.text.ends_with(char::is_alphanumeric))
    }

    pub fn push_text(&mut self, text: &str, joins_runs: bool) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        if let Some(is_ticked) = self.checkbox.take() {
            return self.push_in_run(Inline::Checkbox(is_ticked));
        }
        if std::mem::take(&mut self.parts_words) && joins_runs && text.starts_with(char::is_alphanumeric) {
            self.end_word();
        }
        self.switch_link(self.current_link())?;
        let may_join = std::mem::replace(&mut self.run.has_text, true) || joins_runs;
        push_run(&mut self.line, text, &self.run.format, may_join, self.budget)
    }

    fn end_word(&mut self) {
        let last =
            self.line.content.iter_mut().rfind(|inline| !matches!(inline, Inline::Image(_) | Inline::FormatOfNext(_)));
        if let Some(Inline::Text(run)) = last
            && run.text.ends_with(char::is_alphanumeric)
        {
            run.text.push(' ');
        }
    }

    /// Adds something that a run holds and that is not text.
    pub fn push_in_run(&mut self, inline: Inline) -> Result<()> {
        self.push_linked(inline, self.current_link())
    }

    pub fn push_linked(&mut self, inline: Inline, link: Option<Rc<Link>>) -> Result<()> {
        self.switch_link(link)?;
        let format = RunFormat { look: TypeLook::default(), ..self.run.format.clone() };
        if format != RunFormat::default() {
            self.push(Inline::FormatOfNext(Box::new(format)))?;
        }
        self.push(inline)
    }

    pub fn push_bookmark(&mut self, name: String) -> Result<()> {
        if self.open_link.as_ref().is_none_or(|link| !link.is_inside_runs) || self.hyperlink.is_some() {
            self.switch_link(self.hyperlink.clone())?;
        }
        self.push(Inline::Bookmark(name))
    }

    pub fn push(&mut self, inline: Inline) -> Result<()> {
        push_inline(&mut self.line, inline, self.budget)
    }

    pub fn current_link(&self) -> Option<Rc<Link>> {
        self.fields.link().or(self.hyperlink.as_ref()).cloned()
    }

    /// Links open when content needs them, so one that spans paragraphs opens in each, and an empty one nowhere.
    fn switch_link(&mut self, link: Option<Rc<Link>>) -> Result<()> {
        if link.as_ref().map(Rc::as_ptr) == self.open_link.as_ref().map(Rc::as_ptr) {
            return Ok(());
        }
        if std::mem::replace(&mut self.open_link, link.clone()).is_some() {
            self.push(Inline::LinkEnd)?;
        }
        let Some(link) = link else { return Ok(()) };
        self.push(Inline::LinkStart(Box::new(Link::clone(&link))))
    }

    /// Gives `paragraph` the content read so far, and adds it and what it anchors.
    pub fn end_paragraph(&mut self, mut paragraph: Paragraph) -> Result<()> {
        self.switch_link(None)?;
        self.is_carried = false;
        // Moved item by item, so that the paragraph gets no spare room and the next one needs no new buffer.
        paragraph.content.reserve_exact(self.line.content.len());
        paragraph.content.append(&mut self.line.content);
        self.push_block(Block::Paragraph(paragraph))?;
        mark_asides(&mut self.anchored);
        self.blocks.append(&mut self.anchored);
        Ok(())
    }

    /// Makes a paragraph of content that none has claimed.
    pub fn end_stray_content(&mut self) -> Result<()> {
        if self.line.content.is_empty() && self.anchored.is_empty() {
            return Ok(());
        }
        self.end_paragraph(Paragraph { is_loose: self.is_blank(), ..Paragraph::default() })
    }

    pub fn push_block(&mut self, block: Block) -> Result<()> {
        push_block(&mut self.blocks, block, self.budget)
    }

    pub fn finish(mut self) -> Result<Vec<Block>> {
        self.end_stray_content()?;
        Ok(self.blocks)
    }
}

/// Marks the lines of a sidebar or a diagram. A box with one line may be a banner over the text.
fn mark_asides(anchored: &mut [Block]) {
    let has_words = |block: &&Block| match block {
        Block::Paragraph(line) => {
            line.content.iter().any(|inline| matches!(inline, Inline::Text(_)) && !is_unseen(inline))
        }
        _ => false,
    };
    if anchored.iter().filter(has_words).nth(1).is_some() {
        for block in anchored {
            if let Block::Paragraph(line) = block {
                line.is_aside = true;
            }
        }
    }
}

/// Whether `inline` puts no ink on the page.
pub fn is_unseen(inline: &Inline) -> bool {
    match inline {
        Inline::Text(run) => run.text.trim_start().is_empty(),
        Inline::NoteRef(_) | Inline::Image(_) | Inline::Math(_) | Inline::Checkbox(_) => false,
        _ => true,
    }
}
