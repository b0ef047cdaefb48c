//! Builds a document from start tags, end tags and text, supplying the end tags that real pages leave out.

mod effects;

use std::collections::HashMap;
use std::mem::{replace, take};

use super::css::ClassMarks;
use super::element::{Audience, Element, Inherited, Kind};
use super::furniture::Survey;
use super::lists::List;
use super::sink::Sink;
use super::tables::OpenTable;
use crate::model::text::{non_blank, shorten, squeeze};
use crate::model::{Budget, Document, Inline, Limit, MessageCode, Note, NoteKind, Result, Role};

const MAX_RUNNING_TEXTS: usize = 100;
const MAX_RUNNING_CHARS: usize = 2000;

pub struct Builder<'b> {
    pub document: Document,
    pub budget: &'b Budget,
    include_hidden: bool,
    open: Vec<Open>,
    /// How many elements of each name are open but were too deep to keep.
    flattened: HashMap<String, usize>,
    /// Where text goes now: the body, or the innermost cell or note.
    sink: Sink,
    lists: Vec<List>,
    tables: Vec<OpenTable>,
    /// Each footnote's index by its label.
    note_indexes: HashMap<String, usize>,
    open_notes: Vec<OpenNote>,
    symbols: String,
    tex: String,
    class_marks: ClassMarks,
    /// The number of elements that have been opened.
    element_count: usize,
    /// With one, the page is only surveyed and gives no text.
    pub survey: Option<Survey>,
    /// The numbers of the elements to leave out as running text, rising, and the words of the one that is open.
    pub furniture: Vec<usize>,
    running_text: Option<String>,
}

struct Open {
    element: Element,
    kind: Kind,
    inherited: Inherited,
    number: usize,
    is_furniture: bool,
    /// The sink that a cell took the place of.
    outer_sink: Option<Sink>,
}

struct OpenNote {
    index: usize,
    outer_sink: Sink,
    /// The number of elements that were open at its start.
    depth: usize,
}

impl<'b> Builder<'b> {
    pub fn new(document: Document, include_hidden: bool, budget: &'b Budget) -> Self {
        let root = Open {
            element: Element::default(),
            kind: Kind::Frame,
            inherited: Inherited::default(),
            number: 0,
            is_furniture: false,
            outer_sink: None,
        };
        Self {
            document,
            budget,
            include_hidden,
            open: vec![root],
            flattened: HashMap::new(),
            sink: Sink::default(),
            lists: Vec::new(),
            tables: Vec::new(),
            note_indexes: HashMap::new(),
            open_notes: Vec::new(),
            symbols: String::new(),
            tex: String::new(),
            class_marks: ClassMarks::default(),
            element_count: 0,
            survey: None,
            furniture: Vec::new(),
            running_text: None,
        }
    }

    pub fn finish(mut self) -> Result<Document> {
        if let Some(open) = self.open.iter().find(|open| open.kind == Kind::Unread) {
            let sentence =
                format!("A `{}` element is never closed, so all that follows it was left out.", open.element.name);
            self.document.messages.error(MessageCode::DamagedPart, sentence);
        }
        self.close_from(1)?;
        self.end_paragraph()?;
        Ok(Document { blocks: self.sink.blocks, ..self.document })
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        let inherited = innermost(&self.open);
        let open = &self.open[self.open.len() - 1];
        match inherited.audience {
            Audience::Reader if let Some(survey) = &mut self.survey => {
                survey.add_text(open.number, text, inherited.link.as_deref())
            }
            Audience::Hidden if let Some(words) = &mut self.running_text => {
                let room = (4 * MAX_RUNNING_CHARS).saturating_sub(words.len());
                words.extend([
                    squeeze(&text[..text.floor_char_boundary(room)]).as_str(),
                    if text.trim().is_empty() || room == 0 { "" } else { " " },
                ]);
            }
            Audience::Nobody if open.element.name == "style" => self.class_marks.read(text, self.budget)?,
            Audience::Reader => return self.sink.text(text, inherited, self.budget),
            Audience::Hidden if !text.trim().is_empty() => self.report_hidden(),
            Audience::Title if self.document.properties.title.is_none() && !self.is_inside("svg") => {
                self.document.properties.title = non_blank(&squeeze(text));
            }
            Audience::Symbols => self.symbols.push_str(text),
            Audience::Tex => self.tex.push_str(text),
            _ => {}
        }
        self.budget.tick()
    }

