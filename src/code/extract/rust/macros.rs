//! Calls inside the arguments of macros, which the grammar leaves as bare tokens.

use tree_sitter::Node;

use super::RustReader;
use crate::code::extract::syntax::Syntax;
use crate::code::facts::{CodeNodeType, TermId};

impl RustReader<'_> {
    pub(super) fn macro_definition(&mut self, node: Node) -> Option<()> {
        self.define(CodeNodeType::Function, node.field("name")?, node);
        Some(())
    }

    pub(super) fn macro_invocation(&mut self, node: Node) -> Option<TermId> {
        let (name, tokens) = (self.field_text(node, "macro"), node.token("token_tree")?);
        // These hold patterns or code that is only quoted.
        if !matches!(name, "matches" | "quote" | "quote_spanned" | "parse_quote" | "stringify" | "cfg") {
            self.apart(|reader| reader.token_tree(tokens));
        }
        Some(match name {
            "panic" | "unreachable" | "todo" | "unimplemented" | "bail" => TermId::NOTHING,
            "format" => TermId::EXTERNAL,
            "vec" => self.builtin("Vec", &[]),
            _ => TermId::UNKNOWN,
        })
    }

    /// Follows each run of the form `a::b(..).c.d(..)`.
    fn token_tree(&mut self, tree: Node) {
        self.context.block_end = tree.end();
        let tokens = tree.tokens();
        let kind = |index: usize| tokens.get(index).map_or("", |token| token.kind());
        let is_word = |index: usize| {
            matches!(kind(index), "identifier" | "self" | "super" | "crate" | "primitive_type" | "default")
        };
        let (mut index, mut value, mut binds) = (0, TermId::UNKNOWN, false);
        while let Some(&token) = tokens.get(index) {
            let before = index.checked_sub(1).map_or("", kind);
            index += 1;
            if token.kind() == "token_tree" {
                self.nested(token, |reader| reader.apart(|reader| reader.token_tree(token)));
                continue;
            }
            if !is_word(index - 1) {
                binds = match token.kind() {
                    "let" | "for" => true,
                    "|" => matches!(before, "(" | "," | "=" | "move"),
                    "=" => false,
                    _ => binds,
                };
                value = if token.kind() == "." { value } else { TermId::UNKNOWN };
                continue;
            }
            binds &= self.text(token) != "in";
            if binds {
                self.bind_local(token, TermId::UNKNOWN, token.end());
            } else if before == "mod" && kind(index) == ";" {
                self.module_file(token, None);
            }
            let (mut name, mut words) = (token, vec![self.text(token)]);
            while kind(index) == "::" && is_word(index + 1) {
                name = tokens[index + 1];
                words.push(self.text(name));
                index += 2;
            }
            let is_call = tokens.get(index).is_some_and(|next| self.text(*next).starts_with('('))
                && !matches!(before, "fn" | "struct")
                && !self.text(name).starts_with(char::is_uppercase);
            value = match before {
                "." => self.member(value, if is_call { self.name(name) } else { self.name(name).apart() }),
                "::" => TermId::UNKNOWN,
                _ if is_call || kind(index) == "." => self.words(&words, false, token.start()),
                _ => TermId::UNKNOWN,
            };
            if is_call {
                value = self.named_call(name, value, &[]);
            } else if kind(index) != "." {
                value = TermId::UNKNOWN;
            }
        }
    }
}
