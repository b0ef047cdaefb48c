//! The promises of a chunk, on small cases and on random documents.

use std::collections::HashSet;

use super::*;
use crate::model::{Block, Document, ErrorCode, HeadingSource, Paragraph};
use crate::render::markdown::BlockKind;

fn options(max_tokens: usize) -> ChunkOptions {
    ChunkOptions { max_tokens, offsets: OffsetUnit::Bytes, ..ChunkOptions::default() }
}

fn markdown(source: &str) -> Input {
    Input::new("a.md", source.into())
}

fn chunks(source: &str, max_tokens: usize) -> Vec<Chunk> {
    chunk(&markdown(source), &options(max_tokens), &Budget::default()).unwrap().chunks
}

fn texts(chunks: &[Chunk]) -> Vec<&str> {
    chunks.iter().map(|chunk| chunk.text.as_str()).collect()
}

#[test]
fn large_sections_stand_alone_and_a_bare_heading_goes_with_what_follows() {
    let words = "word ".repeat(20);
    let chunks = chunks(&format!("# A\n## B\n{words}\n## Empty\n# C\n{words}"), 60);
    let words = words.trim();
    assert_eq!(texts(&chunks), [format!("# A\n\n## B\n\n{words}"), format!("## Empty\n\n# C\n\n{words}")]);
    assert_eq!((chunks[0].context.as_str(), chunks[0].structure_code.as_deref()), ("A > B\n\n", Some("1.1")));
    assert_eq!(chunks[1].path, ["C"]);
}

#[test]
fn small_neighbours_are_joined_under_their_parent_only() {
    let part = |name: &str| format!("# {name}\n") + &"## Small\nsome text here\n".repeat(6);
    let chunks = chunks(&(part("A") + &part("B")), 100);
    assert_eq!(chunks.iter().map(|chunk| chunk.path.concat()).collect::<Vec<_>>(), ["A", "B"]);
}

#[test]
fn top_level_sections_keep_their_paths_unless_they_are_many_and_tiny() {
    let few = chunks("Annual report\n\n# A\none\n# B\ntwo", 512);
    assert_eq!(texts(&few), ["Annual report\n\n# A\n\none", "# B\n\ntwo"]);
    assert_eq!(few[0].path, ["A"]);
    assert_eq!(chunks(&"# Term\nIts meaning.\n".repeat(30), 512).len(), 1);
}

#[test]
fn a_header_is_not_left_without_a_row() {
    let chunks = chunks(&("| Name | Age |\n|-|-|\n".to_owned() + &"| Ann | 31 |\n".repeat(9)), 24);
    assert!(chunks.iter().all(|chunk| chunk.text.contains("Ann")), "{chunks:?}");
}

#[test]
fn code_is_cut_at_lines_and_keeps_their_indentation() {
    let chunks = chunks(&format!("```\n{}```", "    call(a, b). Next\n".repeat(20)), 30);
    assert!(chunks[1..].iter().all(|chunk| chunk.text.starts_with("    call")), "{chunks:?}");
}

#[test]
fn a_paragraph_is_cut_at_sentences_but_not_at_abbreviations() {
    let english = chunks("We met early. We saw Dr. Smith in the old town hall.", 13);
    assert_eq!(texts(&english), ["We met early.", "We saw Dr. Smith in the old town hall."]);
    assert!(chunks(&"这是一个句子。".repeat(9), 20).iter().all(|chunk| chunk.text.ends_with('。')));
}

#[test]
fn every_piece_of_a_split_table_has_the_header() {
    let chunks = chunks(&("# T\n| Name | Age |\n|-|-|\n".to_owned() + &"| Ann | 31 |\n".repeat(40)), 60);
    assert!(chunks.len() > 3);
    for chunk in chunks {
        assert_eq!(chunk.context, "T\n\n| Name | Age |\n| --- | --- |\n");
        assert!(chunk.text.ends_with("| Ann | 31 |"), "{chunk:?}");
    }
}

#[test]
fn a_header_that_has_to_be_cut_is_reported() {
    let source = format!("| {} |\n|-|\n{}", "wide ".repeat(50), "| row |\n".repeat(30));
    let results = chunk(&markdown(&source), &options(32), &Budget::default()).unwrap();
    assert_eq!(results.messages[0].code, MessageCode::Truncated);
}

