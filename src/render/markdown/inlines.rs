//! What stands inside a paragraph.

use super::escape::{Place, fence_for, push_escaped, push_latex, push_target};
use super::{Referent, Writer};
use crate::model::search::first_where;
use crate::model::text::squeeze;
use crate::model::{Image, Inline, Link, Math, NoteKind, Result, RunFormat};
use crate::render::target::admit_target;

/// Around struck text where `~~` would not be read as such.
const STRUCK: (&str, &str) = ("<del>", "</del>");

/// The state of a paragraph or cell being written. White space and breaks wait for visible text to follow them.
pub(super) struct Line<'a> {
    place: Place,
    /// What starts each further line: a list's indent or a quote's mark.
    continuation: &'a str,
    /// Where the current line's own text starts.
    start: usize,
    is_blank: bool,
    space: Option<char>,
    break_is_due: bool,
    link: LinkState,
    /// Where the last closing mark of emphasis or code ended.
    marks_end: usize,
}

enum LinkState {
    None,
    Due(String),
    Open(String),
}

impl<'a> Line<'a> {
    pub fn new(place: Place, continuation: &'a str, start: usize) -> Self {
        let (link, marks_end) = (LinkState::None, usize::MAX);
        Self { place, continuation, start, is_blank: true, space: None, break_is_due: false, link, marks_end }
    }

    pub fn is_cell(&self) -> bool {
        self.place == Place::Cell
    }

    pub fn add_break(&mut self) {
        if self.place == Place::Heading {
            self.add_space(' ');
        } else {
            self.break_is_due = true;
        }
    }

    pub fn drop_break(&mut self) {
        self.break_is_due = false;
    }

    pub fn add_space(&mut self, space: char) {
        self.space = Some(if self.space == Some('\t') || space == '\t' { '\t' } else { ' ' });
    }
}

/// The formatting that Markdown shows.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Marks {
    bold: bool,
    italic: bool,
    strike: bool,
    code: bool,
    superscript: bool,
    subscript: bool,
}

impl Marks {
    fn of(format: &RunFormat, place: Place) -> Self {
        let &RunFormat { bold, italic, strike, code, superscript, subscript, .. } = format;
        let stresses = place != Place::Heading;
        Self { bold: bold && stresses, italic: italic && stresses, strike, code, superscript, subscript }
    }

    /// The opening and closing marks. Strike-through changes the meaning, so it goes before bold and italic.
    fn emphasis(self) -> &'static str {
        match (self.strike, self.bold, self.italic) {
            (true, ..) => "~~",
            (_, true, true) => "***",
            (_, true, false) => "**",
            (_, false, true) => "*",
            (_, false, false) => "",
        }
    }
}

