//! Searches in small Markdown files.

use serde_json::{Value, json};

use super::*;
use crate::model::ErrorCode;

fn run(files: &[(&str, &str)], options: Value) -> Result<SearchResults> {
    let source = Source::from_inputs(files.iter().map(|&(name, text)| Input::new(name, text.into())));
    search(&source, &serde_json::from_value(options).unwrap(), &Budget::default())
}

fn starts(text: &str, options: Value) -> Vec<usize> {
    run(&[("a.md", text)], options).unwrap().results.iter().map(|hit| hit.start_char).collect()
}

#[test]
fn a_hit_has_its_place_section_and_snippet() {
    let hits = run(&[("a.md", "# Ä\n\n## B\n\nThe ÜBER case.\n\nNext")], json!({"q": "über"})).unwrap().results;
    let [hit] = &hits[..] else { panic!("{hits:?}") };
    assert_eq!((hit.start_char, hit.end_char, hit.snippet.as_str()), (15, 19, "The ÜBER case."));
    assert_eq!((hit.structure_code.as_deref(), hit.path.concat().as_str()), (Some("1.1"), "ÄB"));
}

#[test]
fn a_phrase_is_found_through_markup() {
    let text = "Pay \\$5 \\[net\\] for **very** [good](/x) H<sub>2</sub>O  \nnow, it’s a.b";
    for phrase in ["pay $5 [net]", "for very good h2o now", "it's", "**very**"] {
        assert_eq!(starts(text, json!({"q": phrase})).len(), 1, "{phrase}");
    }
    assert!(starts(text, json!({"q": "n.w"})).is_empty());
}

#[test]
fn options_narrow_the_search() {
    let text = "# Cat\n\ncat Cat\n";
    assert_eq!(starts(text, json!({"q": "Cat", "caseSensitive": true})), [2, 11]);
    assert_eq!(starts(text, json!({"q": "^c.t$", "regex": true, "headingsOnly": true})), [2]);
    assert_eq!(starts(text, json!({"q": "t*", "regex": true})), [4, 9, 13]);
}

#[test]
fn the_limit_spans_files_and_a_bad_file_is_listed() {
    let files = [("a.md", "x x"), ("bad.docx", "x"), ("b.txt", "x")];
    let found = |limit: usize| run(&files, json!({"q": "x", "limit": limit})).unwrap();
    assert_eq!((found(2).results.len(), found(2).truncated, found(3).truncated), (2, true, false));
    assert_eq!(found(3).errors[0].file, "bad.docx");
}

#[test]
fn no_hit_is_lost_or_made_up_at_the_edge_of_a_window() {
    let text = "abcdefg ".repeat(40_000);
    assert_eq!(starts(&text, json!({"q": "abcdefg", "limit": 50_000})).len(), 40_000);
    assert_eq!(starts(&text, json!({"q": "[a-g ]$", "regex": true})), [text.len() - 2]);
}

#[test]
fn a_query_that_cannot_run_is_refused_with_the_cause() {
    for (options, cause) in [(json!({}), "`q`"), (json!({"q": "(?=a)", "regex": true}), "look-around")] {
        let error = run(&[("a.md", "x"), ("b.md", "x")], options).unwrap_err();
        assert!(error.code() == ErrorCode::InvalidRequest && error.detail().contains(cause), "{error}");
    }
}
