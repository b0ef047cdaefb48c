//! Reads EPUB 2 and 3: the chapters of the spine in order, each through the HTML reader.

mod contents;
mod publication;
#[cfg(test)]
mod tests;

use self::contents::Label;
use self::publication::{Publication, resolve};
use super::common::content::{Pictures, push_paragraph};
use super::detect::Opened;
use super::{ReadOptions, read_part};
use crate::container::opc::Package;
use crate::model::text::squeeze;
use crate::model::{
    Block, Document, Error, Format, HeadingSource, ImageSource, Inline, Limit, MessageCode, Paragraph, Result, Role,
    text_of,
};

pub fn read(file: &Opened<'_>, options: &ReadOptions) -> Result<Document> {
    let (package, mut book) = (file.package()?, Document::new(Format::Epub, HeadingSource::Markup));
    let publication = Publication::read(package, &mut book.messages)?;
    let chapters =
        file.budget.cores().map_alike(&publication.chapters, |path| read_chapter(package, path, &options.for_parts()));
    let (mut labels, mut pictures, mut first_fault) = (None, Pictures::new(options.image_bytes), None);
    for (path, chapter) in publication.chapters.iter().zip(chapters) {
        first_fault = first_fault.or(chapter.as_ref().err().cloned());
        let Some(mut chapter) = book.messages.tolerate(None, chapter)? else { continue };
        if !chapter.blocks.iter().any(|block| matches!(block, Block::Paragraph(Paragraph { heading: Some(_), .. }))) {
            if labels.is_none() {
                labels = Some(contents::labels(package, &publication)?);
            }
            if let Some(label) = labels.as_ref().and_then(|labels| labels.get(&path.to_lowercase())) {
                add_heading(&mut chapter.blocks, label, package)?;
            }
        }
        resolve_references(&mut chapter, path, package, &mut pictures)?;
        book.append_part(chapter);
    }
    match first_fault {
        Some(fault) if book.blocks.is_empty() => Err(fault),
        _ => Ok(Document { properties: publication.properties, ..book }),
    }
}

fn read_chapter(package: &Package<'_>, path: &str, options: &ReadOptions) -> Result<Document> {
    let (source, budget) = (package.read(path)?, package.budget());
    let size = source.len();
    let chapter = if crate::container::encoding::text_head(&source).is_some() {
        read_part(Format::Html, source.into(), options, budget)?
    } else if super::common::pictures::type_of_bytes(&source).is_some() {
        let mut page = Document::new(Format::Html, HeadingSource::None);
        page.messages.warn(MessageCode::UnsupportedContent, "Pages of the book that are only pictures were left out.");
        page
    } else {
        return Err(Error::corrupt(format!("The chapter {path} is damaged or encrypted: it holds no text.")));
    };
    budget.refund(Limit::Text, size);
    Ok(chapter)
}

/// A chapter that opens with its label has that paragraph for its heading.
fn add_heading(blocks: &mut Vec<Block>, label: &Label, package: &Package<'_>) -> Result<()> {
    let Some(first) = blocks.iter().position(|block| !text_of(std::slice::from_ref(block)).is_empty()) else {
        return Ok(());
    };
    match &mut blocks[first] {
        Block::Paragraph(opening) if squeeze(&opening.text()).to_lowercase() == label.text.to_lowercase() => {
            opening.heading = Some(label.level);
        }
        _ => {
            let heading =
                Paragraph { heading: Some(label.level), role: Role::Generated, ..Paragraph::plain(&label.text) };
            push_paragraph(blocks, heading, package.budget())?;
            blocks.rotate_right(1);
        }
    }
    Ok(())
}

/// The book is one text, so a link to another chapter becomes one to a bookmark, and a picture is no longer elsewhere.
fn resolve_references(
    chapter: &mut Document,
    path: &str,
    package: &Package<'_>,
    pictures: &mut Pictures,
) -> Result<()> {
    let is_inside = |target: &str| !target.starts_with('#') && !target.contains(':') && !target.starts_with("//");
    let (mut outcome, mut messages) = (Ok(()), std::mem::take(&mut chapter.messages));
    let mut bookmark = Some(Inline::Bookmark(path.to_owned()));
    chapter.visit_paragraphs_mut(|paragraph| {
        paragraph.content.splice(..0, bookmark.take());
        for inline in &mut paragraph.content {
            match inline {
                Inline::LinkStart(link) if is_inside(&link.target) => {
                    let place =
                        link.target.split_once('#').map_or_else(|| resolve(path, &link.target), |(_, id)| id.into());
                    outcome = outcome.clone().and(package.budget().spend(Limit::Text, place.len()));
                    link.target = format!("#{place}");
                }
                Inline::Image(image) => {
                    let ImageSource::Linked(target) = &image.source else { continue };
                    if is_inside(target) {
                        match pictures.source(package, &resolve(path, target), &mut messages) {
                            Ok(source) => image.source = source,
                            Err(error) => outcome = Err(error),
                        }
                    }
                }
                _ => {}
            }
        }
    });
    chapter.messages = messages;
    outcome
}
