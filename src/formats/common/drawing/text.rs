//! A text body: the paragraphs of a shape, a table cell, a chart's label or a SmartArt node.

use crate::container::opc::Relationships;
use crate::container::xml::{Ns, Xml};
use crate::formats::common::content::{push_inline, push_paragraph, push_text};
use crate::formats::common::math::omml;
use crate::formats::common::numerals::Numerals;
use crate::formats::common::symbol_fonts::SymbolFont;
use crate::model::text::squeeze;
use crate::model::{Block, Break, Inline, Link, ListItem, Math, Paragraph, Result, RunFormat, TypeLook, text_of};

const LEVELS: usize = 9;

/// What stands before a paragraph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    None,
    Bullet,
    Number(Numbering),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Numbering {
    numerals: Numerals,
    before: &'static str,
    after: &'static str,
    start: u32,
}

/// The marker and the type's size at each indent level, where a list style sets them.
#[derive(Clone, Copy, Debug, Default)]
pub struct ListStyle([(Option<Marker>, u8); LEVELS]);

impl ListStyle {
    /// Reads `a:lstStyle` or one of a master's text styles.
    pub fn read(xml: &mut Xml<'_>) -> Result<Self> {
        let (mut style, parent) = (Self::default(), xml.enter());
        while xml.next_child(parent)? {
            if let [b'l', b'v', b'l', digit @ b'1'..=b'9', b'p', b'P', b'r'] = *xml.local_name().as_bytes() {
                style.0[usize::from(digit - b'1')] = read_level(xml)?;
            }
        }
        Ok(style)
    }

    pub fn marker(&self, level: u8) -> Option<Marker> {
        self.0.get(usize::from(level))?.0
    }
}

/// Gives the marker of an indent level. It is asked only where the body sets none, since answering may read parts.
pub type Inherited<'a> = &'a mut dyn FnMut(u8) -> Result<Option<Marker>>;

