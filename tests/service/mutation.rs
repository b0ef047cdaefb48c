//! Seeded damage to the samples, inside their containers, where flipping the file's own bytes seldom reaches.
//! Any answer will do but a 500 or a dead helper.

use std::io::{Cursor, Read};

use fastrand::Rng;

use crate::harness::{Service, sample, zip};

const ROUNDS: usize = 250;
const NUMBERS: [&str; 9] = ["0", "-1", "255", "65536", "4294967295", "99999999999999999999", "1e308", "NaN", ""];
const ROUTES: [&str; 6] = [
    "/convert?to=html",
    "/structure?pageMarkers=true&includeHidden=true",
    "/table/inspect?sampleRows=all&fillMerged=true",
    "/chunk?maxTokens=40&tokenizer=estimate",
    "/scan",
    "/convert?pages=2",
];

/// Drops, repeats or moves a run of tokens, or makes a number extreme. Tokens start where `starts_token` says.
fn mutated(source: &[u8], starts_token: fn(&u8) -> bool, random: &mut Rng) -> Vec<u8> {
    let mut tokens: Vec<Vec<u8>> = source.chunk_by(|_, next| !starts_token(next)).map(<[u8]>::to_vec).collect();
    for _ in 0..random.usize(1..4) {
        let Some(at) = random.choice(0..tokens.len()) else { break };
        let run = at..balanced_end(&tokens, at);
        match random.u8(..6) {
            0 => drop(tokens.drain(run)),
            1 => {
                tokens[at] = tokens[run.clone()]
                    .concat()
                    .repeat(random.usize(1..30))
                    .into_iter()
                    .chain(tokens[at].clone())
                    .collect()
            }
            2 => {
                let moved = tokens.drain(run).flatten().collect();
                tokens.insert(random.usize(..=tokens.len()), moved);
            }
            _ => {
                let Some(token) = tokens[at..].iter_mut().find(|token| token.iter().any(u8::is_ascii_digit)) else {
                    continue;
                };
                let mut pieces: Vec<&[u8]> = token.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).collect();
                let numbers: Vec<_> = (0..pieces.len()).filter(|&index| pieces[index][0].is_ascii_digit()).collect();
                pieces[random.choice(numbers).unwrap()] = random.choice(NUMBERS).unwrap().as_bytes();
                *token = pieces.concat();
            }
        }
    }
    tokens.concat()
}

/// The end of the XML element that starts at `start`, so that most mutants stay well formed. Any other token stands alone.
fn balanced_end(tokens: &[Vec<u8>], start: usize) -> usize {
    let mut depth = 0;
    let closes = |token: &Vec<u8>| {
        let opens = token.starts_with(b"<") && memchr::memmem::find(token, b"/>").is_none();
        depth += if token.starts_with(b"</") { -1 } else { i32::from(opens) };
        depth <= 0
    };
    start + tokens[start..].iter().position(closes).unwrap_or(0) + 1
}

fn with_mutated_part(file: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(file)).unwrap();
    let mut parts: Vec<(String, Vec<u8>)> = Vec::new();
    for index in 0..archive.len() {
        let (mut entry, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut content).unwrap();
        parts.push((entry.name().unwrap().into_owned(), content));
    }
    // A part is picked in proportion to its size, so the main ones most often.
    let mut byte = random.usize(..parts.iter().map(|part| part.1.len()).sum::<usize>());
    let holds_byte =
        |part: &&mut (String, Vec<u8>)| byte.checked_sub(part.1.len()).inspect(|&left| byte = left).is_none();
    let (_, content) = parts.iter_mut().find(holds_byte).unwrap();
    *content = mutated(content, |&byte| byte == b'<', random);
    zip(&parts)
}

fn with_mutated_content(file: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut document = lopdf::Document::load_mem(file).unwrap();
    for stream in document.objects.values_mut().filter_map(|object| object.as_stream_mut().ok()) {
        let content = stream.decompressed_content().unwrap_or_else(|_| stream.content.clone());
        stream.set_plain_content(mutated(&content, u8::is_ascii_whitespace, random));
    }
    let mut bytes = Vec::new();
    document.save_to(&mut bytes).unwrap();
    bytes
}

fn with_mutated_objects(file: &[u8], random: &mut Rng) -> Vec<u8> {
    mutated(file, |&byte| matches!(byte, b' ' | b'/'), random)
}

fn survives(name: &str, inspect: &str, mutate: fn(&[u8], &mut Rng) -> Vec<u8>) {
    let (service, original, mut read) = (Service::start(&[]), sample(name), 0);
    for seed in 0..ROUNDS {
        let mutant = mutate(&original, &mut Rng::with_seed(seed as u64));
        for route in [ROUTES[seed % ROUTES.len()], inspect] {
            let reply = service.post(route, &mutant);
            assert!(
                matches!(reply.status, 200 | 400 | 404 | 415 | 422),
                "{name}, seed {seed}, {route}: {}",
                reply.text()
            );
            read += usize::from(reply.status == 200);
        }
    }
    assert!(read > ROUNDS / 2, "only {read} answers got past the container");
    assert!(service.get("/metrics").text().contains("docscope_helper_restarts_total 0"));
}

#[test]
fn word_xml() {
    survives("handbook.docx", "/doc/inspect", with_mutated_part);
}

#[test]
fn opendocument_xml() {
    survives("minutes.odt", "/doc/inspect", with_mutated_part);
}

#[test]
fn slide_xml() {
    survives("roadmap.pptx", "/slide/inspect", with_mutated_part);
}

#[test]
fn sheet_xml() {
    survives("sales.xlsx", "/sheet/inspect", with_mutated_part);
}

#[test]
fn pdf_content() {
    survives("report.pdf", "/doc/inspect", with_mutated_content);
}

#[test]
fn pdf_objects() {
    survives("report.pdf", "/doc/inspect", with_mutated_objects);
}
