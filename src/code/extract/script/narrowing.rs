//! Conditions, and what `instanceof` and type guards prove in the code that they protect.

use tree_sitter::Node;

use super::ScriptReader;
use crate::code::extract::syntax::Syntax;
use crate::code::facts::{Term, TermId};

impl ScriptReader<'_> {
    /// A chain of `else if` is read in a loop, as generated code has thousands of links.
    pub(super) fn if_statement(&mut self, mut node: Node) {
        loop {
            let Some((condition, consequence)) = node.field("condition").zip(node.field("consequence")) else {
                return self.walk_children(node);
            };
            self.walk(condition);
            self.prove(condition, true, (consequence.start(), consequence.end()));
            self.branch(consequence);
            let Some(alternative) = node.field("alternative").and_then(Syntax::first) else {
                if leaves(consequence) {
                    self.prove(condition, false, (node.end(), self.context.block_end));
                }
                return;
            };
            self.prove(condition, false, (alternative.start(), alternative.end()));
            if alternative.kind() != "if_statement" {
                self.branch(alternative);
                return;
            }
            node = alternative;
        }
    }

    /// Reads code that may not run.
    fn branch(&mut self, node: Node) -> TermId {
        self.apart(|reader| {
            reader.context.block_end = node.end();
            reader.visit(node)
        })
    }

    pub(super) fn ternary(&mut self, mut node: Node) -> Option<TermId> {
        let mut values = Vec::new();
        while node.kind() == "ternary_expression" {
            let (condition, consequence) = (node.field("condition")?, node.field("consequence")?);
            self.walk(condition);
            self.prove(condition, true, (consequence.start(), consequence.end()));
            values.push(self.branch(consequence));
            node = node.field("alternative")?;
        }
        values.push(self.branch(node));
        Some(self.union(&values))
    }

    /// `a && b`, whose value is `b` wherever it has members.
    pub(super) fn conjunction(&mut self, node: Node) -> Option<TermId> {
        let operands = self.operands(node, &["&&"]);
        let (&last, tests) = operands.split_last().filter(|(_, tests)| !tests.is_empty())?;
        tests.iter().for_each(|&test| self.walk(test));
        Some(self.branch(last))
    }

    /// Records what holds in `range` because `condition` came out as `outcome`.
    fn prove(&mut self, condition: Node, outcome: bool, range: (u32, u32)) {
        let mut open = vec![(condition, outcome)];
        while let Some((test, outcome)) = open.pop() {
            match (test.kind(), self.field_text(test, "operator"), outcome) {
                ("parenthesized_expression", ..) => open.extend(test.first().map(|inner| (inner, outcome))),
                ("unary_expression", "!", _) => open.extend(test.field("argument").map(|inner| (inner, !outcome))),
                ("binary_expression", "&&", true) | ("binary_expression", "||", false) => {
                    open.extend(test.parts().into_iter().map(|operand| (operand, outcome)));
                }
                ("binary_expression", "instanceof", true) => {
                    if let Some((variable, class)) = self.tested(test.field("left"), test.field("right")) {
                        let instance = self.instance(class, &[]);
                        self.narrow(variable, instance, range);
                    }
                }
                ("call_expression", _, true) if self.state.is_typescript => {
                    let argument = test.field("arguments").and_then(Syntax::first);
                    if let Some((variable, guard)) = self.tested(argument, test.field("function")) {
                        let otherwise = self.variable(variable);
                        let guarded = self.add(Term::Guarded { guard, otherwise });
                        self.narrow(variable, guarded, range);
                    }
                }
                _ => {}
            }
        }
    }

    /// A plain variable and the class or guard that tests it, which must be a path so that reading it again adds no call.
    fn tested<'t>(&mut self, variable: Option<Node<'t>>, test: Option<Node>) -> Option<(Node<'t>, TermId)> {
        let variable = variable.filter(|variable| variable.kind() == "identifier")?;
        let is_path =
            |text: &str| text.chars().all(|letter| letter.is_alphanumeric() || matches!(letter, '_' | '$' | '.'));
        let test = test.filter(|&test| is_path(self.text(test)))?;
        Some((variable, self.visit(test)))
    }
}

/// Whether the code after `statement` can't be reached through it.
fn leaves(statement: Node) -> bool {
    let last = if statement.kind() == "statement_block" { statement.last() } else { Some(statement) };
    last.is_some_and(|last| {
        matches!(last.kind(), "return_statement" | "throw_statement" | "continue_statement" | "break_statement")
    })
}
