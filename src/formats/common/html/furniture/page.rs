//! Finds where a page's content lies, and judges each element by its place.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::purpose::Purpose;
use super::{Counts, Node, PROSE_BYTES};

/// With less prose than this, a page's links may be its content.
const MIN_ARTICLE_BYTES: usize = 200;
const MIN_LINKS: usize = 3;
/// A form, or a box around links, has no more text of its own than this.
const MAX_BOX_BYTES: usize = 240;
const MAX_BUTTON_BYTES: usize = 25;

/// Readers' comments follow an article that is longer than any of them, and are several or have a form.
/// A thread that is all comments, a manual's section on comments and an article of that class are none.
pub fn settle_comments(nodes: &mut [Node]) {
    #[derive(Clone, Copy, Default)]
    struct Inside {
        /// The prose of its own paragraphs, and the most of that in any element under it.
        run: usize,
        longest_run: usize,
        named: usize,
        has_title: bool,
    }
    if nodes.iter().all(|node| node.purpose != Purpose::NamedComments) {
        return;
    }
    let mut insides = vec![Inside::default(); nodes.len()];
    for (number, node) in nodes.iter().enumerate().skip(1).rev() {
        let own = &mut insides[number];
        own.longest_run = own.longest_run.max(own.run + node.own.prose);
        own.named += usize::from(node.purpose == Purpose::NamedComments);
        own.has_title |= node.purpose == Purpose::Title;
        let (own, outer) = (insides[number], &mut insides[node.parent]);
        (outer.run, outer.named) = (outer.run + node.own.prose, outer.named + own.named);
        (outer.longest_run, outer.has_title) =
            (outer.longest_run.max(own.longest_run), outer.has_title || own.has_title);
    }
    // The prose since the last title, and the end of the last element whose prose is no article's.
    let (mut article, mut passed) = (0, 0);
    for (number, (node, inside)) in nodes.iter_mut().zip(insides).enumerate() {
        match node.purpose {
            Purpose::Title => article = 0,
            Purpose::NamedComments if inside.has_title => node.purpose = Purpose::Unknown,
            Purpose::NamedComments => {
                let follows_article = article >= MIN_ARTICLE_BYTES.max(inside.longest_run);
                let is_thread = inside.named > 2 && node.all.prose > 0 || node.all.controls > 0 && node.all.matter == 0;
                node.purpose = if follows_article && is_thread { Purpose::Comments } else { Purpose::Unknown };
                passed = passed.max(node.end);
            }
            Purpose::Navigation | Purpose::Margin | Purpose::NamedNotice => passed = passed.max(node.end),
            _ => {}
        }
        article += if number < passed { 0 } else { node.own.prose };
    }
}

/// Where a page's content lies, by the numbers of its elements.
pub struct Page {
    /// The bytes of prose outside what is marked as furniture.
    prose: usize,
    /// The `main` element, if it holds most of that.
    main: Option<Range<usize>>,
    /// From the title to the end of the text, or of the `article` that holds it.
    content: Range<usize>,
    /// Where the text ends.
    text_end: usize,
    /// The innermost element that holds all the content, or the content where only the page does.
    frame: Range<usize>,
    /// The title and the first prose of the content. What holds either stays.
    anchors: [Option<usize>; 2],
}

impl Page {
    pub fn of(nodes: &[Node]) -> Self {
        let first_main = nodes.iter().position(|node| node.purpose == Purpose::Main && node.all.text > 0);
        let counts = prose_before_each(nodes, first_main);
        let (prose_in, prose) = (|number: usize| counts[nodes[number].end] - counts[number], counts[nodes.len()]);
        let main = first_main.filter(|&main| prose_in(main) * 2 >= prose).map(|main| main..nodes[main].end);
        let holders = || (0..nodes.len()).filter(|&number| prose > 0 && prose_in(number) * 3 >= prose * 2);
        let mut core = holders().next_back().unwrap_or(0);
        // One long paragraph is not all of its article.
        if nodes[core].own.prose > 0 {
            core = nodes[core].parent;
        }
        let mut paragraphs = (core..nodes[core].end).filter(|&number| counts[number + 1] > counts[number]);
        let first = paragraphs.next();
        let last = paragraphs.next_back().or(first).map_or(nodes.len(), |last| nodes[last].end);
        let is_title = |&number: &usize| nodes[number].purpose == Purpose::Title && nodes[number].all.text > 0;
        let title = (0..first.unwrap_or(nodes.len())).rfind(is_title).or_else(|| (core..last).find(is_title));
        // What stands beside the paragraphs is more of the text, unless it is a `div`, which may be anything.
        let goes_on = |&number: &usize| {
            let node = &nodes[number];
            core > 0 && node.parent == core && node.is_text && node.all.text > 0
        };
        let last = (last..nodes[core].end).rfind(goes_on).map_or(last, |block| match nodes[block].purpose {
            Purpose::Heading => nodes[core].end,
            _ => nodes[block].end,
        });
        let sections = sections_like(core, title, nodes);
        let start = title.into_iter().chain(first).chain(sections.first().copied()).min().unwrap_or(0);
        let text_end = sections.last().map_or(last, |&section| nodes[section].end.max(last));
        let article = holders().rfind(|&number| matches!(nodes[number].purpose, Purpose::Article | Purpose::Main));
        let content = start..article.map_or(text_end, |article| nodes[article].end.max(text_end));
        let frame = (1..=start).rfind(|&number| nodes[number].end >= content.end);
        let frame = frame.map_or(content.clone(), |frame| frame..nodes[frame].end);
        Self { prose, main, content, text_end, frame, anchors: [title, first] }
    }