/// Reads a text body's paragraphs into `blocks`, less the blank ones.
pub fn read_body(
    xml: &mut Xml<'_>,
    links: &Relationships,
    inherited: Inherited<'_>,
    blocks: &mut Vec<Block>,
) -> Result<()> {
    let (mut style, mut counters) = (ListStyle::default(), Counters::default());
    let body = xml.enter();
    while xml.next_child(body)? {
        match xml.name() {
            (Ns::A, "lstStyle") => style = ListStyle::read(xml)?,
            (Ns::A, "p") => {
                let mut line = Line { half_points: style.0[0].1, ..Line::default() };
                line.read(xml, links)?;
                let Line { mut paragraph, level, marker, .. } = line;
                if paragraph.is_blank() {
                    continue;
                }
                let marker = match marker.or(style.marker(level)) {
                    None => inherited(level)?,
                    own => own,
                };
                paragraph.list = counters.next(level, marker.unwrap_or(Marker::None));
                push_paragraph(blocks, paragraph, xml.budget())?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// A text body's words on one line.
pub fn read_plain(xml: &mut Xml<'_>) -> Result<String> {
    let mut blocks = Vec::new();
    read_body(xml, &Relationships::default(), &mut |_| Ok(None), &mut blocks)?;
    Ok(squeeze(&text_of(&blocks)))
}

/// Where the `a:hlinkClick` that `xml` stands on leads; nothing for a jump to a slide or any other action.
pub fn link_target<'r>(xml: &Xml<'_>, links: &'r Relationships) -> Option<&'r str> {
    let link = links.get(&xml.attribute_in(Ns::R, "id")?)?;
    (link.kind == "hyperlink" && !link.target.is_empty()).then_some(&link.target)
}

/// A paragraph being read.
#[derive(Default)]
struct Line<'r> {
    paragraph: Paragraph,
    level: u8,
    marker: Option<Marker>,
    open_link: Option<&'r str>,
    /// The size of runs that state none.
    half_points: u8,
}

impl<'r> Line<'r> {
    fn read(&mut self, xml: &mut Xml<'_>, links: &'r Relationships) -> Result<()> {
        let (parent, budget) = (xml.enter(), xml.budget());
        while xml.next_child(parent)? {
            match xml.name() {
                (Ns::A, "r" | "fld") => self.read_run(xml, links)?,
                (Ns::A, "pPr") => {
                    self.level = xml.number::<u8>("lvl").unwrap_or(0).min(LEVELS as u8 - 1);
                    self.marker = read_level(xml)?.0;
                }
                (Ns::A, "br") => push_inline(&mut self.paragraph, Inline::Break(Break::Line), budget)?,
                (Ns::M, "oMath") => {
                    let math = Math { latex: omml::to_latex(xml)?, display: false };
                    push_inline(&mut self.paragraph, Inline::Math(math), budget)?;
                }
                (Ns::Ms, "m") | (Ns::M, "oMathPara") => self.read(xml, links)?,
                // The first alternative is an equation; the fallback says the same in plain text.
                (Ns::Mc, "AlternateContent") => {
                    let alternatives = xml.enter();
                    if xml.next_child(alternatives)? {
                        self.read(xml, links)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn read_run(&mut self, xml: &mut Xml<'_>, links: &'r Relationships) -> Result<()> {
        let (run, budget) = (xml.enter(), xml.budget());
        let (mut format, mut link, mut symbols) = (RunFormat::default(), None, None);
        while xml.next_child(run)? {
            match xml.local_name() {
                "rPr" => {
                    format = format_of(xml);
                    let properties = xml.enter();
                    while xml.next_child(properties)? {
                        match xml.local_name() {
                            "hlinkClick" => link = link_target(xml, links),
                            "sym" => symbols = xml.attribute("typeface").and_then(|name| SymbolFont::named(&name)),
                            _ => {}
                        }
                    }
                }
                "t" => {
                    if format.look.half_points == 0 {
                        format.look.half_points = self.half_points;
                    }
                    if std::mem::replace(&mut self.open_link, link) != link {
                        push_inline(&mut self.paragraph, link.map_or(Inline::LinkEnd, Link::start), budget)?;
                    }
                    let text = xml.read_text()?;
                    // PowerPoint stores the arrow that `-->` turns into, for one, as a private code of Wingdings.
                    let decoded = symbols.map(|font| font.decode_private(text));
                    push_text(&mut self.paragraph, decoded.as_deref().unwrap_or(text), &format, budget)?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn format_of(xml: &Xml<'_>) -> RunFormat {
    let mut format = RunFormat::default();
    for (name, value) in xml.attributes() {
        match name {
            "sz" => format.look.half_points = half_points(&value),
            "b" => format.bold = matches!(&*value, "1" | "true"),
            "i" => format.italic = matches!(&*value, "1" | "true"),
            "u" => format.underline = value != "none",
            "strike" => format.strike = value != "noStrike",
            "cap" => (format.all_caps, format.small_caps) = (value == "all", value == "small"),
            "baseline" => {
                let shift = value.trim_end_matches('%').parse().unwrap_or(0.0);
                (format.superscript, format.subscript) = (shift > 0.0, shift < 0.0);
            }
            _ => {}
        }
    }
    format
}

fn half_points(hundredths: &str) -> u8 {
    TypeLook::size_of(hundredths.parse().unwrap_or(0.0) / 100.0)
}

/// The marker and the type's size that the paragraph properties under `xml` set, if they do.
fn read_level(xml: &mut Xml<'_>) -> Result<(Option<Marker>, u8)> {
    let (mut marker, mut size, properties) = (None, 0, xml.enter());
    while xml.next_child(properties)? {
        marker = Some(match xml.local_name() {
            "buNone" => Marker::None,
            "buChar" | "buBlip" => Marker::Bullet,
            "buAutoNum" => {
                let start = xml.number("startAt").unwrap_or(1);
                Marker::Number(Numbering::of(&xml.attribute("type").unwrap_or_default(), start))
            }
            "defRPr" => {
                size = xml.attribute("sz").map_or(0, |stated| half_points(&stated));
                continue;
            }
            _ => continue,
        });
    }
    Ok((marker, size))
}

impl Numbering {
    /// A scheme's name is a numeral system and then its punctuation, as in `romanUcParenR`.
    pub fn of(scheme: &str, start: u32) -> Self {
        const SYSTEMS: [(&str, &str); 17] = [
            ("alphaLc", "lowerLetter"),
            ("alphaUc", "upperLetter"),
            ("romanLc", "lowerRoman"),
            ("romanUc", "upperRoman"),
            ("circleNum", "decimalEnclosedCircle"),
            ("arabicDb", "decimalFullWidth"),
            ("arabic1", "arabicAlpha"),
            ("arabic2", "arabicAbjad"),
            ("ea1Ch", "chineseCounting"),
            ("ea1JpnChs", "chineseCounting"),
            ("ea1JpnKor", "ideographDigital"),
            ("hebrew2", "hebrew2"),
            ("thaiAlpha", "thaiLetters"),
            ("thaiNum", "thaiNumbers"),
            ("hindiAlpha1", "hindiConsonants"),
            ("hindiAlpha", "hindiVowels"),
            ("hindiNum", "hindiNumbers"),
        ];
        const PUNCTUATION: [(&str, &str, &str); 4] =
            [("ParenBoth", "(", ")"), ("ParenR", "", ")"), ("Plain", "", ""), ("Minus", "", "-")];
        let system = SYSTEMS.iter().find(|(name, _)| scheme.starts_with(name)).map_or("decimal", |found| found.1);
        let punctuation = PUNCTUATION.iter().find(|(name, ..)| scheme.ends_with(name));
        let (before, after) = punctuation.map_or(("", "."), |&(_, before, after)| (before, after));
        Self { numerals: Numerals::from_word_name(system), before, after, start }
    }
}

/// For each indent level, the numbering that is running and its last number.
#[derive(Default)]
pub struct Counters([Option<(Numbering, u32)>; LEVELS]);

impl Counters {
    /// A count runs on past deeper paragraphs, and ends at any other that isn't numbered the same way.
    pub fn next(&mut self, depth: u8, marker: Marker) -> Option<ListItem> {
        let level = usize::from(depth);
        let running = self.0[level];
        self.0[level..].fill(None);
        let label = match marker {
            Marker::None => return None,
            Marker::Bullet => None,
            Marker::Number(numbering) => {
                let last = running.filter(|(same, _)| *same == numbering);
                let number = last.map_or(numbering.start, |(_, last)| last.saturating_add(1));
                self.0[level] = Some((numbering, number));
                Some([numbering.before, &numbering.numerals.format(number), numbering.after].concat().into())
            }
        };
        Some(ListItem { depth, label })
    }
}
