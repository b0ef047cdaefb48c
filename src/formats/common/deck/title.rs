//! Finds the title of a slide that has it in a plain text box.

use std::ops::Range;

use super::Shape;
use crate::model::{Block, Inline, Paragraph, TypeLook};

/// What text has where nothing states a size.
const USUAL_HALF_POINTS: u8 = 36;
/// Type of this size is a title's wherever it stands, if it is the largest on its slide.
const LARGE_HALF_POINTS: u8 = 48;
const MAX_TITLE_CHARS: usize = 180;
const MAX_TITLE_PARAGRAPHS: usize = 3;
/// A title's box starts within this share of the slide's height, and at the very top within the second.
const UPPER_PART: f32 = 0.3;
const TOP_PART: f32 = 0.12;

/// The opening paragraphs of a shape that are set alike.
struct Opening {
    blocks: Range<usize>,
    look: TypeLook,
    top: f32,
    is_whole_shape: bool,
}

/// Which of the `body`'s blocks are the title.
pub fn find(body: &[Block], shapes: &[Shape], slide_height: f32) -> Option<Range<usize>> {
    let openings: Vec<Opening> = shapes.iter().filter_map(|shape| opening_of(body, shape, slide_height)).collect();
    let largest = |wanted: &dyn Fn(&Opening) -> bool| {
        let rank = |one: &&Opening, other: &&Opening| {
            one.look.half_points.cmp(&other.look.half_points).then(other.top.total_cmp(&one.top))
        };
        openings.iter().filter(|opening| wanted(opening)).max_by(rank)
    };
    let highest = openings.iter().map(|opening| opening.top).fold(f32::MAX, f32::min);
    let is_large = |opening: &Opening| opening.look.half_points >= LARGE_HALF_POINTS;
    let heads_slide = |opening: &&Opening| {
        let rest = commonest_look(body, &opening.blocks);
        let (own, others) = (opening.look.half_points, rest.map_or(USUAL_HALF_POINTS, |look| look.half_points));
        let is_bolder = opening.look.bold && !rest.is_some_and(|look| look.bold);
        let is_at_top = opening.is_whole_shape && opening.top <= slide_height * TOP_PART;
        own > others || own == others && is_bolder || is_at_top && is_large(opening)
    };
    let towers = |opening: &&Opening| {
        let others = looks(body, &opening.blocks).map(|(look, _)| look.half_points);
        is_large(opening) && others.max().is_none_or(|size| size <= opening.look.half_points)
    };
    let top_line =
        largest(&|opening| opening.top <= (highest + slide_height * TOP_PART / 2.0).min(slide_height * UPPER_PART));
    let upper = largest(&|opening| opening.top <= slide_height * UPPER_PART).filter(heads_slide);
    // One of several labels that look alike heads none of them.
    let is_one_of_many = |opening: &Opening| {
        opening.top > slide_height * TOP_PART && openings.iter().filter(|other| other.look == opening.look).count() > 2
    };
    // Beside a picture, the title may stand anywhere.
    let names_picture = || {
        let is_picture = |block: &Block| match block {
            Block::Paragraph(line) => line.content.iter().any(|inline| matches!(inline, Inline::Image(_))),
            _ => false,
        };
        let first = largest(&|opening| opening.top == highest && opening.is_whole_shape).filter(heads_slide);
        let texts = shapes.iter().filter(|shape| !body[shape.blocks.clone()].iter().all(is_picture));
        first.filter(|_| texts.count() <= 2 && body.iter().any(is_picture))
    };
    let title = top_line.filter(|line| is_large(line)).filter(heads_slide);
    let title = title.or(upper.filter(|upper| is_large(upper))).or_else(|| largest(&|_| true).filter(towers)).or(upper);
    title.filter(|title| !is_one_of_many(title)).or_else(names_picture).map(|opening| opening.blocks.clone())
}

fn opening_of(body: &[Block], shape: &Shape, slide_height: f32) -> Option<Opening> {
    let texts = body[shape.blocks.clone()].iter().map_while(|block| match block {
        Block::Paragraph(paragraph) => Some((paragraph, look_of(paragraph)?.0)),
        _ => None,
    });
    let look = texts.clone().next()?.1;
    let alike = texts.clone().take_while(|(_, other)| other.half_points == look.half_points);
    let lines: Vec<_> = alike.map(|(paragraph, _)| paragraph).take(MAX_TITLE_PARAGRAPHS + 1).collect();
    let text: String = lines.iter().map(|line| line.text()).collect();
    let is_title = lines.len() <= MAX_TITLE_PARAGRAPHS
        && lines.iter().all(|line| line.list.is_none())
        && text.chars().nth(MAX_TITLE_CHARS).is_none()
        && text.contains(char::is_alphabetic)
        && (!text.starts_with(char::is_lowercase) || shape.frame?.top <= slide_height * TOP_PART);
    let blocks = shape.blocks.start..shape.blocks.start + lines.len();
    is_title.then_some(Opening { blocks, look, top: shape.frame?.top, is_whole_shape: texts.count() == lines.len() })
}

/// The look of a paragraph's longest run, and the length of its text.
fn look_of(paragraph: &Paragraph) -> Option<(TypeLook, usize)> {
    let runs =
        paragraph.content.iter().filter_map(|inline| if let Inline::Text(run) = inline { Some(run) } else { None });
    let look = runs.clone().max_by_key(|run| run.text.trim().len())?.format.seen();
    let half_points = if look.half_points == 0 { USUAL_HALF_POINTS } else { look.half_points };
    Some((TypeLook { half_points, ..look }, runs.map(|run| run.text.len()).sum()))
}

/// The looks of the paragraphs outside `except`.
fn looks<'a>(body: &'a [Block], except: &Range<usize>) -> impl Iterator<Item = (TypeLook, usize)> + use<'a> {
    let others = body[..except.start].iter().chain(&body[except.end..]);
    others.filter_map(|block| if let Block::Paragraph(paragraph) = block { look_of(paragraph) } else { None })
}

/// The look at the middle of that text, by size.
fn commonest_look(body: &[Block], except: &Range<usize>) -> Option<TypeLook> {
    let mut looks: Vec<_> = looks(body, except).collect();
    looks.sort_by_key(|(look, _)| (look.half_points, look.bold));
    let mut left = looks.iter().map(|(_, length)| length).sum::<usize>() / 2;
    looks
        .into_iter()
        .find(|&(_, length)| left.checked_sub(length).map(|rest| left = rest).is_none())
        .map(|(look, _)| look)
}
