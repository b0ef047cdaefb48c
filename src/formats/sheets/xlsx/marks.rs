//! Which styles strike, raise, lower or indent a cell's text.

use memchr::memmem;

use super::scanner;
use crate::container::xml::Xml;
use crate::model::workbook::{Mark, StyleMarks};
use crate::model::{Limit, Result};

#[derive(Default)]
pub struct Marks {
    fonts: Vec<Mark>,
    styles: Vec<StyleMarks>,
}

impl Marks {
    #[inline]
    pub fn of_style(&self, index: u32) -> StyleMarks {
        self.styles.get(index as usize).copied().unwrap_or_default()
    }

    /// Reads the `fonts` element that `xml` stands on. Most workbooks have no mark, which a search shows sooner.
    pub fn read_fonts(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let (list, window) = (xml.enter(), xml.unread()?.as_bytes());
        let fonts = memmem::find(window, b"</fonts>").map(|end| &window[..end]);
        if fonts
            .is_some_and(|fonts| ["strike", "script"].iter().all(|word| memmem::find(fonts, word.as_bytes()).is_none()))
        {
            return scanner::leap_to_end(xml);
        }
        while xml.next_child(list)? {
            xml.budget().spend(Limit::Text, 2 * size_of::<Mark>())?;
            self.fonts.push(read_font(xml)?);
        }
        Ok(())
    }

    /// Takes in the `xf`, or the `alignment` in it, that `xml` stands on.
    pub fn read_style(&mut self, xml: &Xml<'_>) {
        if xml.local_name() == "xf" {
            let mark = self.fonts.first().and_then(|_| self.fonts.get(xml.number::<usize>("fontId")?));
            self.styles.push(StyleMarks { mark: mark.copied().unwrap_or_default(), indent: 0 });
        } else if let (Some(style), Some(indent)) = (self.styles.last_mut(), xml.number("indent")) {
            style.indent = indent;
        }
    }
}

/// Reads the `font` or `rPr` element that `xml` stands on.
pub fn read_font(xml: &mut Xml<'_>) -> Result<Mark> {
    let (font, mut mark) = (xml.enter(), Mark::default());
    while xml.next_child(font)? {
        match xml.local_name() {
            "strike" => mark.is_struck = xml.flag("val").unwrap_or(true),
            "vertAlign" => {
                let position = xml.attribute("val").unwrap_or_default();
                (mark.is_raised, mark.is_lowered) = (position == "superscript", position == "subscript");
            }
            _ => {}
        }
    }
    Ok(mark)
}
