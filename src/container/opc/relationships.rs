//! OOXML's links from one part to others.

use rustc_hash::FxHashMap;

use super::Package;
use crate::model::{Limit, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relationship {
    /// The last word of its type, which transitional and strict files share: `styles`, `slide`, `hyperlink`.
    pub kind: String,
    /// The full name of a part, or the URL as written where it is external or a hyperlink.
    pub target: String,
    pub is_external: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Relationships {
    in_order: Vec<Relationship>,
    by_id: FxHashMap<String, usize>,
}

impl Relationships {
    pub(super) fn read(package: &Package<'_>, part: &str) -> Result<Self> {
        let (folder, file) = part.rsplit_once('/').unwrap_or(("", part));
        let name = format!("{folder}/_rels/{file}.rels");
        let mut relationships = Self::default();
        if !package.has(&name) {
            return Ok(relationships);
        }
        let mut xml = package.xml(&name)?;
        let root = xml.enter();
        while xml.next_child(root)? {
            let (mut id, mut kind, mut target, mut is_external) = (String::new(), String::new(), String::new(), false);
            for (name, value) in xml.attributes() {
                match name {
                    "Id" => id = value.into_owned(),
                    "Type" => kind = value.rsplit('/').next().unwrap_or_default().to_owned(),
                    "Target" => target = value.into_owned(),
                    "TargetMode" => is_external = value.eq_ignore_ascii_case("external"),
                    _ => {}
                }
            }
            if !is_external && kind != "hyperlink" {
                target = resolve(folder, &target);
            }
            package
                .budget()
                .spend(Limit::Text, 2 * size_of::<Relationship>() + id.len() + kind.len() + target.len())?;
            relationships.by_id.entry(id).or_insert(relationships.in_order.len());
            relationships.in_order.push(Relationship { kind, target, is_external });
        }
        Ok(relationships)
    }

    pub fn get(&self, id: &str) -> Option<&Relationship> {
        self.by_id.get(id).map(|&index| &self.in_order[index])
    }

    pub fn iter(&self) -> impl Iterator<Item = &Relationship> {
        self.in_order.iter()
    }

    pub fn of_kind<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = &'a Relationship> {
        self.iter().filter(move |relationship| relationship.kind.eq_ignore_ascii_case(kind))
    }

    /// The name of the first part of this kind.
    pub fn part<'a>(&'a self, kind: &'a str) -> Option<&'a str> {
        self.of_kind(kind).find(|found| !found.is_external).map(|found| found.target.as_str())
    }
}

/// The name of the part that `target`, a path from `folder`, leads to.
pub fn resolve(folder: &str, target: &str) -> String {
    let base = if target.starts_with(['/', '\\']) { "" } else { folder };
    let mut steps = Vec::new();
    for step in base.split('/').chain(target.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            step => steps.push(step),
        }
    }
    steps.join("/")
}