#[test]
fn a_long_path_is_shortened_from_the_outside() {
    let source = format!("# {}\ntext\n## Inner\n{}", "outer ".repeat(100), "word ".repeat(100));
    let last = chunks(&source, 40).pop().unwrap();
    assert_eq!((last.context.as_str(), last.path.len()), ("Inner\n\n", 2));
}

#[test]
fn an_edit_changes_only_the_ids_near_it() {
    let section = |number: usize| format!("## Part {number}\n{}\n", "word ".repeat(5 + number % 17));
    let ids = |first: usize| -> HashSet<String> {
        chunks(&("# Top\n".to_owned() + &(first..200).map(section).collect::<String>()), 100)
            .into_iter()
            .map(|chunk| chunk.id)
            .collect()
    };
    assert!(ids(0).len() > 30);
    assert!((1..5).all(|removed| ids(removed).difference(&ids(0)).count() <= 2));
}

#[test]
fn overlap_repeats_whole_sentences() {
    let source: String = (0..40).map(|number| format!("This is sentence {number}. ")).collect();
    let chunks =
        chunk(&markdown(&source), &ChunkOptions { overlap: 10, ..options(40) }, &Budget::default()).unwrap().chunks;
    assert!(chunks.len() > 5);
    assert!(chunks.windows(2).all(|pair| pair[1].start_char < pair[0].end_char && pair[1].text.starts_with("This")));
}

#[test]
fn text_with_no_space_is_cut_and_spaces_alone_give_a_message() {
    let run = |text: String| chunk(&Input::new("a.txt", text.into()), &options(512), &Budget::default()).unwrap();
    assert_eq!(texts(&run("a".repeat(1 << 18)).chunks).concat().len(), 1 << 18);
    let blank = run(" ".repeat(1 << 18));
    assert_eq!((blank.chunks.len(), blank.messages[0].code), (0, MessageCode::NoText));
}

#[test]
fn a_pdf_chunk_has_its_pages_and_boxes() {
    let on_page = |page: u32| {
        let boxes = vec![PageBox { page, left: 0.1, top: 0.2, right: 0.9, bottom: 0.3 }];
        [Block::PageStart(page), Block::Paragraph(Paragraph { boxes, ..Paragraph::plain("word ".repeat(15)) })]
    };
    let blocks = (1..=3).flat_map(on_page).collect();
    let document = Document { blocks, page_count: 3, ..Document::new(Format::Pdf, HeadingSource::Layout) };
    let budget = Budget::default();
    let canonical = Canonical::of_document(document, &TextOptions::default(), false, &budget).unwrap();
    let chunks = chunks_of(&canonical, Tokenizer::Estimate, &options(40), &budget).unwrap().chunks;
    let pages = |chunk: &Chunk| {
        (chunk.start_page, chunk.end_page, chunk.boxes.iter().flatten().map(|found| found.page).collect())
    };
    assert_eq!(
        chunks.iter().map(pages).collect::<Vec<_>>(),
        [(Some(1), Some(2), vec![1, 2]), (Some(3), Some(3), vec![3])]
    );
}

#[test]
fn a_registered_tokenizer_counts_without_its_truncation() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_eq!(register_tokenizer("words", file.path()).unwrap_err().code(), ErrorCode::InvalidRequest);
    let json = r#"{"version": "1.0", "added_tokens": [], "pre_tokenizer": {"type": "WhitespaceSplit"},
        "truncation": {"max_length": 2, "strategy": "LongestFirst", "stride": 0},
        "model": {"type": "WordLevel", "vocab": {"?": 0}, "unk_token": "?"}}"#;
    std::fs::write(file.path(), json).unwrap();
    register_tokenizer("words", file.path()).unwrap();
    let options = ChunkOptions { tokenizer: "words".into(), ..options(50) };
    let chunks = chunk(&markdown("incomprehensibly long words here"), &options, &Budget::default()).unwrap().chunks;
    assert_eq!(chunks[0].tokens, 4);
}

#[test]
fn options_that_cannot_work_are_refused() {
    let unknown = ChunkOptions { tokenizer: "gpt".into(), ..options(9) };
    for bad in [options(0), options(1), ChunkOptions { overlap: 9, ..options(9) }, unknown] {
        assert_eq!(chunk(&markdown("𓀀"), &bad, &Budget::default()).unwrap_err().code(), ErrorCode::InvalidRequest);
    }
}

