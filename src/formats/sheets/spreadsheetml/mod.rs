//! SpreadsheetML 2003, Excel's single-file XML workbook.

mod styles;
#[cfg(test)]
mod tests;

use bytes::Bytes;
use rustc_hash::FxHashMap;
use styles::Styles;

use super::feed::Feed;
use super::formula::from_r1c1;
use crate::container::xml::{Node, Xml};
use crate::container::zip::Part;
use crate::model::text::non_blank;
use crate::model::workbook::{
    Address, Area, Detail, MAX_COLUMNS, MAX_ROWS, Mark, MarkedRun, Moment, Name, Sheet, SheetComment, SheetLink,
    SheetVisibility, Value,
};
use crate::model::{Limit, Result};

pub fn read(bytes: &Bytes, feed: &mut Feed<'_>) -> Result<()> {
    let mut xml = Xml::new(Part::plain("workbook", bytes.clone(), feed.budget))?;
    let outcome = read_workbook(&mut xml, feed);
    feed.tolerate(outcome).map(drop)
}

fn read_workbook(xml: &mut Xml<'_>, feed: &mut Feed<'_>) -> Result<()> {
    let (root, mut styles) = (xml.enter(), Styles::default());
    while xml.next_child(root)? {
        match xml.local_name() {
            "DocumentProperties" => read_properties(xml, feed)?,
            "CustomDocumentProperties" => {
                let list = xml.enter();
                while xml.next_child(list)? {
                    let name = xml.local_name().replace("_x0020_", " ");
                    let value = xml.read_text()?.to_owned();
                    feed.hold(&name).and(feed.hold(&value))?;
                    feed.book.custom_properties.insert(name, value);
                }
            }
            "Styles" => styles.read(xml)?,
            "Names" => read_names(xml, None, feed)?,
            "Worksheet" => {
                let mut sheet = feed.new_sheet(xml.attribute("Name").unwrap_or_default())?;
                sheet.is_protected = xml.flag("Protected").unwrap_or(false);
                feed.sheet(sheet, |feed, sheet| read_sheet(xml, &styles, sheet, feed))?;
            }
            _ => {}
        }
    }
    Ok(())
}

fn read_properties(xml: &mut Xml<'_>, feed: &mut Feed<'_>) -> Result<()> {
    let list = xml.enter();
    while xml.next_child(list)? {
        let properties = &mut feed.book.properties;
        let field = match xml.local_name() {
            "Title" => &mut properties.title,
            "Subject" => &mut properties.subject,
            "Author" => &mut properties.author,
            "Company" => &mut properties.company,
            "Manager" => &mut properties.manager,
            "Created" => &mut properties.created_date,
            "LastSaved" => &mut properties.modified_date,
            "LastAuthor" => &mut properties.last_modified_by,
            "Keywords" => &mut properties.keywords,
            _ => continue,
        };
        *field = non_blank(xml.read_text()?);
    }
    Ok(())
}

fn read_names(xml: &mut Xml<'_>, sheet: Option<usize>, feed: &mut Feed<'_>) -> Result<()> {
    let list = xml.enter();
    while xml.next_child(list)? {
        if let (Some(name), Some(formula)) = (xml.attribute("Name"), xml.attribute("RefersTo")) {
            feed.add_name(Name { name: name.into_owned(), formula: from_r1c1(&formula, Address::default()), sheet })?;
        }
    }
    Ok(())
}

fn read_sheet(xml: &mut Xml<'_>, styles: &Styles, sheet: &mut Sheet, feed: &mut Feed<'_>) -> Result<()> {
    let element = xml.enter();
    while xml.next_descendant(element)? {
        match xml.local_name() {
            "Names" => read_names(xml, Some(sheet.index), feed)?,
            "Table" => {
                Table { styles, column_styles: FxHashMap::default(), text: String::new(), sheet, feed }.read(xml)?
            }
            "AutoFilter" => {
                let range = xml.attribute("Range").map(|range| from_r1c1(&range, Address::default()));
                sheet.auto_filter = range.as_deref().and_then(Area::parse);
            }
            "Visible" => {
                sheet.visibility = match xml.read_text()?.trim() {
                    "SheetHidden" => SheetVisibility::Hidden,
                    "SheetVeryHidden" => SheetVisibility::VeryHidden,
                    _ => SheetVisibility::Visible,
                };
            }
            _ => {}
        }
    }
    Ok(())
}

struct Table<'a, 'f> {
    styles: &'a Styles,
    column_styles: FxHashMap<u32, usize>,
    /// Of the current cell.
    text: String,
    sheet: &'a mut Sheet,
    feed: &'a mut Feed<'f>,
}

