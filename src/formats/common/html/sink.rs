//! Gathers text into the paragraphs of a body, a cell or a note, with white space as a browser shows it.

use std::mem::take;
use std::rc::Rc;

use super::element::Inherited;
use crate::formats::common::content::{push_inline, push_paragraph, push_text};
use crate::model::{Block, Break, Budget, Inline, Link, ListItem, Paragraph, Result, Role, RunFormat};

/// The text of the links that site generators put into every heading.
const PERMALINK_MARKS: [&str; 6] = ["¶", "#", "§", "🔗", "\u{200b}", "\u{f0c1}"];

#[derive(Default)]
pub struct Sink {
    pub blocks: Vec<Block>,
    /// The place and number of a list item that has started and has no text yet.
    pub due_item: Option<ListItem>,
    /// Whether the last block is the current list item, which the next paragraph then continues.
    pub item_goes_on: bool,
    /// Whether the current paragraph holds anything visible.
    pub has_content: bool,
    paragraph: Paragraph,
    at_line_start: bool,
    space_is_due: bool,
    /// The link that is open in the paragraph.
    link: Option<Rc<str>>,
}

impl Sink {
    pub fn text(&mut self, text: &str, inherited: &Inherited, budget: &Budget) -> Result<()> {
        let is_in_own_link = inherited.link.as_ref().is_some_and(|target| target.contains('#'));
        if inherited.heading.is_some() && is_in_own_link && PERMALINK_MARKS.contains(&text.trim()) {
            return Ok(());
        }
        if matches!(inherited.role, Role::Code(_)) {
            return self.words(text, inherited, budget);
        }
        let mut rest = text;
        loop {
            let words = rest.trim_ascii_start();
            self.space_is_due |= words.len() < rest.len();
            if words.is_empty() {
                return Ok(());
            }
            let phrase = first_phrase(words);
            self.words(phrase, inherited, budget)?;
            rest = &words[phrase.len()..];
        }
    }

    pub fn inline(&mut self, inline: Inline, inherited: &Inherited, budget: &Budget) -> Result<()> {
        match inline {
            Inline::Break(_) if !self.has_content => return Ok(()),
            Inline::Break(_) => self.at_line_start = true,
            Inline::Bookmark(_) => {}
            _ => self.before_content(inherited, budget)?,
        }
        push_inline(&mut self.paragraph, inline, budget)
    }

    fn words(&mut self, words: &str, inherited: &Inherited, budget: &Budget) -> Result<()> {
        self.before_content(inherited, budget)?;
        push_text(&mut self.paragraph, words, &inherited.format, budget)
    }

    /// Writes the space and the link's marks that were waiting for content.
    fn before_content(&mut self, inherited: &Inherited, budget: &Budget) -> Result<()> {
        // Site generators make each heading a link to itself.
        let link = inherited.link.as_ref().filter(|target| inherited.heading.is_none() || !target.starts_with('#'));
        let link_changes = self.link.as_ref().map(Rc::as_ptr) != link.map(Rc::as_ptr);
        if link_changes && self.link.take().is_some() {
            push_inline(&mut self.paragraph, Inline::LinkEnd, budget)?;
        }
        if take(&mut self.space_is_due) && self.has_content && !self.at_line_start {
            let plain = RunFormat::default();
            let goes_on =
                matches!(self.paragraph.content.last(), Some(Inline::Text(run)) if run.format == inherited.format);
            push_text(&mut self.paragraph, " ", if goes_on { &inherited.format } else { &plain }, budget)?;
        }
        if link_changes && let Some(target) = link {
            push_inline(&mut self.paragraph, Link::start(&**target), budget)?;
            self.link = Some(target.clone());
        }
        if !self.has_content {
            (self.paragraph.heading, self.paragraph.role) = (inherited.heading, inherited.role.clone());
        }
        (self.has_content, self.at_line_start) = (true, false);
        Ok(())
    }

    /// Parts two blocks inside preformatted text, which stays one paragraph.
    pub fn end_line(&mut self) {
        let ends_line = |inline: &Inline| matches!(inline, Inline::Text(run) if run.text.ends_with('\n'));
        if self.has_content && !self.at_line_start && !self.paragraph.content.last().is_some_and(ends_line) {
            self.paragraph.content.push(Inline::Break(Break::Line));
            self.at_line_start = true;
        }
    }

    pub fn end_paragraph(&mut self, budget: &Budget) -> Result<()> {
        if !take(&mut self.has_content) {
            return Ok(());
        }
        let mut paragraph = take(&mut self.paragraph);
        paragraph.content.extend(self.link.take().map(|_| Inline::LinkEnd));
        let can_be_item = paragraph.heading.is_none() && !matches!(paragraph.role, Role::Code(_));
        if let Some(Block::Paragraph(item)) = self.blocks.last_mut()
            && self.item_goes_on
            && can_be_item
        {
            item.content.push(Inline::Break(Break::Line));
            item.content.append(&mut paragraph.content);
            return Ok(());
        }
        paragraph.list = self.due_item.take_if(|_| can_be_item);
        self.item_goes_on = paragraph.list.is_some();
        push_paragraph(&mut self.blocks, paragraph, budget)
    }

    pub fn append(&mut self, blocks: Vec<Block>) {
        self.item_goes_on &= blocks.is_empty();
        self.blocks.extend(blocks);
    }
}

/// The first words of `text`, as far as single spaces part them.
fn first_phrase(text: &str) -> &str {
    let is_gap = |pair: &[u8]| pair[0].is_ascii_whitespace() & ((pair[0] != b' ') | pair[1].is_ascii_whitespace());
    text[..text.as_bytes().windows(2).position(is_gap).unwrap_or(text.len())].trim_ascii_end()
}