#[test]
fn json_lines_give_a_chunk_a_line() {
    let answer = options(8).answer(
        &markdown("One two three four five.\n\nSix seven eight nine ten."),
        Form::JsonLines,
        &Budget::default(),
    );
    let body = String::from_utf8(answer.unwrap().body).unwrap();
    assert_eq!(body.lines().map(|line| &line[..10]).collect::<Vec<_>>(), [r#"{"index":0"#, r#"{"index":1"#]);
}

fn random_words(random: &mut fastrand::Rng, most: usize) -> String {
    const WORDS: [&str; 12] = [
        "the",
        "Report",
        "ends.",
        "größer,",
        "語句。",
        "😀",
        "12345",
        "$a + b = c$",
        "e\u{301}",
        "**bold**",
        "x\u{a0}y",
        "Why?",
    ];
    (0..random.usize(1..=most)).map(|_| WORDS[random.usize(..WORDS.len())]).collect::<Vec<_>>().join(" ")
}

fn random_document(random: &mut fastrand::Rng) -> String {
    let mut source = String::new();
    for _ in 0..random.usize(1..14) {
        let (kind, level) = (random.u8(..8), random.usize(1..4));
        let mut lines = |count: usize, words: usize, before: &str, after: &str| -> String {
            (0..random.usize(1..=count)).map(|_| format!("{before}{}{after}\n", random_words(random, words))).collect()
        };
        source += &match kind {
            0..=2 => lines(1, 4, &("#".repeat(level) + " "), ""),
            3 => lines(6, 12, "- ", ""),
            4 => "| a | b |\n|-|-|\n".to_owned() + &lines(12, 8, "| ", " | 7 |"),
            5 => format!("```\n{}```\n", lines(8, 6, "    ", "")),
            6 => lines(1, 60, "", "").replace(' ', ""),
            _ => lines(3, 40, "", ""),
        };
        source.push('\n');
    }
    source
}

fn exact_tokens(tokenizer: &str, text: &str) -> usize {
    match tokenizer {
        "estimate" => text.chars().count().div_ceil(4),
        "o200k_base" => tiktoken_rs::o200k_base_singleton().count_ordinary(text),
        _ => tiktoken_rs::cl100k_base_singleton().count_ordinary(text),
    }
}

/// Calls `check` with random documents, options and their chunks.
fn for_random_documents(least_tokens: usize, overlaps: bool, check: impl Fn(&Canonical, &ChunkOptions, &[Chunk])) {
    let mut random = fastrand::Rng::with_seed(6);
    for round in 0..300 {
        let (input, max_tokens) = (markdown(&random_document(&mut random)), random.usize(least_tokens..160));
        let options = ChunkOptions {
            tokenizer: ["cl100k_base", "o200k_base", "estimate"][round % 3].into(),
            overlap: if overlaps { random.usize(..max_tokens) } else { 0 },
            ..options(max_tokens)
        };
        let budget = Budget::default();
        check(
            &Canonical::read(&input, &options.text, &budget).unwrap(),
            &options,
            &chunk(&input, &options, &budget).unwrap().chunks,
        );
    }
}

#[test]
fn chunks_cover_the_text_in_order_and_repeat_no_more_than_the_overlap() {
    for overlaps in [false, true] {
        for_random_documents(4, overlaps, |canonical, options, chunks| {
            let (text, mut covered) = (&canonical.markdown.text, 0);
            for chunk in chunks {
                assert!(covered < chunk.end_char && !chunk.text.trim().is_empty(), "{chunk:?}");
                match text.get(covered..chunk.start_char) {
                    Some(gap) => assert_eq!(gap.trim(), ""),
                    None => {
                        assert!(exact_tokens(&options.tokenizer, &text[chunk.start_char..covered]) <= options.overlap)
                    }
                }
                covered = chunk.end_char;
            }
            assert_eq!(text[covered..].trim(), "");
        });
    }
}

#[test]
fn tokens_are_exact_and_never_over_the_limit() {
    for_random_documents(4, true, |_, options, chunks| {
        for chunk in chunks {
            assert_eq!(chunk.tokens, exact_tokens(&options.tokenizer, &(chunk.context.clone() + &chunk.text)));
            assert!(chunk.tokens <= options.max_tokens);
        }
    });
}

#[test]
fn text_is_the_slice_that_its_offsets_name_in_each_unit() {
    for_random_documents(4, true, |canonical, options, in_bytes| {
        let text = &canonical.markdown.text;
        let (characters, units): (Vec<_>, Vec<_>) = (text.chars().collect(), text.encode_utf16().collect());
        let in_unit = |offsets| {
            let tokenizer = Tokenizer::named(&options.tokenizer).unwrap();
            chunks_of(canonical, tokenizer, &ChunkOptions { offsets, ..options.clone() }, &Budget::default())
                .unwrap()
                .chunks
        };
        for chunk in in_bytes {
            assert_eq!(text[chunk.start_char..chunk.end_char], chunk.text);
        }
        for chunk in in_unit(OffsetUnit::Codepoints) {
            assert_eq!(String::from_iter(&characters[chunk.start_char..chunk.end_char]), chunk.text);
        }
        for chunk in in_unit(OffsetUnit::Utf16) {
            assert_eq!(String::from_utf16(&units[chunk.start_char..chunk.end_char]).unwrap(), chunk.text);
        }
    });
}

#[test]
fn no_row_item_or_equation_that_would_fit_is_cut() {
    for_random_documents(24, true, |canonical, options, chunks| {
        let (markdown, seams) = (&canonical.markdown, Seams::new(&canonical.markdown, &[]));
        for chunk in chunks {
            let units = seams.unit_at(chunk.end_char).into_iter().chain(markdown.equations.iter().cloned());
            for cut in units.filter(|unit| unit.start < chunk.end_char && chunk.end_char < unit.end) {
                let next = &chunks[chunk.index + 1];
                let whole = next.context.clone() + &markdown.text[cut];
                assert!(
                    exact_tokens(&options.tokenizer, &whole) > options.max_tokens,
                    "{options:?}\n{chunk:?}\n{next:?}"
                );
            }
        }
    });
}

#[test]
fn no_heading_ends_a_chunk_while_text_follows() {
    for_random_documents(140, false, |canonical, _, chunks| {
        let seams = Seams::new(&canonical.markdown, &[]);
        for chunk in chunks.iter().filter(|chunk| seams.body_of(chunk.end_char..usize::MAX).is_some()) {
            assert_ne!(seams.block_at(chunk.end_char - 1).unwrap().kind, BlockKind::Heading, "{chunk:?}");
        }
    });
}

fn tolls(rows: std::ops::Range<u32>) -> String {
    rows.map(|row| format!("| Lock {row} | {} | 7 |\n", row + 100)).collect()
}

const TOLLS_HEADER: &str = "| Lock | Toll | Tax |\n|-|-|-|\n";

#[test]
fn each_piece_of_a_table_has_its_caption_and_units_once() {
    let chunks = chunks(&format!("Table 3. River tolls\n\n(In millions)\n\n{TOLLS_HEADER}{}", tolls(0..40)), 120);
    assert!(chunks.len() > 2);
    for embedded in chunks.iter().map(|chunk| chunk.context.clone() + &chunk.text) {
        assert_eq!(["River tolls", "In millions"].map(|words| embedded.matches(words).count()), [1, 1], "{embedded}");
    }
}

#[test]
fn a_lead_in_stays_with_its_list() {
    let source = format!(
        "{}\n\nThe keeper needs these:\n\n- {}\n- a key\n",
        "Locks leak. ".repeat(12),
        "a long pole, ".repeat(8)
    );
    assert!(chunks(&source, 60)[1].text.starts_with("The keeper needs these:"));
}

#[test]
fn a_piece_has_the_group_that_its_first_row_stands_under() {
    let chunks = chunks(&format!("{TOLLS_HEADER}| North | | |\n{}| South | | |\n{}", tolls(0..30), tolls(30..60)), 120);
    let last = &chunks[chunks.len() - 1].context;
    assert!(chunks[1].context.contains("North") && last.contains("South") && !last.contains("North"), "{chunks:?}");
}

#[test]
fn a_year_that_lacks_its_figures_heads_no_group() {
    let years: String = (1990..2020).map(|year| format!("| {year} | 12 | 7 |\n")).collect();
    let chunks = chunks(&format!("{TOLLS_HEADER}| North | | |\n{years}| 2020 | | |\n| South | | |\n{years}"), 120);
    let last = &chunks[chunks.len() - 1].context;
    assert!(last.contains("South") && !last.contains("2020"), "{last}");
}

#[test]
fn a_group_ends_with_its_total_but_not_with_a_namesake() {
    let last_context = |label: &str| {
        let rows = format!("| Upper locks: | | |\n{}| {label} | 9 | 9 |\n{}", tolls(0..5), tolls(5..60));
        chunks(&format!("{TOLLS_HEADER}{rows}"), 120).pop().unwrap().context
    };
    assert!(!last_context("Total upper locks").contains("Upper"));
    assert!(last_context("Other upper locks").contains("Upper"));
}

#[test]
fn a_row_of_units_comes_with_the_header_but_a_row_of_data_does_not() {
    let last_context =
        |row: &str| chunks(&format!("{TOLLS_HEADER}{row}\n{}", tolls(0..60)), 120).pop().unwrap().context;
    assert!(last_context("| | 1000 t | % |").ends_with("| | 1000 t | % |\n"));
    assert!(!last_context("| Weir | shut | shut |").contains("shut"));
}

#[test]
fn what_stands_above_a_sheet_s_first_table_holds_for_its_like() {
    let table = |title: &str| {
        let rows: String = (0..30).map(|row| format!("Lock {row},{},7\n", row + 100)).collect();
        format!(",,\n{title},,\nLock,Toll,Tax\n{rows}")
    };
    let last_context = |second: &str| {
        let csv = format!("In thousands,,\n{}{}", table("Table 1. North"), table(second));
        chunk(&Input::new("a.csv", csv.into()), &options(120), &Budget::default())
            .unwrap()
            .chunks
            .pop()
            .unwrap()
            .context
    };
    assert!(last_context("Table 2. South").contains("In thousands\nTable 2. South\n"));
    assert!(!last_context("Staff").contains("thousands"));
}

#[test]
fn a_section_just_over_the_limit_leaves_no_crumb() {
    let source = ("Locks leak in spring. ".repeat(8) + "\n\n").repeat(4) + "Ask first.";
    let whole = chunks(&source, 1000)[0].tokens;
    assert!(chunks(&source, whole - 1).iter().all(|chunk| chunk.tokens > whole / 5));
}

#[test]
fn a_group_of_indented_rows_ends_with_them() {
    let rows =
        |indent: &str, name: &str| (0..30).map(|row| format!("{indent}{name} {row},{row},7\n")).collect::<String>();
    let csv = format!("Tax,Sum,Rate\nDuties:,,\n{}{}", rows("    ", "Duty"), rows("", "Toll"));
    let chunks = chunk(&Input::new("a.csv", csv.into()), &options(120), &Budget::default()).unwrap().chunks;
    assert!(chunks[1].context.contains("Duties") && !chunks[chunks.len() - 1].context.contains("Duties"), "{chunks:?}");
}

#[test]
fn a_row_under_a_header_that_fits_no_chunk_is_cut_into_pieces_that_name_their_cells() {
    let line = |first: &str, cell: fn(usize) -> String| {
        format!("| {first} | {} |\n", (0..80).map(cell).collect::<Vec<_>>().join(" | "))
    };
    let [header, dashes] = [line("Lock", |at| format!("Week {at}.")), line("-", |_| "-".into())];
    let row = line("Upper \\| old", |at| format!("{}", 7000 + at));
    let chunks = chunks(&format!("# Boats\n\nTable 1. Passages\n\n{header}{dashes}{row}"), 200);
    for at in 0..80 {
        let Chunk { context, text, .. } = chunks
            .iter()
            .find(|chunk| {
                chunk.text.contains(&format!(" {} ", 7000 + at)) || chunk.text.starts_with(&format!("{} ", 7000 + at))
            })
            .unwrap();
        let embedded = context.clone() + text;
        assert!(
            ["Boats", "Passages", "Upper", &format!("Week {at}.")].iter().all(|words| embedded.contains(words)),
            "{embedded}"
        );
    }
}

#[test]
fn a_link_back_to_the_contents_stays_with_the_table_and_out_of_its_context() {
    use crate::formats::sheets::testing::{sheet, sheet_data};
    let rows: Vec<_> = (0..60).map(|row| format!("Lock {row}|{}|7", row + 100)).collect();
    let rows: Vec<_> =
        ["Contents", "River tolls", "Lock|Toll|Tax"].into_iter().chain(rows.iter().map(String::as_str)).collect();
    let file = sheet(&(sheet_data(&rows) + r#"<hyperlinks><hyperlink ref="A1" location="Index!A1"/></hyperlinks>"#));
    let chunks = chunk(&file, &options(120), &Budget::default()).unwrap().chunks;
    assert!(chunks[0].text.contains("Lock 0"), "{chunks:?}");
    assert!(chunks[1].context.starts_with("Data\n\nRiver tolls\n\n|"), "{chunks:?}");
}
