//! Which fonts, styles and runs strike, raise, lower or indent a cell's text.

use rustc_hash::FxHashMap;

use crate::model::workbook::{Mark, MarkedRun, StyleMarks};
use crate::model::{Budget, Limit, Result};

#[derive(Default)]
pub struct Marks {
    fonts: Vec<Mark>,
    styles: Vec<StyleMarks>,
    /// By the number of a shared string.
    runs: FxHashMap<usize, Vec<MarkedRun>>,
}

impl Marks {
    /// `Font` ([MS-XLS] 2.4.122). No font has the number 4 (2.5.129).
    pub fn read_xls_font(&mut self, body: &[u8], budget: &Budget) -> Result<()> {
        if self.fonts.len() == 4 {
            self.fonts.push(Mark::default());
        }
        self.add_font(body.get(2), body.get(8), budget)
    }

    /// `BrtFont` of [MS-XLSB].
    pub fn read_xlsb_font(&mut self, body: &[u8], budget: &Budget) -> Result<()> {
        self.add_font(body.get(2), body.get(6), budget)
    }

    /// From the byte that has `fStrikeOut`, and from `sss`.
    fn add_font(&mut self, flags: Option<&u8>, script: Option<&u8>, budget: &Budget) -> Result<()> {
        let is_struck = flags.is_some_and(|flags| flags & 0x08 != 0);
        self.fonts.push(Mark { is_struck, is_raised: script == Some(&1), is_lowered: script == Some(&2) });
        budget.spend(Limit::Text, 2 * size_of::<Mark>())
    }

    /// `XF` ([MS-XLS] 2.4.353), with its `ifnt` and, from Excel 97 on, `cIndent`.
    pub fn read_xls_style(&mut self, body: &[u8], has_indent: bool) {
        self.add_style(body, body.get(8).filter(|_| has_indent).map_or(0, |bits| bits & 0x0f));
    }

    /// `BrtXF` of [MS-XLSB], with its `iFont` and `indent`.
    pub fn read_xlsb_style(&mut self, body: &[u8]) {
        self.add_style(body.get(4..).unwrap_or_default(), body.get(11).copied().unwrap_or(0));
    }

    fn add_style(&mut self, from_font: &[u8], indent: u8) {
        let mark = from_font.first_chunk().map(|&font| self.font(u16::from_le_bytes(font))).unwrap_or_default();
        self.styles.push(StyleMarks { mark, indent });
    }

    fn font(&self, index: u16) -> Mark {
        self.fonts.get(usize::from(index)).copied().unwrap_or_default()
    }

    pub fn has_marked_font(&self) -> bool {
        self.fonts.iter().any(|mark| *mark != Mark::default())
    }

    /// Keeps the runs of a shared string.
    pub fn add_runs(&mut self, string: usize, text: &str, starts: &[[u16; 2]], budget: &Budget) -> Result<()> {
        let runs = self.runs_of(text, starts);
        if !runs.is_empty() {
            budget.spend(Limit::Text, 4 * size_of::<Vec<MarkedRun>>() + size_of_val(&*runs))?;
            self.runs.insert(string, runs);
        }
        Ok(())
    }

    /// Each of `starts` is the UTF-16 unit where a run starts, and its font.
    pub fn runs_of(&self, text: &str, starts: &[[u16; 2]]) -> Vec<MarkedRun> {
        let (mut characters, mut unit, mut byte, mut mark, mut runs) = (text.chars(), 0, 0, None, Vec::new());
        for &[start, font] in starts {
            while unit < usize::from(start)
                && let Some(character) = characters.next()
            {
                (unit, byte) = (unit + character.len_utf16(), byte + character.len_utf8());
            }
            let before = mark.replace(self.font(font));
            runs.extend((byte > 0).then_some((byte, before)));
        }
        runs.extend(mark.map(|last| (text.len(), Some(last))));
        runs
    }

    #[inline]
    pub fn of_style(&self, index: usize) -> StyleMarks {
        self.styles.get(index).copied().unwrap_or_default()
    }

    pub fn runs(&self, string: usize) -> &[MarkedRun] {
        self.runs.get(&string).map_or(&[], Vec::as_slice)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_counts_utf16_units_and_its_font_passes_over_the_fifth() {
        let (mut marks, budget) = (Marks::default(), Budget::default());
        for script in [0, 0, 0, 0, 1] {
            marks.read_xls_font(&[0, 0, 0, 0, 0, 0, 0, 0, script, 0], &budget).unwrap();
        }
        marks.add_runs(0, "Год2)", &[[3, 5]], &budget).unwrap();
        assert_eq!(marks.runs(0), [(6, None), (8, Some(Mark { is_raised: true, ..Mark::default() }))]);
    }
}
