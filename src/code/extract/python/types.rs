//! Annotations. They are read from their text, so that one in quotes is no special case.

use tree_sitter::Node;

use super::PythonReader;
use crate::code::extract::syntax::{Syntax, split_outside_brackets};
use crate::code::facts::{CodeNodeType, ScopeKind, Term, TermId};
use crate::code::name::Name;

/// A longer annotation, or one with more brackets, is passed over.
const MAX_ANNOTATION_BYTES: usize = 2000;
const MAX_ANNOTATION_BRACKETS: usize = 30;

impl PythonReader<'_> {
    pub(super) fn annotation(&mut self, text: &str, at: u32) -> TermId {
        if text.len() > MAX_ANNOTATION_BYTES || text.matches(['[', '(']).count() > MAX_ANNOTATION_BRACKETS {
            return TermId::UNKNOWN;
        }
        let members: Vec<_> =
            split_outside_brackets(text, '|').iter().map(|member| self.member_type(member, at)).collect();
        self.union(&members)
    }

    fn annotations(&mut self, texts: &[&str], at: u32) -> Vec<TermId> {
        texts.iter().map(|text| self.annotation(text, at)).collect()
    }

    fn member_type(&mut self, text: &str, at: u32) -> TermId {
        let text = text.trim().trim_matches(['"', '\'']).trim();
        if let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            return self.annotation(inner, at);
        }
        let (path, arguments) = subscripted(text);
        match (path.rsplit('.').next().unwrap_or(path), &arguments[..]) {
            ("None" | "NoReturn" | "Never", _) => TermId::NOTHING,
            ("Any" | "object" | "..." | "Final" | "ClassVar" | "TypeAlias" | "Callable" | "type" | "Type", []) => {
                TermId::UNKNOWN
            }
            ("Literal", _) => TermId::EXTERNAL,
            ("Self", []) => self.context.this,
            (
                "Optional" | "Final" | "ClassVar" | "Annotated" | "Required" | "NotRequired" | "Awaitable",
                [inner, ..],
            )
            | ("Coroutine", [.., inner]) => self.annotation(inner, at),
            ("Union", members) => {
                let members = self.annotations(members, at);
                self.union(&members)
            }
            ("type" | "Type", [inner]) => {
                let instance = self.annotation(inner, at);
                self.add(Term::ClassOf(instance))
            }
            ("tuple" | "Tuple", [element, "..."]) => {
                let element = self.annotation(element, at);
                self.builtin("list", &[element])
            }
            ("tuple" | "Tuple", items @ [_, ..]) => {
                let items = self.annotations(items, at);
                self.tuple(&items)
            }
            ("Callable", [_, result]) => {
                let result = self.annotation(result, at);
                let function = self.signature_of(&[], result);
                self.function_term(function)
            }
            _ => {
                let (class, arguments) = (self.dotted(path, at), self.annotations(&arguments, at));
                self.instance(class, &arguments)
            }
        }
    }

    /// What `a.b.C` stands for.
    pub(super) fn dotted(&mut self, path: &str, at: u32) -> TermId {
        let mut names = path.split('.').map(|word| Name::of(word.trim()));
        let first = names.next().map_or(TermId::UNKNOWN, |name| self.reference(name, at));
        names.fold(first, |owner, name| self.member(owner, name))
    }

    /// The type arguments of a base such as `Generic[K, V]`.
    pub(super) fn type_arguments(&mut self, base: Node) -> Vec<TermId> {
        self.annotations(&subscripted(self.text(base)).1, base.start())
    }

    /// Declares the `T` of `class A[T]` or `def f[T: Bound]` in the current scope.
    pub(super) fn type_parameters(&mut self, list: Option<Node>) -> Vec<TermId> {
        let declare = |parameter: Node| {
            let text = self.text(parameter);
            let (name, bound) = text.split_once(':').unwrap_or((text, "Any"));
            let bound = self.annotation(bound, parameter.start());
            self.type_parameter(Name::of(name.trim()), bound)
        };
        list.map(Syntax::parts).unwrap_or_default().into_iter().map(declare).collect()
    }

    /// `type A[T] = ...`.
    pub(super) fn type_alias(&mut self, node: Node) {
        let left = node.field("left").and_then(Syntax::first);
        let name = left.and_then(|left| if left.kind() == "generic_type" { left.first() } else { Some(left) });
        // The grammar also takes `type(x).y = z` for an alias.
        let Some(name) = name.filter(|name| name.kind() == "identifier") else { return self.walk_children(node) };
        let symbol = Some(self.define(CodeNodeType::TypeAlias, name, node));
        let alias = self.apart(|reader| {
            reader.enter(ScopeKind::Function, node);
            let parameters = reader.type_parameters(left.and_then(|left| left.token("type_parameter")));
            let aliased = reader.type_in(node, "right").unwrap_or_default();
            reader.alias(&parameters, aliased)
        });
        self.declare(self.context.scope, self.name(name), alias, symbol);
    }

    /// Whether the right side of an assignment is a type, such as `Optional[A]`.
    pub(super) fn is_type_expression(&self, node: Node) -> bool {
        let head = self.field_text(node, "value").rsplit('.').next().unwrap_or_default();
        let is_generic = matches!(head, "Union" | "Optional" | "Callable" | "Type" | "Annotated")
            || matches!(head, "List" | "Dict" | "Set" | "Tuple" | "Sequence" | "Mapping" | "Iterable")
            || matches!(head, "list" | "dict" | "set" | "tuple" | "type");
        node.kind() == "subscript" && is_generic
    }
}

/// Splits `a.B[x, y]` into its path and its arguments.
fn subscripted(text: &str) -> (&str, Vec<&str>) {
    let (path, arguments) = text.strip_suffix(']').and_then(|rest| rest.split_once('[')).unwrap_or((text, ""));
    let arguments = split_outside_brackets(arguments, ',').into_iter().map(str::trim);
    (path.trim(), arguments.filter(|argument| !argument.is_empty()).collect())
}
