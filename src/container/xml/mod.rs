//! A pull reader for recursive descent. It keeps no tree, and it counts depth, so callers may recurse per element.
//!
//! ```text
//! let body = xml.enter();
//! while xml.next_child(body)? {
//!     match xml.name() {
//!         (Ns::W, "p") => read_paragraph(xml)?,
//!         _ => {} // whatever a child leaves unread is passed over
//!     }
//! }
//! ```

mod memo;
mod namespace;
mod tokens;

use std::borrow::Cow;
use std::io::BufRead;
use std::str::FromStr;

use quick_xml::escape::unescape;

use super::encoding;
use super::zip::Part;
use crate::model::search::first_where;
use crate::model::{Budget, Limit, Result};
pub use memo::Memo;
pub use namespace::Ns;
use namespace::Prefixes;
use tokens::{Attribute, Token, Tokens, attributes_of, ill_formed};

/// Follows the attributes, so that a search among them always has a whole block to look at.
const PADDING: &str = "                ";

/// An open element whose children are being read.
#[derive(Clone, Copy)]
pub struct Parent(usize);

/// What [`Xml::next_node`] stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    Element,
    /// A piece of text, in [`Xml::text`]. One text may come in several pieces.
    Text,
}

/// Which nodes a step stops at. Those that it passes over are never copied.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Children,
    ChildrenAndText,
    Descendants,
    DescendantText,
}

pub struct Xml<'b> {
    tokens: Tokens<'b>,
    budget: &'b Budget,
    prefixes: Prefixes,
    /// The number of open elements, the current one included.
    depth: usize,
    /// The current element is `<empty/>`, so no end tag will close it.
    is_empty: bool,
    /// The current element's name and attributes.
    tag: String,
    local_start: usize,
    name_end: usize,
    namespace: Ns,
    /// Whether an attribute may have a reference in it.
    has_references: bool,
    text: String,
}

impl<'b> Xml<'b> {
    /// Stands on the root element. Any encoding that a BOM or the declaration states is read.
    pub fn new(mut part: Part<'b>) -> Result<Self> {
        let budget = part.budget();
        part.in_token = Some(0);
        if let Some(stated) = encoding::of_xml(part.fill_buf()?) {
            budget.spend(Limit::Text, part.size().saturating_mul(3))?;
            part.in_token = None;
            let name = part.name().to_owned();
            let text = stated.decode(&part.read_all()?).0.into_owned();
            part = Part::plain(&name, text.into(), budget);
        }
        let mut xml = Self {
            tokens: Tokens::new(part),
            budget,
            prefixes: Prefixes::default(),
            depth: 0,
            is_empty: false,
            tag: String::with_capacity(512),
            local_start: 0,
            name_end: 0,
            namespace: Ns::Other,
            has_references: false,
            text: String::new(),
        };
        xml.next_child(Parent(0))?;
        Ok(xml)
    }

