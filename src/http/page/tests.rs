//! What can be checked without a browser. `tests/browser` drives the page itself.

use std::path::Path;

use regex::Regex;

use super::*;

fn captures<'a>(pattern: &str, text: &'a str) -> Vec<&'a str> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| found.extract::<1>().1[0]).collect()
}

#[test]
fn every_file_that_a_page_names_is_served() {
    for html in [files::INDEX, files::REFERENCE] {
        let names = captures(r#""assets/([^"]+)""#, html);
        assert!(!names.is_empty());
        for name in names {
            assert!(find(name).is_some(), "{name}");
        }
    }
}

#[test]
fn every_imported_module_is_served() {
    for (name, source) in files::FILES {
        for import in captures(r#"(?m)^import [^;]* from "([^"]+)";"#, source) {
            let target = match import.strip_prefix("../") {
                Some(from_root) => from_root.into(),
                None => Path::new(name).with_file_name("").join(import.trim_start_matches("./")),
            };
            assert!(find(&target.to_string_lossy()).is_some(), "{name} imports {import}");
        }
    }
}

#[test]
fn the_picker_offers_every_sample() {
    let mut offered = captures(r#"data-sample="([^"]+)""#, files::INDEX);
    let mut names: Vec<_> = samples::SAMPLES.iter().map(|sample| sample.0).collect();
    offered.sort_unstable();
    names.sort_unstable();
    assert_eq!(offered, names);
}

#[test]
fn other_files_are_not_served() {
    for name in ["", "index.html", "../mod.rs", "samples/make.py", "swagger/index.html", "swagger/"] {
        assert!(find(name).is_none(), "{name}");
    }
}

#[test]
fn a_file_is_sent_again_only_once_it_has_changed() {
    let first = file("js", b"one".into(), &HeaderMap::new());
    let request = HeaderMap::from_iter([(header::IF_NONE_MATCH, first.headers()[header::ETAG].clone())]);
    assert_eq!(file("js", b"one".into(), &request).status(), StatusCode::NOT_MODIFIED);
    assert_eq!(file("js", b"two".into(), &request).status(), StatusCode::OK);
}
