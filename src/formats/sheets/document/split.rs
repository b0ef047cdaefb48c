//! Finds the tables of a sheet: one under another, side by side, each with its titles above and its notes below.

use std::ops::{Range, RangeInclusive};

use super::region::Region;
use crate::formats::common::header::{self, Header, Verdict};
use crate::formats::common::infer::wording;
use crate::model::workbook::HeaderRow;
use crate::model::{CellKind, Limit, Result, StoredCell};

/// So many lines right above a header can be its table's titles.
pub const MAX_TITLES: usize = 4;
/// More lone cells under a table are a list, not notes.
const MAX_NOTES: usize = 60;
/// A lone text of this length is no label of a row.
const NOTE_CHARS: usize = 70;
/// Up to this many rows with no header of their own are the heading matter of the table below.
const MAX_PREAMBLE_ROWS: usize = 4;
/// A header is judged by this many rows under it.
const JUDGED_ROWS: usize = 12;
/// Looking at this many merges costs about as much as reading a cell.
const MERGES_PER_CELL: usize = 64;
const MAX_SIDE_BY_SIDE: usize = 12;
const COLONS: [char; 2] = [':', '：'];

/// The rows of a region that make one table.
pub struct Parts {
    /// Those above are its titles.
    pub first_row: usize,
    pub header: Option<Header>,
    /// Those from here on are its notes.
    pub end_row: usize,
}

impl Parts {
    pub fn under(header: Option<Header>, region: &Region<'_>) -> Self {
        Self { first_row: header.map_or(0, |header| region.row_from(header.top)), header, end_row: region.height() }
    }

    /// `known` is the header that the other routes give for the sheet. It holds where it lies in the region.
    pub fn infer(region: &Region<'_>, known: Option<Header>) -> Result<Self> {
        let lies_inside =
            |header: &Header| (region.number(0)..=region.number(region.height() - 1)).contains(&header.row);
        let header = match known.filter(lies_inside) {
            Some(header) => Some(header),
            None => own_header(region)?,
        };
        Ok(Self::around(header, region))
    }

    /// [`Parts::under`], with the notes set apart, and also the titles of a table that has no header.
    pub fn around(header: Option<Header>, region: &Region<'_>) -> Self {
        let mut parts = Self::under(header, region);
        let Some(first_wide) = (0..region.height()).find(|&row| !region.is_lone(row)) else { return parts };
        if header.is_none() && first_wide <= MAX_TITLES && (0..first_wide).all(|row| is_text(region, row)) {
            let is_wide = (first_wide..region.height()).take(2).any(|row| region.row(row).count() > 2);
            parts.first_row = (1..=first_wide).rfind(|&row| region.gap_above(row) > 0).unwrap_or(if is_wide {
                first_wide
            } else {
                0
            });
        }
        let body = header.map_or(first_wide, |header| region.row_from(header.row + 1));
        parts.end_row = start_of_notes(region, body).unwrap_or(parts.end_row);
        parts
    }
}

fn own_header(region: &Region<'_>) -> Result<Option<Header>> {
    let window = region.window()?;
    let header = Header::select(HeaderRow::Auto, &window, region.cells.sheet);
    window.release(region.cells.budget);
    Ok(header)
}

/// Whether it is a figure and no year, so that its row is no header.
fn is_figure(cell: &StoredCell<'_>) -> bool {
    cell.kind == CellKind::Number && !wording::is_year(cell.text)
}

pub fn is_text(region: &Region<'_>, row: usize) -> bool {
    region.row(row).all(|cell| cell.kind == CellKind::Text)
}

fn opens_note(region: &Region<'_>, row: usize) -> bool {
    region.row(row).next().is_some_and(|cell| wording::opens_note(cell.text.trim()))
}

/// Whether it holds only such as `Checked by: Ann`, in one cell or in two. `Total:` and a figure are a table's.
fn is_fields(region: &Region<'_>, row: usize) -> bool {
    let mut awaits_value = false;
    region.row(row).all(|cell| {
        let (text, is_value) = (cell.text.trim(), awaits_value);
        let is_label =
            |(label, rest): (&str, &str)| label.trim_end().ends_with(char::is_alphabetic) && !rest.starts_with("//");
        let is_date =
            cell.kind == CellKind::Date || cell.kind == CellKind::Text && text.matches(['.', '-', '/']).count() > 1;
        awaits_value = wording::ends_with_colon(text);
        text.split_once(COLONS).is_some_and(is_label)
            || is_value && (is_date || !text.contains(|sign: char| sign.is_ascii_digit()))
    })
}

