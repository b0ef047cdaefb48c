//! List styles, and the counting that gives list items and headings their numbers.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::container::xml::Xml;
use crate::formats::common::numerals::Numerals;
use crate::model::text::shorten;
use crate::model::{Budget, Limit, ListItem, Result};

pub const LEVELS: usize = 10;
/// The text around a number is repeated for every item, so a file can't make it long.
const MAX_AFFIX_CHARS: usize = 200;

#[derive(Default)]
pub struct ListStyle([Level; LEVELS]);

#[derive(Default)]
enum Level {
    #[default]
    Bullet,
    Number(Number),
}

#[derive(Default)]
struct Number {
    /// None where the level shows no number.
    numerals: Option<Numerals>,
    /// After `z` come `aa`, `bb` rather than `aa`, `ab`.
    repeats_letter: bool,
    prefix: String,
    suffix: String,
    /// LibreOffice's whole label, such as `%1%-%2%)`, where prefix and suffix can't say it.
    pattern: Option<String>,
    start: u32,
    shown_levels: usize,
}

impl ListStyle {
    pub fn read(xml: &mut Xml<'_>) -> Result<Self> {
        let (mut style, parent, budget) = (Self::default(), xml.enter(), xml.budget());
        budget.spend(Limit::Text, 2 * size_of::<Self>())?;
        while xml.next_child(parent)? {
            if !matches!(xml.local_name(), "list-level-style-number" | "outline-level-style") {
                continue;
            }
            let (mut level, mut number) = (1_usize, Number { start: 1, shown_levels: 1, ..Number::default() });
            for (name, value) in xml.attributes() {
                budget.spend(Limit::Text, value.len())?;
                match name {
                    "level" => level = value.parse().unwrap_or(1),
                    "num-format" if !value.is_empty() => number.numerals = Some(Numerals::from_sample(&value)),
                    "num-letter-sync" => number.repeats_letter = value == "true",
                    "num-prefix" => number.prefix = shorten(&value, MAX_AFFIX_CHARS),
                    "num-suffix" => number.suffix = shorten(&value, MAX_AFFIX_CHARS),
                    "num-list-format" => number.pattern = Some(shorten(&value, MAX_AFFIX_CHARS)),
                    "start-value" => number.start = value.parse().unwrap_or(1),
                    "display-levels" => number.shown_levels = value.parse().unwrap_or(1),
                    _ => {}
                }
            }
            if let Some(place) = style.0.get_mut(level.wrapping_sub(1)) {
                *place = Level::Number(number);
            }
        }
        Ok(style)
    }

    fn number(&self, level: usize) -> Option<&Number> {
        match &self.0[level] {
            Level::Number(number) => Some(number),
            Level::Bullet => None,
        }
    }

    fn start(&self, level: usize) -> u32 {
        self.number(level).map_or(1, |number| number.start)
    }

    fn label(&self, number: &Number, level: usize, counts: &Counts) -> String {
        let spelled = |level: usize| self.number(level)?.spell(counts.0[level]?);
        if let Some(pattern) = number.pattern.as_ref().filter(|_| number.numerals.is_some()) {
            let fill =
                |label: String, level| label.replace(&format!("%{}%", level + 1), &spelled(level).unwrap_or_default());
            return (0..LEVELS)
                .fold(pattern.clone(), |label, level| if label.contains('%') { fill(label, level) } else { label });
        }
        let shown = if number.numerals.is_some() { number.shown_levels.max(1) } else { 0 };
        let numbers: Vec<String> = ((level + 1).saturating_sub(shown)..=level).filter_map(spelled).collect();
        format!("{}{}{}", number.prefix, numbers.join("."), number.suffix)
    }
}

impl Number {
    fn spell(&self, count: u32) -> Option<String> {
        const LETTERS: u32 = 26;
        let numerals = self.numerals?;
        let is_latin = numerals == Numerals::LOWER_LATIN || numerals == Numerals::UPPER_LATIN;
        if is_latin && !self.repeats_letter && count > LETTERS {
            return Some(self.spell((count - 1) / LETTERS)? + &numerals.format((count - 1) % LETTERS + 1));
        }
        Some(numerals.format(count))
    }
}

