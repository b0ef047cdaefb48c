//! How a paragraph looks as a whole, and where its opening words end if they look different.

use crate::model::{Block, Inline, Paragraph, Run, TypeLook, visit_paragraphs};

/// With fewer bytes of text outside tables than this, the tables' text tells what the body looks like too.
const MIN_BODY_BYTES: usize = 1500;
/// Opening words that name a clause are no more bytes than this.
const MAX_LEAD_BYTES: usize = 160;
const CLOSERS: [char; 6] = ['.', ':', '。', '：', '—', '–'];

pub fn runs(paragraph: &Paragraph) -> impl Iterator<Item = &Run> + Clone {
    paragraph.content.iter().filter_map(|inline| if let Inline::Text(run) = inline { Some(run) } else { None })
}

/// Numbers, marks and spaces are often set differently from the words around them.
fn has_words(run: &Run) -> bool {
    !run.format.superscript && run.text.contains(char::is_alphabetic)
}

pub fn length(paragraph: &Paragraph) -> usize {
    runs(paragraph).map(|run| run.text.len()).sum()
}

/// The look that most of the text has.
pub fn of_body(blocks: &[Block]) -> TypeLook {
    #[derive(Clone, Copy, Default)]
    struct Tally {
        all: usize,
        switches: [usize; 4],
    }
    let mut by_size = [Tally::default(); 256];
    let mut add = |paragraph: &Paragraph| {
        for run in runs(paragraph).filter(|_| paragraph.heading.is_none() || length(paragraph) > MAX_LEAD_BYTES) {
            let TypeLook { half_points, bold, italic, underline, capitals, .. } = run.format.seen();
            let tally = &mut by_size[usize::from(half_points)];
            tally.all += run.text.len();
            for (sum, is_on) in tally.switches.iter_mut().zip([bold, italic, underline, capitals]) {
                *sum += usize::from(is_on) * run.text.len();
            }
        }
    };
    let loose =
        blocks.iter().filter_map(|block| if let Block::Paragraph(paragraph) = block { Some(paragraph) } else { None });
    if loose
        .clone()
        .scan(0, |sum, paragraph| Some(std::mem::replace(sum, *sum + length(paragraph))))
        .any(|sum| sum >= MIN_BODY_BYTES)
    {
        loose.for_each(add);
    } else {
        visit_paragraphs(blocks, &mut add);
    }
    let (half_points, tally) = (0..=u8::MAX).zip(by_size).max_by_key(|(_, tally)| tally.all).unwrap_or_default();
    let [bold, italic, underline, capitals] = tally.switches.map(|sum| sum * 3 > tally.all * 2);
    TypeLook { half_points, bold, italic, underline, capitals, colour: 0 }
}

/// What all the words of a paragraph share; nothing where it has none.
pub fn shared(paragraph: &Paragraph) -> Option<TypeLook> {
    runs(paragraph).filter(|run| has_words(run)).map(|run| run.format.seen()).reduce(|one, other| TypeLook {
        half_points: one.half_points.min(other.half_points),
        bold: one.bold && other.bold,
        italic: one.italic && other.italic,
        underline: one.underline && other.underline,
        capitals: one.capitals && other.capitals,
        colour: one.colour,
    })
}

/// The look of a paragraph's longest run.
pub fn dominant(paragraph: &Paragraph) -> Option<TypeLook> {
    runs(paragraph).max_by_key(|run| run.text.len()).map(|run| run.format.seen())
}

/// How much a look stands out against another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stress {
    None,
    /// Italic, underlined or in capitals.
    Slight,
    /// Bold or larger.
    Strong,
}

fn is_larger(look: TypeLook, other: TypeLook) -> bool {
    other.half_points > 0 && u32::from(look.half_points) * 100 >= u32::from(other.half_points) * 112
}

pub fn stress(look: TypeLook, against: TypeLook) -> Stress {
    let is_much_smaller = u32::from(look.half_points) * 4 < u32::from(against.half_points) * 3;
    if is_much_smaller && look.half_points > 0 {
        Stress::None
    } else if look.bold && !against.bold || is_larger(look, against) {
        Stress::Strong
    } else if look.italic && !against.italic
        || look.underline && !against.underline
        || look.capitals && !against.capitals
    {
        Stress::Slight
    } else {
        Stress::None
    }
}

fn is_coloured(look: TypeLook, against: TypeLook) -> bool {
    look.colour != against.colour && look.colour != 0 && look.half_points >= against.half_points
}