/// Notes start after a gap, or with a mark or a long line. A lone cell before that is a row with no figures.
fn start_of_notes(region: &Region<'_>, body: usize) -> Option<usize> {
    let is_remark = |row| is_fields(region, row) && !is_fields(region, body) && !is_fields(region, body + 1);
    let may_be_note = |&row: &usize| {
        let is_pair = || region.row(row).count() == 2 && region.row(body).count() > 3 && opens_note(region, row);
        region.is_lone(row) && is_text(region, row)
            || is_pair() && region.row(row).skip(1).all(|cell| cell.kind == CellKind::Text)
            || is_remark(row)
    };
    let first = (body + 1..region.height()).rev().take_while(may_be_note).take(MAX_NOTES + 1).last()?;
    let is_long = |row| region.row(row).any(|cell| cell.text.chars().nth(NOTE_CHARS).is_some());
    let in_first_columns =
        |row| region.row(row).next().zip(region.row(body).next()).is_some_and(|(own, top)| own.column <= top.column);
    let starts = |&row: &usize| {
        region.gap_above(row) > 0
            || opens_note(region, row)
            || is_long(row) && in_first_columns(row)
            || is_remark(row) && region.row(row).filter(|cell| cell.text.contains(COLONS)).count() > 1
    };
    (first..region.height()).find(starts).filter(|_| region.height() - first <= MAX_NOTES)
}

/// The rows of each table, its titles and notes included, where tables stand one under another.
pub fn stacked(region: &Region<'_>) -> Result<Vec<Range<usize>>> {
    let mut pieces = Vec::new();
    // The current piece: its first row, its first and last wide ones, how many are wide, and whether any has figures.
    let (mut start, mut wide, mut wide_rows, mut has_figures) = (0, None::<RangeInclusive<usize>>, 0, false);
    for row in (0..region.height()).filter(|&row| !region.is_lone(row)) {
        if let Some((first, last)) = wide.clone().map(RangeInclusive::into_inner) {
            let has_gap = (last + 1..=row).any(|below| region.gap_above(below) > 0);
            let has_body = has_figures && wide_rows > 1 || has_gap && wide_rows > 2;
            if (has_gap || last + 1 < row)
                && has_body
                && starts_table(region, first..last + 1, row)?
                && !is_bridged(region, last, row)?
            {
                let is_preamble =
                    wide_rows <= MAX_PREAMBLE_ROWS && judge(&region.part(first..last + 1))? != Verdict::Clear;
                if !is_preamble || !pieces.is_empty() {
                    let end = first_title(region, last + 1..row);
                    pieces.push(std::mem::replace(&mut start, end)..end);
                }
                (wide, wide_rows, has_figures) = (None, 0, false);
            }
        }
        wide = Some(wide.map_or(row, |rows| *rows.start())..=row);
        wide_rows += 1;
        has_figures = has_figures || region.row(row).any(|cell| is_figure(&cell));
    }
    pieces.push(start..region.height());
    Ok(pieces)
}

/// Whether `row`, which a gap or a lone cell parts from the rows `above`, is the header of another table.
fn starts_table(region: &Region<'_>, above: Range<usize>, row: usize) -> Result<bool> {
    if region.row(row).any(|cell| is_figure(&cell)) {
        return Ok(false);
    }
    let own = (row + 1..region.height()).take(JUDGED_ROWS).take_while(|&below| region.gap_above(below) < 2).count();
    let columns_of = |row| region.row(row).map(|cell| cell.column);
    Ok(match judge(&region.part(row..row + 1 + own))? {
        // A row of words among figures, such as `Oslo | closed | closed`, looks like one. It has no gap near it.
        Verdict::Clear => {
            (above.end..=row).any(|below| region.gap_above(below) > 0)
                || is_shaped_like_header(region, row, above.start)
        }
        // Words over words: only the shape tells.
        Verdict::Possible => {
            let is_set_apart = region.gap_above(above.end) > 0 && (region.gap_above(above.end) > 1 || above.end < row);
            let is_other_shape = !above.clone().take(JUDGED_ROWS).any(|upper| columns_of(upper).eq(columns_of(row)));
            let repeats_header =
                region.row(row).map(|cell| cell.text).eq(region.row(above.start).map(|cell| cell.text));
            let is_filled_below = own > 1 && columns_of(row + 1).eq(columns_of(row));
            repeats_header || is_set_apart && is_other_shape && is_filled_below && !opens_note(region, row)
        }
        Verdict::No => false,
    })
}

