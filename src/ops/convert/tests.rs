//! The options of `convert`, on one small file.

use super::*;
use crate::formats::docx::testing::{Docx, cell, paragraph, picture};
use crate::model::{ErrorCode, Limits};

fn pictured() -> Input {
    let body = paragraph("", &(picture("p", "Cat") + &picture("p", "Again")));
    Docx::new(&body).link("p", "image", "media/../cat.png").file("word/cat.png", "PNG").input()
}

fn options(json: &str) -> ConvertOptions {
    serde_json::from_str(json).unwrap()
}

fn value(input: &Input, json: &str) -> String {
    convert(input, &options(json), &Budget::default()).unwrap().value
}

#[test]
fn pictures_are_inline_in_html_and_omitted_elsewhere() {
    assert!(
        value(&pictured(), r#"{"to": "html"}"#).starts_with(r#"<p><img alt="Cat" src="data:image/png;base64,UE5H" />"#)
    );
    assert!(value(&pictured(), r#"{"to": "html", "images": "omit"}"#).starts_with(r#"<p><img alt="Cat" />"#));
    assert!(value(&pictured(), "{}").starts_with("![Cat]()"));
    assert!(value(&pictured(), r#"{"images": "inline"}"#).starts_with("![Cat](data:image/png;base64,UE5H)"));
}

#[test]
fn a_separate_picture_is_listed_once_under_the_name_that_the_text_uses() {
    for (to, uses) in [("markdown", 2), ("html", 2), ("text", 0)] {
        let options = options(&format!(r#"{{"to": "{to}", "images": "separate"}}"#));
        let converted = convert(&pictured(), &options, &Budget::default()).unwrap();
        let images = converted.images.unwrap();
        assert_eq!(
            images.iter().map(|image| (&*image.name, &*image.base64)).collect::<Vec<_>>(),
            [("image1.png", "UE5H")]
        );
        assert_eq!(converted.value.matches("image1.png").count(), uses);
    }
}

#[test]
fn repeating_a_picture_cannot_pass_the_answer_limit() {
    let budget = Budget::new(Limits { answer_bytes: 6, ..Limits::default() });
    let error = convert(&pictured(), &options(r#"{"images": "inline"}"#), &budget).unwrap_err();
    assert_eq!(error.code(), ErrorCode::LimitExceeded);
}

#[test]
fn page_markers_and_filled_cells_reach_plain_text() {
    let table = format!("<w:tbl><w:tr>{}</w:tr></w:tbl>", cell("<w:gridSpan w:val='2'/>", "wide"));
    let text = value(&Docx::new(&table).input(), r#"{"to": "text", "pageMarkers": true, "fillMerged": true}"#);
    assert_eq!(text.split_whitespace().collect::<Vec<_>>(), ["[Page", "1]", "wide", "wide"]);
}

#[test]
fn the_embedded_map_shapes_markdown_unless_turned_off() {
    let input = Docx::new("<w:p>[Title]</w:p>").file("mammoth/style-map", "p => h2").input();
    assert_eq!(value(&input, "{}"), "## Title\n");
    assert_eq!(value(&input, r#"{"includeEmbeddedStyleMap": false}"#), "Title\n");
}

#[test]
fn a_raw_answer_is_the_bare_value_and_has_no_place_for_pictures() {
    let answer = |json| options(json).answer(&Docx::new("<w:p>[a]</w:p>").input(), Form::Json, &Budget::default());
    let raw = answer(r#"{"to": "html", "raw": true}"#).unwrap();
    assert_eq!((&*raw.media_type, &*raw.body), (HTML, &b"<p>a</p>"[..]));
    assert_eq!(answer(r#"{"raw": true, "images": "separate"}"#).unwrap_err().code(), ErrorCode::InvalidRequest);
}
