//! The map's language, what it refuses, and how it shapes a document.

use super::*;
use crate::formats::docx::testing::{Docx, paragraph, run, style, styled};
use crate::formats::{ReadOptions, read_document};
use crate::model::{Block, Document, Inline, text_of};

fn warnings(requested: Option<&str>, embedded: Option<&str>) -> String {
    let mut messages = Messages::default();
    StyleMap::new(requested, embedded, &mut messages);
    messages.to_vec().into_iter().map(|message| message.message).collect()
}

fn shaped(file: &Docx, map: &str) -> Document {
    let budget = Budget::default();
    let mut document = read_document(&file.input(), &ReadOptions::default(), &budget).unwrap();
    shape(&mut document, Some(map), &budget).unwrap();
    document
}

#[test]
fn every_part_of_a_line_is_parsed() {
    let line = r"p.A\ b[style-name^='it\'s']:ordered-list(2) => ul|ol > li.a.b[lang='fr']:fresh:separator('\n')";
    let style = StyleMatcher { id: Some("A b".into()), name: Some("IT'S".into()), name_is_prefix: true };
    let list = Element { name: "ul".into(), alternatives: vec!["ol".into()], ..Element::default() };
    let item = Element {
        name: "li".into(),
        alternatives: Vec::new(),
        attributes: vec![("class".into(), "a b".into()), ("lang".into(), "fr".into())],
        is_fresh: true,
        separator: Some("\n".into()),
    };
    let matcher = Matcher::Paragraph(style, Some(ListLevel { depth: 1, is_ordered: true }));
    assert_eq!(parse::mapping(line), Some(Mapping { matcher, path: Path::Elements(vec![list, item]) }));
}

#[test]
fn a_line_that_does_not_parse_is_named_and_the_others_apply() {
    for line in ["p", "x => p", "p => p:stale", "p[style-name='a => p", "br[type='x'] => hr", "p:ordered-list(0) => p"]
    {
        assert_eq!(warnings(Some(line), None), format!("Did not understand this style mapping, so ignored it: {line}"));
    }
    let map = StyleMap::new(Some("\u{feff}# note\r\n\r\nnonsense\r\nb => em\r\n"), None, &mut Messages::default());
    assert_eq!(map.mappings.len(), 1);
}

#[test]
fn the_default_map_parses() {
    assert_eq!(warnings(Some(include_str!("default.map")), None), "");
}

#[test]
fn no_map_may_make_script_and_an_embedded_one_may_only_mark_up_text() {
    for line in
        ["p => SCRIPT", "p => p[onclick='x']", "r => a[href='javascript:x']", r"p => p\ x\=y", r"p => p[a\>='']"]
    {
        assert!(warnings(Some(line), None).contains("not allowed"), "{line}");
    }
    for line in ["p => form", "p => img[src='http://a.example']", "p => p[style='background:url(x)']"] {
        assert_eq!(warnings(Some(line), None), "");
        assert!(warnings(None, Some(line)).contains("not allowed"), "{line}");
    }
}

#[test]
fn a_mapping_to_a_heading_makes_one() {
    let file = Docx::new(&styled("C", "Scope")).part("styles", &style("paragraph", "C", "Chapter", ""));
    let document = shaped(&file, "p[style-name='chapter'] => div > h2:fresh");
    assert!(matches!(&document.blocks[0], Block::Paragraph(paragraph) if paragraph.heading == Some(2)));
}

#[test]
fn dropped_text_takes_its_notes_with_it_and_is_reported() {
    let mark = |id| format!("<w:r><w:footnoteReference w:id='{id}'/></w:r>");
    let note = |id| format!("<w:footnote w:id='{id}'><w:p>[note {id}]</w:p></w:footnote>");
    let body =
        paragraph("<w:pStyle w:val='Secret'/>", &mark(1)) + &paragraph("", &(run("<w:i/>", "{a}") + "[b]" + &mark(2)));
    let file = Docx::new(&body).part("footnotes", &(note(1) + &note(2))).file("mammoth/style-map", "i => !");
    let document = shaped(&file, "p.Secret => !");
    assert_eq!((text_of(&document.blocks), text_of(&document.notes[0].blocks)), ("b".into(), "note 2".into()));
    assert!(matches!(&document.blocks[0], Block::Paragraph(paragraph) if paragraph.content[1] == Inline::NoteRef(0)));
    assert!(document.messages.has(MessageCode::HiddenContent));
}

#[test]
fn a_mangled_line_parses_or_is_reported() {
    let line: Vec<char> =
        r"p.é[style-name='a\'b']:unordered-list(2) => ul|ol > li.c[d='e']:separator('\n')".chars().collect();
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..2000 {
        let mangled: String = line.iter().filter(|_| random.u8(..) > 8).collect();
        let mut messages = Messages::default();
        let map = StyleMap::new(Some(&mangled), None, &mut messages);
        assert_eq!(map.is_empty(), messages.has(MessageCode::InvalidStyleMapping), "{mangled}");
    }
}