/// The last number of each level of one list.
#[derive(Clone, Copy, Default)]
struct Counts([Option<u32>; LEVELS]);

/// One count that runs through a list and the lists that continue it.
#[derive(Clone, Copy, PartialEq)]
pub struct ListId(usize);

impl ListId {
    /// The count of the headings.
    pub const OUTLINE: Self = Self(0);
}

/// The place of the next paragraph in a list.
#[derive(Clone)]
pub struct Position {
    pub list: ListId,
    /// From 0, and below [`LEVELS`].
    pub level: usize,
    pub style: Option<Rc<ListStyle>>,
    /// Only an item's first paragraph has a label.
    pub wants_label: bool,
    pub restart_at: Option<u32>,
}

pub struct Lists {
    counts: Vec<Counts>,
    by_id: FxHashMap<String, ListId>,
    last_of_style: FxHashMap<String, ListId>,
    /// On slides, the numerals and the first number of each level's last item.
    last_markers: [Option<(Option<Numerals>, u32)>; LEVELS],
}

impl Default for Lists {
    fn default() -> Self {
        Self {
            counts: vec![Counts::default()],
            by_id: FxHashMap::default(),
            last_of_style: FxHashMap::default(),
            last_markers: [None; LEVELS],
        }
    }
}

impl Lists {
    /// The count for the outermost `text:list`, or the `text:numbered-paragraph`, that `xml` stands on.
    pub fn open(&mut self, xml: &Xml<'_>, budget: &Budget) -> Result<ListId> {
        let style = xml.attribute("style-name").unwrap_or_default();
        let shared_id = xml.attribute("list-id");
        let continued = match xml.attribute("continue-list").as_ref().or(shared_id.as_ref()) {
            Some(id) => self.by_id.get(&**id),
            None => self.last_of_style.get(&*style).filter(|_| xml.flag("continue-numbering") == Some(true)),
        };
        let list = continued.copied().unwrap_or_else(|| {
            self.counts.push(Counts::default());
            ListId(self.counts.len() - 1)
        });
        let id = shared_id.or_else(|| xml.attribute("id"));
        budget.spend(Limit::Text, 4 * size_of::<Counts>() + style.len() + id.as_ref().map_or(0, |id| id.len()))?;
        self.by_id.extend(id.map(|id| (id.into_owned(), list)));
        self.last_of_style.insert(style.into_owned(), list);
        Ok(list)
    }

    /// On a slide, numbers start again after a bullet or after numbers of another kind.
    pub fn restart_where_marker_changes(&mut self, position: &Position, style: Option<&ListStyle>) {
        let marker = style.and_then(|style| style.number(position.level)).map(|number| (number.numerals, number.start));
        if std::mem::replace(&mut self.last_markers[position.level], marker) != marker {
            self.counts[position.list.0].0[position.level] = None;
        }
    }

    /// Counts an item. It gives nothing where its level shows neither a bullet nor a label.
    pub fn next(&mut self, position: &Position, style: Option<&ListStyle>) -> Option<ListItem> {
        let (level, depth) = (position.level, position.level as u8);
        let counts = &mut self.counts[position.list.0];
        let start = |level| style.map_or(1, |style| style.start(level));
        // A level that was passed over counts as begun: the first item of the second level is 1.1.
        for (above, count) in counts.0[..level].iter_mut().enumerate() {
            count.get_or_insert(start(above));
        }
        let following = counts.0[level].map(|last| last.saturating_add(1));
        counts.0[level..].fill(None);
        counts.0[level] = position.restart_at.or(following).or(Some(start(level)));
        let Some((style, number)) = style.and_then(|style| Some((style, style.number(level)?))) else {
            return Some(ListItem { depth, label: None });
        };
        let label = style.label(number, level, counts);
        Some(label.trim()).filter(|label| !label.is_empty()).map(|label| ListItem { depth, label: Some(label.into()) })
    }
}
