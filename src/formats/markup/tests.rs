//! Each case is a small file and the canonical text that it gives.

use crate::formats::{ReadOptions, read_document};
use crate::model::{Block, Budget, Document, ErrorCode, Input, MessageCode, Result};
use crate::render::markdown::{self, MarkdownOptions};

fn read(name: &str, bytes: impl Into<Vec<u8>>, include_hidden: bool) -> Result<Document> {
    let options = ReadOptions { include_hidden, ..ReadOptions::default() };
    read_document(&Input::new(name, bytes.into()), &options, &Budget::default())
}

fn written(document: &Document) -> String {
    let markdown = markdown::write(document, MarkdownOptions::default(), &mut Default::default(), &Budget::default());
    markdown.unwrap().text.trim_end().to_owned()
}

#[track_caller]
fn check(name: &str, source: impl Into<Vec<u8>>, expected: &str) {
    assert_eq!(written(&read(name, source, false).unwrap()), expected);
}

#[track_caller]
fn html(source: &str, expected: &str) {
    check("page.html", source, expected);
}

#[track_caller]
fn md(source: &str, expected: &str) {
    check("notes.md", source, expected);
}

#[test]
fn white_space_of_any_kind_and_length_is_one_space() {
    html("<p> a b  c\nd \te\r\n f <b>g h </b>i\n</p>", "a b c d e f **g h** i");
}

#[test]
fn canonical_markdown_comes_back_unchanged() {
    let text = "# Title\n\nSome **bold**, *italic*, ~~gone~~, `code`, $x^2$ and [a link](https://example.org).[^1]\n\n\
                [^1]: A note.\n\n## Next\n\n- one\n  - inner\n- ☒ two\n\n> Quoted\n\n3. three\n4. four\n\n\
                | a | b |\n| --- | --- |\n| 1 | x\\|y<br>z |\n\n```rust\nfn main() {\n    run();\n}\n```";
    md(text, text);
}

#[test]
fn a_hash_in_a_fenced_block_is_no_heading() {
    let document = read("a.md", "Title\n=====\n\n```sh\n# comment\n```\n\n    # indented", false).unwrap();
    let is_heading = |block: &&Block| matches!(block, Block::Paragraph(paragraph) if paragraph.heading.is_some());
    assert_eq!(document.blocks.iter().filter(is_heading).count(), 1);
}

#[test]
fn front_matter_is_kept_as_code_and_gives_properties() {
    let document = read("a.md", "---\ntitle: \"Plan\"\n---\ntext\n\n---\nkey: value\n---\n", false).unwrap();
    assert_eq!(written(&document), "```yaml\ntitle: \"Plan\"\n```\n\ntext\n\n## key: value");
    assert_eq!(document.properties.title.as_deref(), Some("Plan"));
}

#[test]
fn html_in_markdown_is_read_but_a_type_parameter_is_text() {
    md(
        "<h2>Part</h2>\n<script>x()</script>\n\nH<sub>2</sub>O in a Vec<T><!-- no -->",
        "## Part\n\nH<sub>2</sub>O in a Vec\\<T>",
    );
    md("<table><tr><td>\n\n**a**\n\n</td><td>b</td></tr></table>", "| **a** | b |\n| --- | --- |");
}

#[test]
fn the_paragraphs_of_a_list_item_stay_in_it() {
    md("1. first\n\n   more\n\n2. [x] second\n\nafter", "1. first  \n   more\n2. ☒ second\n\nafter");
}

#[test]
fn left_out_end_tags_are_supplied() {
    html("<h1>A<p>one<p>two<ul><li>x<li>y<ol><li>z</ul>end", "# A\n\none\n\ntwo\n\n- x\n- y\n  1. z\n\nend");
    html("<table><tr><th>a<th>b<tr><td>1<td>2</table>after", "| a | b |\n| --- | --- |\n| 1 | 2 |\n\nafter");
    html("<dl><dt>term<dd>meaning</dl><b><p>one</b> two</p>", "term\n\nmeaning\n\n**one** two");
}

#[test]
fn white_space_collapses_except_in_preformatted_text() {
    html(
        "<p> a\n  <i>b </i> c &amp; d<br> e</p><pre>\n  x &lt; y\n<b>z</b></pre>",
        "a *b* c & d  \ne\n\n```\n  x < y\nz\n```",
    );
}

#[test]
fn scripts_styles_and_the_head_are_no_text() {
    let page = "<title>T</title><meta name=author content=Ann><style>p{}</style><script>'</p>'</script>\
                <template><p>t</p></template><script src=x.js />seen";
    let document = read("a.html", page, false).unwrap();
    assert_eq!(written(&document), "seen");
    assert_eq!((document.properties.title.as_deref(), document.properties.author.as_deref()), (Some("T"), Some("Ann")));
    assert_eq!(document.messages.to_vec(), []);
}

#[test]
fn hidden_elements_are_reported_or_kept() {
    let page = "<p hidden>a<p>b <span style='color:red; DISPLAY : none !important'>c</span>";
    let document = read("a.html", page, false).unwrap();
    assert_eq!(written(&document), "b");
    assert!(document.messages.has(MessageCode::HiddenContent));
    assert_eq!(written(&read("a.html", page, true).unwrap()), "a\n\nb c");
}

#[test]
fn spans_keep_the_grid_and_a_footer_comes_last() {
    html(
        "<table><caption>Cap</caption><thead><tr><th colspan=2 rowspan=9>h<th>i<tfoot><tr><td>f\
         <tbody><tr><td rowspan=0>a<td>b<td>c<tr><td>d<td>e</table>",
        "Cap\n\n| h | | i |\n| --- | --- | --- |\n| a | b | c |\n| | d | e |\n| f | | |",
    );
}

