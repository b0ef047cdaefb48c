//! mammoth's style maps: lines of `matcher => path` that choose the HTML elements for a document's styles.

mod apply;
mod parse;
mod safety;
#[cfg(test)]
mod tests;

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

pub use self::apply::shape;
use self::safety::Origin;
pub use self::safety::is_valid_name;
use crate::model::{Break, Budget, Limit, ListLevel, MessageCode, Messages, Paragraph, Result, RunFormat, Style};

/// Each style is tried against every mapping, and a document can bring a map of its own.
const MAX_MAPPINGS: usize = 10_000;

/// What it takes to remember the answer for one style.
const ANSWER_BYTES: usize = 128;

static DEFAULT: LazyLock<StyleMap> = LazyLock::new(|| {
    let mut map = StyleMap::default();
    map.add(include_str!("default.map"), Origin::Caller, &mut Messages::default());
    map
});

/// Mappings in the order in which they are tried.
#[derive(Debug, Default)]
pub struct StyleMap {
    mappings: Vec<Mapping>,
}

#[derive(Debug, PartialEq)]
struct Mapping {
    matcher: Matcher,
    path: Path,
}

#[derive(Debug, PartialEq)]
enum Matcher {
    Paragraph(StyleMatcher, Option<ListLevel>),
    Run(StyleMatcher),
    Table(StyleMatcher),
    Highlight(Option<String>),
    Plain(Feature),
}

/// What a matcher that takes no style stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Bold,
    Italic,
    Underline,
    Strike,
    AllCaps,
    SmallCaps,
    CommentReference,
    Break(Break),
}

impl Feature {
    /// Each kind of direct formatting, and whether `format` has it.
    pub fn of(format: &RunFormat) -> [(Self, bool); 6] {
        [
            (Self::Bold, format.bold),
            (Self::Italic, format.italic),
            (Self::Underline, format.underline),
            (Self::Strike, format.strike),
            (Self::AllCaps, format.all_caps),
            (Self::SmallCaps, format.small_caps),
        ]
    }
}

#[derive(Debug, Default, PartialEq)]
struct StyleMatcher {
    id: Option<String>,
    /// In upper case.
    name: Option<String>,
    name_is_prefix: bool,
}

/// What a match becomes.
#[derive(Debug, PartialEq)]
pub enum Path {
    /// `!`: nothing, not even its content.
    Drop,
    /// These elements, the outermost first. With none, the content stands bare.
    Elements(Vec<Element>),
}

/// One step of a path.
#[derive(Debug, Default, PartialEq)]
pub struct Element {
    /// The name to open it with.
    pub name: String,
    /// Other names that an open element may have to be reused.
    pub alternatives: Vec<String>,
    /// By name, with no name twice.
    pub attributes: Vec<(String, String)>,
    pub is_fresh: bool,
    pub separator: Option<String>,
}

impl StyleMap {
    /// The caller's mappings, then those embedded in the file.
    pub fn new(requested: Option<&str>, embedded: Option<&str>, messages: &mut Messages) -> Self {
        let mut map = Self::default();
        map.add(requested.unwrap_or_default(), Origin::Caller, messages);
        map.add(embedded.unwrap_or_default(), Origin::Document, messages);
        map
    }

    /// Appends the mappings of `text`, with a warning for each line that can't be used.
    fn add(&mut self, text: &str, origin: Origin, messages: &mut Messages) {
        let lines = text.trim_start_matches('\u{feff}').split(['\n', '\r']).map(str::trim);
        for (count, line) in lines.filter(|line| !line.is_empty() && !line.starts_with('#')).enumerate() {
            if count == MAX_MAPPINGS {
                let sentence = format!("Only the first {MAX_MAPPINGS} lines of a style map are used.");
                return messages.warn(MessageCode::InvalidStyleMapping, sentence);
            }
            let problem = match parse::mapping(line) {
                Some(mapping) if safety::allows(&mapping.path, origin) => {
                    self.mappings.push(mapping);
                    continue;
                }
                Some(_) => "This style mapping asks for markup that is not allowed, so ignored it",
                None => "Did not understand this style mapping, so ignored it",
            };
            messages.warn(MessageCode::InvalidStyleMapping, format!("{problem}: {line}"));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.mappings.is_empty()
    }
}

impl StyleMatcher {
    fn matches(&self, style: Option<&Style>, upper_name: Option<&str>) -> bool {
        let has_id = |id: &String| style.is_some_and(|style| style.id == *id);
        let has_name = |wanted: &String| {
            upper_name.is_some_and(|name| if self.name_is_prefix { name.starts_with(wanted) } else { name == wanted })
        };
        self.id.as_ref().is_none_or(has_id) && self.name.as_ref().is_none_or(has_name)
    }
}

/// The thing in a document that a style stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Styled {
    Paragraph(Option<ListLevel>),
    Run,
    Table,
}

