//! What cells look like: the weight, slant and colours of each style, and the runs of rich text.

use std::fmt::Write;
use std::sync::Arc;

use quick_xml::escape::{escape, partial_escape};
use rustc_hash::FxHashMap;

use super::{scanner, strings};
use crate::container::xml::Xml;
use crate::model::workbook::{CellStyle, Rgb, RichRun, RichText};
use crate::model::{Limit, Result};

/// The indexed colours from 8 on (ECMA-376 18.8.27). Those before repeat the first eight.
const PALETTE: &str = "\
    000000 FFFFFF FF0000 00FF00 0000FF FFFF00 FF00FF 00FFFF 800000 008000 000080 808000 800080 008080 C0C0C0 808080 \
    9999FF 993366 FFFFCC CCFFFF 660066 FF8080 0066CC CCCCFF 000080 FF00FF FFFF00 00FFFF 800080 800000 008080 0000FF \
    00CCFF CCFFFF CCFFCC FFFF99 99CCFF FF99CC CC99FF FFCC99 3366FF 33CCCC 99CC00 FFCC00 FF9900 FF6600 666699 969696 \
    003366 339966 003300 333300 993300 993366 333399 333333";
/// In the order in which cells number them.
const THEME_COLORS: [&str; 12] =
    ["lt1", "dk1", "lt2", "dk2", "accent1", "accent2", "accent3", "accent4", "accent5", "accent6", "hlink", "folHlink"];

#[derive(Default)]
pub struct Looks {
    theme: [Option<Rgb>; THEME_COLORS.len()],
    /// The colour of the workbook's first font, which counts as none.
    usual_color: Option<Rgb>,
    styles: Vec<CellStyle>,
    /// Whether a style has borders, an alignment, or another typeface or size than the first.
    pub has_other_formatting: bool,
    /// By their number among the shared strings.
    pub rich_strings: FxHashMap<u32, Arc<RichText>>,
}

impl Looks {
    /// Nothing for a style that looks plain.
    #[inline]
    pub fn style(&self, index: u32) -> Option<CellStyle> {
        self.styles.get(index as usize).copied().filter(|style| *style != CellStyle::default())
    }

    pub fn read_theme(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let (root, mut place) = (xml.enter(), None);
        while xml.next_descendant(root)? && xml.local_name() != "fontScheme" {
            if let Some(place) = place.take() {
                self.theme[place] = xml.attribute("lastClr").or(xml.attribute("val")).and_then(|rgb| Rgb::parse(&rgb));
            }
            place = THEME_COLORS.iter().position(|name| *name == xml.local_name());
        }
        Ok(())
    }

    pub fn read_styles(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let (root, mut fonts, mut fills, mut usual_face) = (xml.enter(), Vec::new(), Vec::new(), None);
        while xml.next_child(root)? {
            let (list, is_wanted) = (xml.enter(), matches!(xml.local_name(), "fonts" | "fills" | "cellXfs"));
            while is_wanted && xml.next_descendant(list)? {
                xml.budget().spend(Limit::Text, size_of::<RichRun>())?;
                match xml.local_name() {
                    "font" => {
                        let (font, face) = self.read_font(xml, &mut String::new())?;
                        if fonts.is_empty() {
                            self.usual_color = font.color;
                        }
                        let is_other_face = *usual_face.get_or_insert_with(|| face.clone()) != face;
                        fonts.push((font, is_other_face));
                    }
                    "fill" => fills.push(self.read_fill(xml)?),
                    "xf" => {
                        let [font, fill, border] =
                            ["fontId", "fillId", "borderId"].map(|id| xml.number(id).unwrap_or(0));
                        let (font, is_other_face): (RichRun, bool) = fonts.get(font).cloned().unwrap_or_default();
                        self.has_other_formatting |= is_other_face || border > 0;
                        self.styles.push(CellStyle {
                            is_bold: font.format.bold,
                            is_italic: font.format.italic,
                            color: font.color.filter(|color| Some(*color) != self.usual_color),
                            fill: fills.get(fill).copied().flatten(),
                        });
                    }
                    "alignment" => {
                        let is_aligned = xml.attribute("horizontal").is_some_and(|side| side != "general");
                        self.has_other_formatting |= is_aligned || xml.flag("wrapText") == Some(true);
                    }
                    "Choice" => xml.skip()?,
                    _ => {}
                }
            }
        }
        Ok(())
    }

    pub fn read_rich_strings(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let (root, mut number) = (xml.enter(), 0);
        loop {
            let scanned = scanner::scan_strings(xml.unread()?, |_| {
                number += 1;
                Ok(())
            })?;
            xml.consume(scanned);
            if !xml.next_child(root)? {
                return Ok(());
            }
            if xml.local_name() == "si" {
                let rich = self.read_item(xml)?;
                self.rich_strings.extend(rich.is_rich().then(|| (number, Arc::new(rich))));
                number += 1;
            }
        }
    }

