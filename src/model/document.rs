//! The finished content that every reader gives: styles, numbering and reading order are settled.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Format, Inline, Inner, Messages, OcrPage, PageFacts, Properties, Run, RunFormat, Table};

/// A parsed file of any format.
#[derive(Clone, Debug)]
pub struct Document {
    /// The body, in reading order.
    pub blocks: Vec<Block>,
    pub(crate) format: Format,
    /// Footnotes and endnotes, in the order of their references. [`Inline::NoteRef`] points here.
    pub(crate) notes: Vec<Note>,
    /// [`Inline::CommentRef`] points here. Comments are not part of the canonical text.
    pub(crate) comments: Vec<Comment>,
    pub(crate) properties: Properties,
    pub(crate) features: Features,
    pub(crate) heading_source: HeadingSource,
    /// The number of pages or slides; 0 where the file marks none.
    pub(crate) page_count: u32,
    /// What each page calls itself, such as `iv`; empty where the file states nothing.
    pub(crate) page_labels: Vec<String>,
    pub(crate) page_facts: PageFacts,
    /// The width and height of each drawn page as a viewer shows it, in points.
    pub(crate) page_sizes: Vec<(f32, f32)>,
    pub(crate) pages_needing_ocr: Vec<u32>,
    pub(crate) ocr_pages: Vec<OcrPage>,
    /// The distinct texts of running headers and footers.
    pub(crate) running_text: Vec<String>,
    /// One for each slide, whose blocks follow its [`Block::PageStart`].
    pub(crate) slides: Vec<Slide>,
    /// The part `mammoth/style-map` of a DOCX.
    pub(crate) embedded_style_map: Option<String>,
    /// Its attachments, or the mails of a mailbox.
    pub(crate) inner: Inner,
    pub(crate) messages: Messages,
}

impl Document {
    pub(crate) fn new(format: Format, heading_source: HeadingSource) -> Self {
        Self {
            blocks: Vec::new(),
            format,
            notes: Vec::new(),
            comments: Vec::new(),
            properties: Properties::default(),
            features: Features::default(),
            heading_source,
            page_count: 0,
            page_labels: Vec::new(),
            page_sizes: Vec::new(),
            page_facts: PageFacts::default(),
            pages_needing_ocr: Vec::new(),
            ocr_pages: Vec::new(),
            running_text: Vec::new(),
            slides: Vec::new(),
            embedded_style_map: None,
            inner: Inner::default(),
            messages: Messages::default(),
        }
    }

    /// Calls `visit` on each paragraph of the body, its tables, the notes and the comments.
    pub fn visit_paragraphs_mut(&mut self, mut visit: impl FnMut(&mut Paragraph)) {
        self.stories_mut().for_each(|blocks| visit_paragraphs_mut(blocks, &mut visit));
    }

    /// Calls `visit` on each run of each paragraph that [`Document::visit_paragraphs_mut`] reaches.
    pub fn visit_runs_mut(&mut self, mut visit: impl FnMut(&mut Run)) {
        self.visit_paragraphs_mut(|paragraph| {
            for inline in &mut paragraph.content {
                if let Inline::Text(run) = inline {
                    visit(run);
                }
            }
        });
    }

    /// For each note, whether the body refers to it.
    pub(crate) fn referenced_notes(&self) -> Vec<bool> {
        let mut is_referenced = vec![false; self.notes.len()];
        visit_paragraphs(&self.blocks, &mut |paragraph| {
            for inline in &paragraph.content {
                if let Inline::NoteRef(index) = inline
                    && let Some(flag) = is_referenced.get_mut(*index)
                {
                    *flag = true;
                }
            }
        });
        is_referenced
    }

    /// The blocks of the body, then of each note, then of each comment.
    pub(crate) fn stories_mut(&mut self) -> impl Iterator<Item = &mut Vec<Block>> {
        let notes = self.notes.iter_mut().map(|note| &mut note.blocks);
        let comments = self.comments.iter_mut().map(|comment| &mut comment.blocks);
        std::iter::once(&mut self.blocks).chain(notes).chain(comments)
    }
}

/// Where a document's headings come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum HeadingSource {
    /// Outline levels and heading styles.
    Styles,
    /// A PDF's bookmarks.
    Outline,
    /// A PDF's tag tree.
    Tags,
    /// Inferred from type size, weight, numbering and spacing.
    Layout,
    /// One heading for each slide.
    Slides,
    /// One heading for each sheet.
    Sheets,
    /// Markdown or HTML headings.
    Markup,
    /// The document has no headings.
    None,
    /// The definitions of a source file.
    Code,
}

/// One item of a body, a table cell or a note.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Block {
    /// A paragraph, heading or list item.
    Paragraph(Paragraph),
    /// A table.
    Table(Box<Table>),
    /// The page or slide of this number (from 1) starts here. Numbers only rise.
    PageStart(u32),
}

/// A paragraph, heading or list item.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Paragraph {
    /// The text and what stands in it.
    pub content: Vec<Inline>,
    /// The heading level, 1 to 6. Only headings of the body itself make nodes of the tree.
    pub heading: Option<u8>,
    /// The paragraph's style.
    pub style: Option<Arc<Style>>,
    /// The alignment set on the paragraph itself.
    pub alignment: Option<Alignment>,
    /// A list item's place and label; on a heading, its generated number.
    pub(crate) list: Option<ListItem>,
    /// The list level that a style map's matchers see in a DOCX, where it follows mammoth's rules rather than Word's.
    pub(crate) mapped_level: Option<ListLevel>,
    /// It only carries what stands between paragraphs, such as a bookmark, so HTML puts no element round it.
    pub(crate) is_loose: bool,
    /// A style map names it, so nothing is inferred about it.
    pub(crate) is_mapped: bool,
    /// It is one of several lines in text boxes, so the text that follows it is not its own.
    pub(crate) is_aside: bool,
    pub(crate) role: Role,
    /// Where it stands in a PDF: one box for each column or page that it runs through.
    pub(crate) boxes: Vec<PageBox>,
    /// How sure OCR was of it, where that read it.
    pub(crate) ocr_confidence: Option<f32>,
}

