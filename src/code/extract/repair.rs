//! Rewrites what a grammar misreads, without moving any other byte, so that a second parse gives more.

use std::ops::Range;

use tree_sitter::Node;

use super::syntax::Syntax;

/// TypeScript without the constructs that its grammar does not know.
pub fn typescript(source: &str) -> String {
    let mut repaired = String::with_capacity(source.len());
    let mut ends_member = false;
    for line in source.split_inclusive('\n') {
        let code = line.trim();
        // With no semicolon before it, a call signature `<T>(...)` is taken for the type arguments of the line above.
        let starts_signature = ends_member && matches!(code.as_bytes(), [b'<', b'A'..=b'Z', ..]);
        match line.strip_prefix([' ', '\t']).filter(|_| starts_signature) {
            Some(rest) => repaired.extend([";", rest]),
            None => repaired.push_str(line),
        }
        if !code.is_empty() && !code.starts_with(['/', '*']) {
            let last = |letter: char| letter.is_alphanumeric() || matches!(letter, ']' | '>' | '}');
            ends_member = code.ends_with(last) && !code.ends_with("=>");
        }
    }
    repaired.replace("export type *", "export      *")
}

/// Rust without the macros that only wrap items, such as `cfg_unix! { fn f() {} }`. Nothing where there is none.
pub fn rust(root: Node, source: &str, mut parses: impl FnMut(&str) -> bool) -> Option<String> {
    let (mut open, mut blanks) = (vec![root], Vec::new());
    while let Some(node) = open.pop() {
        match node.kind() {
            "source_file" | "declaration_list" | "mod_item" | "impl_item" => open.extend(node.parts()),
            "macro_invocation" => blanks.extend(wrapper(node, source, &mut parses).into_iter().flatten()),
            _ => {}
        }
    }
    let mut repaired = (!blanks.is_empty()).then(|| source.as_bytes().to_vec())?;
    for blank in blanks {
        repaired[blank].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
    }
    String::from_utf8(repaired).ok()
}

/// The bytes before and after the items that a macro holds.
fn wrapper(invocation: Node, source: &str, parses: impl FnOnce(&str) -> bool) -> Option<[Range<usize>; 2]> {
    let tokens = invocation.token("token_tree")?.tokens();
    let [first, inner @ .., last] = &tokens[..] else { return None };
    let starts_item =
        |token: &Node| matches!(token.kind(), "fn" | "struct" | "enum" | "trait" | "impl" | "mod" | "use");
    let is_wrapper = first.kind() == "{"
        && inner.iter().any(starts_item)
        && parses(source.get(first.end_byte()..last.start_byte())?);
    is_wrapper.then(|| [invocation.start_byte()..first.end_byte(), last.byte_range()])
}
