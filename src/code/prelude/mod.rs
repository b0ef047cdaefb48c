//! What each language has built in, declared in that language and read like any other file.
//!
//! It tells a built-in from a name that is merely unknown, and lets a type pass through the library: an item of an
//! `Array<Order>` is an `Order`. Nothing in it becomes a node.

mod names;

use std::sync::{Arc, OnceLock};

use super::extract::extract;
use super::facts::{Binding, BindingKind, Facts, ScopeId, TermId};
use super::language::Language;
use super::name::Name;
use crate::model::{Budget, Result};

const PRELUDES: [(Language, &str, &str); 5] = [
    (Language::TypeScript, include_str!("typescript.txt"), names::SCRIPT),
    (Language::Python, include_str!("python.txt"), names::PYTHON),
    (Language::Go, include_str!("go.txt"), names::GO),
    (Language::Java, include_str!("java.txt"), names::JAVA),
    (Language::Rust, include_str!("rust.txt"), names::RUST),
];

/// The prelude of a family of languages, read when it is first needed.
pub fn of(family: Language) -> Result<Option<Arc<Facts>>> {
    static READ: [OnceLock<Result<Arc<Facts>>>; PRELUDES.len()] = [const { OnceLock::new() }; PRELUDES.len()];
    let Some(index) = PRELUDES.iter().position(|prelude| prelude.0 == family) else { return Ok(None) };
    let (_, source, names) = PRELUDES[index];
    READ[index].get_or_init(|| read(family, source, names).map(Arc::new)).clone().map(Some)
}

fn read(language: Language, source: &str, names: &str) -> Result<Facts> {
    let mut facts = extract(language, "", source, &Budget::default())?;
    let (scope, term, kind) = (ScopeId::FILE, TermId::EXTERNAL, BindingKind::Declared);
    let names = names.split(' ').map(Name::of).flat_map(|name| [name, name.of_type()]);
    let binding = |name| Binding { scope, name, term, symbol: None, kind, from: 0, until: u32::MAX, in_loop: None };
    facts.bindings.extend(names.map(binding));
    facts.bindings.sort_by_key(|binding| (binding.scope, binding.name, binding.from));
    Ok(facts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_prelude_parses() {
        for (family, ..) in PRELUDES {
            assert_eq!(of(family).unwrap().unwrap().syntax_error, None, "{family:?}");
        }
    }
}