/// Whether a merge reaches from the row `upper` or above down to the row `lower`, which makes them one table's.
fn is_bridged(region: &Region<'_>, upper: usize, lower: usize) -> Result<bool> {
    let (merges, rows) = (&region.cells.sheet.merges, [upper, lower].map(|row| region.number(row)));
    region.cells.budget.spend(Limit::Cells, merges.len() / MERGES_PER_CELL)?;
    Ok(merges
        .iter()
        .any(|merge| rows.iter().all(|row| merge.rows().contains(row)) && region.columns.contains(&merge.first.column)))
}

/// Whether the row's labels differ from each other, or are those of the header above.
fn is_shaped_like_header(region: &Region<'_>, row: usize, header: usize) -> bool {
    let labels = || region.row(row).map(|cell| cell.text);
    labels().eq(region.row(header).map(|cell| cell.text))
        || labels().zip(labels().skip(1)).all(|(one, next)| one != next)
}

fn judge(region: &Region<'_>) -> Result<Verdict> {
    let window = region.window()?;
    let verdict = header::judge_first_row(&window);
    window.release(region.cells.budget);
    Ok(verdict)
}

/// Of the lone rows between two tables, the first that belongs to the lower.
fn first_title(region: &Region<'_>, between: Range<usize>) -> usize {
    let titles = between.clone().rev().take(MAX_TITLES).take_while(|&row| !opens_note(region, row));
    let highest = titles.last().unwrap_or(between.end);
    let after_gap = (highest..=between.end).find(|&row| region.gap_above(row) > 0);
    after_gap.unwrap_or(highest)
}

/// The columns of each table, where tables stand side by side. A blank column inside a table parts nothing.
/// Nothing where rows that were only counted would have to be looked at.
pub fn side_by_side(region: &Region<'_>) -> Option<Vec<RangeInclusive<u32>>> {
    let (sheet, used) = (region.cells.sheet, region.used_columns());
    let (top, bottom) = (region.number(0), region.number(region.height() - 1));
    let is_joined = |left: &u32, right: &u32| left + 1 == *right || sheet.hidden_columns.contains(left + 1);
    let groups: Vec<&[u32]> = used.chunk_by(is_joined).collect();
    let (mut tables, mut first) = (Vec::new(), *region.columns.start());
    if groups.len() <= MAX_SIDE_BY_SIDE {
        for pair in groups.windows(2).filter(|pair| pair.iter().all(|group| group.len() > 1)) {
            if region.cells.stretches.range(top..=bottom).next().is_some() {
                return None;
            }
            let [left, right] = [pair[0], pair[1]].map(|group| group[0]..=group[group.len() - 1]);
            if are_two_tables(region, &left, &right) {
                tables.push(std::mem::replace(&mut first, *right.start())..=*right.start() - 1);
            }
        }
    }
    tables.push(first..=*region.columns.end());
    Some(tables)
}

/// The right one must have labels of its own, and differ in height, repeat the header, or have its own title.
fn are_two_tables(region: &Region<'_>, left: &RangeInclusive<u32>, right: &RangeInclusive<u32>) -> bool {
    let [left, right] = [left, right].map(|columns| Region { columns: columns.clone(), ..region.clone() });
    let wide_rows = |side: &Region<'_>| {
        let mut rows = (0..side.height()).filter(|&row| !side.is_lone(row));
        rows.next().zip(rows.next_back())
    };
    let (Some(ours), Some(theirs)) = (wide_rows(&left), wide_rows(&right)) else { return false };
    let body = (theirs.0 + 1..=theirs.1).take(JUDGED_ROWS);
    let is_label = |cell: StoredCell<'_>| {
        let has_words = cell.kind != CellKind::Text || cell.text.contains(char::is_alphabetic);
        cell.column == *right.columns.start() && !is_figure(&cell) && has_words
    };
    let labels = body.clone().filter(|&row| right.row(row).next().is_some_and(is_label)).count();
    let repeats_header = left.row(ours.0).map(|cell| cell.text).eq(right.row(theirs.0).map(|cell| cell.text));
    let has_titles = (0..ours.0.min(theirs.0)).any(|row| left.row(row).chain(right.row(row)).count() == 2);
    labels * 2 > body.count() && (ours.0 != theirs.0 || ours.1.abs_diff(theirs.1) > 1 || repeats_header || has_titles)
}
