//! What stands inside a paragraph: runs, links, breaks, pictures and marks.

use std::collections::BTreeMap;

use super::markup::Tag;
use super::{Flavour, Writer};
use crate::model::{Break, Image, Inline, Link, Paragraph, Result, Role, RunFormat};
use crate::render::style_map::{Feature, Styled, is_valid_name};
use crate::render::target::admit_target;

impl<'a> Writer<'a> {
    pub(super) fn inlines(&mut self, paragraph: &'a Paragraph) -> Result<()> {
        let (outside, plain) = (self.markup.depth(), RunFormat::default());
        let keeps_newlines = self.flavour == Flavour::Mammoth || matches!(paragraph.role, Role::Code(_));
        let (mut link_in_runs, mut next_format) = (None, None);
        for inline in &paragraph.content {
            self.check_size()?;
            match inline {
                Inline::LinkStart(link) => {
                    self.markup.leave(outside);
                    link_in_runs = self.link_tag(link);
                    if let Some(tag) = link_in_runs.take_if(|_| !link.is_inside_runs) {
                        self.markup.enter(tag);
                    }
                }
                Inline::LinkEnd => {
                    self.markup.leave(outside);
                    link_in_runs = None;
                }
                Inline::PageStart(page) => self.page_start(*page)?,
                Inline::FormatOfNext(format) => next_format = Some(&**format),
                Inline::Bookmark(name) => self.bookmark(name),
                _ => {
                    let format = if let Inline::Text(run) = inline { Some(&run.format) } else { next_format.take() };
                    let depth = self.markup.depth();
                    if paragraph.is_loose || self.enter_run(format.unwrap_or(&plain))? {
                        link_in_runs.iter().for_each(|tag| self.markup.enter(tag.clone()));
                        self.run_content(inline, keeps_newlines);
                    }
                    self.markup.leave(depth);
                }
            }
        }
        self.markup.leave(outside);
        Ok(())
    }

    /// Enters the elements for a run's style and formatting, in mammoth's order; false where one maps to `!`.
    fn enter_run(&mut self, format: &RunFormat) -> Result<bool> {
        if self.finder.drops_run(format)? {
            return Ok(false);
        }
        let style = self.finder.styled(Styled::Run, format.style.as_ref())?;
        let semantic = |name| (self.flavour != Flavour::Mammoth).then_some(name);
        let feature = |is_set: bool, feature, default| is_set.then(|| (self.finder.feature(feature), default));
        let steps = [
            Some((style, None)),
            feature(format.bold, Feature::Bold, Some("strong")),
            feature(format.italic, Feature::Italic, Some("em")),
            format.superscript.then_some((None, Some("sup"))),
            format.subscript.then_some((None, Some("sub"))),
            feature(format.underline, Feature::Underline, semantic("u")),
            feature(format.strike, Feature::Strike, Some("s")),
            feature(format.all_caps, Feature::AllCaps, None),
            feature(format.small_caps, Feature::SmallCaps, None),
            format.highlight.as_ref().map(|color| (self.finder.highlight(color), semantic("mark"))),
            format.code.then_some((None, Some("code"))),
        ];
        for step in steps.into_iter().flatten() {
            match step {
                (Some(path), _) => _ = self.enter(path),
                (None, Some(name)) => self.markup.enter(Tag::joining(name)),
                (None, None) => {}
            }
        }
        Ok(true)
    }

    /// The caller leaves whatever this enters.
    fn run_content(&mut self, inline: &Inline, keeps_newlines: bool) {
        match inline {
            Inline::Text(run) if keeps_newlines => self.markup.text(&run.text),
            Inline::Text(run) => self.lines(&run.text),
            Inline::Break(kind) => match self.finder.feature(Feature::Break(*kind)) {
                Some(path) => _ = self.enter(path),
                None if *kind == Break::Line || self.flavour != Flavour::Mammoth => self.markup.enter(Tag::fresh("br")),
                None => {}
            },
            Inline::NoteRef(index) => self.note_reference(*index),
            Inline::CommentRef(index) => self.comment_reference(*index),
            Inline::Image(image) => self.image(image),
            Inline::Math(math) => {
                let (class, sign) = if math.display { ("math display", "$$") } else { ("math", "$") };
                self.markup.leaf(Tag::fresh("span").with([("class", class)]), &format!("{sign}{}{sign}", math.latex));
            }
            Inline::Checkbox(is_ticked) => {
                let ticked = is_ticked.then_some(("checked", "checked"));
                self.markup.enter(Tag::fresh("input").with(ticked.into_iter().chain([("type", "checkbox")])));
            }
            _ => {}
        }
    }

    /// Text whose newlines are line breaks.
    pub(super) fn lines(&mut self, text: &str) {
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 {
                self.markup.leaf(Tag::fresh("br"), "");
            }
            self.markup.text(line);
        }
    }

    fn link_tag(&mut self, link: &Link) -> Option<Tag<'a>> {
        let address = match link.target.strip_prefix('#') {
            Some(bookmark) => format!("#{}", self.id(bookmark)),
            None => admit_target(&link.target, &mut self.messages).then(|| link.target.clone())?,
        };
        let frame = link.frame.as_deref().map(|frame| ("target", frame));
        Some(Tag::joining("a").with([("href", address.as_str())].into_iter().chain(frame)))
    }

    fn bookmark(&mut self, name: &str) {
        let depth = self.markup.depth();
        self.markup.enter(Tag::joining("a").with([("id", self.id(name).as_str())]));
        self.markup.keep();
        self.markup.leave(depth);
    }

    fn image(&mut self, image: &Image) {
        let mut attributes: BTreeMap<_, _> =
            image.alt_text.iter().map(|text| ("alt".to_owned(), text.clone())).collect();
        attributes.extend((self.image_attributes)(image).into_iter().filter(|(name, _)| is_valid_name(name)));
        // A file of the document's own can't run as an `img`, whatever its type. An address might be anything.
        if image.bytes().is_none() && attributes.get("src").is_some_and(|src| !admit_target(src, &mut self.messages)) {
            attributes.remove("src");
        }
        if !attributes.is_empty() {
            self.markup.enter(Tag::fresh("img").with(attributes.iter().map(|(name, value)| (&**name, &**value))));
        }
    }
}
