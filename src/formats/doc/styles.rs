//! The style sheet (STSH, [MS-DOC] 2.9.271) and the fonts.

use super::fib::xst;
use super::properties::{Characters, Paragraph};
use super::sprm::{Prl, Prls};
use crate::container::ole::fields::Fields;
use crate::formats::common::office_art::wide_text;
use crate::formats::common::word::built_in_heading;
use crate::formats::common::word::formatting::{CharacterFormat, Font, NamedStyle};
use crate::formats::common::word::writer::Writer;
use crate::model::{Limit, Result};

/// Word allows 11. This also ends a chain that loops.
const MAX_ANCESTORS: usize = 16;
const PARAGRAPH_STYLE: u16 = 1;
const CHARACTER_STYLE: u16 = 2;
const DEFAULT_HALF_POINTS: u16 = 20;

/// An STD (2.9.258).
struct Definition<'a> {
    /// `sti`: which of Word's own styles it is.
    built_in: u16,
    kind: u16,
    base: u16,
    name: &'a [u8],
    paragraph: &'a [u8],
    characters: &'a [u8],
}

pub struct Styles<'a> {
    definitions: Vec<Option<Definition<'a>>>,
    default_font: u16,
}

impl<'a> Styles<'a> {
    pub fn read(sheet: &'a [u8], writer: &Writer<'_>) -> Result<Self> {
        let mut fields = Fields::at(sheet, 0);
        let mut sized = || fields.u16().and_then(|size| fields.bytes(size.into()));
        let header = sized().unwrap_or_default();
        let [count, base_bytes, default_font] = [0, 2, 12].map(|at| Fields::at(header, at).u16().unwrap_or(0));
        let definitions: Vec<_> =
            (0..count).map_while(|_| sized()).map(|style| Definition::read(style, base_bytes.into())).collect();
        writer.budget.spend(Limit::Text, size_of_val(&definitions[..]))?;
        Ok(Self { definitions, default_font })
    }

    /// The paragraph style `istd`. Only the styles in use are settled.
    pub fn paragraph<'w>(&self, istd: u16, writer: &'w mut Writer<'_>) -> Result<&'w NamedStyle> {
        let budget = writer.budget;
        let is_new = !writer.paragraph_styles.contains_key(&istd);
        let style = writer.paragraph_styles.entry(istd).or_insert_with(|| {
            let mut paragraph = Paragraph::default();
            for definition in self.chain(istd, PARAGRAPH_STYLE) {
                Prls(definition.paragraph).for_each(|prl| paragraph.apply(prl));
                paragraph.format.outline_level =
                    built_in_heading(&definition.name()).or(paragraph.format.outline_level);
            }
            let unstyled = CharacterFormat {
                half_points: DEFAULT_HALF_POINTS,
                font: self.default_font.into(),
                ..CharacterFormat::default()
            };
            NamedStyle::new(&self.name(istd), self.look(istd, PARAGRAPH_STYLE, unstyled), paragraph.format)
        });
        if is_new {
            budget.spend(Limit::Text, 3 * (size_of::<NamedStyle>() + style.style.id.len()))?;
        }
        Ok(style)
    }

    /// What the character style `istd` makes of the look that the paragraph's style gives.
    pub fn characters(&self, istd: u16, outer: CharacterFormat, writer: &mut Writer<'_>) -> Result<CharacterFormat> {
        const DEFAULT_PARAGRAPH_FONT: u16 = 10;
        if istd == DEFAULT_PARAGRAPH_FONT || self.get(istd).is_none_or(|style| style.kind != CHARACTER_STYLE) {
            return Ok(outer);
        }
        if !writer.character_styles.contains_key(&istd) {
            let name = self.name(istd);
            writer.budget.spend(Limit::Text, 3 * (size_of::<NamedStyle>() + name.len()))?;
            writer.character_styles.insert(istd, NamedStyle::new(&name, Default::default(), Default::default()));
        }
        Ok(CharacterFormat { style: Some(istd), ..self.look(istd, CHARACTER_STYLE, outer) })
    }

