//! Classes, interfaces and their members, and the prototypes that stand for classes in older code.

use tree_sitter::Node;

use super::ScriptReader;
use super::functions::is_function;
use crate::code::extract::syntax::Syntax;
use crate::code::facts::{ClassId, CodeNodeType, Extension, ScopeId, ScopeKind, SymbolId, Term, TermId};
use crate::code::name::Name;

impl ScriptReader<'_> {
    pub(super) fn class_declaration(&mut self, node: Node) {
        let Some(name_node) = node.field("name") else { return self.walk_children(node) };
        let is_interface = node.kind() == "interface_declaration";
        let kind = if is_interface { CodeNodeType::Interface } else { CodeNodeType::Class };
        let symbol = Some(self.define(kind, name_node, node));
        let (term, name) = (self.class_body(node, symbol), self.name(name_node));
        self.declare(self.context.scope, name.of_type(), term, symbol);
        if !is_interface {
            self.declare(self.context.scope, name, term, symbol);
        }
        self.state.declared.push(name);
    }

    /// Reads a class or an interface, and gives its term.
    pub(super) fn class_body(&mut self, node: Node, symbol: Option<SymbolId>) -> TermId {
        node.fields("decorator").into_iter().for_each(|decorator| self.walk(decorator));
        let doc = self.take_doc(node);
        let (members, statics) = (self.table(), self.table());
        let (class, term) = self.class(symbol, members, statics);
        self.apart(|reader| {
            reader.enter(ScopeKind::Block, node);
            reader.enter_symbol(symbol);
            let mut parameters = reader.type_parameters(node);
            parameters.extend(reader.doc_templates(doc));
            reader.facts[class].type_parameters = reader.list(&parameters);
            reader.heritage(node, class);
            reader.context.class = Some(class);
            for member in node.field("body").map(Syntax::tokens).unwrap_or_default() {
                let is_static =
                    member.kind() == "class_static_block" || member.has("static") || member.has("static get");
                reader.context.is_static = is_static;
                reader.context.this = if is_static { term } else { reader.facts[class].this };
                reader.class_member(member, if is_static { statics } else { members });
            }
        });
        term
    }

    fn heritage(&mut self, node: Node, class: ClassId) {
        let clauses = node.token("class_heritage").map(Syntax::parts).unwrap_or_default();
        for clause in clauses.into_iter().chain(node.token("extends_type_clause")) {
            if matches!(clause.kind(), "implements_clause" | "extends_type_clause") {
                for base in clause.parts() {
                    let term = self.type_of(base);
                    self.add_base(class, base, term, clause.kind() == "implements_clause");
                }
            } else {
                let base = clause.field("value").unwrap_or(clause);
                let (value, arguments) = (self.visit(base), self.types_of(clause.parts_of("type_arguments")));
                let term = self.instance(value, &arguments);
                self.add_base(class, base, term, false);
            }
        }
    }

    /// Reads a member of a class, an interface or an object type into `scope`.
    pub(super) fn class_member(&mut self, node: Node, scope: ScopeId) {
        match node.kind() {
            "method_definition" | "method_signature" | "abstract_method_signature" => self.class_method(node, scope),
            "public_field_definition" | "field_definition" | "property_signature" => self.class_field(node, scope),
            "call_signature" | "construct_signature" => {
                let function = self.function(node, None, TermId::UNKNOWN);
                let term = self.function_term(function);
                self.declare(scope, Name::CALL, term, None);
            }
            "index_signature" => {
                let term = self.type_in(node, "type").unwrap_or_default();
                self.declare(scope, Name::INDEXED, term, None);
            }
            _ if node.is_named() => self.walk(node),
            _ => {}
        }
    }

    fn class_method(&mut self, node: Node, scope: ScopeId) {
        let Some(key) = node.field("name") else { return };
        node.fields("decorator").into_iter().for_each(|decorator| self.walk(decorator));
        let name = self.key(key);
        let (symbol, is_bound) = self.define_overload(scope, key, node);
        let term = self.method(node, Some(symbol), self.context.this, TermId::UNKNOWN);
        match self.context.class {
            _ if !is_bound => {}
            Some(class) if name == Name::CONSTRUCTOR => self.declare(self.facts[class].statics, name, term, None),
            _ => self.declare_accessible(node, scope, name, term, Some(symbol)),
        }
    }

    fn class_field(&mut self, node: Node, scope: ScopeId) {
        let Some(key) = node.field("name").or_else(|| node.field("property")) else { return };
        node.fields("decorator").into_iter().for_each(|decorator| self.walk(decorator));
        let name = self.key(key);
        let annotated = self.type_in(node, "type").or_else(|| self.stated_type(node));
        let value = node.field("value");
        if let Some(function) = value.filter(|&value| is_function(value)) {
            let symbol = Some(self.define(CodeNodeType::Function, key, node));
            let term = self.method(function, symbol, self.context.this, annotated.unwrap_or_default());
            return self.declare(scope, name, term, symbol);
        }
        let initial = value.map(|value| self.expecting(value, annotated.unwrap_or_default()));
        match (annotated, initial) {
            (Some(annotated), _) => self.declare(scope, name, annotated, None),
            (None, Some(initial)) if self.state.is_typescript && initial != TermId::NOTHING => {
                let is_fixed = self.context.is_static || node.has("readonly");
                let term = if is_fixed { initial } else { self.add(Term::Like(initial)) };
                self.declare(scope, name, term, None);
            }
            (None, _) if self.state.is_typescript => self.declare(scope, name, TermId::UNKNOWN, None),
            (None, initial) => self.bind_member(scope, name, initial.unwrap_or(TermId::NOTHING)),
        }
    }

    /// `inherits(child, parent)`.
    pub(super) fn inherit(&mut self, child: TermId, parent: TermId, parent_node: Node) {
        let (target, term) = (self.instance(child, &[]), self.instance(parent, &[]));
        let (members, base) = (self.table(), Some(self.base(parent_node, term, false)));
        self.facts.extensions.push(Extension { target, members, base });
    }

    /// Makes the object literal `object` a part of `prototype`, so that `this` in its methods is an instance.
    pub(super) fn extend_with_object(&mut self, prototype: TermId, members: ScopeId, object: TermId) {
        self.facts.extensions.push(Extension { target: prototype, members, base: None });
        self.facts[object] = Term::Like(prototype);
    }
}
