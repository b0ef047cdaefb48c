//! The text of a story, and the marks and destinations in it (RTF 1.9.1, "Document Area").

use std::mem::take;

use super::scanner::{Event, Word};
use super::{Reader, autonumber};
use crate::formats::common::word::autonumbers::{AUTONUMBERED, Autonumber};
use crate::formats::common::word::fields::Form;
use crate::formats::common::word::flow::Place;
use crate::formats::common::word::formatting::{CharacterFormat, HIGHLIGHTS, ParagraphFormat, SectionStart};
use crate::formats::common::word::story::{CellShape, MAX_STORY_DEPTH, RowShape, Story};
use crate::formats::common::word::writer::{Mark, OwnNumber};
use crate::model::text::{non_blank, shorten};
use crate::model::{Block, Break, Budget, Comment, Limit, ListItem, MessageCode, NoteKind, Result, TableBuilder};

/// No generated number is longer.
const MAX_LABEL_CHARS: usize = 255;

/// A story being read.
pub(super) struct Text<'b> {
    pub story: Story<'b>,
    /// A row's definition may stand before its cells or after them, and holds until the next one.
    row: RowShape,
    next_cell: CellShape,
    /// The number or bullet that the writer saved for readers that know no lists.
    saved_item: Option<ListItem>,
    /// The last `\pn`. It holds for as long as paragraphs stay in the list that it puts them in.
    autonumber: Option<Autonumber>,
    /// A field's instruction has ended. Its result begins with its first content, and may have none.
    awaits_result: bool,
    /// The formatting of the last text, for a last paragraph that has no mark.
    last_paragraph: Option<ParagraphFormat>,
    is_endnote: bool,
}

impl<'b> Text<'b> {
    pub fn new(place: Place, budget: &'b Budget) -> Self {
        Self {
            story: Story::new(place, budget),
            row: RowShape::default(),
            next_cell: CellShape::default(),
            saved_item: None,
            autonumber: None,
            awaits_result: false,
            last_paragraph: None,
            is_endnote: false,
        }
    }
}

impl<'b> Reader<'b> {
    /// Reads the rest of the current group.
    pub(super) fn content(&mut self, text: &mut Text<'b>) -> Result<()> {
        self.depth += 1;
        self.writer.budget.allow(Limit::Depth, self.depth)?;
        let group = self.scanner.enter();
        while let Some(event) = self.scanner.next(group)? {
            match event {
                Event::Text => self.characters(text)?,
                Event::Word(word) => {
                    if !(self.mark(word, text)? || self.header(word)? || self.destination(word, text)?) {
                        self.scanner.pass_over(word);
                    }
                }
            }
        }
        self.depth -= 1;
        Ok(())
    }

