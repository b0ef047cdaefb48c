//! What a converted text points to for each picture.

use std::cell::RefCell;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::model::{
    Budget, Document, Error, Image, ImageSource, Inline, Limit, Result, extension_of, visit_paragraphs,
};

const MAX_EXTENSION_BYTES: usize = 5;

/// What becomes of a document's pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ImageHandling {
    /// Only the alt text is kept.
    Omit,
    /// Each is written as a data URI.
    Inline,
    /// Each is listed once beside the value, which refers to it by name.
    Separate,
}

/// A picture that the value refers to by name.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SeparateImage {
    /// `image1.png`, `image2.jpeg` and so on: always safe to use as a file name.
    pub name: String,
    /// Its media type.
    pub content_type: String,
    /// What the author says it shows, at its first use.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alt_text: Option<String>,
    /// Its bytes.
    pub base64: String,
}

pub(super) struct ImageTargets<'b> {
    handling: ImageHandling,
    budget: &'b Budget,
    /// By the file's path inside the document.
    listed: RefCell<IndexMap<String, SeparateImage>>,
    /// A writer's callback can't fail, so a refusal waits here.
    refusal: RefCell<Option<Error>>,
}

impl<'b> ImageTargets<'b> {
    pub fn new(handling: ImageHandling, budget: &'b Budget) -> Self {
        Self { handling, budget, listed: RefCell::default(), refusal: RefCell::default() }
    }

    pub fn target_of(&self, image: &Image) -> Option<String> {
        match (&image.source, self.handling) {
            (ImageSource::Unread, _) | (_, ImageHandling::Omit) => None,
            (ImageSource::Linked(address), _) => Some(address.clone()),
            (ImageSource::Embedded { content_type, bytes, .. }, ImageHandling::Inline) => {
                self.encode(format!("data:{content_type};base64,"), bytes)
            }
            (ImageSource::Embedded { name: path, content_type, bytes }, ImageHandling::Separate) => {
                let mut listed = self.listed.borrow_mut();
                if !listed.contains_key(path) {
                    let separate = SeparateImage {
                        name: file_name(listed.len() + 1, path),
                        content_type: content_type.clone(),
                        alt_text: image.alt_text.clone(),
                        base64: self.encode(String::new(), bytes)?,
                    };
                    listed.insert(path.clone(), separate);
                }
                listed.get(path).map(|separate| separate.name.clone())
            }
        }
    }

    /// Lists the pictures for a value that has no way to refer to them.
    pub fn list_all(&self, document: &Document) {
        if self.handling != ImageHandling::Separate {
            return;
        }
        for blocks in std::iter::once(&document.blocks).chain(document.notes.iter().map(|note| &note.blocks)) {
            visit_paragraphs(blocks, &mut |paragraph| {
                for inline in &paragraph.content {
                    if let Inline::Image(image) = inline {
                        self.target_of(image);
                    }
                }
            });
        }
    }

    pub fn finish(self) -> Result<Option<Vec<SeparateImage>>> {
        let listed = self.listed.into_inner().into_values();
        self.refusal.into_inner().map_or(Ok((self.handling == ImageHandling::Separate).then(|| listed.collect())), Err)
    }

    fn encode(&self, mut text: String, bytes: &[u8]) -> Option<String> {
        let length = bytes.len().div_ceil(3) * 4;
        // A writer copies a data URI while it escapes and places it.
        if let Err(refusal) = self.budget.spend(Limit::Answer, length).and(self.budget.allow(Limit::Text, 4 * length)) {
            self.refusal.replace(Some(refusal));
            return None;
        }
        BASE64_STANDARD.encode_string(bytes, &mut text);
        Some(text)
    }
}

fn file_name(number: usize, path: &str) -> String {
    let extension = extension_of(path);
    let is_plain = (1..=MAX_EXTENSION_BYTES).contains(&extension.len())
        && extension.bytes().all(|byte| byte.is_ascii_alphanumeric());
    format!("image{number}.{}", if is_plain { &extension } else { "bin" })
}
