//! Lookups on a parsed tree.

use std::iter::{from_fn, successors};
use std::ops::Range;

use crate::model::text::squeeze;
use crate::ops::offsets::Offsets;
use crate::ops::outline::Node;
use crate::ops::structure::Structure;

impl Node {
    /// Its part of the canonical text. Without its children, that ends where the first of them starts.
    pub fn range(&self, include_children: bool) -> Range<usize> {
        let first_child = self.children.first().filter(|_| !include_children);
        self.start_char..first_child.map_or(self.end_char, |child| child.start_char)
    }
}

impl Structure {
    /// Every node, in reading order.
    pub fn flatten(&self) -> impl Iterator<Item = &Node> {
        let mut due: Vec<&Node> = self.nodes.iter().rev().collect();
        from_fn(move || due.pop().inspect(|node| due.extend(node.children.iter().rev())))
    }

    /// The node with this `nodeId`. Leading zeros may be left out.
    pub fn node_by_id(&self, node_id: &str) -> Option<&Node> {
        self.flatten().find(|node| node.node_id.trim_start_matches('0') == node_id.trim().trim_start_matches('0'))
    }

    /// The node at this place in the tree, such as `2.3.1`.
    pub fn node_by_code(&self, structure_code: &str) -> Option<&Node> {
        self.flatten().find(|node| node.structure_code == structure_code.trim().trim_end_matches('.'))
    }

    /// The first node with this title, else the first whose title contains it. Letter case and spacing don't
    /// matter, and the title may start with the heading's number.
    pub fn node_by_title(&self, title: &str) -> Option<&Node> {
        let folded = |text: &str| squeeze(text).to_lowercase();
        let wanted = Some(folded(title)).filter(|wanted| !wanted.is_empty())?;
        let numbered = |node: &Node| folded(&format!("{} {}", node.number.as_deref().unwrap_or_default(), node.title));
        let exact = self.flatten().find(|node| folded(&node.title) == wanted || numbered(node) == wanted);
        exact.or_else(|| self.flatten().find(|node| numbered(node).contains(&wanted)))
    }

    /// The deepest node that holds all of `range`, which counts in the tree's own unit.
    pub fn node_of_range(&self, range: Range<usize>) -> Option<&Node> {
        self.nodes_around(range).last()
    }

    /// The titles from the top of the tree down to `node`.
    pub fn path_of(&self, node: &Node) -> Vec<String> {
        self.nodes_around(node.range(true)).map(|node| node.title.clone()).collect()
    }

    /// A node's text, heading included. The tree must have been read with `include_content`.
    pub fn content_of(&self, node: &Node, include_children: bool) -> Option<&str> {
        let (content, range) = (self.content.as_deref()?, node.range(include_children));
        let offsets = Offsets::new(content, self.offsets);
        content.get(offsets.to_byte(range.start)?..offsets.to_byte(range.end)?)
    }

    /// The nodes that hold all of `range`, from the top down.
    fn nodes_around(&self, range: Range<usize>) -> impl Iterator<Item = &Node> {
        successors(holder(&self.nodes, &range), move |node| holder(&node.children, &range))
    }
}

fn holder<'n>(siblings: &'n [Node], range: &Range<usize>) -> Option<&'n Node> {
    let started = &siblings[..siblings.partition_point(|node| node.start_char <= range.start)];
    started.last().filter(|node| range.end <= node.end_char)
}
