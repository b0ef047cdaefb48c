//! The ways of sending a file, and requests that hold several.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde_json::json;

use crate::harness::{SAMPLES, Service, sample, zip};

#[test]
fn a_form_a_body_and_a_path_give_the_same_results() {
    let (service, file) = (Service::start(&["--root", SAMPLES]), sample("handbook.docx"));
    let raw = service.post("/convert?pages=2", &file).json();
    assert!(raw["results"]["value"].as_str().unwrap().starts_with("# 2"), "{raw}");
    for reply in [
        service.post_form("/convert", &[("pages", b"2"), ("a.docx", &file)]),
        service.post_json("/convert", r#"{"path": "handbook.docx", "pages": 2}"#),
        service.post("/convert?path=handbook.docx&pages=2", b""),
    ] {
        let answer = reply.json();
        assert_eq!((&answer["query"], &answer["results"]), (&raw["query"], &raw["results"]));
    }
}

#[test]
fn the_format_comes_from_the_bytes_and_the_query_echoes_defaults() {
    let answer = Service::start(&[]).post("/doc/inspect?name=wrong.xlsx", &sample("minutes.odt")).json();
    assert_eq!((&answer["file"], &answer["results"]["format"]), (&json!("wrong.xlsx"), &json!("odt")));
    assert_eq!((&answer["query"]["command"], &answer["query"]["sampleParagraphs"]), (&json!("doc.inspect"), &json!(5)));
}

#[test]
fn one_bad_file_never_fails_the_rest() {
    let (service, good) = (Service::start(&[]), sample("handbook.docx"));
    let parts = [("cut.docx", &good[..1000]), ("good.docx", &good[..])];
    let structures = service.post_form("/structure", &parts).json();
    assert_eq!(structures["structures"][0]["file"], "good.docx");
    assert_eq!(
        (&structures["errors"][0]["file"], &structures["errors"][0]["code"]),
        (&json!("cut.docx"), &json!("corrupt"))
    );
    let scan = service.post_form("/scan?sort=name", &parts).json();
    let types: Vec<_> = scan["documents"]["files"].as_array().unwrap().iter().map(|entry| &entry["type"]).collect();
    assert_eq!(types, ["Unreadable", "Word"]);
}

#[test]
fn a_missing_path_among_several_costs_only_itself() {
    let service = Service::start(&["--root", SAMPLES]);
    let answer = service.post_json("/structure", r#"{"paths": ["gone.docx", "report.pdf"]}"#).json();
    assert_eq!(
        (&answer["errors"][0]["code"], &answer["structures"][0]["format"]),
        (&json!("not_found"), &json!("pdf"))
    );
}

#[test]
fn an_archive_is_scanned_with_its_filters() {
    let tree = zip(&[
        ("Plans/A.DOCX", sample("handbook.docx")),
        ("Plans/~$A.docx", b"lock".to_vec()),
        ("node_modules/b.pdf", sample("report.pdf")),
        ("notes.md", b"# Notes\n".to_vec()),
        ("tool.py", b"# A comment\n\nprint(1)\n".to_vec()),
    ]);
    let service = Service::start(&[]);
    let scan = service.post("/scan?name=tree.zip&byFile=true&excludeExt=md", &tree).json();
    assert_eq!(
        (&scan["documents"]["totals"]["files"], &scan["documents"]["files"][0]["path"]),
        (&json!(1), &json!("tree.zip/Plans/A.DOCX"))
    );
    let python = json!({"Name": "Python", "Count": 1, "Lines": 3, "Blank": 1, "Comment": 1, "Code": 1, "Bytes": 22});
    assert_eq!(scan["code"], json!([python]));
    let markdown = service.post("/scan?includeExt=md&code=false", &tree).json();
    assert_eq!(markdown["documents"]["files"][0]["type"], "Markdown");
    let small = service.post("/scan?largeFileLimit=0.001", &tree).json();
    assert_eq!(small["skipped"][0]["path"], "upload/Plans/A.DOCX");
}

#[test]
fn the_answer_does_not_depend_on_workers_or_isolation() {
    let path = "/scan?path=.&byFile=true&structure=true&excludeExt=py";
    let answers = [["1", "none"], ["8", "all"]].map(|[workers, isolate]| {
        Service::start(&["--root", SAMPLES, "--workers", workers, "--isolate", isolate]).post(path, b"")
    });
    assert_eq!(answers[0].json()["documents"]["totals"]["files"], 5);
    assert_eq!(answers[0].text(), answers[1].text());
}

#[test]
fn gzip_goes_both_ways_when_asked_for() {
    let (service, file) = (Service::start(&[]), sample("handbook.docx"));
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(&file).unwrap();
    let reply =
        service.send("POST /convert", &["Content-Encoding: gzip", "Accept-Encoding: gzip"], &packed.finish().unwrap());
    let mut unpacked = Vec::new();
    GzDecoder::new(&reply.body[..]).read_to_end(&mut unpacked).unwrap();
    assert_eq!(unpacked, service.post("/convert", &file).body);
}

#[test]
fn a_bare_value_carries_its_messages_in_a_header() {
    let reply = Service::start(&[]).post("/convert?raw=true", &sample("roadmap.pptx"));
    assert_eq!(reply.header("content-type"), Some("text/markdown; charset=utf-8"));
    assert!(reply.header("x-docscope-messages").unwrap().contains("hidden_content"));
}

#[test]
fn tabular_answers_are_plain_text() {
    let reply = Service::start(&[]).post("/structure?format=tabular&name=report.pdf", &sample("report.pdf"));
    assert_eq!(reply.header("content-type"), Some("text/plain; charset=utf-8"));
    assert!(reply.text().starts_with("-- Structure: report.pdf --"), "{}", reply.text());
}

#[test]
fn the_media_type_of_a_body_with_no_name_settles_what_its_bytes_cannot() {
    let answer = Service::start(&[]).send("POST /sheet/inspect", &["Content-Type: text/csv"], b"a,b\n1,2\n").json();
    assert_eq!(answer["results"]["workbook"]["format"], "csv");
}
