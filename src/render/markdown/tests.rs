use pulldown_cmark::{Event, Options, Parser, Tag};

use super::*;
use crate::model::*;

fn run(text: &str, bold: bool) -> Inline {
    Inline::Text(Run { text: text.into(), format: RunFormat { bold, ..RunFormat::default() } })
}

fn paragraph(content: Vec<Inline>) -> Block {
    Block::Paragraph(Paragraph { content, ..Paragraph::default() })
}

fn item(text: &str, depth: u8, label: Option<&str>) -> Paragraph {
    Paragraph { list: Some(ListItem { depth, label: label.map(Box::from) }), ..Paragraph::plain(text) }
}

fn document(blocks: Vec<Block>) -> Document {
    Document { blocks, ..Document::new(Format::Docx, HeadingSource::Styles) }
}

fn written(document: &Document, options: MarkdownOptions<'_>) -> Markdown {
    write(document, options, &mut Messages::default(), &Budget::default()).unwrap()
}

fn text(blocks: Vec<Block>) -> String {
    written(&document(blocks), MarkdownOptions::default()).text
}

fn table(rows: &[&[(&str, usize, usize)]]) -> Block {
    let budget = Budget::default();
    let mut builder = TableBuilder::new(&budget);
    for row in rows {
        builder.start_row().unwrap();
        row.iter().for_each(|&(text, wide, tall)| builder.push(CellContent::Text(text.into()), wide, tall).unwrap());
    }
    Block::Table(Box::new(builder.finish().unwrap()))
}

#[test]
fn a_heading_shows_its_number_and_records_its_title_without_it() {
    let heading = Paragraph { heading: Some(2), ..item("Scope", 1, Some("2.1")) };
    let markdown = written(&document(vec![Block::Paragraph(heading)]), MarkdownOptions::default());
    assert_eq!(markdown.text, "## 2.1 Scope\n");
    assert_eq!((&*markdown.headings[0].title, markdown.headings[0].number.as_deref()), ("Scope", Some("2.1")));
}

#[test]
fn lists_nest_and_keep_their_own_numbers() {
    let items = [item("a", 0, Some("9.")), item("b", 1, Some("(i)")), item("c", 2, None), item("d", 0, Some("10."))];
    assert_eq!(text(items.map(Block::Paragraph).into()), "9. a\n   - (i) b\n     - c\n10. d\n");
}

#[test]
fn spaces_stay_outside_emphasis() {
    assert_eq!(text(vec![paragraph(vec![run("a", false), run(" b ", true), run("c", false)])]), "a **b** c\n");
}

#[test]
fn harmless_characters_get_no_backslash() {
    let plain = "snake_case, 2 * 3 < 7, R&D costs, item #4, -5 degrees | 3.5 kg";
    assert_eq!(text(vec![paragraph(vec![run(plain, false)])]), format!("{plain}\n"));
}

#[test]
fn a_link_that_could_run_script_keeps_only_its_text() {
    let link = |target: &str| text(vec![paragraph(vec![Link::start(target), run("here", false), Inline::LinkEnd])]);
    assert_eq!(link("https://example.org/a (b)"), "[here](https://example.org/a%20%28b%29)\n");
    assert_eq!(link("javascript:x"), "here\n");
    assert_eq!(link("java&#115;cript:x"), "[here](java\\&#115;cript:x)\n");
}

#[test]
fn a_merged_cell_stands_once_unless_it_is_filled() {
    let document = document(vec![table(&[&[("a", 2, 2), ("b|", 1, 1)], &[("c\nd", 1, 1)]])]);
    let filled = |fill_merged| written(&document, MarkdownOptions { fill_merged, ..MarkdownOptions::default() }).text;
    assert_eq!(filled(false), "| a | | b\\| |\n| --- | --- | --- |\n| | | c<br>d |\n");
    assert_eq!(filled(true), "| a | a | b\\| |\n| --- | --- | --- |\n| a | a | c<br>d |\n");
}

#[test]
fn a_footnote_follows_its_paragraph_and_an_endnote_the_body() {
    let mut document = document(vec![
        paragraph(vec![run("a", false), Inline::NoteRef(0), Inline::NoteRef(1)]),
        paragraph(vec![run("b", false)]),
    ]);
    let note = |kind, text| Note { kind, id: String::new(), blocks: vec![paragraph(vec![run(text, false)])] };
    document.notes = vec![note(NoteKind::Endnote, "end"), note(NoteKind::Footnote, "foot")];
    assert_eq!(written(&document, MarkdownOptions::default()).text, "a[^1][^2]\n\n[^2]: foot\n\nb\n\n[^1]: end\n");
}

#[test]
fn a_page_starts_at_its_first_visible_text() {
    let blocks = vec![
        Block::PageStart(1),
        paragraph(vec![run("one ", false), Inline::PageStart(2), run("two", false)]),
        paragraph(vec![Inline::PageStart(4), run(" ", false)]),
        paragraph(vec![run("four", false)]),
    ];
    let markdown = written(&document(blocks), MarkdownOptions::default());
    let pages: Vec<_> = markdown.page_ranges().map(|(number, range)| (number, &markdown.text[range])).collect();
    assert_eq!(pages, [(1, "one "), (2, "two\n\n"), (3, ""), (4, "four\n")]);
    assert_eq!(markdown.pages_of(0..9), Some((1, 2)));
}

#[test]
fn any_text_comes_back_from_a_markdown_parser_as_the_same_text() {
    const PIECES: [&str; 34] = [
        "*", "**", "_", "`", "[", "]", "(", ")", "<", ">", "&", "amp;", "#", "-", "+", "1", ".", "!", "|", "~", "$",
        "\\", "=", ":", " ", " ", "\n", "a", "b", "é", "語", "\t", "---", "\u{a0}",
    ];
    let mut random = fastrand::Rng::with_seed(7);
    let options =
        Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_FOOTNOTES | Options::ENABLE_MATH;
    for _ in 0..20_000 {
        let mut source = Paragraph::default();
        for _ in 0..random.usize(1..4) {
            let text: String = (0..random.usize(1..5)).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
            let mut rarely = || random.u8(..4) == 0;
            let format = RunFormat {
                bold: rarely(),
                italic: rarely(),
                strike: rarely(),
                code: rarely(),
                ..RunFormat::default()
            };
            source.push_text(&text, &format);
        }
        let (wanted, shape) = (source.text(), random.u8(..4));
        let block = match shape {
            0 => table(&[&[(&wanted, 1, 1)]]),
            1 => Block::Paragraph(Paragraph { heading: Some(1), ..source }),
            2 => Block::Paragraph(Paragraph { list: Some(ListItem { depth: 0, label: None }), ..source }),
            _ => Block::Paragraph(source),
        };
        let markdown = text(vec![block]);
        let mut found = String::new();
        for event in Parser::new_ext(&markdown, options) {
            match event {
                Event::Text(text) | Event::Code(text) => found.push_str(&text),
                Event::Start(Tag::Table(_)) => assert_eq!(shape, 0, "{markdown:?}"),
                _ => {}
            }
        }
        let visible = |text: &str| text.split_whitespace().collect::<String>();
        assert_eq!(visible(&found), visible(&wanted), "{markdown:?}");
    }
}