impl Styled {
    pub fn paragraph(paragraph: &Paragraph, is_docx: bool) -> Self {
        let own_level = || paragraph.list.as_ref().filter(|_| paragraph.heading.is_none()).map(ListLevel::of);
        Self::Paragraph(if is_docx { paragraph.mapped_level } else { own_level() })
    }
}

/// A style's address stands for it, since styles are shared. The entry holds the style, so the address isn't reused.
type Answers<'m> = FxHashMap<(Styled, *const Style), (Option<&'m Path>, Option<Arc<Style>>)>;

/// Finds the first mapping that matches, and remembers the answer for each style.
pub struct Finder<'m> {
    styled: Vec<&'m Mapping>,
    features: Vec<(Feature, &'m Path)>,
    highlights: FxHashMap<&'m str, &'m Path>,
    any_highlight: Option<&'m Path>,
    answers: Answers<'m>,
    /// The paragraph and run styles that no mapping matched, in the order first met.
    pub unmatched: Vec<(Styled, Arc<Style>)>,
    budget: &'m Budget,
}

impl<'m> Finder<'m> {
    pub fn new(map: &'m StyleMap, with_default: bool, budget: &'m Budget) -> Self {
        let mut finder = Self {
            styled: Vec::new(),
            features: Vec::new(),
            highlights: FxHashMap::default(),
            any_highlight: None,
            answers: Answers::default(),
            unmatched: Vec::new(),
            budget,
        };
        let default = if with_default { DEFAULT.mappings.as_slice() } else { &[] };
        for mapping in map.mappings.iter().chain(default) {
            match &mapping.matcher {
                Matcher::Plain(feature) if finder.feature(*feature).is_none() => {
                    finder.features.push((*feature, &mapping.path));
                }
                Matcher::Highlight(color) if finder.any_highlight.is_none() => match color {
                    Some(color) => _ = finder.highlights.entry(color).or_insert(&mapping.path),
                    None => finder.any_highlight = Some(&mapping.path),
                },
                Matcher::Plain(_) | Matcher::Highlight(_) => {}
                _ => finder.styled.push(mapping),
            }
        }
        finder
    }

    pub fn feature(&self, feature: Feature) -> Option<&'m Path> {
        self.features.iter().find(|entry| entry.0 == feature).map(|entry| entry.1)
    }

    pub fn highlight(&self, color: &str) -> Option<&'m Path> {
        self.highlights.get(color).copied().or(self.any_highlight)
    }

    pub fn styled(&mut self, styled: Styled, style: Option<&Arc<Style>>) -> Result<Option<&'m Path>> {
        let key = (styled, style.map_or(std::ptr::null(), Arc::as_ptr));
        if let Some(answer) = self.answers.get(&key) {
            return Ok(answer.0);
        }
        // A byte for each mapping tried, so that many styles against many mappings meet a limit before the deadline.
        let name_bytes = style.and_then(|style| style.name.as_ref()).map_or(0, String::len);
        self.budget.spend(Limit::Text, self.styled.len() + name_bytes + ANSWER_BYTES)?;
        let name = style.and_then(|style| style.name.as_deref()).map(str::to_uppercase);
        let has_style = |matcher: &StyleMatcher| matcher.matches(style.map(Arc::as_ref), name.as_deref());
        let found = self.styled.iter().find(|mapping| match (&mapping.matcher, styled) {
            (Matcher::Paragraph(matcher, wanted), Styled::Paragraph(level)) => {
                (wanted.is_none() || *wanted == level) && has_style(matcher)
            }
            (Matcher::Run(matcher), Styled::Run) | (Matcher::Table(matcher), Styled::Table) => has_style(matcher),
            _ => false,
        });
        let path = found.map(|mapping| &mapping.path);
        if let Some(style) = style.filter(|_| path.is_none() && styled != Styled::Table) {
            self.unmatched.push((styled, style.clone()));
        }
        self.answers.insert(key, (path, style.cloned()));
        Ok(path)
    }

    /// Whether any mapping that applies to a run of this format is `!`.
    pub fn drops_run(&mut self, format: &RunFormat) -> Result<bool> {
        let drops = |path: Option<&Path>| matches!(path, Some(Path::Drop));
        Ok(drops(self.styled(Styled::Run, format.style.as_ref())?)
            || Feature::of(format).into_iter().any(|(feature, is_set)| is_set && drops(self.feature(feature)))
            || format.highlight.as_ref().is_some_and(|color| drops(self.highlight(color))))
    }
}