    /// The paragraph modifiers of a style, after those of its ancestors.
    pub fn modifiers(&self, istd: u16) -> impl Iterator<Item = Prl<'a>> {
        self.chain(istd, PARAGRAPH_STYLE).flat_map(|definition| Prls(definition.paragraph))
    }

    fn look(&self, istd: u16, kind: u16, outer: CharacterFormat) -> CharacterFormat {
        self.chain(istd, kind).fold(outer, |inherited, definition| {
            let mut characters = Characters { format: inherited, ..Characters::default() };
            Prls(definition.characters).for_each(|prl| characters.apply(prl, &inherited));
            characters.format
        })
    }

    fn get(&self, istd: u16) -> Option<&Definition<'a>> {
        self.definitions.get(usize::from(istd))?.as_ref()
    }

    fn name(&self, istd: u16) -> String {
        self.get(istd).map(Definition::name).unwrap_or_default()
    }

    /// The style and its ancestors, the eldest first.
    fn chain(&self, istd: u16, kind: u16) -> impl Iterator<Item = &Definition<'a>> {
        let mut upwards = std::iter::successors(self.get(istd), |style| self.get(style.base));
        let chain: [_; MAX_ANCESTORS] = std::array::from_fn(|_| upwards.next());
        chain.into_iter().rev().flatten().filter(move |style| style.kind == kind)
    }
}

impl<'a> Definition<'a> {
    fn read(style: &'a [u8], base_bytes: usize) -> Option<Self> {
        /// No real style says more, and a character style is applied again for each run.
        const MAX_PROPERTY_BYTES: usize = 2048;
        let mut fields = Fields::at(style, 0);
        let (built_in, kind_and_base) = (fields.u16()? & 0xfff, fields.u16()?);
        let name = style.get(base_bytes..)?;
        let mut fields = Fields::at(name, 4 + 2 * usize::from(Fields::at(name, 0).u16()?));
        let mut padded = || {
            let size = usize::from(fields.u16()?);
            fields.bytes(size).inspect(|_| _ = fields.skip(size % 2))?.get(..size.min(MAX_PROPERTY_BYTES))
        };
        let kind = kind_and_base & 0xf;
        let paragraph = if kind == PARAGRAPH_STYLE { padded().and_then(|upx| upx.get(2..)) } else { None };
        let (paragraph, characters) = (paragraph.unwrap_or_default(), padded().unwrap_or_default());
        Some(Self { built_in, kind, base: kind_and_base >> 4, name, paragraph, characters })
    }

    /// The file has the names of Word's own styles in its author's language. These are the ones that a DOCX has.
    fn name(&self) -> String {
        let english = match self.built_in {
            level @ 1..=9 => return format!("heading {level}"),
            level @ 19..=27 => return format!("toc {}", level - 18),
            29 => "footnote text",
            30 => "annotation text",
            34 => "caption",
            38 => "footnote reference",
            43 => "endnote text",
            62 => "Title",
            66 => "Body Text",
            74 => "Subtitle",
            84 => "Block Text",
            85 => "Hyperlink",
            87 => "Strong",
            88 => "Emphasis",
            179 => "List Paragraph",
            180 => "Quote",
            181 => "Intense Quote",
            _ => return xst(&mut Fields::at(self.name, 0)).unwrap_or_default(),
        };
        english.to_owned()
    }
}

/// SttbfFfn (2.9.286).
pub fn read_fonts(table: &[u8], writer: &mut Writer<'_>) -> Result<()> {
    const NAME_OFFSET: usize = 39;
    let mut fields = Fields::at(table, 4);
    for number in 0..Fields::at(table, 0).u16().unwrap_or(0) {
        let Some(font) = fields.u8().and_then(|size| fields.bytes(size.into())) else { break };
        writer.budget.spend(Limit::Text, 2 * size_of::<Font>() + font.len())?;
        writer.fonts.insert(number.into(), Font::named(&wide_text(font.get(NAME_OFFSET..).unwrap_or_default())));
    }
    Ok(())
}