    pub fn inline(&mut self, inline: Inline) -> Result<()> {
        let inherited = innermost(&self.open);
        match (inherited.audience, &inline) {
            (Audience::Reader, _) => return self.sink.inline(inline, inherited, self.budget),
            (Audience::Hidden, Inline::Math(_)) => self.report_hidden(),
            _ => {}
        }
        self.budget.tick()
    }

    pub fn end_paragraph(&mut self) -> Result<()> {
        self.sink.end_paragraph(self.budget)
    }

    pub fn open(&mut self, element: Element) -> Result<()> {
        self.budget.tick()?;
        self.element_count += 1;
        let kind = match Kind::of(&element.name) {
            Kind::Frame => return Ok(()),
            kind if kind.is_table_part() && self.tables.is_empty() => Kind::Division,
            kind => kind,
        };
        self.close_implied(&element.name, kind)?;
        if self.flattens(&element, kind) {
            *self.flattened.entry(element.name).or_default() += 1;
            self.budget.spend(Limit::Text, size_of::<(String, usize)>())?;
            return if kind.is_block() { self.part_blocks() } else { Ok(()) };
        }
        self.budget.allow(Limit::Depth, self.open.len())?;
        let number = self.element_count;
        if let Some(survey) = &mut self.survey {
            survey.add(number, self.open[self.open.len() - 1].number, &element, kind, self.budget)?;
        }
        let is_furniture = self.running_text.is_none() && self.furniture.binary_search(&number).is_ok();
        if is_furniture {
            if kind != Kind::Inline {
                self.part_blocks()?;
            }
            self.running_text = Some(String::new());
        }
        let inherited = self.passed_on(&element, kind, is_furniture, innermost(&self.open));
        self.document.features.hidden_text |= self.include_hidden && element.is_hidden();
        if matches!(element.name.as_str(), "iframe" | "frame" | "embed" | "object") && self.running_text.is_none() {
            self.document.features.embedded_objects = true;
            self.document.messages.warn(MessageCode::UnsupportedContent, "Frames and embedded objects are not read.");
        }
        let outer_sink = if inherited.audience == Audience::Reader { self.start(&element, kind)? } else { None };
        self.open.push(Open { element, kind, inherited, number, is_furniture, outer_sink });
        if kind == Kind::Void { self.close_from(self.open.len() - 1) } else { Ok(()) }
    }

    pub fn close(&mut self, name: &str) -> Result<()> {
        self.budget.tick()?;
        let kind = Kind::of(name);
        if let Some(count) = self.flattened.get_mut(name).filter(|count| **count > 0) {
            *count -= 1;
            return if kind.is_block() { self.part_blocks() } else { Ok(()) };
        }
        let ends = |open: &Open| {
            open.element.name == name || matches!((open.kind, kind), (Kind::Heading(_), Kind::Heading(_)))
        };
        let shields = |open: &Open| match kind {
            Kind::Table | Kind::Unread => false,
            _ if kind.is_table_part() => open.kind == Kind::Table,
            Kind::Item => matches!(open.kind, Kind::Table | Kind::List),
            _ => open.kind == Kind::Table,
        };
        match self.find(ends, shields) {
            Some(at) if matches!(kind, Kind::Inline | Kind::Unknown) => self.close_inline(at),
            Some(at) => self.close_from(at),
            None if name == "br" => self.open(Element::named("br")),
            None if name == "p" => self.part_blocks(),
            None => Ok(()),
        }
    }

