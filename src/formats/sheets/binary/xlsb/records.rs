//! Streams the records of an XLSB part.

use std::io::{BufRead, Read};

use crate::container::ole::fields::{Dialect, Fields};
use crate::container::opc::Package;
use crate::container::zip::Part;
use crate::formats::sheets::binary::note_short_record;
use crate::formats::sheets::feed::Feed;
use crate::model::{Error, Limit, Result};

/// What a record's byte may cost where its content is kept.
const HELD_BYTES_PER_BYTE: usize = 4;

#[derive(Default)]
pub struct Record {
    pub kind: u16,
    body: Vec<u8>,
}

impl Record {
    /// Replaces this record by the part's next; false at its end.
    pub fn read(&mut self, part: &mut Part<'_>) -> Result<bool> {
        if part.fill_buf()?.is_empty() {
            return Ok(false);
        }
        self.kind = read_number(part, 2)? as u16;
        let length = read_number(part, 4)?;
        part.budget().allow(Limit::Text, length * HELD_BYTES_PER_BYTE)?;
        self.body.clear();
        if let Some(body) = part.fill_buf()?.get(..length) {
            self.body.extend_from_slice(body);
            part.consume(length);
        } else if part.take(length as u64).read_to_end(&mut self.body)? < length {
            return Err(Error::corrupt(format!("The part {} is cut off.", part.name())));
        }
        Ok(true)
    }

    pub fn fields(&self) -> Fields<'_> {
        Fields { rest: &self.body, dialect: Dialect::Biff12 }
    }
}

/// A `RichStr`: its text, and for each run the UTF-16 unit where it starts and its font.
pub fn rich_text(fields: &mut Fields<'_>) -> Option<(String, Vec<[u16; 2]>)> {
    let (is_rich, text) = (fields.u8()? & 1 != 0, fields.text()?);
    let count = if is_rich { fields.u32().unwrap_or(0) } else { 0 };
    Some((text, (0..count).map_while(|_| Some([fields.u16()?, fields.u16()?])).collect()))
}

/// Seven bits to a byte, with the top bit set where another follows.
fn read_number(part: &mut Part<'_>, max_bytes: usize) -> Result<usize> {
    let mut number = 0;
    for index in 0..max_bytes {
        let Some(&byte) = part.fill_buf()?.first() else { break };
        part.consume(1);
        number |= usize::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            break;
        }
    }
    Ok(number)
}

/// For the parts whose content is kept, and so paid for. `visit` gives nothing for a record that is too short.
pub fn for_each_record<'f>(
    package: &Package<'_>,
    name: &str,
    feed: &mut Feed<'f>,
    mut visit: impl FnMut(u16, Fields<'_>, &mut Feed<'f>) -> Option<Result<()>>,
) -> Result<()> {
    let (mut part, mut record) = (package.stream(name)?, Record::default());
    while record.read(&mut part)? {
        feed.budget.spend(Limit::Text, record.body.len() * HELD_BYTES_PER_BYTE + size_of::<Record>())?;
        note_short_record(visit(record.kind, record.fields(), feed), feed)?;
    }
    Ok(())
}
