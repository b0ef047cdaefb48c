//! Plain text: prose becomes paragraphs that keep their line breaks, and source code one preformatted block.

use tokei::LanguageType;

use crate::model::{Block, Budget, Inline, Limit, Paragraph, Result, Role, extension_of};

/// The lines that are looked at to tell code from prose, where the name doesn't.
const SAMPLE_LINES: usize = 200;
/// In code, at least one line in this many ends in a bracket or the like.
const LINES_PER_CODE_ENDING: usize = 4;
const PROSE_LANGUAGES: [LanguageType; 4] =
    [LanguageType::Text, LanguageType::ReStructuredText, LanguageType::AsciiDoc, LanguageType::Org];

pub fn read(text: &str, name: &str, budget: &Budget) -> Result<Vec<Block>> {
    budget.spend(Limit::Text, text.len())?;
    let extension = extension_of(name);
    let language = LanguageType::from_file_extension(&extension).filter(|found| !PROSE_LANGUAGES.contains(found));
    if language.is_some() || looks_like_code(text) {
        let role = Role::Code(language.map(|_| extension.into()));
        let code = text.replace("\r\n", "\n").replace('\r', "\n");
        return Ok(vec![Block::Paragraph(Paragraph { role, ..Paragraph::plain(code) })]);
    }
    let (mut blocks, mut paragraph) = (Vec::new(), String::new());
    for line in lines(text).chain([""]) {
        budget.tick()?;
        if !line.trim().is_empty() {
            paragraph.extend([if paragraph.is_empty() { "" } else { "\n" }, line]);
        } else if !paragraph.is_empty() {
            budget.spend(Limit::Text, size_of::<Block>() + size_of::<Inline>())?;
            blocks.push(Block::Paragraph(Paragraph::plain(std::mem::take(&mut paragraph))));
        }
    }
    Ok(blocks)
}

/// Lines that end as on Unix, Windows or the old Mac OS. A form feed ends one too.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split(['\r', '\u{c}', '\u{2028}', '\u{2029}']))
}

fn looks_like_code(text: &str) -> bool {
    let sample: Vec<_> = lines(text).map(str::trim_end).filter(|line| !line.is_empty()).take(SAMPLE_LINES).collect();
    let code_endings = sample.iter().filter(|line| line.ends_with(['{', '}', '(', ')', '[', ';', ':', '>'])).count();
    let opens_block = |pair: &[&str]| pair[0].ends_with(['{', '(', '[', ':', '>']) && indent(pair[1]) > indent(pair[0]);
    text.starts_with("#!")
        || (code_endings * LINES_PER_CODE_ENDING >= sample.len() && sample.windows(2).any(opens_block))
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}
