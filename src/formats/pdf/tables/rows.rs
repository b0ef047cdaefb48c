//! Finds where an area's rows part: at horizontal rules, and between lines that are not one wrapped row.

use super::columns::Columns;
use super::pieces::{Band, Piece};
use super::ruling::{self, SNAP};
use super::{Evidence, Sheet, median, wording};
use crate::formats::pdf::page::{Rect, Rule};

/// A header has at most this many lines.
const MAX_HEADER_LINES: usize = 10;
/// The same where only bold type sets it off.
const MAX_BOLD_HEADER_LINES: usize = 3;
/// A rule that covers this share of the width runs through the whole table.
const FULL_RULE: f32 = 0.85;
/// Lines less than this many ems apart stand beside each other, as in cells that are centred vertically.
const STAGGERED: f32 = 0.85;
/// The lines of one cell are at most this many ems apart.
const MAX_LEADING: f32 = 1.65;
/// The width of a space, and the least indent, in ems.
const INDENT: f32 = 0.3;
/// Lines up to this many ems apart are set solid, whatever the rest of the table does.
const SOLID: f32 = 1.25;
/// Distances between lines differ if one is this many times the other.
const CLEARLY_MORE: f32 = 1.15;

/// How many of the bands make the header: those above the first full rule, or above the first line of figures.
pub fn header_length(sheet: &Sheet, area: Rect, bands: &[Band]) -> usize {
    let is_data = |band: &Band| {
        let values = || band.pieces[1..].iter();
        let figures = values()
            .filter(|piece| {
                piece.is_number
                    && !wording::is_year(sheet.first_word(piece))
                    && !sheet.first_word(piece).starts_with('(')
            })
            .count();
        figures > 0 && 2 * figures >= values().len() && band.rect.left < area.left + area.width() / 4.0
    };
    let top = &bands[..bands.len().min(MAX_HEADER_LINES + 1)];
    let first_data = top.iter().position(is_data);
    let is_ruled = |&index: &usize| {
        is_full_rule(sheet, area, &top[index - 1], &top[index]) && top[..index].iter().any(|band| band.pieces.len() > 1)
    };
    match ((1..top.len()).find(is_ruled), first_data) {
        (Some(ruled), Some(data)) if ruled <= data + 1 => ruled,
        (Some(ruled), None) if ruled + 1 < bands.len() || ruled <= 3 => ruled,
        (_, Some(data)) => {
            // The title of the first group of rows is no part of the header.
            let is_title = |band: &&Band| band.pieces.len() == 1 && band.rect.left < area.left + area.width() / 8.0;
            data - top[..data].iter().rev().take_while(is_title).count()
        }
        _ => {
            let is_bold = |band: &&Band| band.pieces.iter().all(|piece| sheet.is_bold(piece));
            let bold = top.iter().take_while(is_bold).count();
            if bold < top.len().min(MAX_BOLD_HEADER_LINES + 1) { bold.max(1) } else { 1 }
        }
    }
}

fn is_full_rule(sheet: &Sheet, area: Rect, above: &Band, below: &Band) -> bool {
    let rules = sheet.ruling.across(above.middle(), below.middle());
    rules.iter().map(|rule| ruling::overlap(rule, area.left, area.right)).sum::<f32>() >= FULL_RULE * area.width()
}

/// Decides the rows of an area.
pub struct Rows<'a> {
    pub sheet: &'a Sheet<'a>,
    pub area: Rect,
    pub evidence: Evidence,
    pub bands: &'a [Band],
    pub header: usize,
    pub columns: &'a Columns,
}

