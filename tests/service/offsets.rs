//! One text, one set of offsets, on every route.

use serde_json::Value;

use crate::harness::{Service, docx, sample};

const DOCUMENTS: [&str; 5] = ["handbook.docx", "minutes.odt", "report.pdf", "roadmap.pptx", "sales.xlsx"];

fn flattened(nodes: &Value) -> Vec<&Value> {
    nodes.as_array().unwrap().iter().flat_map(|node| [vec![node], flattened(&node["children"])].concat()).collect()
}

fn slice(text: &str, range: &Value) -> String {
    let [start, end] = ["startChar", "endChar"].map(|key| range[key].as_u64().unwrap() as usize);
    text.chars().take(end).skip(start).collect()
}

#[test]
fn nodes_pages_chunks_and_hits_point_into_the_converted_text() {
    let service = Service::start(&[]);
    for name in DOCUMENTS {
        for options in ["", "pageMarkers=true", "includeHidden=true&fillMerged=true"] {
            let ask = |route: &str| service.post(&format!("{route}&{options}"), &sample(name)).json();
            let converted = ask("/convert?to=markdown");
            let text = converted["results"]["value"].as_str().unwrap();
            let structure = &ask("/structure?includeContent=true")["structures"][0];
            assert_eq!(structure["content"], text);
            let nodes = flattened(&structure["nodes"]);
            assert!(nodes.len() > 1, "{name}");
            for node in nodes {
                let section = slice(text, node);
                assert!(
                    section.starts_with('#')
                        && section.lines().next().unwrap().ends_with(node["title"].as_str().unwrap())
                );
            }
            let pages: String =
                structure["pageMappings"].as_array().unwrap().iter().map(|page| slice(text, page)).collect();
            assert_eq!(pages, if name.ends_with("xlsx") { "" } else { text });
            for chunk in ask("/chunk?maxTokens=60&tokenizer=estimate")["results"]["chunks"].as_array().unwrap() {
                assert_eq!(chunk["text"], slice(text, chunk));
            }
            for hit in ask("/search?q=or&caseSensitive=true")["results"].as_array().unwrap() {
                assert_eq!(slice(text, hit), "or");
            }
        }
    }
}

#[test]
fn offsets_count_in_the_unit_asked_for() {
    let heading = "<w:p><w:pPr><w:outlineLvl w:val=\"0\"/></w:pPr><w:r><w:t>Title</w:t></w:r></w:p>";
    let (service, file) = (Service::start(&[]), docx(&format!("<w:p><w:r><w:t>é😀</w:t></w:r></w:p>{heading}")));
    for (query, start) in [("", 4), ("offsets=utf16", 5), ("offsets=bytes", 8)] {
        let answer = service.post(&format!("/structure?{query}"), &file).json();
        assert_eq!(answer["structures"][0]["nodes"][0]["startChar"], start, "{query}");
    }
}

#[test]
fn page_markers_do_not_stretch_a_section_onto_the_next_page() {
    let answer =
        Service::start(&[]).post("/structure?pageMarkers=true&includeContent=true", &sample("handbook.docx")).json();
    let structure = &answer["structures"][0];
    assert!(structure["content"].as_str().unwrap().starts_with("[Page 1]\n\n"));
    let pages: Vec<_> =
        structure["nodes"].as_array().unwrap().iter().map(|node| (&node["startPage"], &node["endPage"])).collect();
    assert!(pages.iter().zip(1..).all(|(&(first, last), page)| *first == page && *last == page), "{pages:?}");
}

#[test]
fn references_have_their_place_page_and_section() {
    let (service, file) = (Service::start(&[]), sample("handbook.docx"));
    let text = service.post("/convert?raw=true", &file).text();
    let results = &service.post("/doc/inspect", &file).json()["results"];
    let (link, note) = (&results["references"]["hyperlinks"][0], &results["references"]["footnotes"][0]);
    let from =
        |reference: &Value| text.chars().skip(reference["startChar"].as_u64().unwrap() as usize).collect::<String>();
    assert!(from(link).starts_with(&format!(
        "[{}]({})",
        link["text"].as_str().unwrap(),
        link["target"].as_str().unwrap()
    )));
    assert!(from(note).starts_with("[^1]"));
    let comment = &results["references"]["comments"][0];
    assert!(
        comment["author"].is_string() && comment["page"].is_u64() && comment["structureCode"].is_string(),
        "{comment}"
    );
}
