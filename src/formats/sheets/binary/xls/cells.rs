//! The records of an XLS sheet that hold cells ([MS-XLS] 2.4), with those that Excel 2 to 4 number otherwise.

use super::sheet::{SheetReader, address};
use crate::container::ole::fields::{Dialect, Fields};
use crate::formats::sheets::binary::tokens::Tokens;
use crate::formats::sheets::string_table::missing_string;
use crate::model::Result;
use crate::model::workbook::{Address, Area, ERRORS, Value};

const BLANK: u16 = 0x0201;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const BOOL_ERR: u16 = 0x0205;
const RK: u16 = 0x027e;
const LABEL_SST: u16 = 0x00fd;
const R_STRING: u16 = 0x00d6;
const MUL_RK: u16 = 0x00bd;
const MUL_BLANK: u16 = 0x00be;
const FORMULA: u16 = 0x0006;
const STRING: u16 = 0x0207;
const SHR_FMLA: u16 = 0x04bc;
const ARRAY: u16 = 0x0221;

const BLANK_BIFF2: u16 = 0x0001;
const INTEGER_BIFF2: u16 = 0x0002;
const NUMBER_BIFF2: u16 = 0x0003;
const LABEL_BIFF2: u16 = 0x0004;
const BOOL_ERR_BIFF2: u16 = 0x0005;
const STRING_BIFF2: u16 = 0x0007;
const ARRAY_BIFF2: u16 = 0x0021;
const FORMULA_BIFF3: u16 = 0x0206;
const FORMULA_BIFF4: u16 = 0x0406;

impl SheetReader<'_, '_> {
    /// Passes over a record that holds no cell. Nothing where one is too short.
    pub fn read_cells(&mut self, kind: u16, mut fields: Fields<'_>) -> Option<Result<()>> {
        let is_biff2 = match kind {
            MUL_RK | MUL_BLANK => return self.read_run(kind, fields),
            BLANK_BIFF2..=BOOL_ERR_BIFF2 => true,
            FORMULA => self.globals.book.early_version == Some(2),
            BLANK | NUMBER..=FORMULA_BIFF3 | RK | LABEL_SST | R_STRING | FORMULA_BIFF4 => false,
            _ => return Some(Ok(())),
        };
        let at = address(&mut fields)?;
        let style = if is_biff2 { u16::from(fields.bytes(3)?[1] & 0x3f) } else { fields.u16()? };
        let (text, globals) = (&mut String::new(), self.globals);
        let value = match kind {
            NUMBER | NUMBER_BIFF2 => Value::Number(fields.f64()?),
            RK => Value::Number(rk_number(fields.u32()?)),
            INTEGER_BIFF2 => Value::Number(fields.u16()?.into()),
            LABEL_SST => {
                let string = fields.u32()? as usize;
                let value =
                    globals.strings.get(string).map_or_else(|| missing_string(self.sheet, self.feed), Value::Text);
                let marked = self.feed.add_marks(
                    self.sheet,
                    at,
                    value,
                    globals.marks.of_style(style.into()),
                    globals.marks.runs(string),
                );
                return Some(
                    marked.and_then(|()| self.feed.put(at, value, globals.formats.of_style(style.into()), None)),
                );
            }
            LABEL | R_STRING | LABEL_BIFF2 => {
                *text = if is_biff2 { fields.short_text()? } else { fields.text()? };
                Value::Text(text)
            }
            BOOL_ERR | BOOL_ERR_BIFF2 => match (fields.u8()?, fields.u8()?) {
                (truth, 0) => Value::Bool(truth != 0),
                (code, _) => error(code),
            },
            FORMULA | FORMULA_BIFF3 | FORMULA_BIFF4 => return self.read_formula(at, style, fields),
            _ => Value::Blank,
        };
        Some(self.put(at, value, style, None))
    }

    /// `MulRk` and `MulBlank`: neighbours in one row, and then the last one's column.
    fn read_run(&mut self, kind: u16, mut fields: Fields<'_>) -> Option<Result<()>> {
        let first = address(&mut fields)?;
        let cells = fields.rest.get(..fields.rest.len().checked_sub(2)?)?;
        let cells = cells.chunks_exact(if kind == MUL_RK { 6 } else { 2 });
        Some((first.column..).zip(cells).try_for_each(|(column, rest)| {
            let mut cell = Fields { rest, ..fields };
            let (style, number) = (cell.u16().unwrap_or(0), cell.u32().map(rk_number));
            self.put(Address::new(first.row, column), number.map_or(Value::Blank, Value::Number), style, None)
        }))
    }

