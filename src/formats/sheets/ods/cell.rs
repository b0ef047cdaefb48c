//! One cell element of an OpenDocument sheet, which may stand for many cells.

use std::ops::Range;

use super::marks::Marks;
use super::{Styles, parse_count};
use crate::container::xml::{Node, Ns, Xml};
use crate::formats::common::number_format::NumberFormat;
use crate::formats::sheets::feed::Feed;
use crate::formats::sheets::formula::from_odf;
use crate::model::text::non_blank;
use crate::model::workbook::{
    Address, Area, Detail, GENERAL_FORMAT, MarkedRun, Moment, SECONDS_PER_DAY, Sheet, SheetCell, SheetComment,
    SheetLink, StyleMarks, Value,
};
use crate::model::{Limit, Result};

#[derive(Default)]
pub struct OdsCell {
    pub columns: Range<u32>,
    /// The rows and columns that it spans.
    span: (u32, u32),
    /// Those of its array formula; 0 where it has none.
    matrix: (u32, u32),
    /// Nothing where the value is the text.
    typed: Option<Value<'static>>,
    is_error: bool,
    /// The value of a text cell whose format shows it as something else.
    string_value: Option<String>,
    text: String,
    formula: Option<String>,
    style: StyleMarks,
    spans: Spans,
    /// The author and the text.
    comment: Option<(Option<String>, String)>,
}

/// What the elements inside a cell's text say.
#[derive(Default)]
struct Spans {
    /// The first link's target.
    link: Option<String>,
    runs: Vec<MarkedRun>,
}

impl OdsCell {
    /// Replaces all of `self` by the cell element that `xml` stands on.
    pub fn read(
        &mut self,
        xml: &mut Xml<'_>,
        column: u32,
        styles: &Styles<'_>,
        sheet: &mut Sheet,
        detail: Detail,
    ) -> Result<()> {
        let mut text = std::mem::take(&mut self.text);
        text.clear();
        *self = Self { columns: column..column.saturating_add(1), span: (1, 1), ..Self::default() };
        self.read_attributes(xml, detail);
        if !styles.marks.is_empty() {
            let of_column = || styles.columns.get(column as usize).copied();
            self.style = styles.marks.of_cell(xml, "style-name").or_else(of_column).unwrap_or_default();
        }
        let (element, mut paragraphs) = (xml.enter(), 0);
        while xml.next_child(element)? {
            match xml.name() {
                (Ns::Text, _) => read_paragraph(xml, &mut paragraphs, &mut text, styles.marks, &mut self.spans)?,
                (Ns::Office, "annotation") => self.comment = Some(read_comment(xml)?),
                (Ns::Draw, _) => sheet.has_unread_drawings = true,
                _ => {}
            }
        }
        if !self.spans.runs.is_empty() {
            self.spans.runs.push((text.len(), None));
        }
        self.text = text;
        Ok(())
    }

    fn read_attributes(&mut self, xml: &Xml<'_>, detail: Detail) {
        let mut is_text = false;
        for (name, value) in xml.attributes() {
            match name {
                "number-columns-repeated" => self.columns.end = self.columns.start.saturating_add(parse_count(&value)),
                "number-rows-spanned" => self.span.0 = parse_count(&value),
                "number-columns-spanned" => self.span.1 = parse_count(&value),
                "number-matrix-rows-spanned" => self.matrix.0 = parse_count(&value),
                "number-matrix-columns-spanned" => self.matrix.1 = parse_count(&value),
                "value-type" => {
                    is_text |= value == "string";
                    self.is_error |= value == "error";
                }
                "value" => self.typed = self.typed.or(fast_float2::parse(value.trim()).ok().map(Value::Number)),
                "boolean-value" => self.typed = Some(Value::Bool(matches!(&*value, "true" | "TRUE" | "1"))),
                "date-value" => self.typed = Moment::parse_iso(&value).map(Value::Date),
                "time-value" => self.typed = days_of(&value).map(time_or_duration),
                "string-value" => self.string_value = Some(value.into_owned()),
                "formula" if detail < Detail::Facts => self.formula = Some(String::new()),
                "formula" => self.formula = Some(from_odf(&value)),
                _ => {}
            }
        }
        if is_text || self.is_error {
            self.typed = None;
        }
    }

    /// Whether it has nothing but a format.
    pub fn is_bare(&self) -> bool {
        let has_value = self.typed.is_some() || self.string_value.is_some() || !self.text.is_empty();
        !has_value && self.formula.is_none() && self.comment.is_none() && self.span == (1, 1)
    }

    pub fn held_bytes(&self) -> usize {
        let texts =
            [&self.string_value, &self.formula, &self.spans.link].map(|text| text.as_ref().map_or(0, String::len));
        let comment =
            self.comment.as_ref().map_or(0, |(author, text)| text.len() + author.as_ref().map_or(0, String::len));
        size_of::<Self>() + self.text.len() + size_of_val(&*self.spans.runs) + texts.iter().sum::<usize>() + comment
    }