    /// Reads the rest of the current group as a story of its own.
    fn story(&mut self) -> Result<Text<'b>> {
        if self.stories == MAX_STORY_DEPTH {
            return Err(self.writer.budget.limits().exceeded(Limit::Depth));
        }
        let mut text = Text::new(Place::Aside, self.writer.budget);
        self.scanner.group.paragraph = ParagraphFormat::default();
        self.stories += 1;
        self.content(&mut text)?;
        self.stories -= 1;
        self.end_last_paragraph(&mut text)?;
        Ok(text)
    }

    pub(super) fn story_blocks(&mut self) -> Result<Vec<Block>> {
        self.story()?.story.finish()
    }

    /// Gives the story the current formatting, before anything is added to it.
    pub(super) fn prepare(&mut self, text: &mut Text<'b>) {
        let group = &self.scanner.group;
        let colour_at = |place: u16| *self.colours.get(usize::from(place)).filter(|_| place > 0)?;
        let highlight = colour_at(group.highlight).and_then(|rgb| HIGHLIGHTS.iter().position(|known| known.1 == rgb));
        let (highlight, colour) = (highlight.map_or(0, |place| place as u8 + 1), colour_at(group.colour).unwrap_or(0));
        let characters = CharacterFormat { highlight, colour, ..group.characters };
        self.writer.format(&mut text.story, characters, group.paragraph.style);
        text.last_paragraph = Some(group.paragraph);
        if take(&mut text.awaits_result) {
            text.story.flow.fields.separate();
        }
    }

    fn characters(&mut self, text: &mut Text<'b>) -> Result<()> {
        self.prepare(text);
        let is_control = |character: char| character < ' ' && character != '\t';
        for piece in self.scanner.text.split_inclusive(is_control) {
            self.writer.text(&mut text.story, piece.strip_suffix(is_control).unwrap_or(piece))?;
            if piece.ends_with(['\n', '\r', '\u{b}']) {
                self.writer.typed_break(&mut text.story, Break::Line)?;
            }
        }
        Ok(())
    }

    /// Whether the word is a break, ends a paragraph, or defines a row or a section.
    fn mark(&mut self, word: Word<'_>, text: &mut Text<'b>) -> Result<bool> {
        let depth = self.scanner.group.paragraph.table_depth;
        match word.name {
            b"par" => self.end_paragraph(text, Mark::Paragraph, depth.max(text.story.has_open_row().into()))?,
            b"cell" => self.end_paragraph(text, Mark::Cell, 1)?,
            b"nestcell" => self.end_paragraph(text, Mark::Cell, depth.max(2))?,
            b"sect" => self.end_paragraph(text, Mark::Section(self.section.section()), 0)?,
            b"row" | b"nestrow" => {
                self.prepare(text);
                text.story.end_row(if word.name == b"row" { 1 } else { depth.max(2) }, &text.row)?;
            }
            b"line" | b"page" | b"column" => {
                self.prepare(text);
                let kind = match word.name {
                    b"page" => Break::Page,
                    b"column" => Break::Column,
                    _ => Break::Line,
                };
                self.writer.typed_break(&mut text.story, kind)?;
            }
            b"trowd" => (text.row, text.next_cell) = Default::default(),
            b"trleft" => text.row.left = word.number(),
            b"trhdr" => text.row.is_header = word.value != Some(0),
            b"clvmrg" => text.next_cell.continues_above = true,
            b"clmrg" => text.next_cell.continues_left = true,
            b"cellx" if text.row.cells.len() < TableBuilder::MAX_COLUMNS => {
                text.row.cells.push(CellShape { right: word.number(), ..take(&mut text.next_cell) });
            }
            b"chdate" | b"chdpl" | b"chdpa" | b"chtime" => {
                let sentence = "An automatic date or time was left out, since the file holds no text for it.";
                self.writer.document.messages.warn(MessageCode::UnsupportedContent, sentence);
            }
            b"ftnalt" => text.is_endnote = true,
            _ => return Ok(self.page_setup(word)),
        }
        Ok(true)
    }

    /// Whether the word describes the pages of the section or of the whole file.
    fn page_setup(&mut self, word: Word<'_>) -> bool {
        let (section, number) = (&mut self.section, word.number());
        match word.name {
            b"sectd" => *section = self.page,
            b"sbknone" | b"sbkcol" => section.start = SectionStart::Continuous,
            b"sbkpage" => section.start = SectionStart::NewPage,
            b"sbkeven" => section.start = SectionStart::EvenPage,
            b"sbkodd" => section.start = SectionStart::OddPage,
            b"cols" => section.columns = number.try_into().unwrap_or(1),
            b"pgwsxn" => section.width = number,
            b"pghsxn" => section.height = number,
            b"marglsxn" => section.left = number,
            b"margrsxn" => section.right = number,
            b"margtsxn" => section.top = number,
            b"margbsxn" => section.bottom = number,
            b"paperw" => (section.width, self.page.width) = (number, number),
            b"paperh" => (section.height, self.page.height) = (number, number),
            b"margl" => (section.left, self.page.left) = (number, number),
            b"margr" => (section.right, self.page.right) = (number, number),
            b"margt" => (section.top, self.page.top) = (number, number),
            b"margb" => (section.bottom, self.page.bottom) = (number, number),
            _ => return false,
        }
        true
    }

    fn end_paragraph(&mut self, text: &mut Text<'b>, mark: Mark, table_depth: u8) -> Result<()> {
        self.prepare(text);
        self.write_paragraph(text, ParagraphFormat { table_depth, ..self.scanner.group.paragraph }, mark)
    }

    pub(super) fn end_last_paragraph(&mut self, text: &mut Text<'b>) -> Result<()> {
        match text.last_paragraph.filter(|_| !text.story.flow.is_blank()) {
            Some(format) => self.write_paragraph(text, format, Mark::Paragraph),
            None => Ok(()),
        }
    }

    fn write_paragraph(&mut self, text: &mut Text<'b>, mut format: ParagraphFormat, mark: Mark) -> Result<()> {
        let style = self.writer.paragraph_styles.get(&format.style);
        format.outline_level = format.outline_level.or(style.and_then(|style| style.paragraph.outline_level));
        let described = text.autonumber.as_ref().filter(|_| format.list == AUTONUMBERED);
        let depth = described.map_or(format.list_level.min(8), Autonumber::depth);
        let saved = text.saved_item.take().map(|item| ListItem { depth, ..item });
        self.writer.end_paragraph(&mut text.story, &format, mark, OwnNumber { saved, described })
    }

    /// Whether the word starts a destination that is known, which has then been read.
    fn destination(&mut self, word: Word<'_>, text: &mut Text<'b>) -> Result<bool> {
        match word.name {
            _ if self.scanner.is_outermost() => return Ok(false),
            b"field" => self.field(text)?,
            b"fldinst" => {
                text.awaits_result = false;
                self.content(text)?;
                text.awaits_result = true;
            }
            b"fldrslt" => text.awaits_result = true,
            b"formfield" => text.story.flow.fields.set_form(self.form()?),
            b"listtext" | b"pntext" => text.saved_item = self.saved_item()?,
            b"pn" => {
                text.autonumber = Some(autonumber::read(&mut self.scanner)?);
                let list = &mut self.scanner.group.paragraph.list;
                *list = if *list == 0 { AUTONUMBERED } else { *list };
            }
            b"footnote" => self.note(text)?,
            b"atnid" => self.next_comment.initials = non_blank(&self.scanner.plain_text()?),
            b"atnauthor" => self.next_comment.author = non_blank(&self.scanner.plain_text()?),
            b"annotation" if self.writer.options.facts => {
                self.scanner.group.characters.is_hidden = false;
                let comment = Comment { blocks: self.story_blocks()?, ..take(&mut self.next_comment) };
                self.writer.comment(&mut text.story, comment)?;
            }
            b"bkmkstart" => self.writer.bookmark(&mut text.story, self.scanner.plain_text()?)?,
            b"header" | b"headerl" | b"headerr" | b"headerf" | b"footer" | b"footerl" | b"footerr" | b"footerf" => {
                self.running_text()?;
            }
            b"nesttableprops" => {
                let outer = take(&mut text.row);
                self.content(text)?;
                text.row = outer;
            }
            // The first group of a pair is the second again, without Unicode.
            b"upr" => self.scanner.skip_next_group(),
            b"ud" | b"shppict" => {}
            b"mmath" => self.equations(text)?,
            // An entry for the index or the contents is no hidden text of the author's.
            b"xe" | b"tc" if self.scanner.group.characters.is_hidden => self.scanner.skip(),
            // What repeats other content for older readers, and what is no content.
            b"nonshppict" | b"nonesttables" | b"shprslt" | b"annotation" | b"bkmkend" | b"pnseclvl" | b"rxe"
            | b"txe" | b"ftnsep" | b"ftnsepc" | b"ftncn" | b"aftnsep" | b"aftnsepc" | b"aftncn" | b"template"
            | b"revtbl" | b"filetbl" | b"generator" | b"private" | b"docvar" | b"userprops" | b"NeXTGraphic" => {
                self.scanner.skip();
            }
            _ => return self.drawing(word, text),
        }
        Ok(true)
    }

    fn field(&mut self, text: &mut Text<'b>) -> Result<()> {
        self.prepare(text);
        text.story.flow.fields.begin(Form::default());
        self.content(text)?;
        text.awaits_result = false;
        self.writer.end_field(&mut text.story)
    }

    fn form(&mut self) -> Result<Form> {
        let (mut result, mut default, mut entries) = (None, 0, Vec::new());
        let group = self.scanner.enter();
        while let Some(event) = self.scanner.next(group)? {
            let Event::Word(word) = event else { continue };
            match word.name {
                b"ffres" => result = Some(word.number() as u32),
                b"ffdefres" => default = word.number() as u32,
                b"ffl" => {
                    self.writer.budget.spend(Limit::Text, 2 * size_of::<String>())?;
                    entries.push(self.scanner.plain_text()?);
                }
                _ => {}
            }
        }
        Ok(Form::stored(result, default, entries))
    }

    fn saved_item(&mut self) -> Result<Option<ListItem>> {
        let shown = self.scanner.plain_text()?;
        let shown = shown.trim();
        let is_sign = shown.chars().count() == 1 && !shown.starts_with(char::is_numeric);
        let label = (!is_sign).then(|| shorten(shown, MAX_LABEL_CHARS).into());
        Ok((!shown.is_empty()).then_some(ListItem { depth: 0, label }))
    }

    fn note(&mut self, text: &mut Text<'b>) -> Result<()> {
        self.prepare(text);
        if !self.writer.shows(&text.story) {
            self.scanner.skip();
            return Ok(());
        }
        self.scanner.group.plain(self.scanner.default_font);
        let note = self.story()?;
        let kind = if note.is_endnote { NoteKind::Endnote } else { NoteKind::Footnote };
        self.writer.note(&mut text.story, kind, note.story.finish()?)
    }

    fn running_text(&mut self) -> Result<()> {
        if !self.writer.wants_running_text() {
            self.scanner.skip();
            return Ok(());
        }
        let (outer, section) = (self.writer.begin_running_text(), self.section);
        let blocks = self.story_blocks()?;
        self.section = section;
        self.writer.end_running_text(outer, &blocks);
        Ok(())
    }
}
