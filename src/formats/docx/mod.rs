//! Reads a Word file: DOCX, DOCM or DOTX, transitional or strict.
//!
//! Styles and numbering are read first. The main part is then streamed once by a [`Reader`], whose methods are
//! spread over the files of this folder, and which puts what it finds in a [`Flow`]. Notes, comments and
//! running text follow, and a last pass numbers the pages.

mod blocks;
mod drawings;
mod embed;
mod fields;
mod imports;
mod numbering;
mod properties;
mod runs;
mod stories;
mod styles;
mod tables;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::blocks::Stated;
pub use self::embed::embed_style_map;
use self::numbering::Numbering;
use self::runs::Inherited;
use self::stories::References;
use self::styles::Styles;
use super::ReadOptions;
use super::common::content::{Pictures, name_by_captions};
use super::detect::Opened;
use crate::container::opc::{Package, Relationships, ooxml_properties};
use crate::container::xml::{Memo, Ns, Xml};
use crate::formats::common::word::flow::{Flow, Place, RunState};
use crate::formats::common::word::leaves_out_hidden;
use crate::formats::common::word::pages::{self, Section};
use crate::formats::common::word::rows::CellDraft;
use crate::model::{Budget, Document, Error, Format, HeadingSource, Input, Limit, Result};

/// Where mammoth keeps a style map inside a file.
const STYLE_MAP_PART: &str = "mammoth/style-map";

pub fn read(file: &Opened<'_>, options: &ReadOptions) -> Result<Document> {
    Reader::new(file, options)?.read()
}

/// What every part of one file shares.
struct Reader<'p, 'b> {
    input: &'p Input,
    package: &'p Package<'b>,
    options: &'p ReadOptions,
    budget: &'b Budget,
    document: Document,
    styles: Styles,
    numbering: Numbering,
    /// Those of the part being read.
    relationships: Relationships,
    references: References,
    pictures: Pictures,
    /// Fonts and highlight colours.
    names: FxHashSet<Arc<str>>,
    memos: Rc<Memos>,
    sections: Vec<Section>,
    /// Whether any page break was met, so that a file with none is spared the pass that numbers them.
    has_page_marks: bool,
    /// The file is one that another imports.
    is_import: bool,
}

/// The properties that were met so far.
struct Memos {
    runs: Memo<RunState, Inherited>,
    paragraphs: Memo<Stated>,
    cells: Memo<CellDraft>,
}

impl<'p, 'b> Reader<'p, 'b> {
    fn new(file: &'p Opened<'b>, options: &'p ReadOptions) -> Result<Self> {
        let package = file.package()?;
        Ok(Self {
            input: &file.input,
            package,
            options,
            budget: package.budget(),
            document: Document::new(Format::Docx, HeadingSource::None),
            styles: Styles::default(),
            numbering: Numbering::default(),
            relationships: Relationships::default(),
            references: References::default(),
            pictures: Pictures::new(options.image_bytes),
            names: FxHashSet::default(),
            memos: Rc::new(Memos {
                runs: Memo::new("w:rPr"),
                paragraphs: Memo::new("w:pPr"),
                cells: Memo::new("w:tcPr"),
            }),
            sections: Vec::new(),
            has_page_marks: false,
            is_import: false,
        })
    }

    fn read(mut self) -> Result<Document> {
        let main = self.package.main_part()?;
        let parts = self.relationships_of(&main)?;
        self.read_definitions(&parts)?;
        self.relationships = parts;
        self.read_body(&main)?;
        let parts = std::mem::take(&mut self.relationships);
        self.read_other_stories(&parts)?;

        let Self { package, options, mut document, .. } = self;
        if package.has(STYLE_MAP_PART) {
            let map = document.messages.tolerate(None, package.read(STYLE_MAP_PART))?;
            document.embedded_style_map = map.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        }
        if options.facts {
            document.properties = ooxml_properties(package, &mut document.messages)?.standard;
            document.features.macros = package.has_macros();
        }
        Ok(document)
    }

    fn relationships_of(&mut self, part: &str) -> Result<Relationships> {
        Ok(self.document.messages.tolerate(None, self.package.relationships(part))?.unwrap_or_default())
    }

    /// The part of this kind that the main part names, else the one with the customary name.
    fn find_part(&self, parts: &Relationships, kind: &str) -> Option<String> {
        let customary = || Some(format!("word/{kind}.xml")).filter(|name| self.package.has(name));
        parts.part(kind).map(str::to_owned).or_else(customary)
    }

    /// Definitions that come before a damaged place still count.
    fn read_definitions(&mut self, parts: &Relationships) -> Result<()> {
        if let Some(part) = self.find_part(parts, "styles") {
            let outcome = self.package.xml(&part).and_then(|mut xml| self.styles.read(&mut xml));
            self.document.messages.tolerate(None, outcome)?;
        }
        self.numbering.unread_part = self.find_part(parts, "numbering");
        Ok(())
    }

    fn read_body(&mut self, main: &str) -> Result<()> {
        let mut xml = self.package.xml(main)?;
        if xml.name() != (Ns::W, "document") {
            return Err(Error::corrupt(format!("The part {main} is not a Word document. Save the file again.")));
        }
        let mut flow = Flow::new(Place::Body, self.budget);
        self.children(&mut xml, &mut flow)?;
        self.document.blocks = flow.finish()?;
        name_by_captions(&mut self.document.blocks, self.budget)?;
        if self.has_page_marks {
            pages::number(&mut self.document, &self.sections, self.budget)?;
        }
        Ok(())
    }

    /// One shared copy of the current element's attribute.
    fn shared_attribute(&mut self, xml: &Xml<'_>, attribute: &str) -> Result<Option<Arc<str>>> {
        let Some(name) = xml.attribute(attribute) else { return Ok(None) };
        if !self.names.contains(&*name) {
            self.budget.spend(Limit::Text, name.len() + 4 * size_of::<Arc<str>>())?;
            self.names.insert(Arc::from(&*name));
        }
        Ok(self.names.get(&*name).cloned())
    }

    /// Notes that hidden content was met, and says whether to leave it out.
    fn leaves_out_hidden(&mut self) -> bool {
        leaves_out_hidden(&mut self.document, self.options)
    }
}
