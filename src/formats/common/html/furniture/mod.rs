//! Tells a web page's menus, notices, comments and site footer from its content, for `mainContent`.
//!
//! The page is read once to be surveyed, and again without what the survey picked. An element that holds much of
//! the page's prose is never picked for its name or its links, so an article is not lost to a misleading class.

mod page;
mod purpose;
#[cfg(test)]
mod tests;

use std::hash::BuildHasher;
use std::ops::AddAssign;

use page::Page;
use purpose::Purpose;
use rustc_hash::FxBuildHasher;

use super::element::{Element, Kind};
use crate::model::{Budget, Limit, Result};

/// A block with this many bytes of text outside links is prose.
const PROSE_BYTES: usize = 80;

/// What an element holds.
#[derive(Clone, Copy, Default)]
struct Counts {
    /// Bytes of text, and those of them that are in links, on buttons, and prose.
    text: usize,
    linked: usize,
    pressed: usize,
    prose: usize,
    links: usize,
    /// Buttons and fields.
    controls: usize,
    headings: usize,
    /// Headings that are links to other pages.
    teasers: usize,
    /// Elements of [`Purpose::Matter`].
    matter: usize,
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.text += other.text;
        self.linked += other.linked;
        self.pressed += other.pressed;
        self.prose += other.prose;
        self.links += other.links;
        self.controls += other.controls;
        self.headings += other.headings;
        self.teasers += other.teasers;
        self.matter += other.matter;
    }
}

/// One element.
#[derive(Clone, Copy, Default)]
struct Node {
    parent: usize,
    /// The nearest block: itself or an ancestor.
    block: usize,
    /// The nearest table: itself or an ancestor.
    table: Option<usize>,
    /// The element after its last descendant.
    end: usize,
    purpose: Purpose,
    /// Equal for the sections of one text, which have the same tag and class. A bare `div` has none.
    shape: Option<u32>,
    /// Whether it is a paragraph, a heading, a list, a table or their like, and no mere container.
    is_text: bool,
    is_in_button: bool,
    is_in_matter: bool,
    own: Counts,
    /// With its descendants, once the survey is over.
    all: Counts,
}

/// The elements of a page in the order of their start tags, after one that stands for the page.
pub struct Survey(Vec<Node>);

impl Default for Survey {
    fn default() -> Self {
        Self(vec![Node::default()])
    }
}

impl Survey {
    /// Adds the element with this number, which is higher than any before.
    pub fn add(&mut self, number: usize, parent: usize, element: &Element, kind: Kind, budget: &Budget) -> Result<()> {
        // Elements that were too deep to be added take a place too.
        budget.spend(Limit::Text, (number + 1).saturating_sub(self.0.len()) * 3 * size_of::<Node>())?;
        let (Node { block: outer, table, is_in_button, .. }, name) = (self.0[parent], element.name.as_str());
        let inline = Node { parent, block: outer, table, is_in_button, ..Node::default() };
        self.0.resize(number, inline);
        let is_block = kind.is_block() || kind == Kind::Unknown && name.contains('-');
        let purpose = if is_block { Purpose::of_block(element, kind) } else { Purpose::of_inline(element) };
        let is_button =
            name == "button" || element.is("role", "button") || name == "a" && element.get("onclick").is_some();
        let is_field = matches!(name, "input" | "textarea" | "select") && !element.is("type", "hidden");
        self.0[outer].own.links += usize::from(name == "a" && element.get("href").is_some());
        self.0[outer].own.controls += usize::from(is_button || is_field);
        if let Some(table) =
            table.map(|table| &mut self.0[table]).filter(|table| name == "th" && table.purpose == Purpose::Unknown)
        {
            table.purpose = Purpose::Matter;
        }
        let block = if is_block || purpose == Purpose::Aid { number } else { outer };
        let shape = shape_of(element).filter(|_| is_block);
        let table = if kind == Kind::Table { Some(number) } else { table };
        let is_text = kind.is_block() && kind != Kind::Division || matches!(name, "p" | "dl" | "figure");
        self.0.push(Node { block, table, purpose, shape, is_text, is_in_button: is_in_button || is_button, ..inline });
        Ok(())
    }

    pub fn add_text(&mut self, number: usize, text: &str, link: Option<&str>) {
        let Node { block, is_in_button, .. } = self.0[number];
        let Node { own, purpose, .. } = &mut self.0[block];
        let length = text.split_ascii_whitespace().map(|word| word.len() + 1).sum::<usize>();
        // A heading may be a link to itself, or the button that unfolds its section.
        let is_heading = matches!(purpose, Purpose::Title | Purpose::Heading);
        own.text += length;
        match link {
            Some(target) if !(is_heading && target.starts_with('#')) => own.linked += length,
            None if is_in_button && !is_heading => own.pressed += length,
            _ => {}
        }
    }

    /// The numbers of the elements to leave out, rising. None lies in another.
    pub fn furniture(mut self) -> Vec<usize> {
        let nodes = &mut self.0;
        add_up(nodes);
        page::settle_comments(nodes);
        let page = Page::of(nodes);
        // From the innermost outwards, so that a box goes with the links that it only framed.
        let (mut left, mut is_picked): (Vec<_>, Vec<_>) = nodes.iter().map(|node| (node.own, false)).unzip();
        for (number, node) in nodes.iter().enumerate().skip(1).rev() {
            let rest = left[number];
            is_picked[number] = node.block == number && node.all.text > 0 && page.is_furniture(number, node, rest);
            if !is_picked[number] {
                left[node.parent] += rest;
            }
        }
        let (mut picked, mut bare_headings, mut number) = (Vec::new(), Vec::new(), 1);
        while let Some(node) = nodes.get(number) {
            if is_picked[number] {
                picked.push(number);
            } else if node.purpose == Purpose::Heading
                && page.is_after_content(number)
                && nodes[node.parent].own.text == 0
            {
                bare_headings.extend((node.all.text > 0).then_some(number));
                number = node.end;
                continue;
            } else if node.own.text > 0 {
                bare_headings.clear();
            }
            number = if is_picked[number] { node.end } else { number + 1 };
        }
        // The last headings go too, where all that stood under them has gone.
        bare_headings.retain(|heading| picked.last().is_some_and(|last| last > heading));
        picked.append(&mut bare_headings);
        picked.sort_unstable();
        picked
    }
}

fn shape_of(element: &Element) -> Option<u32> {
    let class = element.get("class").unwrap_or_default().split_ascii_whitespace().next();
    (class.is_some() || !matches!(element.name.as_str(), "div" | "td" | "tr" | "table"))
        .then(|| FxBuildHasher.hash_one((&element.name, class)) as u32)
}

/// Completes each element's counts, and adds those of its descendants.
fn add_up(nodes: &mut [Node]) {
    for number in 0..nodes.len() {
        let is_in_matter = nodes[nodes[number].parent].is_in_matter;
        let node = &mut nodes[number];
        let unlinked = node.own.text - node.own.linked;
        node.own.prose = if unlinked >= PROSE_BYTES { unlinked } else { 0 };
        node.own.headings = usize::from(node.purpose == Purpose::Heading);
        node.own.teasers = usize::from(node.purpose == Purpose::Heading && unlinked == 0 && node.own.text > 0);
        node.own.matter = usize::from(node.purpose == Purpose::Matter);
        (node.all, node.end, node.is_in_matter) = (node.own, number + 1, is_in_matter || node.own.matter > 0);
    }
    for number in (1..nodes.len()).rev() {
        let Node { parent, end, all, .. } = nodes[number];
        nodes[parent].all += all;
        nodes[parent].end = nodes[parent].end.max(end);
    }
}