    pub fn refer_to_note(&mut self, label: &str) -> Result<()> {
        let index = self.note_index(label)?;
        self.inline(Inline::NoteRef(index))
    }

    pub fn start_note(&mut self, label: &str) -> Result<()> {
        self.end_paragraph()?;
        self.budget.allow(Limit::Depth, self.open_notes.len())?;
        let note =
            OpenNote { index: self.note_index(label)?, outer_sink: take(&mut self.sink), depth: self.open.len() };
        self.open_notes.push(note);
        Ok(())
    }

    pub fn end_note(&mut self) -> Result<()> {
        let Some(note) = self.open_notes.pop() else { return Ok(()) };
        self.close_from(note.depth)?;
        self.end_paragraph()?;
        self.document.notes[note.index].blocks.extend(replace(&mut self.sink, note.outer_sink).blocks);
        Ok(())
    }

    fn note_index(&mut self, label: &str) -> Result<usize> {
        self.budget.spend(Limit::Text, size_of::<Note>() + 2 * label.len())?;
        let notes = &mut self.document.notes;
        Ok(*self.note_indexes.entry(label.to_lowercase()).or_insert_with(|| {
            notes.push(Note { kind: NoteKind::Footnote, id: label.to_owned(), blocks: Vec::new() });
            notes.len() - 1
        }))
    }

    fn passed_on(&self, element: &Element, kind: Kind, is_furniture: bool, outer: &Inherited) -> Inherited {
        let mut inherited = element.passes_on(kind, outer, self.include_hidden);
        self.class_marks.apply(element, &mut inherited.format);
        if is_furniture {
            inherited.audience = Audience::Hidden;
        }
        inherited
    }

    fn end_furniture(&mut self) -> Result<()> {
        let words = self.running_text.take().map(|words| shorten(words.trim(), MAX_RUNNING_CHARS)).unwrap_or_default();
        let Document { running_text, messages, .. } = &mut self.document;
        let sentence = "The page's menus, notices, comments and footer were left out. mainContent=false keeps them.";
        messages.warn(MessageCode::RunningTextRemoved, sentence);
        if !words.is_empty() && running_text.len() < MAX_RUNNING_TEXTS && !running_text.contains(&words) {
            self.budget.spend(Limit::Text, words.len())?;
            running_text.push(words);
        }
        Ok(())
    }

    fn report_hidden(&mut self) {
        if self.running_text.is_none() && !replace(&mut self.document.features.hidden_text, true) {
            let sentence = "Hidden elements were left out. includeHidden=true keeps them.";
            self.document.messages.warn(MessageCode::HiddenContent, sentence);
        }
    }

    fn is_inside(&self, name: &str) -> bool {
        self.open.iter().any(|open| open.element.name == name)
    }

    /// Pages leave thousands of `font` or `div` elements open. Past half the depth limit, those only part paragraphs.
    fn flattens(&self, element: &Element, kind: Kind) -> bool {
        matches!(kind, Kind::Inline | Kind::Unknown | Kind::Division) && self.is_deep() && !element.is_hidden()
    }

    fn is_deep(&self) -> bool {
        self.open.len() as u64 > self.budget.limits().depth / 2
    }

    /// The innermost open element that is `wanted`, unless one inside it `shields` it. A note shields all outside it.
    fn find(&self, wanted: impl Fn(&Open) -> bool, shields: impl Fn(&Open) -> bool) -> Option<usize> {
        let at = self.open.iter().rposition(|open| wanted(open) || shields(open))?;
        (wanted(&self.open[at]) && at >= self.open_notes.last().map_or(1, |note| note.depth)).then_some(at)
    }