impl Rows<'_> {
    /// The heights at which rows part, from the top, without the two outer ones.
    pub fn edges(&self) -> Vec<f32> {
        let rules = self.sheet.ruling.across(self.area.top + SNAP, self.area.bottom - SNAP);
        let is_inside = |rule: &&Rule| ruling::overlap(rule, self.area.left, self.area.right) > self.bands[0].size;
        let mut edges: Vec<f32> = rules.iter().filter(is_inside).map(|rule| rule.at).collect();
        edges.dedup_by(|next, kept| *next - *kept <= SNAP);
        let stretch_of = |band: &Band| edges.partition_point(|&edge| edge < band.middle());
        let (header, body) = self.bands.split_at(self.header);
        let mut more: Vec<f32> = Vec::new();
        let mut part = |above: &Band, below: &Band| {
            if stretch_of(above) == stretch_of(below) {
                more.push(above.middle().midpoint(below.middle()));
            }
        };
        header
            .windows(2)
            .filter(|pair| self.starts_header_row(&pair[0], &pair[1]))
            .for_each(|pair| part(&pair[0], &pair[1]));
        if let (Some(above), Some(below)) = (header.last(), body.first()) {
            part(above, below);
        }
        let stretches: Vec<&[Band]> = body.chunk_by(|a, b| stretch_of(a) == stretch_of(b)).collect();
        let spacing = Spacing::measure(self, &stretches);
        let is_ruled = stretches.len() >= 3
            || (self.evidence == Evidence::Lattice && self.columns.edges.iter().all(|edge| edge.is_rule));
        for lines in
            stretches.into_iter().filter(|lines| lines.len() > 1 && (!is_ruled || self.holds_rows(lines, &spacing)))
        {
            let mut start = 0;
            for index in 1..lines.len() {
                if !self.continues_row(&lines[start..index], &lines[index..], &spacing) {
                    part(&lines[index - 1], &lines[index]);
                    start = index;
                }
            }
        }
        edges.extend(more);
        edges.sort_by(f32::total_cmp);
        edges
    }

    /// The piece of `band` that starts in `column`.
    fn piece_in<'b>(&self, band: &'b Band, column: usize) -> Option<&'b Piece> {
        let piece = band.pieces.get(band.pieces.partition_point(|piece| self.column(piece) < column))?;
        (self.column(piece) == column).then_some(piece)
    }

    fn column(&self, piece: &Piece) -> usize {
        self.columns.of(piece).0
    }

    /// A header's line starts a row if it parts the columns that a piece above it spans.
    fn starts_header_row(&self, above: &Band, below: &Band) -> bool {
        let is_between = |upper: &Piece| {
            let after = below.pieces.partition_point(|piece| piece.rect.right < upper.rect.left);
            after > 0 && below.pieces.get(after).is_some_and(|next| upper.rect.right < next.rect.left)
        };
        let is_ruled = self.columns.edges.iter().any(|edge| edge.is_rule);
        if !is_ruled
            && matches!(&above.pieces[..], [only] if is_between(only) && self.piece_in(below, self.column(only)).is_none())
            && below.baseline - above.baseline >= STAGGERED * below.size
        {
            return true;
        }
        above.pieces.iter().any(|upper| {
            let (first, last) = self.columns.of(upper);
            let under = || {
                below.pieces.iter().map(|piece| self.columns.of(piece)).filter(|span| span.0 <= last && first <= span.1)
            };
            let is_ruled = |span: (usize, usize)| self.columns.edges[span.0..span.1].iter().any(|edge| edge.is_rule);
            first < last && !is_ruled((first, last)) && under().any(|span| span != (first, last)) && under().count() > 1
        })
    }

    fn has_figure(&self, band: &Band) -> bool {
        band.pieces.iter().any(|piece| piece.is_number && self.column(piece) > 0)
    }

    /// Whether the lines between two rules of a ruled table are several rows all the same.
    fn holds_rows(&self, lines: &[Band], spacing: &Spacing) -> bool {
        let starts_low = |band: &Band| wording::continues(self.sheet.first_word(&band.pieces[0]));
        let has_stub = |band: &Band| band.pieces.len() > 1 && self.column(&band.pieces[0]) == 0;
        let is_figure = |piece: &&Piece| {
            piece.is_number && self.column(piece) > 0 && !self.sheet.first_word(piece).starts_with(['(', '['])
        };
        let is_record = |band: &&Band| match band.pieces.iter().filter(is_figure).count() {
            0 => false,
            1 => (has_stub(band) || band.pieces.len() > 2) && !starts_low(band),
            figures => !starts_low(band) || figures + 1 == self.columns.count(),
        };
        if lines.iter().filter(is_record).count() >= 2 {
            return true;
        }
        if self.evidence != Evidence::Lattice {
            let starts_row = |pair: &[Band]| {
                has_stub(&pair[0])
                    && has_stub(&pair[1])
                    && !spacing.wraps(self.sheet, &pair[0].pieces[0], &pair[1].pieces[0])
            };
            if 2 * lines.windows(2).filter(|pair| starts_row(pair)).count() >= lines.len() {
                return true;
            }
        }
        // A body that is ruled as a whole, with every line filled.
        let is_full =
            |band: &&Band| has_stub(band) && band.pieces.len() + 1 >= self.columns.count() && !starts_low(band);
        let full = lines.iter().filter(is_full).count();
        full >= 3 && 4 * full >= 3 * lines.len() && 3 * lines.len() > self.bands.len()
    }

    /// Whether the first of the lines `below` belongs to the row whose lines so far are `row`.
    fn continues_row(&self, row: &[Band], below: &[Band], spacing: &Spacing) -> bool {
        let (sheet, last, line) = (self.sheet, &row[row.len() - 1], &below[0]);
        let recent = &row[row.len().saturating_sub(MAX_HEADER_LINES)..];
        let above = |piece: &Piece| recent.iter().rev().find_map(|band| self.piece_in(band, self.column(piece)));
        let clashes = line.pieces.iter().any(|piece| {
            piece.is_number
                && above(piece).is_some_and(|upper| upper.is_number && !wording::leaves_open(sheet.last_word(upper)))
        });
        let pitch = (line.baseline - last.baseline) / line.size;
        let is_beside = line.pieces.iter().all(|piece| self.piece_in(last, self.column(piece)).is_none());
        if clashes || pitch > MAX_LEADING {
            return false;
        }
        if pitch < STAGGERED && is_beside {
            return true;
        }
        if pitch > spacing.least * CLEARLY_MORE && pitch > SOLID {
            return false;
        }
        let row_has_figure = recent.iter().any(|band| self.has_figure(band));
        let stub = self.piece_in(line, 0).map(|piece| (piece, above(piece)));
        let Some((stub, Some(upper))) = stub else {
            return stub.is_none()
                && !(row_has_figure && self.has_figure(line))
                && line.pieces.iter().any(|piece| above(piece).is_some() || is_beside && !row_has_figure);
        };
        if row_has_figure && self.has_figure(line)
            || sheet.is_bold(upper) != sheet.is_bold(stub)
            || sheet.last_word(upper).ends_with(':')
        {
            return false;
        }
        let is_tight = pitch * CLEARLY_MORE < spacing.between_rows;
        let is_partial = line.pieces.len() == 1 || recent.iter().all(|band| band.pieces.len() == 1);
        let is_indented = stub.rect.left > upper.rect.left + INDENT * stub.size;
        let was_full = spacing.wraps(sheet, upper, stub);
        let starts_low =
            wording::continues(sheet.first_word(stub)) && !wording::continues(sheet.first_word(&recent[0].pieces[0]));
        let next_is_indented = below.get(1).is_some_and(|next| {
            next.rect.left > stub.rect.left + INDENT * stub.size && self.column(&next.pieces[0]) == 0
        });
        // Where the figures stand on a row's last line, a line after them opens the next row.
        let opens_next = row_has_figure
            && !starts_low
            && !is_indented
            && below
                .get(1)
                .is_some_and(|next| self.has_figure(next) && wording::continues(sheet.first_word(&next.pieces[0])));
        (is_tight && !opens_next && (is_partial || !self.has_figure(line)))
            || wording::leaves_open(sheet.last_word(upper))
            || (starts_low && (is_partial || was_full))
            || (is_partial && was_full && is_indented && !next_is_indented && line.pieces.len() == 1)
    }
}

