//! Reads a PowerPoint 97-2003 file by [MS-PPT]: the slides in the deck's own order, each with its title, shapes and
//! speaker notes. A master gives only formatting, since its text is prompts.

mod external;
mod persist;
mod records;
mod shapes;
mod styles;
mod table;
#[cfg(test)]
mod tests;
mod text;

use rustc_hash::FxHashMap;

use self::persist::Objects;
use self::records::*;
use self::shapes::Page;
use self::styles::MasterStyles;
use super::ReadOptions;
use super::common::content::push_line;
use super::common::deck::{SlideContent, add_slide, next_slide_number, report_running_text};
use super::common::office_art::{DGG_CONTAINER, PictureStore, Record, Records, wide_text};
use super::common::symbol_fonts::SymbolFont;
use super::detect::Opened;
use crate::container::ole::Storage;
use crate::container::ole::fields::Fields;
use crate::model::text::{non_blank, squeeze};
use crate::model::{Budget, Comment, Document, Error, Format, HeadingSource, Limit, MessageCode, Result, Severity};

/// The instances of a SlideListWithText (2.4.14).
const SLIDES: u16 = 0;
const MASTERS: u16 = 1;
const NOTES: u16 = 2;
/// Places in a SlideAtom (2.5.2).
const MASTER_ID_REF: usize = 12;
const NOTES_ID_REF: usize = 16;

pub fn read(file: &Opened<'_>, options: &ReadOptions) -> Result<Document> {
    let (budget, mut document) = (file.budget, Document::new(Format::Ppt, HeadingSource::Slides));
    let (root, messages) = (Storage::open(file.input.bytes.clone(), budget)?, &mut document.messages);
    // A file that was saved for PowerPoint 95 as well has the newer form apart.
    let storage = root.storage("PP97_DUALSTORAGE").unwrap_or_else(|| root.clone());
    if storage.has_stream("Header") && storage.has_stream("PersistentStorage Directory") {
        let detail = "The file is a PowerPoint 95 presentation, which docscope does not read. Save it as PPTX.";
        return Err(Error::unsupported(detail));
    }
    let stream = storage.salvaged_stream("PowerPoint Document", messages)?;
    let mut objects = Objects::read(stream, &storage.salvaged_stream("Current User", messages)?, messages, budget)?;
    if objects.is_encrypted() {
        objects.decrypt(file.input.password.as_deref(), budget)?;
        document.features.encrypted = true;
    }
    if options.facts {
        document.properties = root.properties(messages)?.standard;
    }
    let top = objects.get(objects.document_id, RT_DOCUMENT);
    let top = top.ok_or_else(|| Error::corrupt("The presentation's list of slides is missing or damaged."))?;
    let (picture_stream, mut pictures);
    pictures = PictureStore::default();
    if options.image_bytes && storage.has_stream("Pictures") && objects.is_encrypted() {
        messages.warn(MessageCode::UnsupportedContent, "The pictures of an encrypted PPT file were not read.");
    } else if options.image_bytes {
        picture_stream = root.salvaged_stream("Pictures", messages)?;
        let group = top.child(RT_DRAWING_GROUP).and_then(|group| group.child(DGG_CONTAINER));
        pictures = PictureStore::new(group, &picture_stream, budget)?;
    }
    let (links, unread_objects, outline_extensions, symbol_fonts) = Default::default();
    let objects = &objects;
    Deck {
        objects,
        options,
        budget,
        document,
        pictures,
        links,
        unread_objects,
        outline_extensions,
        symbol_fonts,
        number: 0,
    }
    .read(top)
}

/// What the slides of one file share.
struct Deck<'a, 'b> {
    objects: &'a Objects,
    options: &'a ReadOptions,
    budget: &'b Budget,
    document: Document,
    pictures: PictureStore<'a>,
    /// The targets of hyperlinks, by id.
    links: FxHashMap<u32, String>,
    unread_objects: FxHashMap<u32, Record<'a>>,
    /// The StyleTextProp9Atoms of the texts in the list of slides, by the slide's id and the text's place.
    outline_extensions: FxHashMap<(u32, usize), &'a [u8]>,
    /// For each font.
    symbol_fonts: Vec<Option<SymbolFont>>,
    /// The slide being read.
    number: u32,
}