    /// Closes what the start of this element ends.
    fn close_implied(&mut self, name: &str, kind: Kind) -> Result<()> {
        let named = |names: &'static [&str]| move |open: &Open| names.contains(&open.element.name.as_str());
        let is_table = |open: &Open| open.kind == Kind::Table || open.kind == Kind::Unread;
        let is_heading = |open: &Open| matches!(open.kind, Kind::Heading(_));
        let ended = match kind {
            Kind::Cell => self.find(|open| open.kind == Kind::Cell || open.element.name == "caption", is_table),
            Kind::Row => self.below(|open| matches!(open.kind, Kind::Table | Kind::RowGroup)),
            Kind::RowGroup => self.below(|open| open.kind == Kind::Table),
            Kind::Item => self.find(named(&["li"]), |open| is_table(open) || open.kind == Kind::List),
            Kind::Heading(_) => self.find(is_heading, is_table),
            // A heading that has its text and was never closed must not take in the paragraphs after it.
            _ if name == "p" && self.sink.has_content => self.find(is_heading, is_table),
            _ if matches!(name, "dd" | "dt") => self.find(named(&["dd", "dt"]), named(&["dl", "table"])),
            _ if name == "option" => self.find(named(&["option"]), named(&["select", "table"])),
            _ if name == "a" && self.find(named(&["a"]), is_table).is_some() => return self.close("a"),
            _ => None,
        };
        ended.map_or(Ok(()), |at| self.close_from(at))?;
        let ends_paragraph =
            name == "hr" || (kind.is_block() && !matches!(name, "select" | "option" | "textarea" | "text"));
        match ends_paragraph.then(|| self.find(named(&["p"]), is_table)).flatten() {
            Some(at) => self.close_from(at),
            None => Ok(()),
        }
    }

    /// The place just inside the innermost element that is `wanted`.
    fn below(&self, wanted: impl Fn(&Open) -> bool) -> Option<usize> {
        self.find(wanted, |open| open.kind == Kind::Unread).map(|at| at + 1)
    }

    /// In `<b><p>one</b>two`, the paragraph stays open.
    fn close_inline(&mut self, at: usize) -> Result<()> {
        if !self.open[at..].iter().any(|open| open.kind.is_block())
            || self.open[at].inherited.audience != Audience::Reader
        {
            return self.close_from(at);
        }
        self.open.remove(at);
        for index in at..self.open.len() {
            let Open { element, kind, is_furniture, .. } = &self.open[index];
            // Reading the attributes again is paid for, since a page can ask for it any number of times.
            self.budget.spend(Limit::Inflated, element.attributes.iter().map(|(_, value)| value.len()).sum())?;
            self.open[index].inherited = self.passed_on(element, *kind, *is_furniture, &self.open[index - 1].inherited);
        }
        Ok(())
    }

    fn close_from(&mut self, at: usize) -> Result<()> {
        while self.open.len() > at
            && let Some(open) = self.open.pop()
        {
            match open.inherited.audience {
                _ if open.is_furniture => self.end_furniture()?,
                Audience::Reader => self.end(open)?,
                Audience::Symbols if open.kind == Kind::Math => self.equation(&open.element)?,
                Audience::Hidden if open.element.get("alt").is_some_and(|alt| !alt.is_empty()) => self.report_hidden(),
                _ => {}
            }
            if !self.flattened.is_empty() && !self.is_deep() {
                self.flattened = HashMap::new();
            }
        }
        Ok(())
    }

    /// Marks the edge of a block that has no meaning of its own.
    fn part_blocks(&mut self) -> Result<()> {
        match innermost(&self.open) {
            Inherited { audience: Audience::Reader, role: Role::Code(_), .. } => self.sink.end_line(),
            Inherited { audience: Audience::Reader, .. } => self.end_paragraph()?,
            _ => {}
        }
        Ok(())
    }
}

/// The root is never closed.
fn innermost(open: &[Open]) -> &Inherited {
    &open[open.len() - 1].inherited
}
