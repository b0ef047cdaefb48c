//! Gathers an area's pieces into cells, and lets cells span the places that nothing parts them from.

use super::columns::{Columns, MAX_COLUMNS};
use super::found::{FoundCell, FoundRow, FoundTable};
use super::pieces::{Band, Piece};
use super::rows::{self, Rows};
use super::ruling::SNAP;
use super::{Evidence, Sheet, wording};
use crate::formats::pdf::layout::Line;
use crate::formats::pdf::page::Rect;
use crate::model::Result;

/// A page holds no table with more places than this.
const MAX_PLACES: usize = 100_000;
/// The lines of a cell that spans rows are at most this many ems apart.
const MAX_LEADING: f32 = 1.6;
/// A header is centred over columns if it is within this many ems of their middle.
const CENTRED: f32 = 1.2;

/// An area cut into cells.
pub struct Grid {
    pub area: Rect,
    pub columns: Columns,
    /// The top of each row, and the bottom of the last.
    pub row_edges: Vec<f32>,
    pub header_rows: usize,
    /// The cells that hold text, by row and then by column.
    pub cells: Vec<Cell>,
    pub fillers: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub row: usize,
    pub last_row: usize,
    pub column: usize,
    pub last_column: usize,
    /// Never empty.
    pub pieces: Vec<Piece>,
    /// The bounds of its text.
    pub rect: Rect,
}

impl Cell {
    pub fn is_number(&self) -> bool {
        self.pieces.iter().all(|piece| piece.is_number)
    }

    /// A number, or one with its unit.
    pub fn starts_with_number(&self, sheet: &Sheet) -> bool {
        self.is_number() || (self.word_count() == 2 && wording::is_number(sheet.first_word(&self.pieces[0])))
    }

    pub fn word_count(&self) -> usize {
        self.pieces.iter().map(|piece| piece.words.len()).sum()
    }

    fn absorb(&mut self, other: &mut Self) {
        self.rect = self.rect.union(&other.rect);
        self.pieces.append(&mut other.pieces);
    }
}

impl Grid {
    /// Gives nothing for an area with less than two rows or columns.
    pub fn read(sheet: &Sheet, area: Rect, evidence: Evidence) -> Result<Option<Self>> {
        let mut content = sheet.content(area);
        let bands = &mut content.bands[..];
        if bands.len() < 2 || bands.iter().any(|band| band.pieces.len() > MAX_COLUMNS) {
            return Ok(None);
        }
        let header = rows::header_length(sheet, area, bands);
        let columns = Columns::find(sheet, area, bands, header);
        if !(2..=MAX_COLUMNS).contains(&columns.count()) {
            return Ok(None);
        }
        bands.iter_mut().for_each(|band| columns.cut_apart(sheet, band));
        let inner = Rows { sheet, area, evidence, bands, header, columns: &columns }.edges();
        if inner.is_empty() || (inner.len() + 1) * columns.count() > MAX_PLACES {
            return Ok(None);
        }
        sheet.budget.check()?;
        let header_rows =
            bands[..header].last().map_or(0, |band| inner.partition_point(|&edge| edge < band.middle()) + 1);
        let row_edges = [&[area.top], &inner[..], &[area.bottom]].concat();
        let mut grid = Self { area, columns, row_edges, header_rows, cells: Vec::new(), fillers: content.fillers };
        grid.place(sheet, content.bands);
        grid.span_columns(sheet);
        grid.span_rows(sheet);
        Ok(Some(grid))
    }

    pub fn row_count(&self) -> usize {
        self.row_edges.len() - 1
    }

    fn row_at(&self, y: f32) -> usize {
        self.row_edges[1..self.row_count()].partition_point(|&edge| edge < y)
    }

    /// Where the column starts and ends, without the gutters.
    fn extent(&self, column: usize) -> (f32, f32) {
        let edges = &self.columns.edges;
        let left = column.checked_sub(1).map_or(self.area.left, |before| edges[before].right);
        (left, edges.get(column).map_or(self.area.right, |edge| edge.left))
    }

    fn middle_of(&self, column: usize, last_column: usize) -> f32 {
        self.extent(column).0.midpoint(self.extent(last_column).1)
    }