/// A SlidePersistAtom (2.4.14.5), and the texts that follow it.
struct ListedSlide<'a> {
    persist_id: u32,
    id: u32,
    texts: Vec<Records<'a>>,
}

impl<'a> Deck<'a, '_> {
    fn read(mut self, top: Record<'a>) -> Result<Document> {
        let environment = top.child(RT_ENVIRONMENT).unwrap_or_default();
        let fonts = environment.child(RT_FONT_COLLECTION).unwrap_or_default().children_of(RT_FONT_ENTITY_ATOM);
        self.symbol_fonts = fonts.map(|font| SymbolFont::named(&wide_text(font.body))).take(u16::MAX.into()).collect();
        self.read_external_objects(top.child(RT_EXTERNAL_OBJECT_LIST).unwrap_or_default())?;
        self.read_information(top.child(RT_LIST).unwrap_or_default())?;
        self.read_footers(top)?;
        let defaults = MasterStyles::default().with(environment);
        let masters = self.read_masters(top, &defaults)?;
        let mut notes: FxHashMap<_, _> = self.list(top, NOTES)?.into_iter().map(|page| (page.id, page)).collect();
        let height = top.child(RT_DOCUMENT_ATOM).and_then(|atom| atom.u32_at(4)).unwrap_or(0) as f32;

        for listed in self.list(top, SLIDES)? {
            self.number = next_slide_number(&self.document, self.budget)?;
            let mut slide = SlideContent { height, ..SlideContent::default() };
            let record = self.page(&listed, RT_SLIDE, "The slide is missing or damaged.");
            let reference = |place| record?.child(RT_SLIDE_ATOM)?.u32_at(place);
            let master = reference(MASTER_ID_REF).and_then(|id| masters.get(&id)).unwrap_or(&defaults);
            Page::new(&mut self, &listed, master, &mut slide).read(record)?;
            if let Some(listed) = reference(NOTES_ID_REF).and_then(|id| notes.remove(&id)) {
                let (record, mut page) =
                    (self.page(&listed, RT_NOTES, "The slide's notes are damaged."), SlideContent::default());
                Page::new(&mut self, &listed, master, &mut page).read(record)?;
                let has_words = |block: &_| !crate::model::text_of(std::slice::from_ref(block)).is_empty();
                slide.notes = page.title.into_iter().chain(page.body).filter(has_words).collect();
            }
            self.read_slide_facts(record.unwrap_or_default(), &mut slide)?;
            add_slide(&mut self.document, slide, self.options, self.budget)?;
        }
        if top.is_cut {
            self.document.messages.error(MessageCode::DamagedPart, "The list of slides is cut off.");
        }
        Ok(self.document)
    }

    fn list(&self, top: Record<'a>, instance: u16) -> Result<Vec<ListedSlide<'a>>> {
        let list = top.children_of(RT_SLIDE_LIST_WITH_TEXT).find(|list| list.instance == instance);
        let (mut slides, mut records) = (Vec::<ListedSlide<'a>>::new(), list.unwrap_or_default().children());
        while let (from_here, Some(record)) = (records, records.next()) {
            self.budget.spend(Limit::Text, size_of::<ListedSlide<'_>>())?;
            match (record.kind, slides.last_mut()) {
                (RT_SLIDE_PERSIST_ATOM, _) => {
                    let [persist_id, id] = [0, 12].map(|place| record.u32_at(place).unwrap_or(0));
                    slides.push(ListedSlide { persist_id, id, texts: Vec::new() });
                    self.budget.allow(Limit::Pages, slides.len())?;
                }
                (RT_TEXT_HEADER_ATOM, Some(slide)) => slide.texts.push(from_here),
                _ => {}
            }
        }
        Ok(slides)
    }

    fn page(&mut self, listed: &ListedSlide<'_>, kind: u16, if_damaged: &str) -> Option<Record<'a>> {
        let record = self.objects.get(listed.persist_id, kind);
        if record.is_none_or(|record| record.is_cut || record.children().any(|child| child.is_cut)) {
            self.document.messages.add(Severity::Error, MessageCode::DamagedPart, Some(self.number), if_damaged);
        }
        record
    }

    /// By id. A title master is a slide, and has the styles of its own master.
    fn read_masters(&self, top: Record<'a>, defaults: &MasterStyles) -> Result<FxHashMap<u32, MasterStyles>> {
        let mut masters = FxHashMap::default();
        for listed in self.list(top, MASTERS)? {
            self.budget.check()?;
            self.budget.spend(Limit::Text, 2 * size_of::<MasterStyles>())?;
            let inherited = || {
                let atom = self.objects.get(listed.persist_id, RT_SLIDE)?.child(RT_SLIDE_ATOM)?;
                masters.get(&atom.u32_at(MASTER_ID_REF)?).cloned()
            };
            let own = self.objects.get(listed.persist_id, RT_MAIN_MASTER).map(|main| defaults.clone().with(main));
            if let Some(styles) = own.or_else(inherited) {
                masters.insert(listed.id, styles);
            }
        }
        Ok(masters)
    }

    /// The DocInfoListContainer (2.4.4).
    fn read_information(&mut self, list: Record<'a>) -> Result<()> {
        let has_macros = list.child(RT_VBA_INFO).and_then(|information| information.child(RT_VBA_INFO_ATOM)?.u32_at(4));
        self.document.features.macros = has_macros == Some(1);
        let mut text = None;
        for atom in
            extensions_of(list).filter(|record| record.kind == RT_OUTLINE_TEXT_PROPS_9).flat_map(Record::children)
        {
            self.budget.spend(Limit::Text, 2 * size_of::<Record<'_>>())?;
            match atom.kind {
                RT_OUTLINE_TEXT_PROPS_HEADER_9_ATOM => text = atom.u32_at(0).map(|id| (id, atom.instance.into())),
                RT_STYLE_TEXT_PROP_9_ATOM => self.outline_extensions.extend(text.take().zip(Some(atom.body))),
                _ => {}
            }
        }
        Ok(())
    }

    /// The date, header and footer that a master shows on all slides, or on one (2.4.15).
    fn read_footers(&mut self, parent: Record<'_>) -> Result<()> {
        /// The instance of each text, and the flags that show it.
        const SHOWN_BY: [(u16, u16); 3] = [(0, 0x05), (1, 0x10), (2, 0x20)];
        const SHOWS_TODAY: u16 = 0x03;
        for container in parent.children_of(RT_HEADERS_FOOTERS) {
            let flags = container.child(RT_HEADERS_FOOTERS_ATOM).and_then(|atom| Fields::at(atom.body, 2).u16());
            if flags.is_some_and(|flags| flags & SHOWS_TODAY == SHOWS_TODAY) {
                self.report_running_date();
            }
            for (instance, _) in SHOWN_BY.into_iter().filter(|(_, bits)| flags.unwrap_or(0) & bits == *bits) {
                let text = squeeze(&string_in(container, instance).unwrap_or_default());
                report_running_text(&mut self.document, text, self.budget)?;
            }
        }
        Ok(())
    }

    fn report_running_date(&mut self) {
        self.document.messages.warn(MessageCode::RunningTextRemoved, "The slides' automatic date was left out.");
    }

    fn read_slide_facts(&mut self, record: Record<'_>, slide: &mut SlideContent) -> Result<()> {
        const HIDDEN: u16 = 0x04;
        self.budget.check()?;
        let show = record.child(RT_SLIDE_SHOW_SLIDE_INFO_ATOM).and_then(|atom| Fields::at(atom.body, 10).u16());
        slide.facts.hidden = show.is_some_and(|flags| flags & HIDDEN != 0);
        self.read_footers(record)?;
        for comment in extensions_of(record).filter(|found| self.options.facts && found.kind == RT_COMMENT_10) {
            self.budget.spend(Limit::Text, 2 * size_of::<Comment>() + comment.body.len())?;
            let [author, text, initials] = [0, 1, 2].map(|instance| non_blank(&string_in(comment, instance)?));
            let (id, mut blocks) = (self.document.comments.len().to_string(), Vec::new());
            push_line(&mut blocks, &text.unwrap_or_default(), self.budget)?;
            self.document.comments.push(Comment { id, author, initials, blocks, page: Some(self.number) });
        }
        Ok(())
    }

    fn warn(&mut self, code: MessageCode, sentence: &str) {
        self.document.messages.add(Severity::Warning, code, Some(self.number), sentence);
    }
}