    /// The runs of the `si` or `is` element that `xml` stands on, without its phonetic ones.
    pub fn read_item(&self, xml: &mut Xml<'_>) -> Result<RichText> {
        let (item, mut rich) = (xml.enter(), RichText::default());
        while xml.next_child(item)? {
            let (element, before, mut run) = (xml.enter(), rich.xml.len(), RichRun::default());
            match xml.local_name() {
                "t" => read_text(xml, &mut run, &mut rich.xml)?,
                "r" => {
                    rich.xml.push_str("<r>");
                    while xml.next_child(element)? {
                        if xml.local_name() == "rPr" {
                            rich.xml.push_str("<rPr>");
                            run = RichRun { text: run.text, ..self.read_font(xml, &mut rich.xml)?.0 };
                            run.color.take_if(|color| Some(*color) == self.usual_color);
                            rich.xml.push_str("</rPr>");
                        } else if xml.local_name() == "t" {
                            read_text(xml, &mut run, &mut rich.xml)?;
                        }
                    }
                    rich.xml.push_str("</r>");
                }
                _ => continue,
            }
            xml.budget().spend(Limit::Text, size_of::<RichRun>() + 2 * (rich.xml.len() - before))?;
            rich.runs.push(run);
        }
        Ok(rich)
    }

    /// A `font` or `rPr` element, with its typeface and size as one text. `stored` takes a copy of its content.
    fn read_font(&self, xml: &mut Xml<'_>, stored: &mut String) -> Result<(RichRun, String)> {
        let (element, mut run, mut face) = (xml.enter(), RichRun::default(), String::new());
        while xml.next_child(element)? {
            let value = xml.attribute("val").unwrap_or_default();
            let is_on = !matches!(&*value, "0" | "false" | "none");
            match xml.local_name() {
                "b" => run.format.bold = is_on,
                "i" => run.format.italic = is_on,
                "u" => run.format.underline = is_on,
                "strike" => run.format.strike = is_on,
                "vertAlign" => {
                    (run.format.superscript, run.format.subscript) = (value == "superscript", value == "subscript");
                }
                "color" => run.color = self.color(xml),
                "name" | "sz" => face.push_str(&value),
                _ => {}
            }
            let _ = write!(stored, "<{}", xml.local_name());
            xml.attributes().for_each(|(name, value)| _ = write!(stored, " {name}=\"{}\"", escape(value)));
            stored.push_str("/>");
            xml.budget().allow(Limit::Text, stored.len().saturating_mul(2))?;
        }
        Ok((run, face))
    }

    fn read_fill(&self, xml: &mut Xml<'_>) -> Result<Option<Rgb>> {
        let (element, mut is_solid, mut color) = (xml.enter(), false, None);
        while xml.next_descendant(element)? {
            match xml.local_name() {
                "patternFill" => is_solid = xml.attribute("patternType").as_deref() == Some("solid"),
                "fgColor" if is_solid => color = self.color(xml),
                _ => {}
            }
        }
        Ok(color)
    }

    fn color(&self, xml: &Xml<'_>) -> Option<Rgb> {
        let indexed = |index: usize| Rgb::parse(PALETTE.split(' ').nth(index.checked_sub(8).unwrap_or(index))?);
        let stated = xml.attribute("rgb").and_then(|rgb| Rgb::parse(&rgb));
        let color = stated.or_else(|| *self.theme.get(xml.number::<usize>("theme")?)?);
        let color = color.or_else(|| indexed(xml.number("indexed")?))?;
        Some(xml.number("tint").map_or(color, |tint| tinted(color, tint)))
    }
}

impl RichText {
    pub fn is_rich(&self) -> bool {
        self.xml.contains("<rPr>")
    }
}

fn read_text(xml: &mut Xml<'_>, run: &mut RichRun, stored: &mut String) -> Result<()> {
    let text = xml.read_text()?;
    let space = if text.trim() == text { "" } else { r#" xml:space="preserve""# };
    let _ = write!(stored, "<t{space}>{}</t>", partial_escape(text));
    run.text.push_str(&strings::unescape(text));
    xml.budget().allow(Limit::Text, stored.len().saturating_mul(2))
}

/// Moves the lightness towards white or black, and keeps hue and saturation (ECMA-376 18.8.19).
fn tinted(color: Rgb, tint: f64) -> Rgb {
    let [_, channels @ ..] = color.0.to_be_bytes().map(|channel| f64::from(channel) / 255.0);
    let before = (channels.into_iter().fold(0.0, f64::max) + channels.into_iter().fold(1.0, f64::min)) / 2.0;
    let after = if tint < 0.0 { before * (1.0 + tint) } else { before * (1.0 - tint) + tint };
    let room = |lightness: f64| lightness.min(1.0 - lightness);
    let scale = if room(before) > 0.0 { room(after) / room(before) } else { 0.0 };
    let [red, green, blue] = channels.map(|channel| ((after + (channel - before) * scale) * 255.0).round() as u8);
    Rgb(u32::from_be_bytes([0, red, green, blue]))
}