/// How an area's lines are spaced, in ems, and how far its first column reaches.
struct Spacing {
    /// The least distance of two lines in one column.
    least: f32,
    /// The usual distance before a line that surely starts a row.
    between_rows: f32,
    stub_end: f32,
}

impl Spacing {
    /// Whether the first word of `lower` had no room after `upper` in the first column.
    fn wraps(&self, sheet: &Sheet, upper: &Piece, lower: &Piece) -> bool {
        let word = &sheet.text.words[lower.words.start as usize];
        upper.rect.right + INDENT * word.size + word.rect.width() > self.stub_end
    }

    fn measure(rows: &Rows, stretches: &[&[Band]]) -> Self {
        let pairs = || stretches.iter().flat_map(|lines| lines.windows(2));
        let pitch = |pair: &[Band]| (pair[1].baseline - pair[0].baseline) / pair[1].size;
        let starts_row = |pair: &&[Band]| {
            let first = &pair[1].pieces[0];
            pair[1].pieces.len() > 1 && rows.column(first) == 0 && !wording::continues(rows.sheet.first_word(first))
        };
        let stubs =
            rows.bands.iter().filter_map(|band| rows.piece_in(band, 0)).filter(|piece| rows.columns.of(piece).1 == 0);
        Self {
            least: pairs().map(pitch).filter(|&pitch| pitch >= 1.0).fold(MAX_LEADING, f32::min),
            between_rows: median(pairs().filter(starts_row).map(pitch)).unwrap_or(0.0),
            stub_end: stubs.map(|piece| piece.rect.right).fold(rows.area.left, f32::max),
        }
    }
}