    fn place(&mut self, sheet: &Sheet, bands: Vec<Band>) {
        let cell = |row, (column, last_column), piece: Piece| Cell {
            row,
            last_row: row,
            column,
            last_column,
            rect: piece.rect,
            pieces: vec![piece],
        };
        let mut cells = Vec::new();
        for band in bands {
            let row = self.row_at(band.middle());
            let mut spans: Vec<_> = band.pieces.iter().map(|piece| self.columns.of(piece)).collect();
            // Two pieces of a line that reach into one column from both sides leave it to the one that is more in it.
            for index in 1..spans.len() {
                let (before, span) = (spans[index - 1], spans[index]);
                if before.1 == span.0
                    && before.0 < before.1
                    && self.columns.at(band.pieces[index - 1].rect.centre().0) < span.0
                {
                    spans[index - 1].1 -= 1;
                } else if before.1 == span.0 && span.0 < span.1 {
                    spans[index].0 += 1;
                }
            }
            cells.extend(spans.into_iter().zip(band.pieces).map(|(span, piece)| cell(row, span, piece)));
        }
        let is_inside = |line: &&Line| {
            line.direction.is_some()
                && self.area.contains(line.rect.centre())
                && !sheet.taken[line.words.start as usize]
        };
        for line in sheet.text.turned.iter().filter(is_inside) {
            let (x, y) = line.rect.centre();
            let piece =
                Piece { rect: line.rect, baseline: y, size: line.size, words: line.words.clone(), is_number: false };
            cells.push(cell(self.row_at(y), (self.columns.at(x), self.columns.at(x)), piece));
        }
        cells.sort_by_key(|cell| (cell.row, cell.column));
        cells.dedup_by(|next, cell| {
            let overlaps = next.row == cell.row && next.column <= cell.last_column;
            if overlaps {
                cell.last_column = cell.last_column.max(next.last_column);
                cell.absorb(next);
            }
            overlaps
        });
        self.cells = cells;
    }

    fn is_edge_ruled(&self, sheet: &Sheet, edge: usize, y: f32) -> bool {
        let edge = &self.columns.edges[edge];
        edge.is_rule && sheet.ruling.parts_columns(edge.left - SNAP, edge.right + SNAP, y)
    }

    fn span_columns(&mut self, sheet: &Sheet) {
        let middles: Vec<f32> = self.row_edges.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
        let is_mostly_ruled: Vec<bool> = (0..self.columns.edges.len())
            .map(|edge| 2 * middles.iter().filter(|&&y| self.is_edge_ruled(sheet, edge, y)).count() >= middles.len())
            .collect();
        for index in 0..self.cells.len() {
            let cell = &self.cells[index];
            let neighbour = |index: usize| self.cells.get(index).filter(|other| other.row == cell.row);
            let (before, after) = (neighbour(index.wrapping_sub(1)), neighbour(index + 1));
            let free = (
                before.map_or(0, |other| other.last_column + 1),
                after.map_or(self.columns.count(), |other| other.column) - 1,
            );
            let is_header = cell.row < self.header_rows;
            let y = middles[cell.row];
            let is_open = |edge: usize| {
                self.columns.edges[edge].is_rule
                    && (is_header || is_mostly_ruled[edge])
                    && !self.is_edge_ruled(sheet, edge, y)
            };
            let first = (0..cell.column).rev().take_while(|&edge| is_open(edge)).last().unwrap_or(cell.column);
            let last = (cell.last_column..self.columns.edges.len())
                .take_while(|&edge| is_open(edge))
                .last()
                .map_or(cell.last_column, |edge| edge + 1);
            let mut span = (cell.column, cell.last_column);
            if free.0 <= first && last <= free.1 {
                span = (first, last);
            }
            if cell.row + 1 < self.header_rows {
                let is_alone = before.is_none_or(|other| other.column == 0) && after.is_none();
                span = self.heading_span(sheet, cell, span, free, is_alone);
            }
            (self.cells[index].column, self.cells[index].last_column) = span;
        }
    }

    /// The columns that an upper header stands over: those of a short rule below it, or those it is centred on.
    fn heading_span(
        &self,
        sheet: &Sheet,
        cell: &Cell,
        span: (usize, usize),
        free: (usize, usize),
        is_alone: bool,
    ) -> (usize, usize) {
        let (x, y) = cell.rect.centre();
        let is_open = |edge: &usize| !self.is_edge_ruled(sheet, *edge, y);
        let least = (free.0.max(1)..span.0).rev().take_while(is_open).last().unwrap_or(span.0);
        let most = (span.1..free.1).take_while(is_open).last().map_or(span.1, |edge| edge + 1);
        let bottom = self.row_edges[cell.row + 1];
        if let Some(rule) =
            sheet.ruling.across(bottom - SNAP, bottom + SNAP).iter().find(|rule| rule.start <= x && x <= rule.end)
        {
            let is_over = |column: usize| (rule.start..=rule.end).contains(&self.middle_of(column, column));
            let is_shared = (least > 1 && is_over(least - 1)) || (most + 1 < self.columns.count() && is_over(most + 1));
            if !is_shared && span.0 > 0 {
                return (
                    (least..span.0).find(|&column| is_over(column)).unwrap_or(span.0),
                    (span.1..=most).rfind(|&column| is_over(column)).unwrap_or(span.1),
                );
            }
        } else if span.0 == span.1 && !is_alone {
            return span;
        }
        let spans = (least..=span.0).flat_map(|first| (span.1..=most).map(move |last| (first, last)));
        let is_centred =
            |&(first, last): &(usize, usize)| (self.middle_of(first, last) - x).abs() <= CENTRED * cell.pieces[0].size;
        spans.filter(is_centred).max_by_key(|(first, last)| last - first).filter(|_| span.0 > 0).unwrap_or(span)
    }

