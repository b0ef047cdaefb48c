//! The types that JavaScript states in JSDoc comments.

use rustc_hash::FxHashMap;
use tree_sitter::Node;

use super::ScriptReader;
use super::types::primitive;
use crate::code::extract::syntax::{Syntax, split_outside_brackets};
use crate::code::facts::{ImportForm, Span, TermId};
use crate::code::name::Name;

/// A longer type is passed over, which also bounds how deep it nests.
const MAX_TYPE_BYTES: usize = 200;

/// A doc comment that no declaration has taken yet.
#[derive(Clone, Copy, Default)]
pub struct Comment {
    text: Span,
    end_line: u32,
}

impl<'s> ScriptReader<'s> {
    pub(super) fn comment(&mut self, node: Node) {
        if self.state.is_typescript || !self.text(node).starts_with("/**") {
            return;
        }
        let doc = Comment { text: Span { start: node.start(), end: node.end() }, end_line: node.end_line() };
        self.state.doc = doc;
        for (stated, name) in self.tags(doc, "@typedef") {
            let aliased = self.parse_type(stated, doc);
            let alias = self.alias(&[], aliased);
            self.declare(self.context.scope, Name::of(name).of_type(), alias, None);
        }
    }

    fn doc_before(&self, node: Node) -> Comment {
        let doc = self.state.doc;
        let is_adjacent = doc.text.end <= node.start() && node.line() <= doc.end_line + 1;
        if is_adjacent { doc } else { Comment::default() }
    }

    /// The comment that stands right above `node`. It describes nothing else after this.
    pub(super) fn take_doc(&mut self, node: Node) -> Comment {
        let doc = self.doc_before(node);
        self.state.doc = Comment::default();
        doc
    }

    /// The `@type` above a variable, a field or an assignment.
    pub(super) fn stated_type(&mut self, node: Node) -> Option<TermId> {
        let doc = self.doc_before(node);
        let stated = self.doc_type(doc, &["@type"]);
        let value = node.field("value").or_else(|| node.field("right"));
        if stated.is_some() || value.is_none_or(|value| value.field("body").is_none()) {
            self.state.doc = Comment::default();
        }
        stated
    }

    /// The type in the first of these tags, where it says anything.
    pub(super) fn doc_type(&mut self, doc: Comment, tags: &[&'static str]) -> Option<TermId> {
        let (stated, _) = tags.iter().find_map(|tag| self.tags(doc, tag).next())?;
        Some(self.parse_type(stated, doc)).filter(|&term| term != TermId::UNKNOWN)
    }

    pub(super) fn doc_parameters(&mut self, doc: Comment) -> FxHashMap<Name, TermId> {
        let typed = self.tags(doc, "@param").map(|(stated, name)| (Name::of(name), self.parse_type(stated, doc)));
        typed.filter(|&(_, term)| term != TermId::UNKNOWN).collect()
    }

    /// Declares the names of `@template T, U` in the current scope.
    pub(super) fn doc_templates(&mut self, doc: Comment) -> Vec<TermId> {
        let lines = self.source[doc.text.range()].lines().filter_map(|line| line.split_once("@template "));
        let names = lines.flat_map(|(_, rest)| rest.rsplit('}').next().unwrap_or(rest).split(',')).map(first_word);
        names.map(|name| self.type_parameter(Name::of(name).of_type(), TermId::UNKNOWN)).collect()
    }

    /// The type and the name of each `tag {type} name`.
    fn tags(&self, doc: Comment, tag: &'static str) -> impl Iterator<Item = (&'s str, &'s str)> + use<'s> {
        self.source[doc.text.range()].split(tag).skip(1).filter_map(|rest| {
            let rest = rest.trim_start().strip_prefix('{')?;
            let stated = *split_outside_brackets(rest, '}').first()?;
            Some((stated, first_word(rest.get(stated.len() + 1..)?)))
        })
    }

    fn parse_type(&mut self, text: &str, doc: Comment) -> TermId {
        if text.len() > MAX_TYPE_BYTES || text.contains("=>") {
            return TermId::UNKNOWN;
        }
        let members: Vec<_> =
            split_outside_brackets(text, '|').iter().map(|member| self.parse_member(member, doc)).collect();
        self.union(&members)
    }

    fn parse_member(&mut self, text: &str, doc: Comment) -> TermId {
        let text = text.trim().trim_matches(['?', '!', '=']);
        if let Some(element) = text.strip_suffix("[]") {
            let element = self.parse_type(element, doc);
            return self.builtin("Array", &[element]);
        }
        if let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            return self.parse_type(inner, doc);
        }
        let (path, arguments) = text.strip_suffix('>').and_then(|rest| rest.split_once('<')).unwrap_or((text, ""));
        let path = path.trim_end_matches('.');
        primitive(path).unwrap_or_else(|| {
            let Some(class) = self.parse_path(path, doc) else { return TermId::UNKNOWN };
            let arguments = split_outside_brackets(arguments, ',').into_iter().filter(|argument| !argument.is_empty());
            let arguments: Vec<_> = arguments.map(|argument| self.parse_type(argument, doc)).collect();
            self.instance(class, &arguments)
        })
    }

    /// `A`, `a.B` or `import("./a").B`.
    fn parse_path(&mut self, path: &str, doc: Comment) -> Option<TermId> {
        let (mut term, rest) = match path.strip_prefix("import(").and_then(|rest| rest.split_once(')')) {
            Some((specifier, rest)) => {
                (Some(self.import(specifier.trim_matches(['"', '\'']), doc.end_line, ImportForm::Unlisted)), rest)
            }
            None => (None, path),
        };
        for word in rest.split('.').filter(|word| !word.is_empty()) {
            let name = Some(word).filter(|word| first_word(word) == *word).map(Name::of)?.of_type();
            term = Some(match term {
                Some(owner) => self.member(owner, name),
                None => self.reference(name, doc.text.end),
            });
        }
        term
    }
}

/// The name at the start of `text`, which may be written `[name=default]`.
fn first_word(text: &str) -> &str {
    let is_end = |letter: char| !letter.is_alphanumeric() && !matches!(letter, '_' | '$' | '.');
    text.trim_start().trim_start_matches('[').split(is_end).next().unwrap_or_default()
}
