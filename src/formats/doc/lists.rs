//! The lists (PlfLst, [MS-DOC] 2.9.201) and what paragraphs refer to them by (PlfLfo, 2.9.200).

use super::fib::{Fib, Table, xst};
use crate::container::ole::fields::Fields;
use crate::formats::common::word::LEVELS;
use crate::formats::common::word::autonumbers::{Autonumber, MAX_AFFIX_CHARS};
use crate::formats::common::word::lists::{Definition, Level, List, Lists, Marker, pattern_of};
use crate::model::{Budget, Error, Limit, Result};

const LSTF_BYTES: usize = 28;
const LFO_BYTES: usize = 16;
const LVLF_BYTES: usize = 28;

/// What comes before a damaged place is kept.
pub fn read(fib: &Fib<'_>, lists: &mut Lists, budget: &Budget) -> Result<()> {
    let outcome = read_definitions(fib.table_onwards(Table::PlfLst), lists, budget);
    read_instances(fib.table(Table::PlfLfo), lists, budget).and(outcome)
}

fn read_definitions(table: &[u8], lists: &mut Lists, budget: &Budget) -> Result<()> {
    const SIMPLE_LIST: u8 = 1;
    let mut fields = Fields::at(table, 0);
    let count = usize::from(fields.u16().unwrap_or(0));
    for list in fields.bytes(count * LSTF_BYTES).ok_or_else(damage)?.as_chunks::<LSTF_BYTES>().0 {
        let mut definition = Definition::default();
        for depth in 0..if list[26] & SIMPLE_LIST == 0 { LEVELS } else { 1 } {
            definition.levels.insert(depth, read_level(&mut fields, budget)?);
        }
        lists.definitions.insert(list_id(list), definition);
    }
    Ok(())
}

fn read_instances(table: &[u8], lists: &mut Lists, budget: &Budget) -> Result<()> {
    const START_AT: u32 = 0x10;
    const FORMATTING: u32 = 0x20;
    let mut fields = Fields::at(table, 0);
    let count = fields.u32().unwrap_or(0) as usize;
    let instances = fields.bytes(count.saturating_mul(LFO_BYTES)).ok_or_else(damage)?;
    for (number, instance) in (1..).zip(instances.as_chunks::<LFO_BYTES>().0) {
        budget.spend(Limit::Text, 3 * size_of::<List>())?;
        let list = lists.instances.entry(number).or_insert(List { definition: list_id(instance), ..List::default() });
        fields.skip(4);
        for _ in 0..instance[12] {
            let (mut start, flags) = fields.u32().zip(fields.u32()).ok_or_else(damage)?;
            let depth = (flags as u8 & 0xf).min(LEVELS - 1);
            if flags & FORMATTING != 0 {
                let level = read_level(&mut fields, budget)?;
                start = level.start;
                list.overrides.insert(depth, level);
            }
            list.restarts[usize::from(depth)] = (flags & START_AT != 0).then_some(start);
        }
    }
    Ok(())
}

/// An LVL (2.9.149).
fn read_level(fields: &mut Fields<'_>, budget: &Budget) -> Result<Level> {
    const LEGAL: u8 = 0x04;
    const NO_RESTART: u8 = 0x08;
    let header = fields.bytes(LVLF_BYTES).ok_or_else(damage)?;
    let text = fields.skip(usize::from(header[24]) + usize::from(header[25])).and_then(xst).ok_or_else(damage)?;
    budget.spend(Limit::Text, 4 * size_of::<Level>() + text.len())?;
    Ok(Level {
        marker: Marker::of_code(header[4]),
        pattern: pattern_of(text.chars()),
        start: Fields::at(header, 0).u32().unwrap_or(1),
        restarts_after: (header[5] & NO_RESTART != 0).then_some(header[26]),
        is_legal: header[5] & LEGAL != 0,
        paragraph_style: None,
    })
}

/// An ANLD, which only Word 97's own specification describes. The paragraph's `level` counts from 1 here.
pub fn read_autonumber(descriptor: &[u8], level: u8) -> Option<Autonumber> {
    const PREVIOUS_LEVELS: u8 = 0x04;
    const START_AT: usize = 10;
    const TEXT: usize = 20;
    let &[code, before_end, after_end, flags] = descriptor.first_chunk()?;
    let [before_end, after_end] = [before_end, after_end].map(|end| usize::from(end).min(MAX_AFFIX_CHARS));
    let mut text = Fields::at(descriptor, TEXT);
    Some(Autonumber {
        level,
        // With no number, its text is the bullet.
        marker: Some(Marker::of_code(code)).filter(|&marker| marker != Marker::Unnumbered).unwrap_or(Marker::Bullet),
        start: Fields::at(descriptor, START_AT).u16()?.into(),
        before: text.utf16(before_end)?,
        after: text.utf16(after_end.saturating_sub(before_end))?,
        includes_above: flags & PREVIOUS_LEVELS != 0,
    })
}

fn list_id(record: &[u8]) -> i64 {
    Fields::at(record, 0).u32().unwrap_or(0).into()
}

fn damage() -> Error {
    Error::corrupt("The definitions of some lists are damaged, so their numbers may be missing.")
}
