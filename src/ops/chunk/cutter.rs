//! Cuts a run into pieces. The ruler proposes each end, and an exact count of context and text accepts it.

use std::ops::Range;

use super::context::{Context, Contexts, Setting};
use super::ruler::Ruler;
use super::seams::{Seam, Seams};
use super::tokenizer::Tokenizer;
use crate::formats::common::infer::wording::opens_note;
use crate::model::{Budget, Error, Result};
use crate::render::markdown::BlockKind;

/// What the ruler may be off by. A piece that it puts further over the limit is not counted.
const SLACK_TOKENS: usize = 8;
/// A piece that fills less than one part in this many goes on into a block that has to be split anyway.
/// However large the overlap, new text gets as much.
const SLIGHT_PART: usize = 4;
/// What is left of a run is a crumb if it fills less than one part in this many.
const CRUMB_PART: usize = 7;
/// How many starts of one kind are counted in search of an overlap.
const OVERLAP_TRIES: usize = 3;

pub struct Piece {
    pub range: Range<usize>,
    pub context: Context,
    pub tokens: usize,
}

pub struct Cutter<'a> {
    pub seams: &'a Seams<'a>,
    pub ruler: &'a Ruler,
    pub contexts: Contexts<'a>,
    pub tokenizer: Tokenizer,
    pub max_tokens: usize,
    pub overlap: usize,
    pub budget: &'a Budget,
}

/// The search for one piece's end.
#[derive(Clone, Copy)]
struct Search {
    start: usize,
    /// The end must lie after this.
    floor: usize,
    /// The last seam up to here is wanted.
    aim: usize,
    /// Failing that, the first seam up to here.
    ceiling: usize,
    /// In place of the piece's own setting.
    setting: Option<Setting>,
}

enum Fit {
    Fits(Piece),
    OverBy(usize),
}

