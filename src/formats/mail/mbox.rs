//! A mailbox (RFC 4155): mails one after another, each behind a `From ` line.

use bytes::Bytes;
use memchr::memmem;

use super::eml::{as_sent, read_mail, without_envelope};
use crate::container::mime::starts_field;
use crate::formats::ReadOptions;
use crate::formats::detect::Opened;
use crate::model::{Budget, Document, Format, HeadingSource, Limit, Result, Sequel};

pub fn read(file: &Opened<'_>, options: &ReadOptions) -> Result<Document> {
    let (bytes, budget) = (as_sent(&file.input.bytes, file.budget)?, file.budget);
    let mut bounds = vec![0];
    for at in memmem::find_iter(&bytes, b"\nFrom ").filter(|&at| starts_mail(&bytes, at + 1)) {
        budget.spend(Limit::Entries, 1)?;
        budget.spend(Limit::Text, 2 * size_of::<Sequel>())?;
        bounds.push(at + 1);
    }
    bounds.push(bytes.len());
    let mails: Vec<_> = bounds.windows(2).map(|pair| bytes.slice(pair[0]..pair[1])).collect();
    let read_one = |mail: &Bytes| {
        budget.check()?;
        let document = read_mail(&unquoted(without_envelope(mail), budget)?, options, budget)?;
        Ok(Sequel { attachment: None, document })
    };
    let mut document = Document::new(Format::Mbox, HeadingSource::Markup);
    document.inner.sequels = budget.cores().map_alike(&mails, read_one).into_iter().collect::<Result<_>>()?;
    document.inner.are_the_content = true;
    Ok(document)
}

/// Not every program quotes a body's line that starts with `From `, so two of three signs must agree: a blank line
/// before it, a time and a year in it, and a header field after it.
fn starts_mail(mailbox: &[u8], at: usize) -> bool {
    let (line, rest) = mailbox[at..].split_at(memchr::memchr(b'\n', &mailbox[at..]).map_or(0, |end| end + 1));
    let is_after_gap = mailbox[..at].ends_with(b"\n\n") || mailbox[..at].ends_with(b"\n\r\n");
    // After `From` and the sender, who may be left out, comes the day of the week.
    let words: Vec<_> = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).take(12).collect();
    let is_year = |word: &&[u8]| word.len() == 4 && word.iter().all(u8::is_ascii_digit);
    let is_time = |word: &&[u8]| word.contains(&b':') && word.iter().all(|byte| byte.is_ascii_digit() || *byte == b':');
    let is_day = |word: &&[u8]| {
        [b"Mon", b"Tue", b"Wed", b"Thu", b"Fri", b"Sat", b"Sun"]
            .iter()
            .any(|day| word.strip_suffix(b",").unwrap_or(word) == *day)
    };
    let is_dated = words.iter().any(is_year) && words.iter().any(is_time) && words.iter().any(is_day);
    let has_header = starts_field(rest) && (is_dated || words.len() <= 2 || words[1].contains(&b'@'));
    [is_after_gap, is_dated, has_header].into_iter().filter(|&sign| sign).count() >= 2
}

/// Takes back the `>` that the mailbox put before each line of the form `>*From `.
fn unquoted(mail: Bytes, budget: &Budget) -> Result<Bytes> {
    if memmem::find(&mail, b">From ").is_none() {
        return Ok(mail);
    }
    budget.spend(Limit::Text, mail.len())?;
    let mut plain = Vec::with_capacity(mail.len());
    for line in mail.split_inclusive(|&byte| byte == b'\n') {
        let marks = line.iter().take_while(|&&byte| byte == b'>').count();
        plain.extend_from_slice(&line[usize::from(marks > 0 && line[marks..].starts_with(b"From "))..]);
    }
    Ok(plain.into())
}