    pub fn put(&self, at: Address, sheet: &mut Sheet, feed: &mut Feed<'_>) -> Result<()> {
        if self.matrix != (0, 0) {
            feed.add_array(sheet, Area::sized(at, self.matrix.0, self.matrix.1))?;
        }
        if self.span != (1, 1) {
            feed.add_merge(sheet, Area::sized(at, self.span.0, self.span.1))?;
        }
        if let Some(target) = self.spans.link.clone() {
            feed.add_link(sheet, SheetLink { area: Area::cell(at), target, tooltip: None })?;
        }
        if let Some((author, text)) = self.comment.clone() {
            feed.add_comment(sheet, SheetComment { at, author, text })?;
        }
        let (shown, formula) = (self.text.as_str(), self.formula.as_deref());
        // Only LibreOffice marks errors as such.
        let is_error = self.is_error || formula.is_some() && is_error_text(shown);
        let value = match (self.typed, self.string_value.as_deref()) {
            _ if is_error => Value::Error(shown),
            (Some(Value::Number(number)), _) if !number.is_finite() => Value::Text(shown),
            (Some(value), _) => value,
            (None, Some(text)) if shown.is_empty() || !text.is_empty() => Value::Text(text),
            (None, _) if shown.is_empty() => Value::Blank,
            (None, _) => Value::Text(shown),
        };
        feed.add_marks(sheet, at, value, self.style, &self.spans.runs)?;
        if shown.is_empty() {
            return feed.put(at, value, &NumberFormat::default(), formula);
        }
        feed.put_shown(&SheetCell { at, value, shown, format: GENERAL_FORMAT, formula })
    }
}

fn is_error_text(text: &str) -> bool {
    Value::error(text).is_some() || text.starts_with("Err:5")
}

fn time_or_duration(days: f64) -> Value<'static> {
    if (0.0..1.0).contains(&days) { Value::Date(Moment::time(days)) } else { Value::Number(days) }
}

/// The days in an ISO 8601 duration such as `PT36H15M00S`.
fn days_of(duration: &str) -> Option<f64> {
    let (sign, duration) = duration.strip_prefix('-').map_or((1.0, duration), |rest| (-1.0, rest));
    let mut seconds = 0.0;
    for part in duration.strip_prefix('P')?.split_inclusive(['D', 'H', 'M', 'S']) {
        let (amount, unit) =
            part.trim_start_matches('T').split_at_checked(part.trim_start_matches('T').len().checked_sub(1)?)?;
        let unit_seconds = [("D", SECONDS_PER_DAY), ("H", 3600.0), ("M", 60.0), ("S", 1.0)];
        seconds += amount.parse::<f64>().ok()? * unit_seconds.iter().find(|known| known.0 == unit)?.1;
    }
    Some(sign * seconds / SECONDS_PER_DAY)
}

fn read_comment(xml: &mut Xml<'_>) -> Result<(Option<String>, String)> {
    let (element, mut author, mut text, mut paragraphs) = (xml.enter(), None, String::new(), 0);
    while xml.next_child(element)? {
        match xml.name() {
            (Ns::Dc, "creator") => author = non_blank(xml.read_text()?),
            (Ns::Text, _) => read_paragraph(xml, &mut paragraphs, &mut text, &Marks::default(), &mut Spans::default())?,
            _ => {}
        }
    }
    Ok((author, text))
}

fn read_paragraph(
    xml: &mut Xml<'_>,
    count: &mut usize,
    out: &mut String,
    marks: &Marks,
    spans: &mut Spans,
) -> Result<()> {
    if *count > 0 {
        out.push('\n');
    }
    *count += 1;
    read_inline(xml, out, marks, spans)
}

fn read_inline(xml: &mut Xml<'_>, out: &mut String, marks: &Marks, spans: &mut Spans) -> Result<()> {
    let (element, budget) = (xml.enter(), xml.budget());
    while let Some(node) = xml.next_node(element)? {
        match (node, xml.name()) {
            (Node::Text, _) => out.push_str(xml.text()),
            (_, (Ns::Text, "s")) => {
                let count = super::repeats(xml, "c") as usize;
                budget.spend(Limit::Inflated, count)?;
                budget.allow(Limit::Text, (out.len() + count).saturating_mul(2))?;
                out.extend(std::iter::repeat_n(' ', count));
            }
            (_, (Ns::Text, "tab")) => out.push('\t'),
            (_, (Ns::Text, "line-break")) => out.push('\n'),
            (_, (Ns::Text, "ruby-text")) | (_, (Ns::Office | Ns::Draw, _)) => {}
            (_, name) => {
                if name == (Ns::Text, "a") && spans.link.is_none() {
                    spans.link = xml.attribute("href").map(Into::into);
                }
                let mark = marks.of_span(xml);
                spans.runs.extend(mark.map(|_| (out.len(), None)));
                read_inline(xml, out, marks, spans)?;
                spans.runs.extend(mark.map(|_| (out.len(), mark)));
            }
        }
        budget.allow(Limit::Text, (out.len() + size_of_val(&*spans.runs)).saturating_mul(2))?;
    }
    Ok(())
}