impl Cutter<'_> {
    /// Gives each piece of `run` to `take`, in order.
    pub fn cut(&mut self, run: Range<usize>, mut take: impl FnMut(Piece, Setting) -> Result<()>) -> Result<()> {
        self.contexts.forget();
        let end = run.start + self.seams.markdown.text[run.clone()].trim_end().len();
        let (mut done, mut previous_start) = (run.start, None);
        while done < end {
            let kept_for_overlap = if previous_start.is_some() { self.overlap } else { 0 };
            let mut piece = self.next_piece(self.seams.resume(done), end, kept_for_overlap)?;
            if let Some(shorter) = self.sparing_a_crumb(&piece, end)? {
                piece = shorter;
            }
            if let Some(previous_start) = previous_start.filter(|_| self.overlap > 0 && !piece.context.is_for_cells) {
                piece = self.overlapped(piece, previous_start..done)?;
            }
            (done, previous_start) = (piece.range.end, Some(piece.range.start));
            let setting = self.contexts.setting_of(piece.range.clone());
            take(piece, setting)?;
        }
        Ok(())
    }

    fn next_piece(&mut self, start: usize, run_end: usize, kept_for_overlap: usize) -> Result<Piece> {
        let visible = self.seams.next_visible(start);
        let body = self.seams.body_of(visible..run_end).map(|body| body.start);
        let split_table = self.seams.table_at(start).filter(|(_, table)| table.range.start < start);
        let end = split_table.map_or(run_end, |(_, table)| self.end_of_notes(table.range.end, run_end));
        let room = self.max_tokens.saturating_sub(self.context_of(self.contexts.setting_of(start..end))?.tokens + 1);
        let wanted = room.saturating_sub(kept_for_overlap).max(room / SLIGHT_PART);
        let (aim, ceiling) =
            (self.ruler.after(start, wanted), self.ruler.after(start, self.max_tokens + SLACK_TOKENS).min(end));
        let search = Search { start, floor: visible, aim, ceiling, setting: None };
        if split_table.is_some()
            && self.seams.unit_at(visible).is_some_and(|row| row.start < visible)
            && let Some(piece) = self.some_cells(search)?
        {
            return Ok(piece);
        }
        let overlaps = kept_for_overlap > 0;
        if overlaps && let Some(piece) = self.leaving_room(search)? {
            return Ok(piece);
        }
        if ceiling == end
            && (!overlaps || end <= aim)
            && let Fit::Fits(rest) = self.fit(start..end, None)?
        {
            return Ok(rest);
        }
        if let Some(body) = body
            && let Some(piece) = self.piece_with_body(Search { floor: body, ..search })?
        {
            return Ok(piece);
        }
        // Headings alone fill the chunk. The last of them stays with its text.
        let last_heading = body.filter(|&body| body > visible).and_then(|body| self.seams.block_at(body - 1));
        let before_last = last_heading.map(|block| block.range.start).filter(|&last| last > visible);
        let headings = Search { ceiling: ceiling.min(before_last.unwrap_or(end)), ..search };
        let bare = Search { start: visible, setting: Some(Setting::default()), ..search };
        for (seams, search) in
            [(&[Seam::Line][..], headings), (&Seam::INSIDE_A_ROW, search), (&[Seam::Character], bare)]
        {
            if let Some(piece) = self.first_of(seams, search)? {
                return Ok(piece);
            }
        }
        Err(Error::invalid("One character of the document takes more tokens than `maxTokens`. Raise it."))
    }

    /// The rest of a split table has its header as context, which would mislead about the text after it. So only
    /// its notes may join it, or the few words that are left of the run.
    fn end_of_notes(&self, table_end: usize, run_end: usize) -> usize {
        let markdown = self.seams.markdown;
        let after = &markdown.blocks[markdown.blocks.partition_point(|block| block.range.start < table_end)..];
        let short = after.iter().take_while(|block| {
            matches!(block.kind, BlockKind::Paragraph | BlockKind::ListItem | BlockKind::Note(_))
                && block.range.end <= run_end
                && self.ruler.measure(table_end..block.range.end) * SLIGHT_PART <= self.max_tokens
        });
        if short.clone().last().is_some_and(|last| last.range.end == run_end) {
            return run_end;
        }
        let notes = short.take_while(|block| {
            let text = markdown.text[block.range.clone()].trim_start_matches('\\');
            matches!(block.kind, BlockKind::Note(_))
                || text.starts_with("<sup>")
                || !text.starts_with("**") && opens_note(text)
        });
        notes.last().map_or(table_end, |last| last.range.end)
    }

    /// A shorter piece in place of one that would leave only a few words of the run.
    fn sparing_a_crumb(&mut self, piece: &Piece, run_end: usize) -> Result<Option<Piece>> {
        let Range { start, end } = piece.range;
        if end >= run_end || self.ruler.measure(end..run_end) * CRUMB_PART >= self.max_tokens {
            return Ok(None);
        }
        let (least, Some(body)) = (self.max_tokens / SLIGHT_PART, self.seams.body_of(start..end)) else {
            return Ok(None);
        };
        let (floor, aim) = (self.ruler.after(body.start, least), self.ruler.back_from(run_end, least));
        let seams: &[Seam] = match self.seams.table_at(end - 1) {
            // A table that stands whole is not cut for this.
            Some((_, table)) if table.range.start < start || end < table.range.end => &[Seam::Block, Seam::Row],
            Some(_) => &[Seam::Block],
            None => &[Seam::Block, Seam::Sentence],
        };
        for &seam in seams {
            let Some(shorter) = self.ending_at(seam, Search { start, floor, aim, ceiling: aim, setting: None })? else {
                continue;
            };
            let rest = self.seams.resume(shorter.range.end);
            let is_in_unit = seam == Seam::Sentence && self.seams.unit_at(rest).is_some_and(|unit| unit.start < rest);
            if !is_in_unit && self.next_piece(rest, run_end, 0)?.range.end == run_end {
                return Ok(Some(shorter));
            }
        }
        Ok(None)
    }

    /// Splits a paragraph, or the rest of a block, that would fit but leave no room for the overlap.
    fn leaving_room(&mut self, search: Search) -> Result<Option<Piece>> {
        let Some(block) = self.seams.block_at(search.floor).filter(|block| search.aim < block.range.end) else {
            return Ok(None);
        };
        let is_begun = block.range.start < search.start;
        let seams: &[Seam] = match block.kind {
            BlockKind::Table(_) | BlockKind::Code if is_begun => &[Seam::Row],
            BlockKind::Paragraph => &[Seam::Sentence, Seam::Line, Seam::Word],
            _ => &[],
        };
        self.first_of(seams, Search { ceiling: search.ceiling.min(block.range.end), ..search })
    }

    /// A piece that goes on past its leading headings, which end at the search's floor.
    fn piece_with_body(&mut self, search: Search) -> Result<Option<Piece>> {
        if let Some(piece) = self.ending_at(Seam::Block, search)? {
            return Ok(Some(self.continued(&piece, search)?.unwrap_or(piece)));
        }
        let Search { start, floor: body, .. } = search;
        let is_led = self.seams.next_visible(start) < body;
        let starting_table =
            self.seams.table_at(body).map(|(_, table)| table).filter(|table| table.range.start == body);
        if let Some(table) = starting_table {
            // Rather than a header with no row, a first piece whose header stands only in its text.
            let once = Setting { table: None, ..self.contexts.setting_of(start..table.range.end) };
            for setting in [None, Some(once)] {
                if let Some(piece) = self.ending_at(Seam::Row, Search { floor: table.header.end, setting, ..search })? {
                    return Ok(Some(piece));
                }
            }
        }
        if let Some(piece) = self.ending_at(Seam::Row, search)? {
            return Ok(Some(piece));
        }
        // A whole row matters more than what is said about its table.
        if let Some(row) = self.seams.unit_at(body) {
            let own = self.contexts.setting_of(start..row.end);
            if own.additions.is_some()
                && let Fit::Fits(piece) = self.fit(start..row.end, Some(Setting { additions: None, ..own }))?
            {
                return Ok(Some(piece));
            }
        }
        if let Some(unit) =
            self.seams.unit_at(body).filter(|unit| unit.start == body && (is_led || starting_table.is_some()))
        {
            // The text holds the heading or the header itself, so the context can give them up to keep the unit whole.
            let own = self.contexts.setting_of(start..unit.end);
            let lean = Setting { section: own.section.filter(|_| !is_led), ..Setting::default() };
            for setting in [own, Setting { section: own.section, ..Setting::default() }, lean] {
                if let Fit::Fits(piece) = self.fit(start..unit.end, Some(setting))? {
                    return Ok(Some(piece));
                }
            }
            if is_led && matches!(self.fit(unit, None)?, Fit::Fits(_)) {
                return self.ending_at(Seam::Line, Search { floor: start, ceiling: body, ..search });
            }
        }
        if let Some(piece) = self.some_cells(search)? {
            return Ok(Some(piece));
        }
        match self.first_of(&Seam::INSIDE_A_ROW, search)? {
            None if is_led => {
                self.first_of(&Seam::INSIDE_A_ROW, Search { setting: Some(Setting::default()), ..search })
            }
            piece => Ok(piece),
        }
    }

    /// Where a table's header has to be cut, a piece of the row at the search's floor with the names of its own columns.
    fn some_cells(&mut self, search: Search) -> Result<Option<Piece>> {
        let own = self.contexts.setting_of(search.floor..search.floor + 1);
        if own.table.is_none() || !self.context_of(Setting { additions: None, ..own })?.cuts_header {
            return Ok(None);
        }
        let cells = self.contexts.cells_from(search.start, search.floor, self.ruler);
        let Some((end, setting)) = cells.filter(|&(end, _)| search.floor < end) else { return Ok(None) };
        let ceiling = search.ceiling.min(end);
        self.ending_at(Seam::Word, Search { aim: ceiling, ceiling, setting: Some(setting), ..search })
    }

    /// A slight piece with the start of the next block, where that block is too large for any chunk.
    fn continued(&mut self, piece: &Piece, search: Search) -> Result<Option<Piece>> {
        let next = self.seams.block_at(self.seams.next_visible(piece.range.end)).map(|block| block.range.clone());
        let is_too_large = |block: &Range<usize>| self.ruler.measure(block.clone()) > self.max_tokens + SLACK_TOKENS;
        let Some(next) = next.filter(is_too_large).and_then(|next| self.seams.body_of(next)) else { return Ok(None) };
        if piece.tokens * SLIGHT_PART >= self.max_tokens {
            return Ok(None);
        }
        match self.seams.table_at(next.start) {
            Some((_, table)) => self.ending_at(Seam::Row, Search { floor: table.header.end, ..search }),
            None => self.first_of(&[Seam::Row, Seam::Sentence], Search { floor: next.start, ..search }),
        }
    }

    fn first_of(&mut self, seams: &[Seam], search: Search) -> Result<Option<Piece>> {
        seams.iter().find_map(|&seam| self.ending_at(seam, search).transpose()).transpose()
    }

    fn ending_at(&mut self, seam: Seam, mut search: Search) -> Result<Option<Piece>> {
        loop {
            let aim = search.aim.min(search.ceiling);
            let mut ends = (search.floor + 1..=aim).rev().chain(search.floor.max(aim) + 1..=search.ceiling);
            let Some(end) = ends.find(|&at| self.seams.is(seam, at)) else { return Ok(None) };
            match self.fit(search.start..end, search.setting)? {
                Fit::Fits(piece) => return Ok(Some(piece)),
                Fit::OverBy(tokens) => (search.aim, search.ceiling) = (self.ruler.back_from(end, tokens), end - 1),
            }
        }
    }

    /// `piece`, started as far back in the `previous` one as the overlap and its own room allow.
    fn overlapped(&mut self, piece: Piece, previous: Range<usize>) -> Result<Piece> {
        let tokens = self.overlap.min(self.max_tokens - piece.tokens);
        let from = self.ruler.back_from(previous.end, tokens).max(previous.start + 1);
        let seams = self.seams;
        let can_start = |start: usize| {
            // Rows make no sense away from their table, and a unit that stood whole is repeated whole or not at all.
            seams.table_at(start).is_none_or(|(_, table)| table.range.contains(&piece.range.start))
                && seams.unit_at(start).is_none_or(|unit| unit.start == start || unit.end > previous.end)
        };
        for kinds in [&[Seam::Block, Seam::Row, Seam::Sentence][..], &[Seam::Word], &[Seam::Grapheme]] {
            let ends = (from..previous.end).filter(|&at| kinds.iter().any(|&kind| seams.is(kind, at)));
            let starts = ends.map(|end| seams.resume(end)).filter(|&start| can_start(start));
            for start in starts.take(OVERLAP_TRIES) {
                if self.tokenizer.count(&seams.markdown.text[start..previous.end], self.budget)? <= self.overlap
                    && let Fit::Fits(longer) = self.fit(start..piece.range.end, None)?
                {
                    return Ok(longer);
                }
            }
            // Only a script that is written without spaces is taken up inside a word.
            if kinds == [Seam::Word]
                && seams.markdown.text[previous.clone()].rsplit(' ').next().is_some_and(str::is_ascii)
            {
                break;
            }
        }
        Ok(piece)
    }

    fn fit(&mut self, range: Range<usize>, setting: Option<Setting>) -> Result<Fit> {
        self.budget.tick()?;
        let context = self.context_of(setting.unwrap_or_else(|| self.contexts.setting_of(range.clone())))?;
        let mut tokens = context.tokens + self.ruler.measure(range.clone());
        if tokens <= self.max_tokens + SLACK_TOKENS {
            let embedded = [&context.text, &self.seams.markdown.text[range.clone()]].concat();
            tokens = self.tokenizer.count(&embedded, self.budget)?;
        }
        Ok(if tokens <= self.max_tokens {
            Fit::Fits(Piece { range, context, tokens })
        } else {
            Fit::OverBy(tokens - self.max_tokens)
        })
    }

    fn context_of(&mut self, setting: Setting) -> Result<Context> {
        self.contexts.get(setting, &mut self.tokenizer, self.budget)
    }
}
