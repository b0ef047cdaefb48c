//! Footnotes, endnotes and comments: a linked mark in the text, and a list at the end with links back.

use indexmap::IndexSet;

use super::Writer;
use super::markup::Tag;
use crate::model::{Block, Comment, NoteKind, Result};
use crate::render::style_map::Feature;

const COMMENT: &str = "comment";

/// The indexes of the notes and comments whose marks have been written, in that order.
#[derive(Default)]
pub(super) struct Citations {
    notes: IndexSet<usize>,
    comments: IndexSet<usize>,
}

impl<'a> Writer<'a> {
    pub(super) fn note_reference(&mut self, index: usize) {
        let Some(note) = self.document.notes.get(index) else { return };
        let (place, is_first) = self.citations.notes.insert_full(index);
        self.markup.enter(Tag::fresh("sup"));
        self.mark(name_of(note.kind), &note.id, is_first, &format!("[{}]", place + 1));
    }

    pub(super) fn comment_reference(&mut self, index: usize) {
        let Some(comment) = self.document.comments.get(index) else { return };
        if self.finder.feature(Feature::CommentReference).is_some_and(|path| self.enter(path)) {
            let (place, is_first) = self.citations.comments.insert_full(index);
            self.mark(COMMENT, &comment.id, is_first, &label_of(comment, place));
        }
    }

    /// Only the first mark of a note has the id that the link back leads to.
    fn mark(&mut self, kind: &str, id: &str, is_first: bool, label: &str) {
        let (address, own_id) = (format!("#{}", self.id(&format!("{kind}-{id}"))), self.mark_id(kind, id));
        let own_id = is_first.then_some(("id", own_id.as_str()));
        self.markup.leaf(Tag::fresh("a").with([("href", address.as_str())].into_iter().chain(own_id)), label);
    }

    fn mark_id(&self, kind: &str, id: &str) -> String {
        self.id(&format!("{kind}-ref-{id}"))
    }

    pub(super) fn notes(&mut self) -> Result<()> {
        // A note whose mark a mapping dropped goes with it, but one that never had a mark is kept.
        let is_referenced = self.document.referenced_notes();
        let is_unmarked = |&index: &usize| !is_referenced[index] && !self.document.notes[index].blocks.is_empty();
        self.citations.notes.extend((0..is_referenced.len()).filter(is_unmarked));
        self.markup.enter(Tag::fresh("ol"));
        // A note may cite another, so the list can grow while it is written.
        let mut place = 0;
        while let Some(&index) = self.citations.notes.get_index(place) {
            let note = &self.document.notes[index];
            let id = self.id(&format!("{}-{}", name_of(note.kind), note.id));
            self.entry(Tag::fresh("li").with([("id", id.as_str())]), &note.blocks, name_of(note.kind), &note.id)?;
            place += 1;
        }
        self.markup.leave(0);
        Ok(())
    }

    pub(super) fn comments(&mut self) -> Result<()> {
        self.markup.enter(Tag::fresh("dl"));
        let mut place = 0;
        while let Some(&index) = self.citations.comments.get_index(place) {
            let comment = &self.document.comments[index];
            let term = Tag::fresh("dt").with([("id", self.id(&format!("{COMMENT}-{}", comment.id)).as_str())]);
            self.markup.leaf(term, &format!("Comment {}", label_of(comment, place)));
            self.entry(Tag::fresh("dd"), &comment.blocks, COMMENT, &comment.id)?;
            place += 1;
        }
        self.markup.leave(0);
        Ok(())
    }

    /// The link back joins the entry's last paragraph.
    fn entry(&mut self, tag: Tag<'a>, blocks: &'a [Block], kind: &str, id: &str) -> Result<()> {
        let depth = self.markup.depth();
        self.markup.enter(tag);
        self.blocks(blocks)?;
        self.markup.enter(Tag::joining("p"));
        self.markup.text(" ");
        let address = format!("#{}", self.mark_id(kind, id));
        self.markup.leaf(Tag::fresh("a").with([("href", address.as_str())]), "↑");
        self.markup.leave(depth);
        self.check_size()
    }
}

fn name_of(kind: NoteKind) -> &'static str {
    match kind {
        NoteKind::Footnote => "footnote",
        NoteKind::Endnote => "endnote",
    }
}

fn label_of(comment: &Comment, place: usize) -> String {
    format!("[{}{}]", comment.initials.as_deref().unwrap_or_default(), place + 1)
}