/// [`is_larger`] for a whole line, where a smaller step shows too if it comes with a colour.
pub fn is_large_line(look: TypeLook, against: TypeLook) -> bool {
    is_larger(look, against)
        || against.half_points > 0 && look.half_points > against.half_points && is_coloured(look, against)
}

/// [`stress`] for a whole line, where a colour or a step in size shows too.
pub fn stress_of_line(look: TypeLook, against: TypeLook) -> Stress {
    let differs = against.half_points > 0 && look.half_points > against.half_points || is_coloured(look, against);
    match is_large_line(look, against) {
        true => Stress::Strong,
        false => stress(look, against).max(if differs { Stress::Slight } else { Stress::None }),
    }
}

/// The opening words of a paragraph, which stand out against the rest.
#[derive(Clone, Copy)]
pub struct Lead {
    /// The index of the first inline after them, and how many bytes of it close them.
    inlines: usize,
    closer_bytes: usize,
    pub look: TypeLook,
    /// The sign that closes them. A line break is `\n`.
    pub closer: char,
}

/// `label_bytes` of the text are a typed number, which may be set in any way.
pub fn lead_of(paragraph: &Paragraph, label_bytes: usize) -> Option<Lead> {
    let (mut look, mut bytes, mut end, mut last) = (None::<TypeLook>, 0, 0, ' ');
    let mut is_broken = false;
    for (index, inline) in paragraph.content.iter().enumerate() {
        let Inline::Text(run) = inline else {
            is_broken |= look.is_some() && matches!(inline, Inline::Break(_));
            continue;
        };
        let is_label = bytes + run.text.trim_end().len() <= label_bytes;
        bytes += run.text.len();
        if !is_label && has_words(run) {
            let own = run.format.seen();
            match look {
                Some(look) if stress(look, own) > Stress::None => {
                    let opening = run.text.trim_start().chars().next().filter(|sign| CLOSERS.contains(sign));
                    let closer_bytes =
                        opening.and_then(|sign| Some(run.text.find(sign)? + sign.len_utf8())).unwrap_or(0);
                    let closer = if is_broken { '\n' } else { opening.unwrap_or(last) };
                    let inlines = if opening.is_some() { index } else { end };
                    return (is_broken || CLOSERS.contains(&closer)).then_some(Lead {
                        inlines,
                        closer_bytes,
                        look,
                        closer,
                    });
                }
                // Bold words of the text may follow underlined ones of the lead.
                Some(_) if is_broken => return None,
                _ => look = look.or(Some(own)),
            }
        }
        if let Some(sign) =
            run.text.trim_end().chars().next_back().filter(|_| has_words(run) || !CLOSERS.contains(&last))
        {
            (end, last) = (index + 1, sign);
        }
        if bytes > MAX_LEAD_BYTES {
            return None;
        }
    }
    None
}

/// Opening words that stand out only by being typed in capitals: `4. LATE FEES. The tenant`.
pub fn capital_lead_of(paragraph: &Paragraph, label_bytes: usize) -> Option<Lead> {
    let (mut bytes, mut capitals) = (0, 0);
    for (index, inline) in paragraph.content.iter().enumerate() {
        let Inline::Text(run) = inline else { continue };
        for (at, sign) in run.text.char_indices().filter(|(at, _)| bytes + at >= label_bytes) {
            if sign.is_lowercase() || bytes + at > MAX_LEAD_BYTES {
                return None;
            }
            capitals += usize::from(sign.is_uppercase());
            let rest = &run.text[at + sign.len_utf8()..];
            if matches!(sign, '.' | ':') && capitals > 2 && rest.chars().next().is_none_or(char::is_whitespace) {
                let is_followed = !rest.trim_start().starts_with(char::is_lowercase)
                    && runs(paragraph).any(|run| run.text.contains(char::is_lowercase));
                return is_followed.then(|| Lead {
                    inlines: index,
                    closer_bytes: at + 1,
                    look: run.format.seen(),
                    closer: sign,
                });
            }
        }
        bytes += run.text.len();
    }
    None
}

/// Cuts the paragraph after its lead, and gives the rest. The number stays with the lead.
pub fn split_after(paragraph: &mut Paragraph, lead: Lead) -> Paragraph {
    let mut content = paragraph.content.split_off(lead.inlines);
    if let Some(Inline::Text(run)) = content.first_mut() {
        paragraph.push_text(&run.text[..lead.closer_bytes], &run.format);
        run.text = run.text[lead.closer_bytes..].trim_start().to_owned();
    }
    Paragraph { content, role: paragraph.role.clone(), ..Paragraph::default() }
}
