//! Imports that name a file: C's `#include`, Ruby's and PHP's `require`.

use super::paths::{ancestors, join};
use super::{Files, Request, Target};
use crate::code::facts::ImportForm;
use crate::code::language::Language;

/// Nothing for an import that names a namespace instead.
pub fn locate(request: &Request, files: &Files) -> Option<Target> {
    let is_relative = matches!(request.import.form, ImportForm::Relative);
    let beside = |name: &str| files.at(&join(request.folder(), name)).filter(|_| is_relative);
    let above = |inner: &str, name: &str| {
        ancestors(request.file.path).find_map(|folder| files.at(&join(&join(folder, inner), name)))
    };
    let only = |suffix: &str| {
        let mut matches = files.ending_with(suffix);
        matches.next().filter(|_| matches.next().is_none())
    };
    let name = request.specifier;
    let found = match request.file.language {
        Language::C | Language::Cpp if is_relative => {
            beside(name).or_else(|| above("", name)).or_else(|| above("include", name)).or_else(|| only(name))
        }
        // `<time.h>` is the system's, whatever else has that name.
        Language::C | Language::Cpp => {
            above("include", name).or_else(|| name.contains('/').then(|| above("", name)).flatten())
        }
        Language::Ruby => {
            let name = format!("{}.rb", name.trim_end_matches(".rb"));
            let on_load_path = || ["lib", "spec", "test"].iter().find_map(|inner| above(inner, &name));
            if is_relative { beside(&name) } else { on_load_path().or_else(|| only(&format!("lib/{name}"))) }
        }
        Language::Php if is_relative => beside(name).or_else(|| above("", name)),
        _ => return None,
    };
    Some(found.map_or(if is_relative { Target::Unresolved } else { Target::External }, Target::File))
}
