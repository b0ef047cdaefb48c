//! Parses one line of a style map. Every function gives nothing where the text doesn't fit its rule.

use std::collections::BTreeMap;

use super::{Element, Feature, Mapping, Matcher, Path, StyleMatcher};
use crate::model::{Break, ListLevel};

/// Bounds the work that one paragraph can cost.
const MAX_LINE_BYTES: usize = 4096;

pub(super) fn mapping(line: &str) -> Option<Mapping> {
    let mut line = Line(Some(line).filter(|line| line.len() <= MAX_LINE_BYTES)?);
    let matcher = line.matcher()?;
    line.skip_spaces().expect("=>")?;
    let path = line.skip_spaces().path()?;
    line.0.trim().is_empty().then_some(Mapping { matcher, path })
}

/// What is left of a line.
struct Line<'a>(&'a str);

impl Line<'_> {
    fn matcher(&mut self) -> Option<Matcher> {
        Some(match self.identifier()?.as_str() {
            "p" => Matcher::Paragraph(self.style()?, if self.take(":") { Some(self.list_level()?) } else { None }),
            "r" => Matcher::Run(self.style()?),
            "table" => Matcher::Table(self.style()?),
            "b" => Matcher::Plain(Feature::Bold),
            "i" => Matcher::Plain(Feature::Italic),
            "u" => Matcher::Plain(Feature::Underline),
            "strike" => Matcher::Plain(Feature::Strike),
            "all-caps" => Matcher::Plain(Feature::AllCaps),
            "small-caps" => Matcher::Plain(Feature::SmallCaps),
            "comment-reference" => Matcher::Plain(Feature::CommentReference),
            "highlight" => Matcher::Highlight(if self.take("[color=") { Some(self.string_then("]")?) } else { None }),
            "br" => Matcher::Plain(Feature::Break(self.break_type()?)),
            _ => return None,
        })
    }

    fn style(&mut self) -> Option<StyleMatcher> {
        let mut matcher = StyleMatcher::default();
        if self.take(".") {
            matcher.id = Some(self.identifier()?);
        }
        if self.take("[style-name") {
            matcher.name_is_prefix = self.take("^");
            matcher.name = Some(self.expect("=")?.string_then("]")?.to_uppercase());
        }
        Some(matcher)
    }

    fn list_level(&mut self) -> Option<ListLevel> {
        let is_ordered = !self.take("un");
        let (number, rest) = self.expect("ordered-list(")?.0.split_once(')')?;
        let depth = number.parse::<u8>().ok()?.checked_sub(1)?;
        self.0 = rest;
        Some(ListLevel { depth, is_ordered })
    }

    fn break_type(&mut self) -> Option<Break> {
        match self.expect("[type=")?.string_then("]")?.as_str() {
            "line" => Some(Break::Line),
            "page" => Some(Break::Page),
            "column" => Some(Break::Column),
            _ => None,
        }
    }

    fn path(&mut self) -> Option<Path> {
        if self.take("!") {
            return Some(Path::Drop);
        }
        let mut elements = Vec::new();
        if !self.0.is_empty() {
            elements.push(self.element()?);
            while self.skip_spaces().take(">") {
                elements.push(self.skip_spaces().element()?);
            }
        }
        Some(Path::Elements(elements))
    }

    fn element(&mut self) -> Option<Element> {
        let mut element = Element { name: self.identifier()?, ..Element::default() };
        while self.take("|") {
            element.alternatives.push(self.identifier()?);
        }
        let mut attributes = BTreeMap::<String, String>::new();
        loop {
            if self.take(".") {
                let classes = attributes.entry("class".to_owned()).or_default();
                if !classes.is_empty() {
                    classes.push(' ');
                }
                classes.push_str(&self.identifier()?);
            } else if self.take("[") {
                attributes.insert(self.identifier()?, self.expect("=")?.string_then("]")?);
            } else {
                break;
            }
        }
        element.attributes = attributes.into_iter().collect();
        element.is_fresh = self.take(":fresh");
        if self.take(":separator(") {
            element.separator = Some(self.string_then(")")?);
        }
        Some(element)
    }

    /// Letters, digits, `-`, `_` and escaped characters.
    fn identifier(&mut self) -> Option<String> {
        let text = self.unescape_while(|character| character.is_alphanumeric() || matches!(character, '-' | '_'))?;
        (!text.is_empty()).then_some(text)
    }

    /// A string in single quotes, followed by `closer`.
    fn string_then(&mut self, closer: &str) -> Option<String> {
        let text = self.expect("'")?.unescape_while(|character| character != '\'')?;
        self.expect("'")?.expect(closer)?;
        Some(text)
    }

    fn unescape_while(&mut self, belongs: impl Fn(char) -> bool) -> Option<String> {
        let mut text = String::new();
        let mut characters = self.0.chars();
        while let Some(character) = characters.next().filter(|&next| next == '\\' || belongs(next)) {
            text.push(match character {
                '\\' => match characters.next()? {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    escaped => escaped,
                },
                _ => character,
            });
            self.0 = characters.as_str();
        }
        Some(text)
    }

    fn take(&mut self, text: &str) -> bool {
        self.expect(text).is_some()
    }

    fn expect(&mut self, text: &str) -> Option<&mut Self> {
        self.0 = self.0.strip_prefix(text)?;
        Some(self)
    }

    fn skip_spaces(&mut self) -> &mut Self {
        self.0 = self.0.trim_start();
        self
    }
}
