//! Makes the cells of a header: each heading spans the columns that it stands over, and the headings stack in tiers.

use super::Search;
use super::columns::Columns;
use super::grid::Cell;
use super::pieces::{Band, Piece};
use super::rows::{MAX_LEADING, STAGGERED};
use super::ruling::SNAP;
use super::wording::leaves_open;

/// A heading is centred over columns if it is within this many ems of their middle.
const CENTRED: f32 = 1.2;

/// Where no box holds them, the lines of one heading are at most this many ems apart.
const MAX_PITCH: f32 = 2.0;

/// The first and the last column.
type Span = (usize, usize);

/// The cells of the header that has these lines, and how many rows they make.
pub fn read(search: &Search, columns: &Columns, bands: &[Band]) -> (Vec<Cell>, usize) {
    let mut cells: Vec<Cell> = Vec::new();
    // For each column, the lowest cell so far.
    let mut lowest: Vec<Option<usize>> = vec![None; columns.count()];
    for (index, band) in bands.iter().enumerate() {
        let line = Line { search, columns, band, above: bands[..index].last(), below: &bands[index + 1..] };
        for (piece, (first, last)) in band.pieces.iter().zip(line.spans()) {
            let is_continued = |&upper: &usize| {
                let cell = &cells[upper];
                let above = &cell.pieces[cell.pieces.len() - 1];
                let is_ruled_off =
                    search.ruling.parts_rows(above.rect.centre().1, band.middle(), piece.rect.centre().0);
                let is_close = piece.baseline - above.baseline <= MAX_PITCH * piece.size
                    || columns.edges.iter().all(|edge| edge.is_rule);
                let is_beside = piece.rect.top < above.rect.centre().1;
                lowest[first..=last].iter().all(|&other| other == Some(upper))
                    && (is_beside || (cell.column, cell.last_column) == (first, last) && is_close && !is_ruled_off)
            };
            let mut cell = Cell::new(0, (first, last), piece.clone());
            match lowest[first].filter(is_continued) {
                Some(upper) => cells[upper].absorb(&mut cell),
                None => {
                    lowest[first..=last].fill(Some(cells.len()));
                    cells.push(cell);
                }
            }
        }
    }
    let rows = stack(&mut cells, columns.count());
    (cells, rows)
}

/// Sets each cell as low as those under it allow, and lets it reach up to those above. Gives the number of rows.
fn stack(cells: &mut [Cell], columns: usize) -> usize {
    let mut filled = vec![0; columns];
    for cell in cells.iter_mut().rev() {
        let under = &mut filled[cell.column..=cell.last_column];
        cell.last_row = under.iter().copied().max().unwrap_or(0);
        under.fill(cell.last_row + 1);
    }
    let rows = filled.iter().copied().max().unwrap_or(0);
    filled.fill(0);
    for cell in cells {
        let above = &mut filled[cell.column..=cell.last_column];
        (cell.row, cell.last_row) = (above.iter().copied().max().unwrap_or(0), rows - 1 - cell.last_row);
        above.fill(cell.last_row + 1);
    }
    rows
}

/// One line of a header.
struct Line<'a> {
    search: &'a Search<'a>,
    columns: &'a Columns,
    band: &'a Band,
    above: Option<&'a Band>,
    /// The header's lines below it.
    below: &'a [Band],
}