    pub fn is_after_content(&self, number: usize) -> bool {
        self.prose >= MIN_ARTICLE_BYTES && number >= self.content.end
    }

    /// `left` is what the element holds besides furniture.
    pub fn is_furniture(&self, number: usize, node: &Node, left: Counts) -> bool {
        let (all, holds) = (node.all, |inner: usize| (number..node.end).contains(&inner));
        if self.anchors.into_iter().flatten().any(holds) || self.main.as_ref().is_some_and(|main| holds(main.start)) {
            return false;
        }
        let is_outside_main = self.main.as_ref().is_some_and(|main| !main.contains(&number));
        let is_inside = self.content.contains(&number) && !is_outside_main;
        let is_slight = all.prose * 4 <= self.prose;
        let is_links = |tenths: usize| all.prose == 0 && all.linked * 10 >= all.text * tenths;
        // Icons have no text to count.
        let is_buttons = all.links + all.controls > 1 && all.text - all.linked < PROSE_BYTES && all.matter == 0;
        // More of them than there is prose are what the page is for, as in an index.
        let is_teasers = (left.teasers > 1 || all.teasers > 1 && left.text < PROSE_BYTES) && all.text <= self.prose;
        let is_labels = all.prose + all.matter + all.headings == 0 && all.text <= MAX_BOX_BYTES && !node.is_in_matter;
        let purpose = match node.purpose {
            Purpose::NamedControls if is_labels && self.prose >= MIN_ARTICLE_BYTES => return true,
            Purpose::NamedControls => Purpose::NamedMenu,
            other => other,
        };
        match purpose {
            Purpose::Comments => true,
            Purpose::Aid => all.text < PROSE_BYTES,
            Purpose::Navigation => is_slight || is_outside_main,
            Purpose::Margin | Purpose::NamedNotice if is_outside_main => true,
            Purpose::Margin if is_inside && self.prose > 0 => is_links(6),
            Purpose::Margin => {
                all.prose * 2 <= self.prose.max(PROSE_BYTES) && (self.main.is_none() || is_links(6) || self.prose > 0)
            }
            Purpose::NamedNotice if !is_inside => all.prose <= self.prose,
            Purpose::NamedNotice | Purpose::NamedFooter | Purpose::NamedMenu if is_inside => {
                !node.is_in_matter
                    && (is_links(if all.matter > 0 { 8 } else { 5 }) || is_buttons && self.prose >= MIN_ARTICLE_BYTES)
            }
            Purpose::NamedFooter if is_slight && !self.frame.contains(&number) => true,
            Purpose::NamedFooter | Purpose::NamedMenu if is_slight && (all.linked > 0 || is_buttons) => true,
            _ if self.prose < MIN_ARTICLE_BYTES || node.is_in_matter => false,
            _ if number >= self.text_end && is_teasers && is_slight && all.matter == 0 => true,
            _ if is_inside => {
                all.controls > 1 && all.pressed * 10 >= all.text * 9 && all.text <= all.controls * MAX_BUTTON_BYTES
            }
            _ if left.matter > 0 => false,
            Purpose::Form if all.text <= MAX_BOX_BYTES => true,
            _ => {
                let words = left.text - left.linked - left.pressed;
                let is_away = number >= self.content.end || !self.frame.contains(&number);
                let is_box = is_away && left.prose == 0 && words <= MAX_BOX_BYTES && words * 2 <= all.text;
                is_outside_main && all.prose == 0 && (all.linked > 0 || all.text < PROSE_BYTES)
                    || all.links >= MIN_LINKS && is_links(5)
                    || is_box && (left.text < all.text || all.controls > 0)
            }
        }
    }
}

/// The bytes of prose before each element, and last in all.
/// Prose counts unless it lies in marked furniture, which an unclosed tag or a misused one may make of it all.
fn prose_before_each(nodes: &[Node], main: Option<usize>) -> Vec<usize> {
    let (mut counts, mut marked_end) = (vec![0; nodes.len() + 1], 0);
    let main = main.filter(|&main| nodes[main].all.prose > 0);
    for (number, node) in nodes.iter().enumerate() {
        let is_beside_main = main.is_some_and(|main| node.end <= main || nodes[main].end <= number);
        let is_marked = matches!(node.purpose, Purpose::Navigation | Purpose::Margin | Purpose::NamedNotice);
        if node.purpose == Purpose::Comments || is_marked && (node.all.prose * 2 < nodes[0].all.prose || is_beside_main)
        {
            marked_end = marked_end.max(node.end);
        }
        counts[number + 1] = counts[number] + if number < marked_end { 0 } else { node.own.prose };
    }
    counts
}

/// The other sections of a text that has most of its prose in `core`: elements with prose that stand beside it, or
/// beside one around it, and have that one's shape. They lie inside what holds the title too.
fn sections_like(core: usize, title: Option<usize>, nodes: &[Node]) -> Vec<usize> {
    let lineage = std::iter::successors(Some(core), |&number| Some(nodes[number].parent))
        .take_while(|&number| number > 0 && (number == core || title.is_none_or(|title| title < number)));
    let by_parent: FxHashMap<usize, usize> = lineage.map(|number| (nodes[number].parent, number)).collect();
    let is_section = |&number: &usize| {
        let Node { parent, shape, all, purpose, .. } = &nodes[number];
        all.prose > 0
            && shape.is_some()
            && !matches!(purpose, Purpose::Comments | Purpose::NamedFooter)
            && by_parent.get(parent).is_some_and(|&own| own != number && nodes[own].shape == *shape)
    };
    (1..nodes.len()).filter(is_section).collect()
}
