//! The statements that bind names, and the tests that narrow their types.

use tree_sitter::Node;

use super::PythonReader;
use crate::code::extract::syntax::Syntax;
use crate::code::facts::{Binding, BindingKind, CodeNodeType, ScopeId, SymbolId, Term, TermId};
use crate::code::name::Name;

const DESCRIPTOR_GET: Name = Name::of("__get__");
const ENTER: Name = Name::of("__enter__");

impl PythonReader<'_> {
    /// Binds the identifier `node` from the byte `from` on.
    pub(super) fn assign(&mut self, node: Node, kind: BindingKind, term: TermId, symbol: Option<SymbolId>, from: u32) {
        let (name, scope) = (self.name(node), self.context.function_scope);
        let binding = Binding { scope, symbol, ..self.binding(kind, name, term, from) };
        match self.state.outer_names.get(&(scope, name)) {
            Some(&ScopeId::FILE) => self.bind_member(ScopeId::FILE, name, term),
            Some(&scope) => self.update(Binding { scope, kind: BindingKind::Possible, ..binding }),
            None => self.facts.bindings.push(binding),
        }
    }

    pub(super) fn outer_names(&mut self, node: Node) {
        let scope = self.context.function_scope;
        let Some(parent) = self.facts[scope].parent else { return };
        let outer = if node.kind() == "global_statement" { ScopeId::FILE } else { parent };
        for name in node.parts() {
            self.state.outer_names.insert((scope, self.name(name)), outer);
        }
    }

    pub(super) fn assignment(&mut self, node: Node) -> Option<TermId> {
        let (left, right) = (node.field("left")?, node.field("right"));
        let annotated = self.type_in(node, "type").filter(|&annotated| annotated != TermId::UNKNOWN);
        let mut value = right.map_or(TermId::NOTHING, |right| self.visit(right));
        let is_alias =
            |&right: &Node| self.is_type_expression(right) || self.field_text(node, "type").ends_with("TypeAlias");
        if let Some(right) = right.filter(is_alias) {
            let aliased = self.annotation(self.text(right), right.start());
            value = self.alias(&[], aliased);
        }
        if let Some(right) = right.filter(|_| self.text(left) == "__all__") {
            self.facts.public_names = self.listed_names(right);
        }
        self.bind_target(left, annotated.unwrap_or(value), annotated.is_some(), Some(node));
        Some(value)
    }

    pub(super) fn augmented_assignment(&mut self, node: Node) {
        self.walk_children(node);
        if self.field_text(node, "left") == "__all__" {
            let more = node.field("right").and_then(|right| self.listed_names(right));
            self.facts.public_names = self.facts.public_names.take().zip(more).map(|(mut names, more)| {
                names.extend(more);
                names
            });
        }
    }

    /// The names in a literal list of strings.
    fn listed_names(&self, list: Node) -> Option<Vec<Name>> {
        let name = |item: Node| (item.kind() == "string").then(|| Name::of(self.unquoted(item)));
        matches!(list.kind(), "list" | "tuple").then(|| list.parts().into_iter().map(name).collect()).flatten()
    }

    pub(super) fn named_expression(&mut self, node: Node) -> Option<TermId> {
        let (name, value) = (node.field("name")?, self.visit_field(node, "value"));
        self.assign(name, BindingKind::Assigned, value, None, node.end());
        Some(value)
    }

    /// Binds the target of an assignment, a loop or a `with`. Only an `assignment` defines a module's variable.
    pub(super) fn bind_target(&mut self, target: Node, term: TermId, is_annotated: bool, assignment: Option<Node>) {
        self.nested(target, |reader| match target.kind() {
            "identifier" => reader.bind_variable(target, term, is_annotated, assignment),
            "attribute" => reader.bind_attribute(target, term, is_annotated),
            "pattern_list" | "tuple_pattern" | "list_pattern" | "tuple" | "list" => {
                let (element, mut term) = (reader.element(term), term);
                for (position, part) in target.parts().into_iter().enumerate() {
                    if part.kind() == "list_splat_pattern" {
                        term = TermId::UNKNOWN;
                    }
                    let item = reader.item(term, position, if term == TermId::UNKNOWN { term } else { element });
                    reader.bind_target(part, item, false, assignment);
                }
            }
            "list_splat_pattern" | "as_pattern_target" | "parenthesized_expression" => {
                reader.bind_target(target.first().unwrap_or(target), term, false, assignment);
            }
            _ => reader.walk(target),
        });
    }

    fn bind_variable(&mut self, node: Node, mut term: TermId, is_annotated: bool, assignment: Option<Node>) {
        let name = self.name(node);
        let is_in_class = self.state.surroundings.around_class.is_some();
        if self.context.scope != self.context.function_scope {
            return self.declare(self.context.scope, name, term, None);
        }
        let symbol = assignment.filter(|_| self.context.scope == ScopeId::FILE).map(|assignment| {
            let known = self.state.variables.get(&name).copied();
            let symbol = known.unwrap_or_else(|| self.define(CodeNodeType::Variable, node, assignment));
            *self.state.variables.entry(name).or_insert(symbol)
        });
        if is_in_class {
            term = self.add(Term::Unwrapped { of: term, name: DESCRIPTOR_GET });
        }
        let kind = match (is_annotated, is_in_class) {
            (true, true) => BindingKind::Declared,
            (true, false) => BindingKind::Annotated,
            (false, _) => BindingKind::Assigned,
        };
        self.assign(node, kind, term, symbol, assignment.unwrap_or(node).end());
    }

    fn bind_attribute(&mut self, target: Node, term: TermId, is_annotated: bool) {
        let is_own = self.state.surroundings.receiver == Some(Name::of(self.field_text(target, "object")));
        let Some(class) = self.context.class.filter(|_| is_own) else { return self.walk(target) };
        let (members, name) = (self.facts[class].members, Name::of(self.field_text(target, "attribute")));
        if is_annotated {
            self.declare(members, name, term, None);
        } else {
            self.bind_member(members, name, term);
        }
    }

    pub(super) fn loop_statement(&mut self, node: Node) {
        let element = node.field("right").map(|right| {
            let collection = self.visit(right);
            self.element(collection)
        });
        self.apart(|reader| {
            reader.enter_loop(node);
            if let Some((left, element)) = node.field("left").zip(element) {
                reader.bind_target(left, element, false, None);
            }
            ["condition", "body", "alternative"].into_iter().for_each(|field| reader.walk_field(node, field));
        });
    }

    pub(super) fn with_item(&mut self, node: Node) {
        let Some((value, alias)) = node.field("value").and_then(aliased) else { return self.walk_children(node) };
        let of = self.visit(value);
        let entered = self.add(Term::Unwrapped { of, name: ENTER });
        self.bind_target(alias, entered, false, None);
    }

    pub(super) fn except_clause(&mut self, node: Node) {
        let named = node.field("value").and_then(|value| aliased(value).or(Some((value, node.field("alias")?))));
        let Some((classes, alias)) = named else { return self.walk_children(node) };
        self.apart(|reader| {
            reader.context.block_end = node.end();
            let caught = reader.instances(classes);
            reader.bind_target(alias, caught, false, None);
            node.token("block").into_iter().for_each(|block| reader.walk(block));
        });
    }

    /// An instance of the class, or of any in a tuple of them.
    fn instances(&mut self, classes: Node) -> TermId {
        let classes = self.visit_all(if classes.kind() == "tuple" { classes.parts() } else { vec![classes] });
        let instances: Vec<_> = classes.into_iter().map(|class| self.instance(class, &[])).collect();
        self.union(&instances)
    }

    pub(super) fn case_clause(&mut self, node: Node) {
        self.apart(|reader| {
            reader.context.block_end = node.end();
            let mut open: Vec<_> = node.parts().into_iter().filter(|part| part.kind() == "case_pattern").collect();
            while let Some(pattern) = open.pop() {
                let parts = pattern.parts();
                match pattern.kind() {
                    "identifier" => reader.assign(pattern, BindingKind::Assigned, TermId::UNKNOWN, None, pattern.end()),
                    "dotted_name" if parts.len() > 1 => {}
                    "class_pattern" | "keyword_pattern" => open.extend(parts.into_iter().skip(1)),
                    _ => open.extend(parts),
                }
            }
            reader.walk_children(node);
        });
    }

    pub(super) fn if_statement(&mut self, node: Node) {
        self.walk_children(node);
        let alternatives = node.fields("alternative");
        for branch in alternatives.iter().chain([&node]) {
            if let Some((condition, block)) = branch.field("condition").zip(branch.field("consequence")) {
                self.prove(condition, true, (condition.end(), block.end()));
            }
        }
        let last = node.field("consequence").and_then(Syntax::last).map_or("", |last| last.kind());
        let leaves = matches!(last, "return_statement" | "raise_statement" | "continue_statement" | "break_statement");
        if let Some(condition) = node.field("condition").filter(|_| leaves && alternatives.is_empty()) {
            self.prove(condition, false, (node.end(), self.context.block_end));
        }
    }

    pub(super) fn assert_statement(&mut self, node: Node) {
        self.walk_children(node);
        if let Some(condition) = node.first() {
            self.prove(condition, true, (node.end(), self.context.block_end));
        }
    }

    /// Records what holds in `range` because `condition` came out as `outcome`.
    fn prove(&mut self, condition: Node, outcome: bool, range: (u32, u32)) {
        let mut open = vec![(condition, outcome)];
        while let Some((test, outcome)) = open.pop() {
            match (test.kind(), self.field_text(test, "operator"), outcome) {
                ("not_operator", ..) => open.extend(test.first().map(|inner| (inner, !outcome))),
                ("parenthesized_expression", ..)
                | ("boolean_operator", "and", true)
                | ("boolean_operator", "or", false) => {
                    open.extend(test.parts().into_iter().map(|operand| (operand, outcome)));
                }
                ("call", _, true) if self.field_text(test, "function") == "isinstance" => {
                    if let [variable, classes] = test.parts_of("arguments")[..]
                        && variable.kind() == "identifier"
                    {
                        let listed = self.text(classes).trim_matches(['(', ')']).replace(',', "|");
                        let proven = self.annotation(listed.trim_end_matches(['|', ' ', '\n']), classes.start());
                        self.narrow(variable, proven, range);
                    }
                }
                _ => {}
            }
        }
    }
}

/// The two sides of `value as alias`.
fn aliased(node: Node) -> Option<(Node, Node)> {
    node.field("alias").and_then(|alias| Some((node.first()?, alias)))
}
