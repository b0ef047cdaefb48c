//! Paragraphs, headings, lists, sections and page breaks.

use super::Reader;
use super::inlines::Line;
use super::lists::{LEVELS, ListId, Position};
use super::styles::{Family, Look};
use crate::container::xml::{Ns, Xml};
use crate::formats::common::content::push_paragraph;
use crate::model::{Block, Limit, ListItem, Paragraph, Result};

const DEEPEST_HEADING: u8 = 6;

/// Where blocks stand.
#[derive(Clone, Default)]
pub struct Scope {
    /// In the flow of pages. Frames, notes and slides are not, so their breaks and headings don't divide the text.
    pub in_flow: bool,
    /// In a generated index, whose styles often derive from those of headings.
    in_index: bool,
    position: Option<Position>,
    /// On a slide, the list just before. Its count goes on in the next, since a slide's editor numbers paragraphs.
    list_before: Option<ListId>,
}

impl Scope {
    pub fn body() -> Self {
        Self { in_flow: true, ..Self::default() }
    }

    pub fn of_cell(&self) -> Self {
        Self { position: None, list_before: None, ..*self }
    }
}

impl Reader<'_, '_> {
    /// Reads the children of the current element into `out`.
    pub(super) fn read_blocks(&mut self, xml: &mut Xml<'_>, scope: &mut Scope, out: &mut Vec<Block>) -> Result<()> {
        let parent = xml.enter();
        while xml.next_child(parent)? {
            self.read_block(xml, scope, out)?;
        }
        Ok(())
    }

    pub(super) fn read_block(&mut self, xml: &mut Xml<'_>, scope: &mut Scope, out: &mut Vec<Block>) -> Result<()> {
        match xml.name() {
            (Ns::Text, "p" | "h") => self.read_paragraph(xml, scope, out)?,
            (Ns::Text, "list") => self.read_list(xml, scope, out)?,
            (Ns::Text, "numbered-paragraph") => self.read_numbered_paragraph(xml, scope, out)?,
            (Ns::Table | Ns::Lo, "table") => self.read_table(xml, scope, out)?,
            (Ns::Text, "soft-page-break") => out.extend(self.pass_saved_break(scope)?.map(Block::PageStart)),
            (Ns::Text, "section") => {
                let is_hidden = xml.attribute("display").is_some_and(|display| display == "none")
                    || xml.flag("is-hidden") == Some(true);
                if !(is_hidden && self.leaves_out_hidden()) {
                    self.read_blocks(xml, scope, out)?;
                }
            }
            (Ns::Text, "index-body") => self.read_blocks(xml, &mut Scope { in_index: true, ..scope.of_cell() }, out)?,
            (Ns::Text, "tracked-changes") => self.read_changes(xml)?,
            (Ns::Text, "change-start" | "change-end") => self.pass_change_mark(xml),
            (Ns::Office, "forms") => super::forms::read(xml, &mut self.controls)?,
            (Ns::Office | Ns::Lo, "annotation") => drop(self.read_comment(xml)?),
            (Ns::Draw, _) => self.read_drawing_as_blocks(xml, out)?,
            // The templates of an index, and declarations.
            (Ns::Text, name) if name.ends_with("-source") || name.ends_with("-decls") => {}
            (Ns::Text | Ns::Lo | Ns::Other, _) => self.read_blocks(xml, scope, out)?,
            _ => {}
        }
        Ok(())
    }

    fn read_paragraph(&mut self, xml: &mut Xml<'_>, scope: &mut Scope, out: &mut Vec<Block>) -> Result<()> {
        let look = self.styles.of(xml, Family::Paragraph);
        if look.page_before == Some(true) {
            out.extend(self.turn_page(scope)?.map(Block::PageStart));
        }
        let is_heading = xml.local_name() == "h";
        let level = match is_heading {
            true => xml.number("outline-level").or(look.outline_level.filter(|&level| level > 0)).or(Some(1)),
            false => look.outline_level.filter(|_| !scope.in_index),
        };
        let level = level.filter(|&level| level > 0 && self.slide_number.is_none());
        let position = match level.filter(|_| is_heading && scope.position.is_none() && !scope.in_index) {
            Some(level) => self.outline_position(xml, level, &look),
            None => scope.position.as_mut().and_then(take_label),
        };
        let mut line = Line::new(scope, look.clone(), self.styles.default_type);
        self.read_line(xml, &mut line)?;
        let Line { mut paragraph, floating, was_cut, .. } = line;
        let is_gone = (was_cut || self.slide_number.is_some()) && paragraph.is_blank();
        scope.list_before = scope.list_before.filter(|_| is_gone);
        let item = position.filter(|_| !is_gone).and_then(|position| self.count(&position, &look));
        // In a table, a row's number is often all that its cell holds.
        let has_number = level.is_none() && item.as_ref().is_some_and(|item| item.label.is_some());
        if has_number || !paragraph.is_blank() {
            let has_text = level.is_some() && !paragraph.text().trim().is_empty();
            paragraph.heading = level.filter(|_| scope.in_flow && has_text).map(|level| level.min(DEEPEST_HEADING));
            paragraph.list = item.filter(|item| level.is_none() || (has_text && item.label.is_some()));
            push_paragraph(out, styled(paragraph, &look), self.budget)?;
        }
        out.extend(floating);
        self.page_is_used |= scope.in_flow;
        if look.page_after == Some(true) {
            out.extend(self.turn_page(scope)?.map(Block::PageStart));
        }
        Ok(())
    }

