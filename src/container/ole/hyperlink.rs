//! The target of a Hyperlink Object ([MS-OSHARED] 2.3.7.1), which cells and shapes store after its class id.

use super::fields::Fields;

const HAS_MONIKER: u32 = 0x001;
const HAS_LOCATION: u32 = 0x008;
const HAS_DISPLAY_NAME: u32 = 0x010;
const HAS_FRAME: u32 = 0x080;
const MONIKER_IS_TEXT: u32 = 0x100;

/// The first bytes of the class ids of the two monikers that Office writes.
const URL_MONIKER: u32 = 0x79ea_c9e0;
const FILE_MONIKER: u32 = 0x0000_0303;
/// No relative path climbs more folders.
const MAX_PARENTS: u16 = 255;

pub fn target(fields: &mut Fields<'_>) -> Option<String> {
    let flags = fields.skip(20)?.u32()?;
    for _ in [HAS_DISPLAY_NAME, HAS_FRAME].into_iter().filter(|flag| flags & flag != 0) {
        counted_text(fields)?;
    }
    let mut target = match (flags & HAS_MONIKER, flags & MONIKER_IS_TEXT) {
        (0, _) => String::new(),
        (_, 0) => moniker(fields)?,
        _ => counted_text(fields)?,
    };
    if flags & HAS_LOCATION != 0 {
        target.extend(["#", &counted_text(fields)?]);
    }
    Some(target)
}

fn moniker(fields: &mut Fields<'_>) -> Option<String> {
    let class = fields.u32()?;
    fields.skip(12)?;
    match class {
        URL_MONIKER => fields.u32().and_then(|bytes| terminated(fields, bytes / 2)),
        FILE_MONIKER => {
            let (parents, length) = (fields.u16()?, fields.u32()?);
            let short = encoding_rs::WINDOWS_1252.decode_without_bom_handling(fields.bytes(length as usize)?).0;
            let path = match fields.skip(24)?.u32()? {
                0 => short.trim_end_matches('\0').to_owned(),
                _ => fields.u32().and_then(|bytes| terminated(fields.skip(2)?, bytes / 2))?,
            };
            Some("..\\".repeat(parents.min(MAX_PARENTS).into()) + &path)
        }
        _ => None,
    }
}

fn counted_text(fields: &mut Fields<'_>) -> Option<String> {
    fields.u32().and_then(|count| terminated(fields, count))
}

/// Reads `count` units of UTF-16, and gives those before the first zero.
fn terminated(fields: &mut Fields<'_>, count: u32) -> Option<String> {
    fields.utf16(count as usize)?.split('\0').next().map(str::to_owned)
}
