//! How text is counted and shortened, the same way everywhere.

/// Runs of non-space characters. Each Han or kana character is a word, as Word counts them.
pub fn count_words(text: &str) -> u64 {
    if let [first, rest @ ..] = text.as_bytes()
        && text.is_ascii()
    {
        // With no branches, this becomes vector code.
        let is_space = |byte: u8| (byte == b' ') | (byte.wrapping_sub(b'\t') <= b'\r' - b'\t');
        let starts =
            text.as_bytes().iter().zip(rest).map(|(&before, &own)| u64::from(is_space(before) & !is_space(own)));
        return u64::from(!is_space(*first)) + starts.sum::<u64>();
    }
    let (mut words, mut in_word) = (0, false);
    for character in text.chars() {
        let stands_alone = is_han_or_kana(character);
        let continues = !stands_alone && !character.is_whitespace();
        words += u64::from(stands_alone || (continues && !in_word));
        in_word = continues;
    }
    words
}

pub fn is_han_or_kana(character: char) -> bool {
    matches!(character,
        '\u{3040}'..='\u{30ff}' | '\u{3400}'..='\u{4dbf}' | '\u{4e00}'..='\u{9fff}'
        | '\u{f900}'..='\u{faff}' | '\u{ff66}'..='\u{ff9f}' | '\u{20000}'..='\u{3ffff}')
}

/// The token estimate for a text of this many characters.
pub fn estimate_tokens(characters: usize) -> u64 {
    characters.div_ceil(4) as u64
}

/// `text` on one line: trimmed, with each run of white space as one space.
pub fn squeeze(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        if !line.is_empty() {
            line.push(' ');
        }
        line.push_str(word);
    }
    line
}

/// `text` trimmed, or nothing where it is blank.
pub fn non_blank(text: &str) -> Option<String> {
    Some(text.trim()).filter(|text| !text.is_empty()).map(str::to_owned)
}

/// At most `max_chars` characters of `text`, the last an ellipsis where it was cut.
pub fn shorten(text: &str, max_chars: usize) -> String {
    if text.chars().nth(max_chars).is_none() {
        return text.to_owned();
    }
    text.chars().take(max_chars.saturating_sub(1)).chain(['…']).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn han_and_kana_count_one_each() {
        assert_eq!(count_words("  two words "), 2);
        assert_eq!(count_words("Rust言語です ok"), 6);
        assert_eq!(count_words("한국어 문장"), 2);
    }

    #[test]
    fn ascii_words_are_parted_by_any_white_space() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..2000 {
            let text: String = (0..random.usize(..70)).map(|_| char::from(random.u8(..40))).collect();
            assert_eq!(count_words(&text), text.split_whitespace().count() as u64, "{text:?}");
        }
    }

    #[test]
    fn shortening_counts_characters() {
        assert_eq!(shorten("äöü", 3), "äöü");
        assert_eq!(shorten("äöüß", 3), "äö…");
    }
}
