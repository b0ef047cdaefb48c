//! Remembers what small elements said. A Word file sets the same few formats thousands of times, and finding one
//! among those already read costs a fraction of parsing it.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hash};
use std::io::BufRead;

use memchr::memmem::{self, Finder};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Xml;
use crate::model::{Limit, Result};

const MAX_CONTENT_BYTES: usize = 1024;
const MAX_ENTRIES: usize = 1024;

/// For the elements of one name. `Context` is whatever else decides their `Meaning`.
pub struct Memo<Meaning, Context = ()> {
    start_tag: String,
    end_tag: Finder<'static>,
    known: RefCell<FxHashMap<u64, Entry<Meaning, Context>>>,
}

struct Entry<Meaning, Context> {
    content: Box<[u8]>,
    context: Context,
    meaning: Meaning,
}

impl<Meaning: Clone, Context: Hash + Eq> Memo<Meaning, Context> {
    /// `name` has its customary prefix. Under any other, each element is read anew.
    pub fn new(name: &str) -> Self {
        let end_tag = Finder::new(&format!("</{name}>")).into_owned();
        Self { start_tag: format!("<{name}"), end_tag, known: RefCell::default() }
    }

    /// What `read` makes of the current element's content, or made of the same before. It must look at no attribute
    /// of the element itself, and must read to its end.
    #[inline]
    pub fn read<'b>(
        &self,
        xml: &mut Xml<'b>,
        context: Context,
        read: impl FnOnce(&mut Xml<'b>) -> Result<Meaning>,
    ) -> Result<Meaning> {
        let Some(content) = self.content_in_sight(xml)? else { return read(xml) };
        let (hash, length) = (FxBuildHasher.hash_one((content, &context)), content.len());
        let known = self.known.borrow();
        if let Some(entry) = known.get(&hash).filter(|entry| *entry.content == *content && entry.context == context) {
            xml.consume(length);
            return Ok(entry.meaning.clone());
        }
        let content = (known.len() < MAX_ENTRIES && self.is_whole(content)).then(|| Box::from(content));
        drop(known);
        let meaning = read(xml)?;
        if let Some(content) = content {
            xml.budget().spend(Limit::Text, 2 * (length + size_of::<Entry<Meaning, Context>>()))?;
            self.known.borrow_mut().insert(hash, Entry { content, context, meaning: meaning.clone() });
        }
        Ok(meaning)
    }

    /// What stands before the next end tag of this name, where that is near and already inflated.
    #[inline]
    fn content_in_sight<'x>(&self, xml: &'x mut Xml<'_>) -> Result<Option<&'x [u8]>> {
        if xml.is_empty || xml.tag[..xml.name_end] != self.start_tag[1..] {
            return Ok(None);
        }
        xml.tokens.part.in_token = Some(0);
        let window = xml.tokens.part.fill_buf()?;
        Ok(self.end_tag.find(&window[..window.len().min(MAX_CONTENT_BYTES)]).map(|end| &window[..end]))
    }

    /// Whether the end tag after `content` is the element's own: no namesake stands inside, and no comment hides it.
    fn is_whole(&self, content: &[u8]) -> bool {
        memchr::memchr2(b'!', b'?', content).is_none() && memmem::find(content, self.start_tag.as_bytes()).is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::container::zip::Part;
    use crate::model::Budget;

    /// The names under each child of the root, and how many children had to be parsed for them.
    fn names_in(source: &str, memo: &Memo<String, usize>, contexts: usize) -> (Vec<String>, usize) {
        let budget = Budget::default();
        let mut xml = Xml::new(Part::plain("a.xml", format!("<r>{source}</r>").into(), &budget)).unwrap();
        let (root, mut found, mut parsed) = (xml.enter(), Vec::new(), 0);
        while xml.next_child(root).unwrap() {
            let context = found.len() % contexts;
            let read = |xml: &mut Xml<'_>| {
                let (element, mut names) = (xml.enter(), context.to_string());
                parsed += 1;
                while xml.next_descendant(element)? {
                    names += xml.local_name();
                }
                Ok(names)
            };
            found.push(memo.read(&mut xml, context, read).unwrap());
        }
        (found, parsed)
    }

    #[test]
    fn the_same_content_is_parsed_once_in_each_context() {
        let (found, parsed) = names_in(&"<w:p><b/></w:p>".repeat(4), &Memo::new("w:p"), 2);
        assert_eq!((found.concat().as_str(), parsed), ("0b1b0b1b", 2));
    }

    #[test]
    fn remembering_changes_nothing_across_many_windows() {
        const PIECES: [&str; 7] =
            ["<b/>", "<i></i>", " ", "<w:p><u/></w:p>", "<w:p/>", "<!--</w:p>-->", "<![CDATA[</w:p>]]>"];
        let mut random = fastrand::Rng::with_seed(6);
        let element = |_| {
            let content: String = (0..random.usize(..4)).map(|_| random.choice(PIECES).unwrap()).collect();
            match random.choice(["w:p", "w:p", "w:pp", "x:p", ""]).unwrap() {
                "" => "<w:p/>".to_owned(),
                name => format!("<{name}>{content}</{name}>"),
            }
        };
        let source: String = (0..10_000).map(element).collect();
        let [remembered, plain] = ["w:p", "unused"].map(|name| names_in(&source, &Memo::new(name), 3));
        assert!(remembered.0 == plain.0 && remembered.1 < plain.1);
    }
}