impl Table<'_, '_> {
    fn read(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let (table, table_style) = (xml.enter(), self.styles.named_by(xml));
        let mut next = Address::default();
        while xml.next_child(table)? {
            let count = xml.number::<u32>("Span").unwrap_or(0).saturating_add(1);
            let (is_hidden, style) = (xml.flag("Hidden") == Some(true), self.styles.named_by(xml));
            match xml.local_name() {
                "Column" => {
                    let first = index_or(xml, next.column);
                    next.column = first.saturating_add(count);
                    if is_hidden {
                        self.feed.hide(&mut self.sheet.hidden_columns, first, count, MAX_COLUMNS)?;
                    }
                    if let Some(style) = style {
                        let columns = first..next.column.min(MAX_COLUMNS);
                        self.feed.budget.spend(Limit::Cells, columns.len())?;
                        self.column_styles.extend(columns.map(|column| (column, style)));
                    }
                }
                "Row" => {
                    let row = index_or(xml, next.row);
                    next.row = row.saturating_add(count);
                    if is_hidden {
                        self.feed.hide(&mut self.sheet.hidden_rows, row, count, MAX_ROWS)?;
                    }
                    let (element, mut column) = (xml.enter(), 0);
                    while xml.next_child(element)? {
                        let at = Address::new(row, index_or(xml, column));
                        let inherited = style.or(self.column_styles.get(&at.column).copied()).or(table_style);
                        column = self.read_cell(xml, at, inherited)?.last.column.saturating_add(1);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Gives the area that the cell fills.
    fn read_cell(&mut self, xml: &mut Xml<'_>, at: Address, inherited_style: Option<usize>) -> Result<Area> {
        let size = |name: &str| xml.number::<u32>(name).unwrap_or(0).saturating_add(1);
        let area = Area::sized(at, size("MergeDown"), size("MergeAcross"));
        if area.cell_count() > 1 {
            self.feed.add_merge(self.sheet, area)?;
        }
        if let Some(target) = xml.attribute("HRef") {
            let tooltip = xml.attribute("HRefScreenTip").map(Into::into);
            self.feed.add_link(self.sheet, SheetLink { area: Area::cell(at), target: target.into(), tooltip })?;
        }
        let (format, marks) = self.styles.get(self.styles.named_by(xml).or(inherited_style));
        let convert =
            |formula: &str| if self.feed.detail < Detail::Facts { String::new() } else { from_r1c1(formula, at) };
        let formula = xml.attribute("Formula").filter(|formula| !formula.is_empty()).map(|formula| convert(&formula));
        if let Some(array) = xml.attribute("ArrayRange").and_then(|range| Area::parse(&from_r1c1(&range, at))) {
            self.feed.add_array(self.sheet, Area::new(at, array.last))?;
        }
        let (element, mut has_data) = (xml.enter(), false);
        while xml.next_child(element)? {
            match xml.local_name() {
                "Data" if !has_data => {
                    has_data = true;
                    let value_of = value_reader(&xml.attribute("Type").unwrap_or_default());
                    let runs = read_data(xml, &mut self.text)?;
                    let value = value_of(&self.text).unwrap_or(Value::Text(&self.text));
                    self.feed.add_marks(self.sheet, at, value, marks, &runs)?;
                    self.feed.put(at, value, format, formula.as_deref())?;
                }
                "Comment" => {
                    let author = xml.attribute("Author").and_then(|author| non_blank(&author));
                    let text = xml.read_text()?.trim().to_owned();
                    self.feed.add_comment(self.sheet, SheetComment { at, author, text })?;
                }
                _ => {}
            }
        }
        if !has_data {
            self.feed.put(at, Value::Blank, format, formula.as_deref())?;
        }
        Ok(area)
    }
}

/// Reads the `Data` element that `xml` stands on into `text`. Gives its runs, where its markup marks any.
fn read_data(xml: &mut Xml<'_>, text: &mut String) -> Result<Vec<MarkedRun>> {
    let (mut current, mut outer, mut runs) = ((xml.enter(), Mark::default()), Vec::new(), Vec::new());
    text.clear();
    loop {
        let (element, mut mark) = current;
        match xml.next_node(element)? {
            Some(Node::Text) => {
                if mark != Mark::default() && runs.is_empty() && !text.is_empty() {
                    runs.push((text.len(), Some(Mark::default())));
                }
                text.push_str(xml.text());
                if mark != Mark::default() || !runs.is_empty() {
                    runs.push((text.len(), Some(mark)));
                }
                xml.budget().allow(Limit::Text, (text.len() + size_of_val(&*runs)).saturating_mul(2))?;
            }
            Some(Node::Element) => {
                match xml.local_name() {
                    "S" => mark.is_struck = true,
                    "Sup" => (mark.is_raised, mark.is_lowered) = (true, false),
                    "Sub" => (mark.is_raised, mark.is_lowered) = (false, true),
                    _ => {}
                }
                outer.push(std::mem::replace(&mut current, (xml.enter(), mark)));
            }
            None => match outer.pop() {
                Some(parent) => current = parent,
                None => return Ok(runs),
            },
        }
    }
}

/// The place from 0 that the element's `Index` states.
fn index_or(xml: &Xml<'_>, next: u32) -> u32 {
    xml.number::<u32>("Index").and_then(|index| index.checked_sub(1)).unwrap_or(next)
}

fn value_reader(kind: &str) -> fn(&str) -> Option<Value<'_>> {
    match kind {
        "Number" => |text| fast_float2::parse(text.trim()).ok().map(Value::Number),
        "Boolean" => |text| Some(Value::Bool(matches!(text.trim(), "1" | "true"))),
        "Error" => |text| Some(Value::Error(text)),
        // A time of day is written as one on the day before the first.
        "DateTime" => |text| Moment::parse_iso(text.strip_prefix("1899-12-31T").unwrap_or(text)).map(Value::Date),
        _ => |_| None,
    }
}