impl Paragraph {
    pub(crate) fn plain(text: impl Into<String>) -> Self {
        let text = text.into();
        let run = (!text.is_empty()).then(|| Inline::Text(Run { text, format: RunFormat::default() }));
        Self { content: run.into_iter().collect(), ..Self::default() }
    }

    /// Whether the paragraph holds nothing but white space.
    pub(crate) fn is_blank(&self) -> bool {
        self.content.iter().all(|inline| match inline {
            Inline::Text(run) => run.text.trim().is_empty(),
            other => matches!(other, Inline::Break(_) | Inline::LinkStart(_) | Inline::LinkEnd),
        })
    }

    /// Appends text, joining it to the last run where the formatting is the same.
    pub(crate) fn push_text(&mut self, text: &str, format: &RunFormat) {
        match self.content.last_mut() {
            _ if text.is_empty() => {}
            Some(Inline::Text(run)) if run.format == *format => run.text.push_str(text),
            _ => self.content.push(Inline::Text(Run { text: text.to_owned(), format: format.clone() })),
        }
    }

    /// The words alone: no markup, generated number, note marks or alt text. A break is a newline.
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.content.iter().for_each(|inline| inline.write_text(&mut text));
        text
    }
}

/// What a paragraph is for, beyond headings and lists.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Body,
    Quote,
    /// The caption of a figure or table.
    Caption,
    /// Preformatted text, with newlines in its runs, and its language if that is known.
    Code(Option<Arc<str>>),
    /// A slide's speaker notes.
    SpeakerNotes,
    /// A heading that docscope made up, such as `Slide 3` or a sheet's name. Its words are not counted.
    Generated,
}

/// A paragraph's place in a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListItem {
    /// From 0.
    pub depth: u8,
    /// The generated number as the author sees it (`3.`, `(b)`, `2.1`). None for a bullet.
    pub label: Option<Box<str>>,
}

/// What `p:ordered-list(2)` in a style map asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ListLevel {
    /// From 0.
    pub depth: u8,
    pub is_ordered: bool,
}

impl ListLevel {
    pub fn of(item: &ListItem) -> Self {
        Self { depth: item.depth, is_ordered: item.label.is_some() }
    }
}

/// A named style, shared by all that use it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Style {
    /// The id that the file refers to it by, such as `Heading1`.
    pub id: String,
    /// The name that people see, such as `heading 1`, if the file defines the style.
    pub name: Option<String>,
}

impl Style {
    /// A style to give a paragraph or run, so that a style map can match it by its id or its name.
    pub fn new(id: impl Into<String>, name: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { id: id.into(), name: Some(name.into()) })
    }
}

/// A paragraph's horizontal alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alignment {
    /// At the edge where lines start.
    Start,
    /// Centred.
    Center,
    /// At the edge where lines end.
    End,
    /// Justified.
    Justify,
}

/// A rectangle on a page, in fractions of the page from its top left.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct PageBox {
    /// The page, from 1.
    pub page: u32,
    /// The left edge, 0 to 1.
    pub left: f32,
    /// The top edge, 0 to 1.
    pub top: f32,
    /// The right edge, 0 to 1.
    pub right: f32,
    /// The bottom edge, 0 to 1.
    pub bottom: f32,
}

impl PageBox {
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            page: self.page,
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NoteKind {
    Footnote,
    Endnote,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub kind: NoteKind,
    /// The file's own id for it.
    pub id: String,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Comment {
    /// The file's own id for it.
    pub id: String,
    pub author: Option<String>,
    pub initials: Option<String>,
    pub blocks: Vec<Block>,
    /// The page or slide, for a comment that no [`Inline::CommentRef`] anchors.
    pub page: Option<u32>,
}

/// What a file holds that its blocks don't show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features {
    pub tracked_changes: bool,
    pub embedded_objects: bool,
    /// Audio or video.
    pub embedded_media: bool,
    pub animations: bool,
    pub macros: bool,
    pub hidden_text: bool,
    pub encrypted: bool,
}

/// What a slide holds that its blocks don't show.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Slide {
    pub hidden: bool,
    pub charts: u32,
    pub images: u32,
    pub tables: u32,
}

/// Calls `visit` on each paragraph of `blocks` in reading order, those in tables included.
/// Cells that hold plain text only are passed over; see [`super::Cell::text`].
pub fn visit_paragraphs<'a>(blocks: &'a [Block], visit: &mut dyn FnMut(&'a Paragraph)) {
    for block in blocks {
        match block {
            Block::Paragraph(paragraph) => visit(paragraph),
            Block::Table(table) => table.cells().for_each(|cell| visit_paragraphs(cell.blocks(), visit)),
            Block::PageStart(_) => {}
        }
    }
}

/// [`visit_paragraphs`], for changing them.
pub fn visit_paragraphs_mut(blocks: &mut [Block], visit: &mut dyn FnMut(&mut Paragraph)) {
    for block in blocks {
        match block {
            Block::Paragraph(paragraph) => visit(paragraph),
            Block::Table(table) => table.cell_blocks_mut().for_each(|blocks| visit_paragraphs_mut(blocks, visit)),
            Block::PageStart(_) => {}
        }
    }
}
