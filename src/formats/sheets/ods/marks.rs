//! Which styles strike, raise, lower or indent a cell's text.

use rustc_hash::FxHashMap;

use crate::container::xml::Xml;
use crate::model::workbook::{Mark, StyleMarks};
use crate::model::{Limit, Result};

/// By their names, the styles of cells and spans that say anything of marks. `None` leaves them to the cell.
#[derive(Default)]
pub struct Marks(FxHashMap<String, (Option<Mark>, u8)>);

impl Marks {
    /// Reads the `style:style` that `xml` stands on.
    pub fn read(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let (style, name) = (xml.enter(), xml.attribute("name").unwrap_or_default().into_owned());
        let (mut mark, mut indent) = (None::<Mark>, 0);
        while xml.next_child(style)? {
            for (attribute, value) in xml.attributes() {
                match attribute {
                    "text-line-through-style" => mark.get_or_insert_default().is_struck = value != "none",
                    "text-position" => {
                        let (mark, shift) = (mark.get_or_insert_default(), value.split([' ', '%']).next());
                        mark.is_lowered = shift.is_some_and(|shift| shift == "sub" || shift.starts_with('-'));
                        mark.is_raised = !mark.is_lowered && shift != Some("0");
                    }
                    "margin-left" => indent = steps_of(&value).unwrap_or(0),
                    _ => {}
                }
            }
        }
        if mark.is_some() || indent > 0 {
            xml.budget().spend(Limit::Text, 4 * size_of::<String>() + name.len())?;
            self.0.insert(name, (mark, indent));
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// What the style says that this attribute of the current element names.
    pub fn of_cell(&self, xml: &Xml<'_>, attribute: &str) -> Option<StyleMarks> {
        let (mark, indent) = self.0.get(&*xml.attribute(attribute)?).copied().unwrap_or_default();
        Some(StyleMarks { mark: mark.unwrap_or_default(), indent })
    }

    pub fn of_span(&self, xml: &Xml<'_>) -> Option<Mark> {
        self.0.get(&*xml.attribute("style-name")?)?.0
    }
}

/// A margin in Excel's steps of indentation, which are about 9 points each.
fn steps_of(margin: &str) -> Option<u8> {
    const UNITS: [(&str, f32); 4] = [("cm", 3.15), ("mm", 0.315), ("in", 8.0), ("pt", 0.11)];
    let (number, steps) = UNITS.iter().find_map(|(unit, steps)| Some((margin.strip_suffix(unit)?, steps)))?;
    Some((number.parse::<f32>().ok()? * steps).round() as u8)
}
