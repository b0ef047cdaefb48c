//! TypeScript's types.

use tree_sitter::Node;

use super::ScriptReader;
use super::modules::fixed_specifier;
use crate::code::extract::syntax::Syntax;
use crate::code::facts::{CodeNodeType, ScopeKind, Term, TermId};
use crate::code::name::Name;

impl ScriptReader<'_> {
    pub(super) fn type_expression(&mut self, node: Node) -> Option<TermId> {
        Some(match node.kind() {
            "type_annotation"
            | "opting_type_annotation"
            | "parenthesized_type"
            | "readonly_type"
            | "optional_type"
            | "constraint"
            | "flow_maybe_type" => self.type_of(node.first()?),
            "required_parameter" | "optional_parameter" => self.type_in(node, "type")?,
            "predefined_type" | "literal_type" => primitive(self.text(node)).unwrap_or(TermId::EXTERNAL),
            "template_literal_type" | "type_predicate_annotation" => TermId::EXTERNAL,
            "this_type" => self.context.this,
            "type_identifier" | "nested_type_identifier" | "member_expression" => {
                let class = self.type_path(node);
                self.instance(class, &[])
            }
            "generic_type" => {
                let class = self.type_path(node.field("name")?);
                let arguments = self.types_of(node.parts_of("type_arguments"));
                self.instance(class, &arguments)
            }
            "array_type" => {
                let element = self.type_of(node.first()?);
                self.builtin("Array", &[element])
            }
            "tuple_type" => {
                let items = self.types_of(node.parts());
                self.tuple(&items)
            }
            "union_type" => {
                let members = self.types_of(flattened(node));
                self.union(&members)
            }
            "intersection_type" => {
                let members = self.types_of(flattened(node));
                self.intersection(&members)
            }
            "function_type" | "constructor_type" => {
                let function = self.function(node, None, TermId::UNKNOWN);
                self.function_term(function)
            }
            "object_type" => {
                let members = self.table();
                node.parts().into_iter().for_each(|member| self.class_member(member, members));
                self.add(Term::Object(members))
            }
            "type_query" => {
                let queried = node.first()?;
                let value = match fixed_specifier(queried) {
                    Some(specifier) => self.module(specifier),
                    None => self.visit(queried),
                };
                self.add(Term::Like(value))
            }
            "lookup_type" => {
                let (object, key) = (self.type_of(node.first()?), self.text(node.last()?));
                let name =
                    if key.starts_with(['"', '\'']) { Name::of(key.trim_matches(['"', '\''])) } else { Name::INDEXED };
                let member = self.member(object, name);
                self.add(Term::Like(member))
            }
            _ => {
                self.walk_children(node);
                return None;
            }
        })
    }

    /// What a name such as `A`, `a.B` or `import("a").B` stands for among the types.
    pub(super) fn type_path(&mut self, node: Node) -> TermId {
        if let Some(specifier) = fixed_specifier(node) {
            return self.module(specifier);
        }
        let owner = node.field("module").or_else(|| node.field("object"));
        match owner.zip(node.field("name").or_else(|| node.field("property"))) {
            Some((owner, name)) => {
                let owner = self.nested(node, |reader| reader.type_path(owner));
                self.member(owner, self.name(name).of_type())
            }
            None => self.type_name(node),
        }
    }

    /// The `T` of a return type `value is T`.
    pub(super) fn proven_type(&mut self, annotation: Node) -> Option<TermId> {
        let predicate = annotation.token("type_predicate")?;
        predicate.field("name").filter(|name| name.kind() == "identifier")?;
        self.type_in(predicate, "type")
    }

    /// Declares the type parameters of `node` in the current scope.
    pub(super) fn type_parameters(&mut self, node: Node) -> Vec<TermId> {
        let declare = |parameter: Node| {
            let bound = self.type_in(parameter, "constraint").unwrap_or_default();
            Some(self.type_parameter(self.name(parameter.field("name")?).of_type(), bound))
        };
        node.parts_of("type_parameters").into_iter().filter_map(declare).collect()
    }

    pub(super) fn type_alias(&mut self, node: Node) {
        let Some(name) = node.field("name") else { return };
        let symbol = Some(self.define(CodeNodeType::TypeAlias, name, node));
        let alias = self.apart(|reader| {
            reader.enter(ScopeKind::Block, node);
            reader.enter_symbol(symbol);
            let parameters = reader.type_parameters(node);
            let aliased = reader.type_in(node, "value").unwrap_or_default();
            reader.alias(&parameters, aliased)
        });
        self.declare(self.context.scope, self.name(name).of_type(), alias, symbol);
        self.state.declared.push(self.name(name));
    }
}

/// The types that are keywords.
pub fn primitive(name: &str) -> Option<TermId> {
    match name {
        "any" | "unknown" | "object" | "Object" | "Function" | "function" | "*" => Some(TermId::UNKNOWN),
        // No call is made on a `false` that stands for "none".
        "null" | "undefined" | "void" | "never" | "false" => Some(TermId::NOTHING),
        "string" | "number" | "boolean" | "bigint" | "symbol" | "true" => Some(TermId::EXTERNAL),
        _ => None,
    }
}

/// The members of `A | B | C`, which the grammar nests to the left.
fn flattened(mut node: Node) -> Vec<Node> {
    let (kind, mut members) = (node.kind_id(), Vec::new());
    while node.kind_id() == kind {
        let parts = node.parts();
        let Some((first, rest)) = parts.split_first() else { break };
        members.extend(rest.iter().rev());
        node = *first;
    }
    members.push(node);
    members.reverse();
    members
}