    /// Lets a cell reach over the edges of rows that are ruled elsewhere but not at it, and all that are open in the header.
    fn span_rows(&mut self, sheet: &Sheet) {
        let (width, height) = (self.columns.count(), self.row_count());
        let mut owners = vec![None; width * height];
        for (index, cell) in self.cells.iter().enumerate() {
            owners[cell.row * width..][cell.column..=cell.last_column].fill(Some(index));
        }
        let middles: Vec<f32> = (0..width).map(|column| self.middle_of(column, column)).collect();
        let is_ruled =
            |edge: usize, x: f32| sheet.ruling.parts_rows(self.row_edges[edge] - SNAP, self.row_edges[edge] + SNAP, x);
        let is_boxed = self.columns.edges.iter().any(|edge| edge.is_rule);
        let may_open: Vec<bool> = (0..height)
            .map(|edge| edge < self.header_rows || (is_boxed && middles.iter().any(|&x| is_ruled(edge, x))))
            .collect();
        for index in 0..self.cells.len() {
            let Cell { column, last_column, ref pieces, rect, .. } = self.cells[index];
            if pieces.is_empty() {
                continue;
            }
            let is_open =
                |edge: usize| may_open[edge] && !is_ruled(edge, rect.centre().0) && !is_ruled(edge, middles[column]);
            let places = |row: usize| row * width + column..=row * width + last_column;
            while let row @ 1.. = self.cells[index].row
                && is_open(row)
                && owners[places(row - 1)].iter().all(Option::is_none)
            {
                owners[places(row - 1)].fill(Some(index));
                self.cells[index].row -= 1;
            }
            while let row = self.cells[index].last_row + 1
                && row < height
                && is_open(row)
            {
                if let Some(other) = owners[places(row)].iter().flatten().next().copied() {
                    let Ok([cell, lower]) = self.cells.get_disjoint_mut([index, other]) else { break };
                    if (lower.column, lower.last_column) != (column, last_column)
                        || !is_one_text(sheet, cell, lower, row < self.header_rows)
                    {
                        break;
                    }
                    cell.absorb(lower);
                }
                owners[places(row)].fill(Some(index));
                self.cells[index].last_row = row;
            }
        }
        self.cells.retain(|cell| !cell.pieces.is_empty());
        self.cells.sort_by_key(|cell| (cell.row, cell.column));
    }

    /// Rows and columns in which no cell starts are left out.
    pub fn into_table(self, sheet: &Sheet) -> FoundTable {
        let starts = |of: fn(&Cell) -> usize| {
            let mut starts: Vec<usize> = self.cells.iter().map(of).collect();
            starts.sort_unstable();
            starts.dedup();
            starts
        };
        let (rows, columns) = (starts(|cell| cell.row), starts(|cell| cell.column));
        let place = |starts: &[usize], index: usize| starts.partition_point(|&start| start < index);
        let has_header = self.has_marked_header(sheet);
        let row = |&row: &usize| FoundRow {
            page_box: sheet.page.frame.page_box(Rect {
                top: self.row_edges[row],
                bottom: self.row_edges[row + 1],
                ..self.area
            }),
            is_header: has_header && row < self.header_rows,
            cells: Vec::new(),
        };
        let mut table = FoundTable::new(self.area, columns.len(), rows.iter().map(row).collect());
        table.words.extend(&self.fillers);
        for cell in &self.cells {
            let (row, column) = (place(&rows, cell.row), place(&columns, cell.column));
            let (row_span, col_span) =
                (place(&rows, cell.last_row + 1) - row, place(&columns, cell.last_column + 1) - column);
            let words = cell.pieces.iter().flat_map(|piece| piece.words.clone()).collect();
            table.add(sheet.text, row, FoundCell { column, col_span, row_span, text: String::new() }, words);
        }
        table.words.sort_unstable();
        table
    }

    /// Whether the top rows differ from the rest: in bold, or words over numbers.
    fn has_marked_header(&self, sheet: &Sheet) -> bool {
        let (header, body) = self.cells.split_at(self.cells.partition_point(|cell| cell.row < self.header_rows));
        let mostly = |cells: &[Cell], is: &dyn Fn(&Cell) -> bool| {
            let values = || cells.iter().filter(|cell| cell.column > 0);
            2 * values().filter(|cell| is(cell)).count() > values().count()
        };
        let is_bold = |cell: &Cell| sheet.is_bold(&cell.pieces[0]);
        let is_figure = |cell: &Cell| cell.is_number() && !wording::is_year(sheet.first_word(&cell.pieces[0]));
        (mostly(header, &is_bold) && !mostly(body, &is_bold))
            || (!mostly(header, &is_figure) && mostly(body, &is_figure))
    }
}

/// Whether `lower` is the rest of `upper`, with no rule between them.
fn is_one_text(sheet: &Sheet, upper: &Cell, lower: &Cell, is_header: bool) -> bool {
    let (last, next) = (&upper.pieces[upper.pieces.len() - 1], &lower.pieces[0]);
    let are_figures = [last, next].iter().all(|piece| wording::is_number(sheet.first_word(piece)));
    let is_close = next.baseline - last.baseline <= MAX_LEADING * next.size;
    is_header || (is_close && !are_figures) || wording::continues(sheet.first_word(next))
}