    pub fn budget(&self) -> &'b Budget {
        self.budget
    }

    /// Has the rest of a long part inflated on an idle core. That answers sooner, at the price of more CPU time.
    pub fn inflating_ahead(mut self) -> Self {
        self.tokens.part.may_run_ahead = true;
        self
    }

    /// The input that follows the last tag, as far as it is inflated, for a caller that scans whole elements itself.
    /// It is empty where that is not UTF-8.
    pub fn unread(&mut self) -> Result<&str> {
        let part = &mut self.tokens.part;
        part.in_token = Some(0);
        part.unread_text()
    }

    /// Passes over the first `length` bytes of [`Xml::unread`], which hold whole elements only.
    pub fn consume(&mut self, length: usize) {
        self.tokens.part.consume(length);
    }

    /// The current element's namespace and local name.
    #[inline]
    pub fn name(&self) -> (Ns, &str) {
        (self.namespace, self.local_name())
    }

    #[inline]
    pub fn local_name(&self) -> &str {
        &self.tag[self.local_start..self.name_end]
    }

    /// The current element, to read its content. Call it before moving on.
    #[inline]
    pub fn enter(&self) -> Parent {
        Parent(self.depth)
    }

    /// Moves to the next child element of `parent`; false at its end.
    #[inline]
    pub fn next_child(&mut self, parent: Parent) -> Result<bool> {
        Ok(self.step(parent, Wanted::Children)?.is_some())
    }

    /// Moves to the next child element or piece of text of `parent`.
    #[inline]
    pub fn next_node(&mut self, parent: Parent) -> Result<Option<Node>> {
        self.step(parent, Wanted::ChildrenAndText)
    }

    /// Moves to the next element at any depth under `parent`; false at its end.
    #[inline]
    pub fn next_descendant(&mut self, parent: Parent) -> Result<bool> {
        Ok(self.step(parent, Wanted::Descendants)?.is_some())
    }

    /// Passes over the current element's content, so that [`Xml::next_descendant`] doesn't go into it.
    pub fn skip(&mut self) -> Result<()> {
        let element = self.enter();
        while self.next_child(element)? {}
        Ok(())
    }

    /// The piece of text that [`Xml::next_node`] stands on, with references resolved.
    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Reads the current element to its end, and gives all the text under it. The caller pays for what it keeps.
    pub fn read_text(&mut self) -> Result<&str> {
        self.text.clear();
        self.step(self.enter(), Wanted::DescendantText)?;
        Ok(&self.text)
    }

    /// The first attribute with this local name, under any prefix or none.
    #[inline]
    pub fn attribute(&self, local_name: &str) -> Option<Cow<'_, str>> {
        let is_it = |found: &Attribute<'_>| found.prefix_if_named(local_name).is_some_and(|prefix| prefix != "xmlns");
        self.raw_attributes().find(is_it).map(|found| self.value_of(found))
    }

    /// The attribute of this namespace and local name, such as `r:id` beside a plain `id`.
    pub fn attribute_in(&self, namespace: Ns, local_name: &str) -> Option<Cow<'_, str>> {
        let is_it = |found: &Attribute<'_>| match found.prefix_if_named(local_name) {
            None | Some("xmlns") => false,
            Some("") => namespace == Ns::Other,
            Some(prefix) => self.prefixes.resolve(prefix) == namespace,
        };
        self.raw_attributes().find(is_it).map(|found| self.value_of(found))
    }

    /// An attribute as a number; nothing where it is missing or isn't one.
    #[inline]
    pub fn number<T: FromStr>(&self, local_name: &str) -> Option<T> {
        self.attribute(local_name)?.trim().parse().ok()
    }

    /// An attribute as a switch, in any of XML's and Word's spellings.
    #[inline]
    pub fn flag(&self, local_name: &str) -> Option<bool> {
        self.attribute(local_name).map(|value| !matches!(value.trim(), "0" | "false" | "off" | "f"))
    }

    /// The local name and the value of every attribute, for a caller that wants several in one pass.
    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
        self.raw_attributes().filter_map(|found| {
            let (prefix, name) = found.name();
            (prefix != "xmlns").then(|| (name, self.value_of(found)))
        })
    }

    #[inline(always)]
    fn raw_attributes(&self) -> impl Iterator<Item = Attribute<'_>> {
        attributes_of(&self.tag[self.name_end..])
    }

    #[inline(always)]
    fn value_of<'a>(&self, Attribute { value, .. }: Attribute<'a>) -> Cow<'a, str> {
        if self.has_references { unescape(value).unwrap_or(Cow::Borrowed(value)) } else { Cow::Borrowed(value) }
    }

    fn step(&mut self, Parent(parent): Parent, wanted: Wanted) -> Result<Option<Node>> {
        if std::mem::take(&mut self.is_empty) {
            self.close();
        }
        while self.depth >= parent {
            if self.depth > parent && matches!(wanted, Wanted::Children | Wanted::ChildrenAndText) {
                self.depth = self.tokens.pass_over(parent + 1..self.budget.limits().depth as usize)?;
                self.prefixes.leave(self.depth + 1);
            }
            let is_child = self.depth == parent;
            let wants_text = wanted == Wanted::DescendantText || (wanted == Wanted::ChildrenAndText && is_child);
            let piece = match self.tokens.next(wants_text)? {
                Token::Start { tag, name_end, is_empty } => {
                    self.budget.allow(Limit::Depth, self.depth + 1)?;
                    if wanted == Wanted::Descendants || (is_child && wanted != Wanted::DescendantText) {
                        let Some(tag) = tag.text() else {
                            return Err(ill_formed(self.tokens.part.name(), "a tag is not UTF-8"));
                        };
                        self.tag.clear();
                        self.tag.push_str(tag);
                        self.tag.push_str(PADDING);
                        self.name_end = name_end;
                        self.open(is_empty)?;
                        return Ok(Some(Node::Element));
                    }
                    self.depth += usize::from(!is_empty);
                    continue;
                }
                Token::End => {
                    self.close();
                    continue;
                }
                Token::Text(text) => text,
                Token::Other => continue,
            };
            if wanted == Wanted::ChildrenAndText {
                self.text.clear();
                self.text.push_str(&piece);
                return Ok(Some(Node::Text));
            }
            self.text.push_str(&piece);
            self.budget.allow(Limit::Text, self.text.len() * 4)?;
        }
        Ok(None)
    }

    #[inline]
    fn open(&mut self, is_empty: bool) -> Result<()> {
        self.depth += 1;
        self.is_empty = is_empty;
        self.has_references = false;
        let mut rest = &self.tag.as_bytes()[self.name_end..];
        while let Some(at) = first_where(rest, |byte| (byte == b'x') | (byte == b'&')) {
            if rest[at] == b'&' || rest[at..].starts_with(b"xmlns") {
                self.read_unusual_attributes()?;
                break;
            }
            rest = &rest[at + 1..];
        }
        let colon = self.tag.bytes().take(self.name_end).position(|byte| byte == b':');
        self.local_start = colon.map_or(0, |colon| colon + 1);
        self.namespace = self.prefixes.resolve_element(&self.tag[..colon.unwrap_or(0)]);
        Ok(())
    }

    #[inline(never)]
    fn read_unusual_attributes(&mut self) -> Result<()> {
        self.has_references = memchr::memchr(b'&', self.tag.as_bytes()).is_some();
        for (count, attribute) in attributes_of(&self.tag[self.name_end..]).enumerate() {
            self.budget.allow(Limit::Entries, count * self.depth)?;
            match attribute.name() {
                ("xmlns", declared) => self.prefixes.declare(declared, attribute.value, self.depth),
                ("", "xmlns") => self.prefixes.declare("", attribute.value, self.depth),
                _ => {}
            }
        }
        Ok(())
    }

    #[inline]
    fn close(&mut self) {
        self.prefixes.leave(self.depth);
        self.depth = self.depth.saturating_sub(1);
    }
}
