//! Makes a document of what the DOC and RTF readers meet: characters with their formatting, and marks.

use std::mem::replace;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::LEVELS;
use super::autonumbers::Autonumber;
use super::fields::Shown;
use super::flow::{Place, RunState, is_unseen};
use super::formatting::{CharacterFormat, Font, HIGHLIGHTS, NamedStyle, ParagraphFormat};
use super::lists::Lists;
use super::pages::{self, FORCED_BREAK, SECTION_BREAK, Section};
use super::story::Story;
use crate::formats::common::content::{name_by_captions, push_inline, push_paragraph};
use crate::formats::common::options::ReadOptions;
use crate::formats::common::symbol_fonts::character_in;
use crate::model::text::{non_blank, squeeze};
use crate::model::{
    Block, Break, Budget, Comment, Document, Format, HeadingSource, Image, Inline, Limit, Link, ListItem, MessageCode,
    Note, NoteKind, Paragraph, Result, RunFormat, text_of,
};

const DEEPEST_HEADING: u8 = 6;
/// In half points.
const LEAST_SHIFT: i8 = 4;
const LONGEST_MARK: usize = 4;

/// What ends a paragraph.
#[derive(Clone, Copy)]
pub enum Mark {
    Paragraph,
    Cell,
    /// With the section that it ends.
    Section(Section),
}

/// What a paragraph says of its own number, which stands in where the file does not define its list.
#[derive(Default)]
pub struct OwnNumber<'a> {
    /// As the program that wrote the file showed it.
    pub saved: Option<ListItem>,
    pub described: Option<&'a Autonumber>,
}

pub struct Writer<'b> {
    pub document: Document,
    pub options: ReadOptions,
    pub budget: &'b Budget,
    pub lists: Lists,
    pub fonts: FxHashMap<i32, Font>,
    pub paragraph_styles: FxHashMap<u16, NamedStyle>,
    pub character_styles: FxHashMap<u16, NamedStyle>,
    sections: Vec<Section>,
    has_page_marks: bool,
    running_text: IndexSet<String>,
}

impl<'b> Writer<'b> {
    pub fn new(format: Format, options: &ReadOptions, budget: &'b Budget) -> Self {
        Self {
            document: Document::new(format, HeadingSource::None),
            options: *options,
            budget,
            lists: Lists::default(),
            fonts: FxHashMap::default(),
            paragraph_styles: FxHashMap::default(),
            character_styles: FxHashMap::default(),
            sections: Vec::new(),
            has_page_marks: false,
            running_text: IndexSet::new(),
        }
    }

    /// Sets the formatting of what follows. As in a DOCX, emphasis that the paragraph's style gives is not the run's.
    pub fn format(&mut self, story: &mut Story<'_>, characters: CharacterFormat, paragraph_style: u16) {
        if story.look.replace((characters, paragraph_style)) == story.look {
            return;
        }
        let given = self.paragraph_styles.get(&paragraph_style).map(|style| style.characters).unwrap_or_default();
        let font = self.fonts.get(&characters.font);
        let format = RunFormat {
            bold: characters.bold && !given.bold,
            italic: characters.italic && !given.italic,
            underline: characters.underline && !given.underline,
            strike: characters.strike || characters.double_strike,
            all_caps: characters.all_caps && !given.all_caps,
            small_caps: characters.small_caps && !given.small_caps,
            superscript: characters.superscript,
            subscript: characters.subscript,
            highlight: HIGHLIGHTS.get(usize::from(characters.highlight).wrapping_sub(1)).map(|known| known.0.into()),
            font: font.filter(|_| self.options.exact_runs).map(|font| font.name.clone()),
            style: characters.style.and_then(|number| Some(self.character_styles.get(&number)?.style.clone())),
            look: characters.look(),
            ..RunFormat::default()
        };
        self.document.features.tracked_changes |= characters.is_deleted || characters.is_inserted;
        let symbol_font = font.and_then(|font| font.symbols);
        story.flow.run = RunState { format, is_hidden: characters.is_hidden, symbol_font, ..RunState::default() };
    }

    pub fn text(&mut self, story: &mut Story<'_>, text: &str) -> Result<()> {
        // Authors also shift whole lines to align them, so only a short mark that touches a word counts as raised or lowered.
        if let Some((characters, _)) = story.look.filter(|look| look.0.raised_by.abs() >= LEAST_SHIFT) {
            let is_mark = text.chars().nth(LONGEST_MARK).is_none() && story.flow.ends_in_word();
            story.flow.run.format.superscript = characters.superscript || (is_mark && characters.raised_by > 0);
            story.flow.run.format.subscript = !story.flow.run.format.superscript && (characters.subscript || is_mark);
        }
        match story.flow.run.symbol_font.filter(|_| !story.flow.fields.is_in_instruction()) {
            Some(font) => self.decoded_text(story, &font.decode(text)),
            None => self.decoded_text(story, text),
        }
    }

