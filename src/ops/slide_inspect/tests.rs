//! The inspection of the sample deck.

use super::*;
use crate::model::ErrorCode;
use crate::ops::operation::Answer;

fn inspect(slide: Option<usize>) -> Result<SlideInspection> {
    let input = Input::new("roadmap.pptx", include_bytes!("../../../samples/roadmap.pptx").to_vec());
    slide_inspect(&input, &SlideInspectOptions { slide, ..SlideInspectOptions::default() }, &Budget::default())
}

#[test]
fn the_inventory_covers_hidden_slides_and_the_preview_only_the_first() {
    let SlideInspection { slide_inventory, slide_preview, content_stats, risk_flags, .. } = inspect(None).unwrap();
    let hidden = &slide_inventory[3];
    assert_eq!((hidden.title.as_deref(), hidden.hidden, hidden.words), (Some("Backup: budget"), true, 8));
    assert_eq!((content_stats.slides, content_stats.slides_with_notes, content_stats.total_tables), (5, 2, 1));
    assert!(risk_flags.hidden_slides && risk_flags.speaker_notes && !risk_flags.charts && !risk_flags.hyperlinks);
    assert_eq!((slide_preview.slides.len(), slide_preview.truncated), (3, true));
}

#[test]
fn one_slide_can_be_picked_and_its_notes_stay_out_of_its_text() {
    let SlideInspection { slide_inventory, slide_preview, content_stats, .. } = inspect(Some(2)).unwrap();
    let ([entry], [preview]) = (&slide_inventory[..], &slide_preview.slides[..]) else { panic!("{slide_inventory:?}") };
    assert!(entry.note_preview.as_ref().unwrap().starts_with("Start with subscriptions"));
    assert!(preview.text_preview.starts_with("Win repeat orders\n") && preview.text_preview.ends_with("by noon"));
    assert_eq!((preview.index, slide_preview.truncated, content_stats.slides), (2, false, 5));
}

#[test]
fn a_slide_that_is_not_there_is_refused() {
    assert_eq!(inspect(Some(0)).unwrap_err().code(), ErrorCode::InvalidRequest);
    assert_eq!(inspect(Some(6)).unwrap_err().code(), ErrorCode::NotFound);
}

#[test]
fn a_document_is_sent_to_its_own_route() {
    let input = Input::new("minutes.odt", include_bytes!("../../../samples/minutes.odt").to_vec());
    let error = slide_inspect(&input, &SlideInspectOptions::default(), &Budget::default()).unwrap_err();
    assert!(error.detail().contains("/doc/inspect"), "{error}");
}

#[test]
fn the_table_leaves_out_columns_that_no_slide_fills() {
    let text = String::from_utf8(Answer::tabular(&inspect(None).unwrap(), &Budget::default()).unwrap().body).unwrap();
    let header = text.lines().find(|line| line.starts_with("  #")).unwrap();
    assert_eq!(squeeze(header), "# Title Words Tables Notes Hidden");
}
