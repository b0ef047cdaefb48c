//! Turns the bytes of a text file into text, whatever encoding it was saved in.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};

use crate::model::{Budget, Limit, MessageCode, Messages, Result};

/// How much of a file is looked at to tell text from binary data, and UTF-16 from other text.
const SNIFF_BYTES: usize = 4096;
/// How much the code page is guessed from, starting at the first byte that isn't ASCII.
const GUESS_BYTES: usize = 256 * 1024;
/// Text with this many good multi-byte characters for each bad byte is damaged UTF-8, not another code page.
const GOOD_PER_BAD_UTF8: usize = 4;

/// Decodes by the BOM, else as UTF-8 where it is valid, else as `declared`, else by a guess that `messages` reports.
pub fn decode<'a>(
    bytes: &'a [u8],
    declared: Option<&'static Encoding>,
    messages: &mut Messages,
    budget: &Budget,
) -> Result<Cow<'a, str>> {
    let (marked, body) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (unmarked_utf16(bytes).or_else(|| is_iso_2022_jp(bytes).then_some(ISO_2022_JP)), bytes),
    };
    if marked.is_none_or(|encoding| encoding == UTF_8)
        && let Ok(text) = str::from_utf8(body)
    {
        return Ok(Cow::Borrowed(text));
    }
    let encoding = marked.or(declared.filter(|&encoding| encoding != UTF_8)).unwrap_or_else(|| {
        let guessed = guess(body);
        let sentence = format!("The file does not state its encoding, and was read as {}.", guessed.name());
        messages.warn(MessageCode::EncodingGuessed, sentence + " Save it as UTF-8 if letters look wrong.");
        guessed
    });
    budget.spend(Limit::Text, body.len().saturating_mul(2))?;
    let (text, had_errors) = encoding.decode_without_bom_handling(body);
    if had_errors {
        let sentence = format!("Some bytes are not valid {} and stand as U+FFFD.", encoding.name());
        messages.error(MessageCode::UndecodableText, sentence);
    }
    Ok(text)
}

/// `bytes` as UTF-8, where their sender named another encoding and they say nothing else themselves.
pub fn as_stated(bytes: &[u8], label: &str, budget: &Budget) -> Result<Option<String>> {
    // ASCII is what programs state when they know nothing.
    let stated =
        Encoding::for_label_no_replacement(label.as_bytes()).filter(|_| !label.to_lowercase().contains("ascii"));
    let Some(stated) = stated.filter(|_| Encoding::for_bom(bytes).is_none() && str::from_utf8(bytes).is_err()) else {
        return Ok(None);
    };
    budget.spend(Limit::Text, bytes.len().saturating_mul(2))?;
    Ok(stated.decode_without_bom_handling_and_without_replacement(bytes).map(Cow::into_owned))
}

/// As `String::from_utf16_lossy`, at a fraction of its cost. `buffer` only ever grows, to three bytes for each unit.
pub fn from_utf16<'b>(units: &[u16], buffer: &'b mut String) -> &'b str {
    buffer.extend(std::iter::repeat_n('\0', (3 * units.len()).saturating_sub(buffer.len())));
    let length = encoding_rs::mem::convert_utf16_to_str(units, buffer);
    &buffer[..length]
}

/// The start of a text file, good enough to recognise its markup; nothing for binary data.
pub fn text_head(bytes: &[u8]) -> Option<String> {
    let head = &bytes[..bytes.len().min(SNIFF_BYTES)];
    let text = unmarked_utf16(head).unwrap_or(UTF_8).decode(head).0;
    let controls = text.bytes().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    (controls * 50 <= text.len()).then(|| text.into_owned())
}

/// The encoding of an XML part that starts with `head`, unless it is UTF-8.
pub fn of_xml(head: &[u8]) -> Option<&'static Encoding> {
    let stated = match (Encoding::for_bom(head), head) {
        (Some((encoding, _)), _) => encoding,
        (None, [b'<', 0, ..]) => UTF_16LE,
        (None, [0, b'<', ..]) => UTF_16BE,
        (None, _) => {
            let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
            let after = &declaration[declaration.array_windows().position(|word| word == b"encoding")?..];
            // A declaration that is readable as ASCII and says UTF-16 is wrong; this maps that to UTF-8.
            Encoding::for_label(after.split(|byte| b"\"'".contains(byte)).nth(1)?)?.output_encoding()
        }
    };
    (stated != UTF_8).then_some(stated)
}

/// Without a BOM, UTF-16 shows as zero bytes on one side of each pair: its spaces, digits and line ends.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(SNIFF_BYTES)].as_chunks::<2>();
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    let dominates = |many: usize, few: usize| many * 10 > pairs.len() && many > few * 20;
    match (zeros(0), zeros(1)) {
        (first, second) if dominates(second, first) => Some(UTF_16LE),
        (first, second) if dominates(first, second) => Some(UTF_16BE),
        _ => None,
    }
}

/// This encoding is also valid UTF-8, and shows only by the escape that shifts to kanji.
fn is_iso_2022_jp(bytes: &[u8]) -> bool {
    memchr::memmem::find(bytes, b"\x1b$B").is_some() && bytes.is_ascii()
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(SNIFF_BYTES);
    let sample = &bytes[start..bytes.len().min(start + GUESS_BYTES)];
    let (mut good, mut bad) = (0, 0);
    for chunk in sample.utf8_chunks() {
        good += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    if good >= bad * GOOD_PER_BAD_UTF8 {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, start + sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> (String, Vec<MessageCode>) {
        let mut messages = Messages::default();
        let text = decode(bytes, None, &mut messages, &Budget::default()).unwrap().into_owned();
        (text, messages.to_vec().iter().map(|message| message.code).collect())
    }

    #[test]
    fn unicode_needs_no_guess_with_or_without_a_bom() {
        for text in ["\u{feff}Größe 1", "Größe 1"] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decoded(bytes), ("Größe 1".to_owned(), vec![]));
            }
        }
    }

    #[test]
    fn a_code_page_is_guessed_and_reported() {
        let text = "Привет, это таблица с данными";
        let bytes = encoding_rs::WINDOWS_1251.encode(text).0;
        assert_eq!(decoded(&bytes), (text.to_owned(), vec![MessageCode::EncodingGuessed]));
    }

    #[test]
    fn one_bad_byte_does_not_turn_utf8_into_a_code_page() {
        let (text, codes) = decoded(&["äöüß é".as_bytes(), b"\xff"].concat());
        assert_eq!(text, "äöüß é\u{fffd}");
        assert!(codes.contains(&MessageCode::UndecodableText));
    }

    #[test]
    fn japanese_mail_encoding_is_not_taken_for_ascii() {
        assert_eq!(decoded(&ISO_2022_JP.encode("売上 2026").0), ("売上 2026".to_owned(), vec![]));
    }

    #[test]
    fn binary_data_has_no_text_head() {
        assert_eq!(text_head(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"), None);
    }
}