#[test]
fn a_table_that_lays_out_the_page_gives_its_content() {
    html("<table><tr><td>menu<td><h1>Title</h1>text</table>", "menu\n\n# Title\n\ntext");
}

#[test]
fn lists_show_their_own_numbers() {
    html("<ol type=a start=2><li>x<li value=5>y</ol>", "- b. x\n- e. y");
    html("<ol reversed><li>x<li>y<li>z</ol>", "3. x\n2. y\n1. z");
}

#[test]
fn links_reach_over_blocks_and_permalinks_go() {
    html(
        "<h2><a href='#use'>Use</a><a href='#use'>¶</a></h2><a href=/x><div>a</div><div>b</div></a>",
        "## Use\n\n[a](/x)\n\n[b](/x)",
    );
}

#[test]
fn mathml_gives_its_tex() {
    html("<math><mi>x</mi><annotation encoding='application/x-tex'>x^2</annotation></math>", "$x^2$");
}

#[test]
fn a_page_is_read_in_the_encoding_that_it_names() {
    for meta in ["<meta charset=koi8-r>", "<meta http-equiv=Content-Type content='text/html; charset=KOI8-R'>"] {
        let document = read("a.html", [meta.as_bytes(), b"\xc4\xc1"].concat(), false).unwrap();
        assert_eq!((written(&document).as_str(), document.messages.to_vec()), ("да", vec![]));
    }
}

#[test]
fn unclosed_containers_are_flattened_but_endless_tables_are_refused() {
    html(&("<div><font>".repeat(5000) + "<h1>deep</h1>"), "# deep");
    assert_eq!(read("a.html", "<table><td>".repeat(5000), false).unwrap_err().code(), ErrorCode::LimitExceeded);
}

#[test]
fn prose_keeps_its_lines_and_is_never_markup() {
    for end in ["\n", "\r\n", "\r"] {
        check("a.txt", ["# one", "two", " ", "three"].join(end), "\\# one  \ntwo\n\nthree");
    }
}

#[test]
fn source_code_keeps_its_lines_and_indentation() {
    let code = "def f(x):\n    # twice\n\n    return x * 2";
    check("f.py", code, &format!("```py\n{code}\n```"));
    check("", code, &format!("```\n{code}\n```"));
}

#[test]
fn no_jumble_of_tags_loses_a_word() {
    let names: Vec<_> =
        "p div b a h1 h2 ul ol li table tr td th thead tfoot caption pre blockquote dl dd br x".split(' ').collect();
    let marks = ["\n\n", "\n- ", "\n> ", "\n\n[^a]: ", "[^a] ", "\n| a | b |\n|-|-|\n| ", "\n# ", "\n\n    "];
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..2000 {
        let mut source = String::new();
        for word in 0..30 {
            let slash = if random.u8(..3) == 0 { "/" } else { "" };
            source +=
                &format!("<{slash}{}> w{word}w {}", random.choice(&names).unwrap(), random.choice(marks).unwrap());
        }
        let text = written(&read(["a.html", "a.md"][round % 2], source.clone(), false).unwrap());
        assert!((0..30).all(|word| text.matches(&format!("w{word}w")).count() == 1), "{source}\n----\n{text}");
    }
}

#[test]
fn cells_beyond_the_header_join_the_last() {
    md("| a | b |\n|-|-|\n| 1 | 2 | 3 |\n| 4 |\n", "| a | b |\n| --- | --- |\n| 1 | 2 \\| 3 |\n| 4 | |");
    md("> a | b\n> -|-\n> 1 | 2\n> 3\n\nend", "| a | b |\n| --- | --- |\n| 1 | 2 |\n| 3 | |\n\nend");
}

#[test]
fn code_with_a_bar_stays_code() {
    let text = "Run `ps | less`.\n\n| a |\n| --- |\n| `x \\| y` |";
    md(text, text);
}

#[test]
fn a_quoted_list_is_parted_from_the_list_after_it() {
    md("> - a\n\n- b", "> - a\n\n- b");
}

#[test]
fn a_form_gives_what_was_filled_in_but_no_secret() {
    html("Name<input value=Ann>Key<input type=password value=x><input type=hidden value=y>", "Name Ann Key");
}

fn read_named(name: &str, source: &str) -> Document {
    let input = crate::model::Input::new(name, source.to_owned().into());
    crate::formats::read_document(&input, &ReadOptions::default(), &crate::model::Budget::default()).unwrap()
}

#[test]
fn a_picture_of_an_equation_gives_its_source() {
    let page = r"<!doctype html><p>So <img class='mwe-math-fallback-image-inline' alt='{\displaystyle a^{2}}'>";
    let crate::model::Block::Paragraph(line) = &read_named("a.html", page).blocks[0] else { panic!("no paragraph") };
    assert!(matches!(line.content.last(), Some(crate::model::Inline::Math(math)) if math.latex == "a^{2}"), "{line:?}");
}

#[test]
fn text_that_a_style_or_a_class_strikes_is_struck() {
    let page = "<!doctype html><style>s, .old { text-decoration: line-through }</style><p><b class=old>40</b>35 <i style='TEXT-DECORATION:line-through'>9</i>";
    assert_eq!(crate::model::marked_text_of(&read_named("a.html", page).blocks), "~~40~~35 ~~9~~");
}

#[test]
fn what_follows_an_unclosed_comment_is_read_with_a_message() {
    for (name, source) in
        [("a.md", "One\n\n<!-- later\n\n## Two\n"), ("a.html", "<!doctype html><p>One<!-- later<h2>Two</h2>")]
    {
        let document = read_named(name, source);
        assert!(crate::model::text_of(&document.blocks).ends_with("later\nTwo"), "{name}");
        assert!(document.messages.has(crate::model::MessageCode::DamagedPart));
    }
}
