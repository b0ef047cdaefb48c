//! The styles part: each style's name, and what it passes on to paragraphs and runs.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::properties::{Inheritable, RunLook, find_child, style_id, value};
use crate::container::xml::Xml;
use crate::formats::common::word::{built_in_heading, role_of};
use crate::model::{Budget, Limit, Result, Role, Style, TypeLook, TypeSetting};

/// How far a chain of `w:basedOn` is followed. It also ends a chain that loops.
const MAX_ANCESTORS: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Paragraph,
    Character,
    Table,
    Numbering,
}

const KINDS: usize = Kind::Numbering as usize + 1;

/// A style with its inheritance settled.
#[derive(Default)]
pub(super) struct Settled {
    pub style: Arc<Style>,
    pub properties: Inheritable,
    /// The id of the style, this one or an ancestor, that names the list.
    pub list_owner: Option<String>,
    pub look: RunLook,
    pub role: Role,
}

/// A style as the file states it.
#[derive(Default)]
struct Definition {
    name: Option<String>,
    based_on: Option<String>,
    properties: Inheritable,
    look: RunLook,
}

#[derive(Default)]
pub(super) struct Styles {
    definitions: [FxHashMap<String, Definition>; KINDS],
    /// Only the styles in use are settled.
    settled: [FxHashMap<String, Rc<Settled>>; KINDS],
    /// The style of a paragraph that names none.
    pub default_paragraph: Rc<Settled>,
    default_type: TypeSetting,
}

impl Styles {
    pub fn read(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let mut default_id = None;
        let root = xml.enter();
        while xml.next_child(root)? {
            if xml.local_name() == "docDefaults" && find_child(xml, "rPrDefault")? && find_child(xml, "rPr")? {
                self.default_type = RunLook::read(xml)?.setting;
            }
            if xml.local_name() != "style" {
                continue;
            }
            let (mut kind, mut id, mut is_default) = (Kind::Paragraph, String::new(), false);
            for (name, value) in xml.attributes() {
                match (name, &*value) {
                    ("type", "character") => kind = Kind::Character,
                    ("type", "table") => kind = Kind::Table,
                    ("type", "numbering") => kind = Kind::Numbering,
                    ("default", "1" | "true" | "on") => is_default = true,
                    ("styleId", _) => id = value.into_owned(),
                    _ => {}
                }
            }
            if is_default && matches!(kind, Kind::Paragraph) {
                default_id = Some(id.clone());
            }
            let definition = Definition::read(xml, kind)?;
            let texts = [&definition.name, &definition.based_on].into_iter().flatten().map(String::len);
            xml.budget().spend(Limit::Text, 2 * size_of::<Definition>() + id.len() + texts.sum::<usize>())?;
            self.definitions[kind as usize].entry(id).or_insert(definition);
        }
        if let Some(id) = default_id {
            self.default_paragraph = self.get(Kind::Paragraph, &id, xml.budget())?;
        }
        Ok(())
    }

    /// The style that the current element's `w:val` names.
    pub fn named_by(&mut self, kind: Kind, xml: &Xml<'_>) -> Result<Option<Rc<Settled>>> {
        xml.attribute("val").map(|id| self.get(kind, &id, xml.budget())).transpose()
    }

    /// The look of the runs that say nothing in a paragraph of this style.
    pub fn type_of(&self, style: &Settled) -> TypeLook {
        const UNSTATED_HALF_POINTS: u8 = 20;
        let unstated = TypeLook { half_points: UNSTATED_HALF_POINTS, ..TypeLook::default() };
        style.look.setting.or(self.default_type).over(unstated)
    }

    /// The list that a numbering style stands for.
    pub fn list_of(&self, numbering_style: &str) -> Option<i64> {
        self.definitions[Kind::Numbering as usize].get(numbering_style)?.properties.list_id
    }

    fn get(&mut self, kind: Kind, id: &str, budget: &Budget) -> Result<Rc<Settled>> {
        if let Some(settled) = self.settled[kind as usize].get(id) {
            return Ok(settled.clone());
        }
        let settled = Rc::new(self.settle(kind, id));
        let texts = [&settled.style.name, &settled.list_owner].into_iter().flatten().map(String::len);
        budget.spend(Limit::Text, 3 * size_of::<Settled>() + 2 * id.len() + texts.sum::<usize>())?;
        self.settled[kind as usize].insert(id.to_owned(), settled.clone());
        Ok(settled)
    }

    fn settle(&self, kind: Kind, id: &str) -> Settled {
        let definitions = &self.definitions[kind as usize];
        let own = definitions.get_key_value(id);
        let name = own.and_then(|(_, definition)| definition.name.clone());
        let mut settled = Settled { role: role_of(name.as_deref().unwrap_or(id)), ..Settled::default() };
        if own.is_none() {
            settled.properties.outline_level = built_in_heading(id);
        }
        let chain = std::iter::successors(own, |(_, style)| definitions.get_key_value(style.based_on.as_ref()?));
        for (ancestor, definition) in chain.take(MAX_ANCESTORS) {
            if settled.properties.list_id.is_none() && definition.properties.list_id.is_some() {
                settled.list_owner = Some(ancestor.clone());
            }
            let mut properties = definition.properties;
            let by_name = built_in_heading(definition.name.as_deref().unwrap_or(ancestor));
            properties.outline_level = by_name.or(properties.outline_level);
            settled.properties = settled.properties.or(properties);
            settled.look = settled.look.or(definition.look);
        }
        settled.style = Arc::new(Style { id: id.to_owned(), name });
        settled
    }
}

impl Definition {
    fn read(xml: &mut Xml<'_>, kind: Kind) -> Result<Self> {
        let mut definition = Self::default();
        let style = xml.enter();
        while xml.next_child(style)? {
            match xml.local_name() {
                "name" => {
                    definition.name = value(xml);
                    if matches!(kind, Kind::Table) {
                        break;
                    }
                }
                "basedOn" => definition.based_on = style_id(xml),
                "pPr" => {
                    let properties = xml.enter();
                    while xml.next_child(properties)? {
                        definition.properties.read(xml)?;
                    }
                }
                "rPr" => definition.look = RunLook::read(xml)?,
                _ => {}
            }
        }
        Ok(definition)
    }
}