    fn decoded_text(&mut self, story: &mut Story<'_>, text: &str) -> Result<()> {
        if story.flow.fields.is_in_instruction() && !story.is_deleted() {
            story.flow.fields.add_to_instruction(text);
        }
        // Hidden white space is not worth a warning.
        let is_void = story.flow.run.is_hidden && !self.options.include_hidden && text.trim().is_empty();
        if !is_void && self.shows(story) { story.flow.push_text(text, true) } else { self.budget.tick() }
    }

    pub fn symbol(&mut self, story: &mut Story<'_>, font: &str, code: Option<u32>) -> Result<()> {
        let Some(character) = code.and_then(|code| character_in(font, code)) else {
            let sentence = format!("A symbol of the font {font} has no known Unicode character and was left out.");
            self.document.messages.warn(MessageCode::UndecodableText, sentence);
            return Ok(());
        };
        self.decoded_text(story, character.encode_utf8(&mut [0; 4]))
    }

    /// Whether what stands at this place belongs in the text. It is asked once for each thing that does stand there.
    pub fn shows(&mut self, story: &Story<'_>) -> bool {
        let is_void = story.is_deleted() || story.flow.fields.is_in_instruction();
        !(is_void || (story.flow.run.is_hidden && self.leaves_out_hidden()))
    }

    /// Notes that hidden content was met, and says whether to leave it out.
    pub fn leaves_out_hidden(&mut self) -> bool {
        super::leaves_out_hidden(&mut self.document, &self.options)
    }

    pub fn typed_break(&mut self, story: &mut Story<'_>, kind: Break) -> Result<()> {
        if (story.flow.run.is_hidden && !self.options.include_hidden) || !self.shows(story) {
            return Ok(());
        }
        self.has_page_marks |= kind == Break::Page;
        story.flow.push_in_run(Inline::Break(kind))
    }

    pub fn bookmark(&mut self, story: &mut Story<'_>, name: String) -> Result<()> {
        // Word keeps the place of the last edit in this one.
        if name == "_GoBack" { Ok(()) } else { story.flow.push_bookmark(name) }
    }

    /// An anchored picture follows the paragraph, as a text box does.
    pub fn picture(
        &mut self,
        story: &mut Story<'_>,
        image: Image,
        is_anchored: bool,
        link: Option<String>,
    ) -> Result<()> {
        let mut alone = Paragraph { is_loose: true, ..Paragraph::default() };
        push_inline(&mut alone, Inline::Image(Box::new(image)), self.budget)?;
        if is_anchored {
            let start = story.flow.anchored.len();
            push_paragraph(&mut story.flow.anchored, alone, self.budget)?;
            return self.link_drawing(story, start, link);
        }
        story.flow.parts_words = true;
        let own = link.map(|target| Rc::new(Link { target, frame: None, is_inside_runs: true }));
        let link = story.flow.current_link().or(own);
        alone.content.into_iter().try_for_each(|image| story.flow.push_linked(image, link.clone()))
    }

    /// Puts a shape's link on the first paragraph that it gave, among the anchored blocks from `start` on.
    pub fn link_drawing(&mut self, story: &mut Story<'_>, start: usize, link: Option<String>) -> Result<()> {
        let Some(target) = link else { return Ok(()) };
        let is_link = |inline: &Inline| matches!(inline, Inline::LinkStart(_));
        let first = story.flow.anchored.iter_mut().skip(start).find_map(|block| match block {
            Block::Paragraph(paragraph) if !paragraph.content.iter().all(is_unseen) => Some(paragraph),
            _ => None,
        });
        let Some(paragraph) = first.filter(|paragraph| !paragraph.content.iter().any(is_link)) else {
            let sentence = "A link on a drawing was left out, since no text or picture could carry it.";
            self.document.messages.warn(MessageCode::UnsupportedContent, sentence);
            return Ok(());
        };
        push_inline(paragraph, Link::start(target), self.budget)?;
        paragraph.content.rotate_right(1);
        push_inline(paragraph, Inline::LinkEnd, self.budget)
    }

    pub fn end_field(&mut self, story: &mut Story<'_>) -> Result<()> {
        match story.flow.fields.end() {
            Some(Shown::Checkbox(ticked)) if self.shows(story) => story.flow.push_in_run(Inline::Checkbox(ticked))?,
            Some(Shown::Text(text)) => self.decoded_text(story, &text)?,
            Some(Shown::Symbol { font, code }) => self.symbol(story, &font, code)?,
            Some(Shown::LeftOut(sentence)) => self.document.messages.warn(MessageCode::UnsupportedContent, sentence),
            _ => {}
        }
        Ok(())
    }

