//! A paragraph's own numbering (RTF 1.9.1, "Word 6.0 and Word 95 RTF").

use super::scanner::{Event, Scanner};
use crate::formats::common::word::autonumbers::{Autonumber, MAX_AFFIX_CHARS};
use crate::formats::common::word::lists::Marker;
use crate::model::Result;

/// The formats of a number, in the order of their codes.
const FORMATS: [&[u8]; 8] = [b"pndec", b"pnucrm", b"pnlcrm", b"pnucltr", b"pnlcltr", b"pnord", b"pncard", b"pnordt"];

/// The rest of a `\pn` group.
pub fn read(scanner: &mut Scanner<'_>) -> Result<Autonumber> {
    let mut number =
        Autonumber { level: Autonumber::SKIPPED, marker: Marker::Unnumbered, start: 1, ..Autonumber::default() };
    let affix =
        |scanner: &mut Scanner<'_>| scanner.plain_text().map(|text| text.chars().take(MAX_AFFIX_CHARS).collect());
    let group = scanner.enter();
    while let Some(event) = scanner.next(group)? {
        let Event::Word(word) = event else { continue };
        match word.name {
            b"pnlvl" => number.level = word.number().try_into().unwrap_or(Autonumber::SKIPPED),
            b"pnlvlbody" => number.level = Autonumber::SIMPLE,
            b"pnlvlblt" => (number.level, number.marker) = (Autonumber::SIMPLE, Marker::Bullet),
            b"pnstart" => number.start = word.number().try_into().unwrap_or(1),
            b"pnprev" => number.includes_above = word.value != Some(0),
            b"pntxtb" => number.before = affix(scanner)?,
            b"pntxta" => number.after = affix(scanner)?,
            name => match FORMATS.iter().position(|format| *format == name) {
                Some(code) if number.marker != Marker::Bullet => number.marker = Marker::of_code(code as u8),
                _ => scanner.pass_over(word),
            },
        }
    }
    Ok(number)
}