    /// The place in the document's outline of a heading that stands in no list.
    fn outline_position(&self, xml: &Xml<'_>, level: u8, look: &Look) -> Option<Position> {
        let follows_outline = look.list_style.as_deref().is_none_or(|name| !name.is_empty());
        (follows_outline && xml.flag("is-list-header") != Some(true)).then(|| Position {
            list: ListId::OUTLINE,
            level: usize::from(level).min(LEVELS) - 1,
            style: Some(self.styles.outline.clone()),
            wants_label: true,
            restart_at: (xml.flag("restart-numbering") == Some(true)).then(|| xml.number("start-value").unwrap_or(1)),
        })
    }

    fn count(&mut self, position: &Position, look: &Look) -> Option<ListItem> {
        let style = position.style.clone().or_else(|| self.styles.list(look.list_style.as_deref()?));
        if self.slide_number.is_some() {
            self.lists.restart_where_marker_changes(position, style.as_deref());
        }
        self.lists.next(position, style.as_deref())
    }

    fn read_list(&mut self, xml: &mut Xml<'_>, scope: &mut Scope, out: &mut Vec<Block>) -> Result<()> {
        let level = scope.position.as_ref().map_or(0, |outer| outer.level + 1);
        let mut position = self.open_list(xml, scope.position.as_ref(), level)?;
        if self.slide_number.is_some() && scope.position.is_none() {
            position.list = *scope.list_before.get_or_insert(position.list);
        }
        let list = xml.enter();
        while xml.next_child(list)? {
            let style = xml.attribute("style-override").and_then(|name| self.styles.list(&name));
            let position = Position {
                wants_label: xml.local_name() != "list-header",
                restart_at: xml.number("start-value"),
                style: style.or_else(|| position.style.clone()),
                ..position
            };
            let mut item = Scope { position: Some(position), ..*scope };
            match xml.local_name() {
                "list-item" | "list-header" => self.read_blocks(xml, &mut item, out)?,
                _ => self.read_block(xml, &mut item, out)?,
            }
        }
        Ok(())
    }

    fn read_numbered_paragraph(&mut self, xml: &mut Xml<'_>, scope: &Scope, out: &mut Vec<Block>) -> Result<()> {
        let level = xml.number::<usize>("level").unwrap_or(1).saturating_sub(1);
        let position = Position { restart_at: xml.number("start-value"), ..self.open_list(xml, None, level)? };
        self.read_blocks(xml, &mut Scope { position: Some(position), ..*scope }, out)
    }

    fn open_list(&mut self, xml: &Xml<'_>, outer: Option<&Position>, level: usize) -> Result<Position> {
        let name = xml.attribute("style-name");
        let list = match outer {
            Some(outer) => outer.list,
            None if name.as_deref() == Some(&self.styles.outline_name) => ListId::OUTLINE,
            None => self.lists.open(xml, self.budget)?,
        };
        let style = name.and_then(|name| self.styles.list(&name)).or_else(|| outer?.style.clone());
        Ok(Position { list, level: level.min(LEVELS - 1), style, wants_label: true, restart_at: None })
    }

    pub(super) fn pass_saved_break(&mut self, scope: &Scope) -> Result<Option<u32>> {
        self.document.page_facts.has_saved_breaks = true;
        self.turn_page(scope)
    }

    /// The number of the page that a break starts; nothing where the current page is still empty.
    pub(super) fn turn_page(&mut self, scope: &Scope) -> Result<Option<u32>> {
        if !scope.in_flow || !std::mem::take(&mut self.page_is_used) {
            return Ok(None);
        }
        self.document.page_count = self.document.page_count.saturating_add(1);
        self.budget.allow(Limit::Pages, self.document.page_count as usize)?;
        Ok(Some(self.document.page_count))
    }

    /// Notes which changes are deletions. The text that they hold is never read.
    fn read_changes(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let changes = xml.enter();
        while xml.next_child(changes)? {
            self.document.features.tracked_changes = true;
            let (region, mut id) = (xml.enter(), xml.attribute("id").map(|id| id.into_owned()));
            while xml.next_child(region)? {
                if let Some(id) = id.take_if(|_| xml.local_name() == "deletion") {
                    self.budget.spend(Limit::Text, 4 * size_of::<String>() + 2 * id.len())?;
                    self.deletions.insert(id);
                }
            }
        }
        Ok(())
    }

    pub(super) fn pass_change_mark(&mut self, xml: &Xml<'_>) {
        let Some(id) = xml.attribute("change-id").filter(|id| self.deletions.contains(&**id)) else { return };
        if xml.local_name() == "change-start" {
            self.open_deletions.insert(id.into_owned());
        } else {
            self.open_deletions.remove(&*id);
        }
    }
}

/// The position, for the first paragraph of an item.
fn take_label(position: &mut Position) -> Option<Position> {
    std::mem::take(&mut position.wants_label).then(|| position.clone())
}

fn styled(paragraph: Paragraph, look: &Look) -> Paragraph {
    let role = look.role.clone().unwrap_or_default();
    Paragraph { style: look.named.clone(), alignment: look.alignment, role, ..paragraph }
}
