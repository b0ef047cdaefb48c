//! The styles of a SpreadsheetML 2003 workbook, as far as they give number formats and marks.

use rustc_hash::FxHashMap;

use crate::container::xml::Xml;
use crate::formats::common::number_format::{FIRST_CUSTOM_ID, NumberFormat, StyleFormats};
use crate::model::workbook::{Mark, StyleMarks};
use crate::model::{Limit, Result};

/// The formats that have a name instead of a code.
const NAMED_FORMATS: [(&str, &str); 17] = [
    ("General Number", "General"),
    ("General Date", "m/d/yyyy h:mm"),
    ("Long Date", "dddd, mmmm d, yyyy"),
    ("Medium Date", "d-mmm-yy"),
    ("Short Date", "m/d/yyyy"),
    ("Long Time", "h:mm:ss AM/PM"),
    ("Medium Time", "h:mm AM/PM"),
    ("Short Time", "h:mm"),
    ("Currency", r##""$"#,##0.00_);[Red]\("$"#,##0.00\)"##),
    ("Euro Currency", r#"[$€-2]\ #,##0.00_);[Red]\([$€-2]\ #,##0.00\)"#),
    ("Fixed", "0.00"),
    ("Standard", "#,##0.00"),
    ("Percent", "0.00%"),
    ("Scientific", "0.00E+00"),
    ("Yes/No", r#""Yes";"Yes";"No""#),
    ("True/False", r#""True";"True";"False""#),
    ("On/Off", r#""On";"On";"Off""#),
];

#[derive(Default)]
pub struct Styles {
    /// Each style's number, by its id.
    numbers: FxHashMap<String, usize>,
    /// The id of each style's format, which its children inherit.
    format_ids: Vec<u32>,
    formats: StyleFormats,
    marks: Vec<StyleMarks>,
}

impl Styles {
    pub fn read(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let (list, budget) = (xml.enter(), xml.budget());
        while xml.next_child(list)? {
            let (style, name) = (xml.enter(), xml.attribute("ID").unwrap_or_default().into_owned());
            let parent = xml.attribute("Parent").and_then(|parent| self.numbers.get(&*parent).copied());
            let mut format_id = parent.map_or(0, |parent| self.format_ids[parent]);
            let mut marks = parent.map(|parent| self.marks[parent]).unwrap_or_default();
            while xml.next_child(style)? {
                match xml.local_name() {
                    "NumberFormat" => {
                        let code = xml.attribute("Format").unwrap_or_default();
                        let code = NAMED_FORMATS.iter().find(|named| named.0 == code).map_or(&*code, |named| named.1);
                        format_id = FIRST_CUSTOM_ID + self.format_ids.len() as u32;
                        self.formats.define(format_id, code.to_owned(), budget)?;
                    }
                    "Font" => {
                        let position = xml.attribute("VerticalAlign").unwrap_or_default();
                        marks.mark = Mark {
                            is_struck: xml.flag("StrikeThrough").unwrap_or(false),
                            is_raised: position == "Superscript",
                            is_lowered: position == "Subscript",
                        };
                    }
                    "Alignment" => marks.indent = xml.number("Indent").unwrap_or(0),
                    _ => {}
                }
            }
            budget.spend(Limit::Text, name.len() + 2 * size_of::<StyleMarks>())?;
            self.marks.push(marks);
            self.formats.push_style(format_id, budget)?;
            self.numbers.insert(name, self.format_ids.len());
            self.format_ids.push(format_id);
        }
        Ok(())
    }

    /// The number of the style that the current element names.
    pub fn named_by(&self, xml: &Xml<'_>) -> Option<usize> {
        self.numbers.get(&*xml.attribute("StyleID")?).copied()
    }

    /// What a cell of this style looks like.
    pub fn get(&self, style: Option<usize>) -> (&NumberFormat, StyleMarks) {
        let style = style.or_else(|| self.numbers.get("Default").copied()).unwrap_or(usize::MAX);
        (self.formats.of_style(style), self.marks.get(style).copied().unwrap_or_default())
    }
}
