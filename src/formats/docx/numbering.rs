//! The numbering part.

use rustc_hash::FxHashMap;

use super::properties::{Inheritable, is_on, style_id};
use super::styles::{Settled, Styles};
use crate::container::xml::{Memo, Xml};
use crate::formats::common::numerals::Numerals;
use crate::formats::common::word::LEVELS;
use crate::formats::common::word::lists::{Definition, Level, List, Lists, MAX_PATTERN_CHARS, Marker};
use crate::model::text::shorten;
use crate::model::{Limit, ListItem, ListLevel, Result};

/// How many lists may refer to one another through styles. It also ends a loop.
const MAX_LINKS: usize = 8;

#[derive(Default)]
pub(super) struct Numbering {
    /// The part is read when the first paragraph could need it.
    pub unread_part: Option<String>,
    lists: Lists,
    /// The level that names each paragraph style.
    by_style: FxHashMap<String, ListLevel>,
}

impl Numbering {
    pub fn read(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let (root, levels) = (xml.enter(), Memo::new("w:lvl"));
        while xml.next_child(root)? {
            match (xml.local_name(), xml.number("abstractNumId").or_else(|| xml.number("numId"))) {
                ("abstractNum", Some(id)) => self.read_definition(xml, id, &levels)?,
                ("num", Some(id)) => _ = self.lists.instances.insert(id, read_list(xml, &levels)?),
                _ => {}
            }
            xml.budget().spend(Limit::Text, 3 * size_of::<List>())?;
        }
        Ok(())
    }

    fn read_definition(&mut self, xml: &mut Xml<'_>, id: i64, levels: &Memo<Level>) -> Result<()> {
        let mut definition = Definition::default();
        let parent = xml.enter();
        while xml.next_child(parent)? {
            match xml.local_name() {
                "numStyleLink" => definition.linked_style = style_id(xml),
                "lvl" => {
                    let (stated, level) = (xml.number::<u8>("ilvl"), read_level(xml, levels)?);
                    let depth = stated.unwrap_or(0);
                    if let Some(style) = &level.paragraph_style {
                        self.by_style.insert(style.clone(), level.at(depth));
                    }
                    if stated.is_some() || !definition.levels.contains_key(&depth) {
                        definition.levels.insert(depth, level);
                    }
                }
                _ => {}
            }
        }
        xml.budget().spend(Limit::Text, definition.linked_style.as_ref().map_or(0, String::len))?;
        self.lists.definitions.insert(id, definition);
        Ok(())
    }

    /// Counts a paragraph, and gives its place and label if it is a list item.
    pub fn count(&mut self, own: Inheritable, style: &Settled, styles: &Styles) -> Option<ListItem> {
        let list_id = own.list_id.or(style.properties.list_id).filter(|&id| id != 0)?;
        let (definition_id, definition) = definition_of(&self.lists, list_id, styles)?;
        let linked_depth = || {
            let owner = style.list_owner.as_ref()?;
            let names_owner = |level: &Level| level.paragraph_style.as_ref() == Some(owner);
            definition.levels.iter().find_map(|(&depth, level)| names_owner(level).then_some(depth))
        };
        let depth = own.list_level.or(style.properties.list_level).or_else(linked_depth).unwrap_or(0);
        self.lists.count(list_id, definition_id, depth)
    }

    /// The level that style maps match. As in mammoth, a style only makes a list where a level names that style.
    pub fn mapped_level(&self, own: Inheritable, style_id: Option<&str>, styles: &Styles) -> Option<ListLevel> {
        let of_list = |depth: u8| {
            let (_, definition) = definition_of(&self.lists, own.list_id?, styles)?;
            Some(definition.levels.get(&depth)?.at(depth))
        };
        match own.list_level.filter(|_| own.list_id.is_some()) {
            Some(depth) => of_list(depth),
            None => style_id.and_then(|id| self.by_style.get(id).copied()).or_else(|| of_list(0)),
        }
    }
}

fn definition_of<'n>(lists: &'n Lists, mut list_id: i64, styles: &Styles) -> Option<(i64, &'n Definition)> {
    for _ in 0..MAX_LINKS {
        let id = lists.instances.get(&list_id)?.definition;
        let definition = lists.definitions.get(&id)?;
        match definition.linked_style.as_deref().and_then(|style| styles.list_of(style)) {
            Some(linked) if linked != list_id => list_id = linked,
            _ => return Some((id, definition)),
        }
    }
    None
}

fn read_list(xml: &mut Xml<'_>, levels: &Memo<Level>) -> Result<List> {
    let (mut list, mut depth) = (List::default(), 0);
    let parent = xml.enter();
    while xml.next_descendant(parent)? {
        match xml.local_name() {
            "abstractNumId" => list.definition = xml.number("val").unwrap_or(-1),
            "lvlOverride" => depth = xml.number::<u8>("ilvl").unwrap_or(0),
            "startOverride" if depth < LEVELS => list.restarts[usize::from(depth)] = xml.number("val"),
            "lvl" => _ = list.overrides.insert(depth, read_level(xml, levels)?),
            _ => {}
        }
    }
    Ok(list)
}

fn read_level(xml: &mut Xml<'_>, levels: &Memo<Level>) -> Result<Level> {
    let level = levels.read(xml, (), parse_level)?;
    let texts = level.pattern.len() + 2 * level.paragraph_style.as_ref().map_or(0, String::len);
    // A tree's node has room for eleven levels, however few it holds.
    xml.budget().spend(Limit::Text, 11 * size_of::<Level>() + texts)?;
    Ok(level)
}

fn parse_level(xml: &mut Xml<'_>) -> Result<Level> {
    let mut level = Level::default();
    let parent = xml.enter();
    // A custom format stands inside `mc:AlternateContent`, before its fallback.
    while xml.next_descendant(parent)? {
        match xml.local_name() {
            "start" => level.start = xml.number("val").unwrap_or(0),
            "lvlRestart" => level.restarts_after = xml.number("val"),
            "isLgl" => level.is_legal = is_on(xml),
            "pStyle" => level.paragraph_style = style_id(xml),
            "lvlText" => level.pattern = shorten(&xml.attribute("val").unwrap_or_default(), MAX_PATTERN_CHARS),
            "numFmt" => {
                level.marker = match xml.attribute("val").as_deref().unwrap_or_default() {
                    "bullet" => Marker::Bullet,
                    "none" => Marker::Unnumbered,
                    "custom" => Marker::Number(Numerals::from_sample(&xml.attribute("format").unwrap_or_default())),
                    name => Marker::Number(Numerals::from_word_name(name)),
                }
            }
            "pPr" | "rPr" | "Fallback" => xml.skip()?,
            _ => {}
        }
    }
    Ok(level)
}