impl Line<'_> {
    fn spans(&self) -> Vec<Span> {
        let mut own = self.columns.of_each(self.band);
        for (span, piece) in own.iter_mut().zip(&self.band.pieces) {
            // The gutter after the labels is wide, and what stands in it heads the figures.
            if span.0 == 0 && piece.rect.left > self.columns.extent(0).1 && !self.columns.edges[0].is_rule {
                *span = (1, span.1.max(1));
            }
        }
        let mut spans = own.clone();
        let shares = self.equal_shares(&own);
        for (index, piece) in self.band.pieces.iter().enumerate() {
            let before = index.checked_sub(1).map_or(0, |before| spans[before].1 + 1);
            let after = own.get(index + 1).map_or(self.columns.count(), |next| next.0);
            let room = self.room(own[index], before, after);
            let span = self.boxed(own[index], room).or_else(|| self.underlined(index, own[index], room));
            spans[index] = span.unwrap_or_else(|| match shares.as_ref() {
                _ if own[index].0 == 0 => own[index],
                Some(shares) => shares[index],
                None if self.heads_group(piece, own[index], room) => self.centred(piece, own[index], room),
                None => own[index],
            });
        }
        spans
    }

    /// How far a heading may spread: from column `before`, not into column `after`, and over no rule.
    fn room(&self, own: Span, before: usize, after: usize) -> Span {
        let is_open = |&edge: &usize| !self.columns.is_ruled(self.search, edge, self.band.middle());
        let first = (before..own.0).rev().take_while(is_open).last().unwrap_or(own.0);
        (first, (own.1..after.saturating_sub(1)).take_while(is_open).last().map_or(own.1, |edge| edge + 1))
    }

    /// A heading with a rule under it spreads over the rules that stop there, and a title over all columns.
    fn boxed(&self, own: Span, room: Span) -> Option<Span> {
        let (edges, y) = (&self.columns.edges, self.band.middle());
        let is_ruled_under = |column: usize| {
            let x = self.columns.middle((column, column));
            self.below.first().is_none_or(|next| self.search.ruling.parts_rows(y, next.middle(), x))
        };
        let is_in_lattice = room != own && edges[room.0..room.1].iter().all(|edge| edge.is_rule);
        if room == (0, edges.len()) {
            return (is_ruled_under(0) && is_ruled_under(own.1) && (own.0 == 0 || is_in_lattice)).then_some(room);
        }
        let is_shut = |edge: usize| edge >= edges.len() || self.columns.is_ruled(self.search, edge, y);
        let is_parted_under =
            |next: &Band| (room.0..=room.1).filter_map(|column| self.columns.piece_in(next, column)).count() > 1;
        let is_boxed = is_in_lattice && is_shut(room.0.wrapping_sub(1)) && is_shut(room.1);
        (is_boxed && (is_ruled_under(own.0) || !self.below.first().is_some_and(is_parted_under))).then_some(room)
    }

    /// The columns along a rule that lies under this heading and under no other.
    fn underlined(&self, index: usize, own: Span, room: Span) -> Option<Span> {
        let piece = &self.band.pieces[index];
        let x = piece.rect.centre().0;
        let under = self.below.iter().find(|band| {
            let next = band.pieces.partition_point(|other| self.columns.of(other).1 < own.0);
            band.pieces.get(next).is_some_and(|other| self.columns.of(other).0 <= own.1)
        });
        let bottom = under.map_or(self.band.baseline + self.band.size, |band| band.middle());
        let rules = self.search.ruling.across(self.band.middle(), bottom);
        let rule = rules.iter().find(|rule| rule.start <= x && x <= rule.end)?;
        let is_over = |x: f32| (rule.start - SNAP..=rule.end + SNAP).contains(&x);
        let covers = |&column: &usize| is_over(self.columns.middle((column, column)));
        let is_shared = self.band.pieces.iter().filter(|other| is_over(other.rect.centre().0)).count() > 1;
        if is_shared || covers(&0) {
            return None;
        }
        let first = (room.0..=own.1).find(covers)?;
        let span = (first, (own.0..=room.1).rfind(covers)?);
        // A rule under one column may be a part of a broken one.
        (span.0 < span.1 || span.0 == span.1 && own.0 < own.1 && is_over(piece.rect.left) && is_over(piece.rect.right))
            .then_some(span)
    }

    /// Where the same headings recur below, as `Units Value Units Value`, one share of the columns for each heading.
    fn equal_shares(&self, own: &[Span]) -> Option<Vec<Span>> {
        let stubs = usize::from(own[0].0 == 0);
        let groups @ [first, second, ..] = &self.band.pieces[stubs..] else { return None };
        let leaves = &self.below.iter().rev().find(|band| band.pieces.len() >= 2 * groups.len())?.pieces;
        let leaves = &leaves[leaves.len() % groups.len()..];
        let size = leaves.len() / groups.len();
        let recur = |step: usize| {
            leaves.iter().zip(&leaves[step..]).all(|(a, b)| self.search.first_word(a) == self.search.first_word(b))
        };
        if !recur(size) || recur(1) || self.search.text_of(first).eq(self.search.text_of(second)) {
            return None;
        }
        let share = |leaves: &[Piece]| (self.columns.of(&leaves[0]).0, self.columns.of(&leaves[size - 1]).1);
        let shares: Vec<Span> = own[..stubs].iter().copied().chain(leaves.chunks(size).map(share)).collect();
        let hold_headings = shares.iter().zip(own).all(|(share, own)| share.0 <= own.0 && own.1 <= share.1);
        (hold_headings && shares.windows(2).all(|pair| pair[0].1 < pair[1].0)).then_some(shares)
    }

    /// Whether the piece is more than a line of one column's heading.
    fn heads_group(&self, piece: &Piece, own: Span, room: Span) -> bool {
        if own.0 < own.1 {
            return true;
        }
        if self.below.first().is_some_and(|next| next.baseline - piece.baseline < STAGGERED * piece.size) {
            return false;
        }
        let under = self.below.iter().find_map(|band| self.columns.piece_in(band, own.0));
        let is_flanked = room.0 < own.0 && own.1 < room.1;
        match under {
            Some(under) => {
                let pitch = (under.baseline - piece.baseline) / piece.size;
                let (left, right) = self.columns.extent(own.0);
                !(left..=right).contains(&piece.rect.centre().0)
                    && !(under.rect.left..=under.rect.right).contains(&piece.rect.centre().0)
                    || pitch > MAX_LEADING
                    || under.is_number
            }
            None => {
                let over = self.above.and_then(|band| self.columns.piece_in(band, own.0));
                let is_wrapped = over.is_some_and(|over| leaves_open(self.search.last_word(over)));
                is_flanked && self.band.pieces.len() == 1 && self.below.is_empty() && !is_wrapped
            }
        }
    }

    /// The most columns that the piece is centred on.
    fn centred(&self, piece: &Piece, own: Span, room: Span) -> Span {
        let spans = (room.0.max(1)..=own.0).flat_map(|first| (own.1..=room.1).map(move |last| (first, last)));
        let is_centred = |&(first, last): &Span| {
            let pitch = (self.columns.extent(last).1 - self.columns.extent(first).0) / (last - first + 1) as f32;
            (self.columns.middle((first, last)) - piece.rect.centre().0).abs()
                <= (CENTRED * piece.size).max(pitch / 4.0)
        };
        spans.filter(is_centred).max_by_key(|(first, last)| last - first).unwrap_or(own)
    }
}