    /// `Formula` (2.4.127), whose result is a `FormulaValue` (2.5.133).
    fn read_formula(&mut self, at: Address, style: u16, mut fields: Fields<'_>) -> Option<Result<()>> {
        let (result, text) = (*fields.bytes(8)?.first_chunk::<8>()?, &mut String::new());
        let value = match result {
            [0, .., 0xff, 0xff] => self.result_text(text).map_or(Value::Blank, |()| Value::Text(text)),
            [1, _, truth, .., 0xff, 0xff] => Value::Bool(truth != 0),
            [2, _, code, .., 0xff, 0xff] => error(code),
            [3, .., 0xff, 0xff] => Value::Text(""),
            _ => Value::Number(f64::from_le_bytes(result)),
        };
        let tokens = self.tokens_after_flags(&mut fields).unwrap_or_default();
        let mut put = || {
            self.read_shared(at, &tokens)?;
            let formula = self.formulas.text(&tokens, at, self.feed)?;
            self.put(at, value, style, formula.as_deref())
        };
        Some(put())
    }

    fn tokens_after_flags(&self, fields: &mut Fields<'_>) -> Option<Tokens> {
        match self.globals.book.early_version {
            Some(2) => fields.skip(1)?.u8().and_then(|length| Tokens::read_sized(fields, length.into())),
            Some(_) => Tokens::read(fields.skip(2)?),
            None => Tokens::read(fields.skip(6)?),
        }
    }

    /// The `String` record after a formula. A shared formula, an array or a what-if table may stand between.
    fn result_text(&self, out: &mut String) -> Option<()> {
        let mut records = self.records.clone();
        let (kind, rest) = records.by_ref().take(2).find(|record| matches!(record.0, STRING | STRING_BIFF2))?;
        let mut fields = self.globals.fields(rest);
        match (kind, fields.dialect) {
            (STRING_BIFF2, _) => *out = fields.short_text()?,
            (_, Dialect::Biff8) if rest.len() > 2 => records.continuing(rest).string(out, &mut Vec::new())?,
            _ => *out = fields.text()?,
        }
        Some(())
    }

    /// The `ShrFmla` or `Array` record that may follow the formula with the tokens `member`.
    fn read_shared(&mut self, at: Address, member: &Tokens) -> Result<()> {
        let Some((kind @ (SHR_FMLA | ARRAY | ARRAY_BIFF2), rest)) = self.records.clone().next() else { return Ok(()) };
        let mut fields = self.globals.fields(rest);
        let Some(&[_, _, low, high, _, last_column]) = fields.bytes(6) else { return Ok(()) };
        let tokens = if kind == SHR_FMLA {
            fields.skip(2).and_then(Tokens::read)
        } else {
            let last = Address::new(u16::from_le_bytes([low, high]).into(), last_column.into());
            self.feed.add_array(self.sheet, Area::new(at, last))?;
            self.tokens_after_flags(&mut fields)
        };
        self.formulas.share(member, tokens.unwrap_or_default(), kind != SHR_FMLA, self.feed)
    }

    #[inline]
    fn put(&mut self, at: Address, value: Value<'_>, style: u16, formula: Option<&str>) -> Result<()> {
        self.feed.add_marks(self.sheet, at, value, self.globals.marks.of_style(style.into()), &[])?;
        self.feed.put(at, value, self.globals.formats.of_style(style.into()), formula)
    }
}

/// `RkNumber` (2.5.217): a whole number or the top of a float, perhaps in hundredths.
fn rk_number(packed: u32) -> f64 {
    let number =
        if packed & 2 != 0 { f64::from(packed as i32 >> 2) } else { f64::from_bits(u64::from(packed & !3) << 32) };
    if packed & 1 != 0 { number / 100.0 } else { number }
}

fn error(code: u8) -> Value<'static> {
    Value::Error(ERRORS.iter().find(|error| error.0 == code).map_or("#VALUE!", |error| error.1))
}
