//! Modules, `use` and paths.

use tree_sitter::Node;

use super::RustReader;
use crate::code::extract::syntax::Syntax;
use crate::code::facts::{CodeNodeType, Import, ImportForm, ScopeId, ScopeKind, Term, TermId};
use crate::code::name::Name;

/// Longer paths and words are not real, and each `use` repeats its prefix.
const MAX_PATH_WORDS: usize = 32;
const MAX_WORD_BYTES: usize = 512;

impl<'s> RustReader<'s> {
    pub(super) fn attribute(&mut self, node: Node) {
        let attribute =
            node.first().filter(|attribute| attribute.first().is_some_and(|name| self.text(name) == "path"));
        if let Some(value) = attribute.and_then(|attribute| attribute.field("value")) {
            self.state.module_path = Some(self.unquoted(value).to_owned());
        }
    }

    pub(super) fn module(&mut self, node: Node) -> Option<()> {
        let (name, stated_path) = (node.field("name")?, self.state.module_path.take());
        let Some(body) = node.field("body") else {
            self.module_file(name, stated_path);
            return Some(());
        };
        let symbol = Some(self.define(CodeNodeType::Module, name, node));
        let scope = self.apart(|reader| {
            let scope = reader.enter(ScopeKind::Module, node);
            // A module sees nothing of the one around it.
            reader.facts[scope].parent = None;
            reader.enter_symbol(symbol);
            reader.state.modules.push((reader.text(name).to_owned(), scope));
            reader.walk_children(body);
            reader.state.modules.pop();
            scope
        });
        let term = self.add(Term::Object(scope));
        self.declare(self.context.scope, self.name(name).of_type(), term, None);
        Some(())
    }

    /// `mod name;`
    pub(super) fn module_file(&mut self, name: Node, stated_path: Option<String>) {
        let outer = self.state.modules.iter().map(|(name, _)| name.as_str());
        let path = outer.chain([self.text(name).trim_start_matches("r#")]).collect::<Vec<_>>().join("/");
        let (specifier, is_stated) = stated_path.map_or((path, false), |stated| (stated, true));
        let term =
            self.import(&specifier, name.line(), ImportForm::Submodule { parent: self.context.scope, is_stated });
        self.declare(self.context.scope, self.name(name).of_type(), term, None);
    }

    pub(super) fn extern_crate(&mut self, node: Node) -> Option<()> {
        let name = node.field("name")?;
        let term = self.import(self.text(name), node.line(), ImportForm::Module);
        self.declare(self.context.scope, self.name(node.field("alias").unwrap_or(name)).of_type(), term, None);
        Some(())
    }

    pub(super) fn use_declaration(&mut self, node: Node) -> Option<()> {
        self.use_tree(node.field("argument")?, &[]);
        Some(())
    }

    fn use_tree(&mut self, node: Node, prefix: &[&'s str]) {
        let path = match node.kind() {
            "use_list" => None,
            "scoped_use_list" | "use_as_clause" => node.field("path"),
            "use_wildcard" => node.first(),
            _ => Some(node),
        };
        let own = path.into_iter().flat_map(|path| self.text(path).split("::")).map(str::trim);
        let own = own.map(|word| &word[..word.floor_char_boundary(MAX_WORD_BYTES)]);
        let mut words: Vec<_> =
            prefix.iter().copied().chain(own.filter(|word| !word.is_empty())).take(MAX_PATH_WORDS).collect();
        if let Some(list) = node.field("list").or(Some(node).filter(|node| node.kind() == "use_list")) {
            return list.parts().into_iter().for_each(|part| self.nested(part, |reader| reader.use_tree(part, &words)));
        }
        if words.len() > 1 && words.last() == Some(&"self") {
            words.pop();
        }
        let (scope, as_type) = (self.context.scope, self.words(&words, true, node.start()));
        let specifier = self.span(&words.join("::"));
        self.add(Import { specifier, line: node.line(), form: ImportForm::Path(as_type) });
        if node.kind() == "use_wildcard" {
            return self.facts.wildcards.push((scope, as_type));
        }
        let name =
            Name::of(node.field("alias").map(|alias| self.text(alias)).or(words.last().copied()).unwrap_or_default());
        self.declare(scope, name.of_type(), as_type, None);
        if words.len() > 1 {
            let as_value = self.words(&words, false, node.start());
            self.declare(scope, name, as_value, None);
        }
    }

    /// What a path stands for. All of its words but the last are modules or types.
    pub(super) fn words(&mut self, words: &[&str], is_type: bool, at: u32) -> TermId {
        let climbs = words.iter().take_while(|word| matches!(**word, "self" | "super")).count();
        let (mut term, rest) = match words {
            ["self"] if !is_type => (None, words),
            ["crate" | "$crate", rest @ ..] => (Some(self.add(Term::Ancestor(u32::MAX))), rest),
            ["Self", rest @ ..] => (Some(self.context.this), rest),
            ["self" | "super", ..] => {
                (Some(self.ancestor(words[..climbs].iter().filter(|word| **word == "super").count())), &words[climbs..])
            }
            _ => (None, words),
        };
        for (index, word) in rest.iter().enumerate() {
            let name = if is_type || index + 1 < rest.len() { Name::of(word).of_type() } else { Name::of(word) };
            term = Some(match term {
                Some(owner) => self.member(owner, name),
                None => self.reference(name, at),
            });
        }
        term.unwrap_or_default()
    }

    /// The module this many levels above the one being read.
    fn ancestor(&mut self, levels: usize) -> TermId {
        let inline = &self.state.modules;
        let term = match inline.len().checked_sub(levels) {
            Some(depth) => Term::Object(inline[..depth].last().map_or(ScopeId::FILE, |module| module.1)),
            None => Term::Ancestor((levels - inline.len()) as u32),
        };
        self.add(term)
    }

    /// What a path in an expression, a pattern or a type stands for, its type arguments left aside.
    pub(super) fn path(&mut self, node: Node, is_type: bool) -> TermId {
        let (mut words, mut next) = (Vec::new(), Some(node));
        while let Some(part) = next {
            next = match part.kind() {
                "scoped_identifier" | "scoped_type_identifier" => {
                    words.push(self.field_text(part, "name"));
                    part.field("path")
                }
                "generic_type" | "generic_type_with_turbofish" => part.field("type"),
                // `<T as Trait>::f` is the trait's `f`.
                "bracketed_type" => part.first().map(|inner| inner.field("alias").unwrap_or(inner)),
                _ => {
                    words.push(self.text(part));
                    None
                }
            };
        }
        words.reverse();
        self.words(&words, is_type, node.start())
    }
}