    pub fn note(&mut self, story: &mut Story<'_>, kind: NoteKind, blocks: Vec<Block>) -> Result<()> {
        self.budget.spend(Limit::Text, 3 * size_of::<Note>())?;
        let index = self.document.notes.len();
        self.document.notes.push(Note { kind, id: (index + 1).to_string(), blocks });
        // A note's mark is raised by being one.
        let was_raised = replace(&mut story.flow.run.format.superscript, false);
        story.flow.push_in_run(Inline::NoteRef(index))?;
        story.flow.run.format.superscript = was_raised;
        Ok(())
    }

    pub fn comment(&mut self, story: &mut Story<'_>, comment: Comment) -> Result<()> {
        let names: usize = comment.author.iter().chain(&comment.initials).map(String::len).sum();
        self.budget.spend(Limit::Text, 3 * size_of::<Comment>() + names)?;
        let index = self.document.comments.len();
        self.document.comments.push(Comment { id: index.to_string(), ..comment });
        story.flow.push_in_run(Inline::CommentRef(index))
    }

    /// Only the words of a header or footer are kept, so the document is set aside until it has been read.
    pub fn begin_running_text(&mut self) -> (Document, ReadOptions) {
        let scratch = Document::new(self.document.format, HeadingSource::None);
        let options = ReadOptions { include_hidden: self.options.include_hidden, ..ReadOptions::default() };
        (replace(&mut self.document, scratch), replace(&mut self.options, options))
    }

    pub fn end_running_text(&mut self, set_aside: (Document, ReadOptions), blocks: &[Block]) {
        (self.document, self.options) = set_aside;
        self.running_text.extend(non_blank(&squeeze(&text_of(blocks))));
    }

    /// Whether more headers and footers are wanted. Without facts it is enough to learn that there are some.
    pub fn wants_running_text(&self) -> bool {
        self.options.facts || self.running_text.is_empty()
    }

    /// The current formatting is the mark's.
    pub fn end_paragraph(
        &mut self,
        story: &mut Story<'_>,
        stated: &ParagraphFormat,
        mark: Mark,
        own: OwnNumber<'_>,
    ) -> Result<()> {
        // Word keeps a dropped capital in a paragraph of its own, which cuts the first word in two.
        let is_void = story.is_deleted() || story.flow.fields.is_in_instruction() || stated.is_drop_cap;
        if is_void && !matches!(mark, Mark::Cell) {
            return self.budget.tick();
        }
        let depth = stated.table_depth.max(u8::from(matches!(mark, Mark::Cell)));
        let (is_blank, is_body) = (story.flow.is_blank(), story.flow.place == Place::Body && depth == 0);
        let mut paragraph = Paragraph { alignment: stated.alignment, ..Paragraph::default() };
        if let Some(named) = self.paragraph_styles.get(&stated.style).filter(|_| stated.style != 0) {
            (paragraph.style, paragraph.role) = (Some(Arc::clone(&named.style)), named.role.clone());
        }
        let level = stated.outline_level.filter(|&level| level < LEVELS && !is_blank);
        if let Some(level) = level.filter(|_| story.flow.place != Place::Aside) {
            paragraph.heading = Some((level + 1).min(DEEPEST_HEADING));
            if is_body {
                self.document.heading_source = HeadingSource::Styles;
            }
        }
        // Word gives no number to a paragraph that is hidden whole, or that only carries a section break.
        let is_hidden = story.flow.run.is_hidden && !self.options.include_hidden;
        if !(is_blank && (is_hidden || is_void || matches!(mark, Mark::Section(_)))) {
            let counted = story.autonumbers.count(own.described, &ParagraphFormat { table_depth: depth, ..*stated });
            paragraph.list = match self.lists.instances.get(&stated.list).filter(|_| stated.list != 0) {
                Some(list) if self.lists.definitions.contains_key(&list.definition) => {
                    self.lists.count(stated.list, list.definition, stated.list_level)
                }
                _ => own.saved.or(counted),
            };
        }
        if is_body && stated.starts_page {
            self.has_page_marks = true;
            story.flow.push_block(FORCED_BREAK)?;
        }
        story.flow.end_paragraph(paragraph)?;
        if let Mark::Section(section) = mark
            && is_body
        {
            self.sections.push(section);
            self.has_page_marks = true;
            story.flow.push_block(SECTION_BREAK)?;
        }
        story.place_blocks(depth)?;
        if matches!(mark, Mark::Cell) { story.end_cell() } else { Ok(()) }
    }

    pub fn finish(mut self, body: Story<'_>, last_section: Section) -> Result<Document> {
        let document = &mut self.document;
        document.blocks = body.finish()?;
        name_by_captions(&mut document.blocks, self.budget)?;
        if self.has_page_marks {
            self.sections.push(last_section);
            pages::number(document, &self.sections, self.budget)?;
        }
        if !self.running_text.is_empty() {
            document.messages.warn(MessageCode::RunningTextRemoved, "Headers and footers were left out.");
        }
        document.running_text = self.running_text.into_iter().collect();
        Ok(self.document)
    }
}