impl Writer<'_> {
    pub(super) fn inlines(&mut self, content: &[Inline], line: &mut Line<'_>) -> Result<()> {
        let mut rest = content;
        while let [inline, after @ ..] = rest {
            rest = after;
            match inline {
                Inline::Text(run) => rest = self.runs(&run.text, Marks::of(&run.format, line.place), rest, line),
                Inline::Break(_) => line.add_break(),
                Inline::PageStart(number) => drop(self.start_page(*number)?),
                Inline::LinkStart(link) => rest = self.start_link(link, rest, line),
                Inline::LinkEnd => self.end_link(line),
                Inline::Bookmark(name) => self.refer(|| Referent::Bookmark(name.clone())),
                Inline::CommentRef(index) => self.refer(|| Referent::Comment(*index)),
                Inline::NoteRef(index) => self.note_mark(*index, line),
                Inline::Image(image) => self.image(image, line),
                Inline::Math(math) => self.equation(math, line),
                Inline::Checkbox(ticked) => self.plain(if *ticked { "☒" } else { "☐" }, line),
                _ => {}
            }
            self.pay()?;
        }
        self.end_link(line);
        Ok(())
    }

    #[inline]
    pub(super) fn plain(&mut self, text: &str, line: &mut Line<'_>) {
        self.marked(text, Marks::default(), None, line);
    }

    /// Writes a run and those after it that look the same, and gives what is left.
    fn runs<'i>(&mut self, first: &str, marks: Marks, rest: &'i [Inline], line: &mut Line<'_>) -> &'i [Inline] {
        let place = line.place;
        let looks_the_same = |inline: &&Inline| matches!(inline, Inline::Text(run) if Marks::of(&run.format, place) == marks || run.text == " ");
        let (same, rest) = rest.split_at(rest.iter().take_while(looks_the_same).count());
        let next = match rest.first() {
            None | Some(Inline::Break(_)) => Some(' '),
            Some(Inline::Text(run)) => run.text.chars().next(),
            Some(Inline::LinkEnd | Inline::NoteRef(_)) if rest.len() == 1 => Some(' '),
            Some(Inline::LinkEnd) if !matches!(line.link, LinkState::None) => Some(']'),
            Some(_) => None,
        };
        if same.is_empty() {
            self.marked(first, marks, next, line);
        } else {
            let mut text = std::mem::take(&mut self.scratch);
            text.push_str(first);
            text.extend(run_texts(same));
            self.marked(&text, marks, next, line);
            text.clear();
            self.scratch = text;
        }
        rest
    }

    /// `next` is the character that follows `text`, where that is known.
    fn marked(&mut self, text: &str, marks: Marks, next: Option<char>, line: &mut Line<'_>) {
        let mut start = 0;
        while let Some(length) = first_where(&text.as_bytes()[start..], |byte| (byte == b'\n') | (byte == b'\r')) {
            self.marked_line(&text[start..start + length], marks, Some(' '), line);
            line.add_break();
            start += length + 1;
        }
        self.marked_line(&text[start..], marks, next, line);
    }

    fn marked_line(&mut self, text: &str, marks: Marks, next: Option<char>, line: &mut Line<'_>) {
        let is_blank = |character: char| character.is_whitespace() || character.is_control();
        let from_first = text.trim_start_matches(is_blank);
        let words = from_first.trim_end_matches(is_blank);
        text[..text.len() - from_first.len()].chars().for_each(|space| line.add_space(space));
        if words.is_empty() {
            return;
        }
        let trailing = &from_first[words.len()..];
        self.begin_piece(line);
        if marks == Marks::default() {
            push_escaped(&mut self.out.text, words, line.start, line.place);
        } else {
            self.emphasised(words, marks, if trailing.is_empty() { next } else { Some(' ') }, line);
        }
        trailing.chars().for_each(|space| line.add_space(space));
    }

    fn emphasised(&mut self, words: &str, marks: Marks, next: Option<char>, line: &mut Line<'_>) {
        let out = &mut self.out.text;
        let follows_marks = line.marks_end == out.len();
        if marks.superscript || marks.subscript {
            let tag = if marks.superscript { "sup>" } else { "sub>" };
            let (open, close) = if marks.strike { STRUCK } else { ("", "") };
            out.extend([open, "<", tag]);
            push_escaped(out, words, line.start, line.place);
            return out.extend(["</", tag, close]);
        }
        // In a cell a bar takes a backslash even in code, where a backslash before it can't be told from that one.
        let has_cell_bar = line.is_cell() && words.contains('|');
        let needs_escapes = words.contains(char::is_control) || has_cell_bar && words.contains("\\|");
        let can_be_code = !needs_escapes && !follows_marks && !out.ends_with('`');
        if marks.code && can_be_code && !marks.strike {
            let (fence, padding) = (fence_for(words, 1), if words.contains('`') { " " } else { "" });
            let words = if has_cell_bar { &words.replace('|', "\\|") } else { words };
            out.extend([&fence, padding, words, padding, &fence]);
            line.marks_end = out.len();
            return;
        }
        // Marks that a renderer would show as they are, rather than apply, are left out.
        let flanks = |inner: Option<char>, outer: Option<char>| {
            outer.is_some_and(|outer| {
                let is_clear = outer.is_whitespace() || (outer.is_ascii_punctuation() && !"*~".contains(outer));
                is_clear || (inner.is_some_and(char::is_alphanumeric) && !"*~".contains(outer))
            })
        };
        let before = out[line.start..].chars().next_back().or(Some(' '));
        let applies = !follows_marks && flanks(words.chars().next(), before) && flanks(words.chars().next_back(), next);
        if marks.strike && !applies {
            out.push_str(STRUCK.0);
            push_escaped(out, words, line.start, line.place);
            return out.push_str(STRUCK.1);
        }
        let emphasis = if applies { marks.emphasis() } else { "" };
        out.push_str(emphasis);
        push_escaped(out, words, line.start, line.place);
        out.push_str(emphasis);
        if !emphasis.is_empty() {
            line.marks_end = out.len();
        }
    }

    /// Writes the break, the space and the link's bracket that were waiting for something visible.
    pub(super) fn begin_piece(&mut self, line: &mut Line<'_>) {
        let (space, break_is_due) = (line.space.take(), std::mem::take(&mut line.break_is_due));
        let out = &mut self.out.text;
        match (break_is_due, line.place) {
            _ if std::mem::take(&mut line.is_blank) => {}
            (true, Place::Cell) => out.push_str("<br>"),
            (true, _) => {
                out.extend(["  \n", line.continuation]);
                line.start = out.len();
            }
            (false, Place::Body) => out.extend(space),
            (false, _) => out.extend(space.map(|_| ' ')),
        }
        self.show();
        if let LinkState::Due(target) = &mut line.link {
            line.link = LinkState::Open(std::mem::take(target));
            self.open_bracket();
        }
    }

    /// After an exclamation mark, a bracket would start a picture.
    fn open_bracket(&mut self) {
        let out = &mut self.out.text;
        if out.ends_with('!') {
            out.insert(out.len() - 1, '\\');
            let moved = out.len() - 1;
            let pages = self.out.pages.iter_mut().rev().take_while(|page| page.content_start == moved);
            pages.for_each(|page| (page.start, page.content_start) = (moved + 1, moved + 1));
        }
        out.push('[');
    }

    /// Gives what is left to write.
    fn start_link<'i>(&mut self, link: &Link, rest: &'i [Inline], line: &mut Line<'_>) -> &'i [Inline] {
        self.end_link(line);
        let length = rest.iter().take_while(|inline| !matches!(inline, Inline::LinkStart(_) | Inline::LinkEnd)).count();
        let (label, after) = rest.split_at(length);
        let text: String = run_texts(label).collect();
        let target = &link.target;
        if target.trim().is_empty() || !admit_target(target, self.messages) {
            return rest;
        }
        self.refer(|| Referent::Link { text: squeeze(&text), target: target.clone() });
        let is_web_address = (target.starts_with("http://") || target.starts_with("https://"))
            && target.bytes().all(|byte| byte.is_ascii_graphic() && !b"<>|`\\".contains(&byte));
        if is_web_address && text == *target && label.iter().all(|inline| matches!(inline, Inline::Text(_))) {
            self.begin_piece(line);
            self.out.text.extend(["<", target, ">"]);
            return after;
        }
        // Editors' own bookmarks (`_Toc123`) mean nothing to a reader, and would fill every table of contents.
        if !target.starts_with("#_") {
            line.link = LinkState::Due(target.clone());
        }
        rest
    }

    fn end_link(&mut self, line: &mut Line<'_>) {
        if let LinkState::Open(target) = std::mem::replace(&mut line.link, LinkState::None) {
            self.out.text.push_str("](");
            push_target(&mut self.out.text, &target);
            self.out.text.push(')');
        }
    }

    fn note_mark(&mut self, index: usize, line: &mut Line<'_>) {
        let Some(note) = self.document.notes.get(index) else { return };
        if !std::mem::replace(&mut self.notes_met[index], true) && note.kind == NoteKind::Footnote {
            self.notes_due.push(index);
        }
        self.refer(|| Referent::Note(index));
        self.begin_piece(line);
        self.open_bracket();
        self.out.text.extend(["^", itoa::Buffer::new().format(index + 1), "]"]);
    }

    fn image(&mut self, image: &Image, line: &mut Line<'_>) {
        let alt_text = squeeze(image.alt_text.as_deref().unwrap_or_default());
        let target = self.options.image_target.and_then(|target_of| target_of(image));
        let target = target.filter(|target| admit_target(target, self.messages)).unwrap_or_default();
        if alt_text.is_empty() && target.is_empty() {
            return;
        }
        self.begin_piece(line);
        let out = &mut self.out.text;
        out.push_str("![");
        push_escaped(out, &alt_text, line.start, line.place);
        out.push_str("](");
        push_target(out, &target);
        out.push(')');
    }

    fn equation(&mut self, math: &Math, line: &mut Line<'_>) {
        if math.latex.trim().is_empty() {
            return;
        }
        if self.out.text.ends_with('$') {
            line.add_space(' ');
        }
        self.begin_piece(line);
        let (out, signs) = (&mut self.out.text, if math.display { "$$" } else { "$" });
        let start = out.len();
        out.push_str(signs);
        push_latex(out, &math.latex, line.place);
        out.push_str(signs);
        self.out.equations.push(start..out.len());
    }
}

fn run_texts(inlines: &[Inline]) -> impl Iterator<Item = &str> {
    inlines.iter().filter_map(|inline| if let Inline::Text(run) = inline { Some(run.text.as_str()) } else { None })
}
