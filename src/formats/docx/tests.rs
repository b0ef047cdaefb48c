//! Small Word files beside an outline of what is read from them.

use super::testing::*;
use crate::formats::{ReadOptions, read_document};
use crate::model::{Block, Budget, Document, ErrorCode, Inline, Limits, MessageCode, Result};

fn read_with(file: &Docx, options: ReadOptions) -> Result<Document> {
    read_document(&file.input(), &options, &Budget::default())
}

fn read(file: &Docx) -> Document {
    read_with(file, ReadOptions { facts: true, ..ReadOptions::default() }).unwrap()
}

/// The blocks on one line: `#2` is a heading's level, `@3` a page's start, and `<0+2x1 text>` a cell.
fn outline(blocks: &[Block]) -> String {
    let inline = |inline: &Inline| match inline {
        Inline::Text(run) => run.text.clone(),
        Inline::LinkStart(link) => format!("({} ", link.target),
        Inline::LinkEnd => ")".to_owned(),
        Inline::PageStart(page) => format!("@{page}"),
        Inline::NoteRef(index) => format!("^{index}"),
        Inline::Image(image) => format!("!{}", image.alt_text.as_deref().unwrap_or_default()),
        Inline::Math(math) => format!("${}$", math.latex),
        Inline::Checkbox(is_ticked) => format!("?{is_ticked}"),
        _ => String::new(),
    };
    let block = |block: &Block| match block {
        Block::PageStart(page) => format!("@{page}"),
        Block::Paragraph(paragraph) => {
            let heading = paragraph.heading.map(|level| format!("#{level} "));
            let label = paragraph.list.as_ref().map(|item| format!("{} ", item.label.as_deref().unwrap_or("•")));
            heading.into_iter().chain(label).chain(paragraph.content.iter().map(inline)).collect()
        }
        Block::Table(table) => table
            .cells()
            .map(|cell| format!("<{}+{}x{} {}>", cell.column, cell.col_span, cell.row_span, outline(cell.blocks())))
            .collect(),
    };
    blocks.iter().map(block).collect::<Vec<_>>().join("|")
}

#[track_caller]
fn check(file: &Docx, expected: &str) -> Document {
    let document = read(file);
    assert_eq!(outline(&document.blocks), expected);
    document
}

#[track_caller]
fn check_body(body: &str, expected: &str) -> Document {
    check(&Docx::new(body), expected)
}

#[test]
fn headings_come_from_names_outline_levels_and_ancestors() {
    let styles = [
        style("paragraph", "berschrift2", "heading 2", ""),
        style("paragraph", "Child", "Kapitel", "<w:basedOn w:val='berschrift2'/>"),
        style("paragraph", "Toc", "TOC", "<w:basedOn w:val='Child'/><w:pPr><w:outlineLvl w:val='9'/></w:pPr>"),
        style("paragraph", "Loop", "Loop", "<w:basedOn w:val='Loop'/>"),
    ];
    let body = [styled("berschrift2", "a"), styled("Child", "b"), styled("Toc", "c"), styled("Loop", "d")].concat()
        + &paragraph("<w:outlineLvl w:val='7'/>", "[e]")
        + &styled("Child", " ");
    check(&Docx::new(&body).part("styles", &styles.concat()), "#2 a|#2 b|c|d|#6 e| ");
}

#[test]
fn strict_files_and_other_prefixes_are_read() {
    let body = "<p xmlns='http://purl.oclc.org/ooxml/wordprocessingml/main'><r><t>R&amp;D</t></r></p>";
    check_body(body, "R&D");
}

#[test]
fn levels_count_and_start_again() {
    let numbering = list(1, &[("upperRoman", "%1."), ("lowerLetter", "%1(%2)"), ("bullet", "o")]);
    let body = [0, 1, 1, 2, 0, 1].map(|depth| list_item(1, depth, "x")).concat();
    check(&Docx::new(&body).part("numbering", &numbering), "I. x|I(a) x|I(b) x|• x|II. x|II(a) x");
}

#[test]
fn lists_of_one_definition_share_a_count_until_one_overrides_it() {
    let numbering = list(1, &[("decimal", "%1.")])
        + "<w:num w:numId='2'><w:abstractNumId w:val='1'/></w:num><w:num w:numId='3'><w:abstractNumId w:val='1'/>\
           <w:lvlOverride w:ilvl='0'><w:startOverride w:val='7'/></w:lvlOverride></w:num>";
    let body = [1, 2, 3, 3, 0].map(|id| list_item(id, 0, "x")).concat();
    check(&Docx::new(&body).part("numbering", &numbering), "1. x|2. x|7. x|8. x|x");
}

#[test]
fn a_heading_gets_its_number_from_its_style() {
    let numbered = |depth| format!("<w:pPr><w:numPr><w:ilvl w:val='{depth}'/><w:numId w:val='1'/></w:numPr></w:pPr>");
    let styles =
        style("paragraph", "A", "heading 1", &numbered(0)) + &style("paragraph", "B", "heading 2", &numbered(1));
    let file = Docx::new(&[styled("A", "a"), styled("A", "b"), styled("B", "c")].concat())
        .part("styles", &styles)
        .part("numbering", &list(1, &[("decimal", "%1"), ("decimal", "%1.%2")]));
    check(&file, "#1 1 a|#1 2 b|#2 2.1 c");
}

#[test]
fn tracked_changes_are_accepted() {
    let body = paragraph("<w:rPr><w:del/></w:rPr>", "[a]<w:del>[gone]</w:del>")
        + "<w:p><w:ins>[b]</w:ins><w:moveFrom>[gone]</w:moveFrom><w:moveTo>[c]</w:moveTo></w:p>"
        + &format!(
            "<w:tbl><w:tr><w:trPr><w:del/></w:trPr>{}</w:tr><w:tr>{}</w:tr></w:tbl>",
            cell("", "gone"),
            cell("", "d")
        );
    assert!(check_body(&body, "abc|<0+1x1 d>").features.tracked_changes);
}

#[test]
fn a_dropped_capital_joins_its_word() {
    check_body(&(paragraph("<w:framePr w:dropCap='drop'/>", "[O]") + "<w:p>[nce]</w:p>"), "Once");
}

#[test]
fn hidden_text_is_left_out_with_a_message_unless_asked_for() {
    let runs = run("<w:vanish/>", "{a}") + &run("<w:rStyle w:val='H'/>", "{b}") + &run("<w:vanish w:val='0'/>", "{c}");
    let file =
        Docx::new(&paragraph("", &runs)).part("styles", &style("character", "H", "H", "<w:rPr><w:vanish/></w:rPr>"));
    assert!(check(&file, "c").messages.has(MessageCode::HiddenContent));
    let all = read_with(&file, ReadOptions { include_hidden: true, ..ReadOptions::default() }).unwrap();
    assert_eq!(outline(&all.blocks), "abc");
    assert!(all.features.hidden_text && !all.messages.has(MessageCode::HiddenContent));
}

#[test]
fn fields_give_their_results_and_links() {
    let link = field(r#" HYPERLINK "http://a.example/x" \l "top" \o "tip""#, &format!("[a]{}", field("PAGE", "[1]")));
    let body = paragraph("", &link) + r"<w:p><w:fldSimple w:instr='hyperlink \l b'>[b]</w:fldSimple>[c]</w:p>";
    check_body(&body, "(http://a.example/x#top a1)|(#b b)c");
}

#[test]
fn a_field_inside_an_instruction_is_not_text() {
    let condition = format!("IF </w:instrText></w:r>{}<w:r><w:instrText> = 1", field("REF x", "[code]"));
    check_body(&paragraph("", &field(&condition, "[shown]")), "shown");
}

#[test]
fn a_field_that_never_ends_hides_nothing() {
    let body =
        "<w:p><w:r><w:fldChar w:fldCharType='begin'/></w:r>[a]</w:p>".to_owned() + &paragraph("", &field("X", "[b]"));
    check_body(&body, "a|b");
}

#[test]
fn form_fields_and_controls_show_their_state() {
    let form = |data: &str, name: &str| {
        format!(
            "<w:r><w:fldChar w:fldCharType='begin'><w:ffData>{data}</w:ffData></w:fldChar>\
             <w:instrText>{name}</w:instrText><w:fldChar w:fldCharType='end'/></w:r>"
        )
    };
    let choices = "<w:ddList><w:result w:val='1'/><w:listEntry w:val='No'/><w:listEntry w:val='Yes'/></w:ddList>";
    let content = form("<w:checkBox><w:default w:val='1'/></w:checkBox>", "FORMCHECKBOX")
        + &form(choices, "FORMDROPDOWN")
        + "<w:sdt><w:sdtPr><w14:checkbox/></w:sdtPr><w:sdtContent>[☐]</w:sdtContent></w:sdt>";
    check_body(&paragraph("", &content), "?trueYes?false");
}

#[test]
fn symbol_fonts_become_unicode() {
    let content =
        run("", "<w:sym w:font='Wingdings' w:char='F0FC'/>") + &run("<w:rFonts w:ascii='Symbol'/>", "{\u{f061}}");
    check_body(&paragraph("", &content), "✓α");
    let unknown = check_body(&paragraph("", &run("", "<w:sym w:font='Own' w:char='F041'/>")), "");
    assert!(unknown.messages.has(MessageCode::UndecodableText));
}

#[test]
fn cells_merge_and_shift_through_any_wrapper() {
    let wrap = |content: String| format!("<w:sdt><w:sdtContent>{content}</w:sdtContent></w:sdt>");
    let first = cell("<w:gridSpan w:val='2'/>", "a") + &wrap(cell("<w:vMerge w:val='restart'/>", "b"));
    let second = cell("", "c") + &cell("<w:vMerge/>", "more");
    let third = cell("<w:hMerge w:val='restart'/>", "d") + &cell("<w:hMerge/>", "");
    let second = wrap(format!("<w:tr><w:trPr><w:gridBefore w:val='1'/></w:trPr>{second}</w:tr>"));
    let body = format!("<w:tbl><w:tr>{first}</w:tr>{second}<w:tr>{third}</w:tr></w:tbl>");
    check_body(&body, "<0+2x1 a><2+1x2 b|more><1+1x1 c><0+2x1 d>");
}

#[test]
fn a_table_takes_the_caption_beside_it() {
    let table = format!("<w:tbl><w:tr>{}</w:tr></w:tbl>", cell("", "a"));
    let document = read(&Docx::new(&(styled("Caption", "Table 1") + &table)));
    assert!(matches!(&document.blocks[1], Block::Table(table) if table.caption.as_deref() == Some("Table 1")));
}

#[test]
fn a_text_box_follows_its_paragraph_once() {
    let content = format!("<w:txbxContent>{}</w:txbxContent>", styled("Heading1", "box"));
    let body = |requires: &str| {
        format!(
            "<w:p>[a]<w:r><mc:AlternateContent><mc:Choice Requires='{requires}'><w:drawing><wps:txbx>{content}\
             </wps:txbx></w:drawing></mc:Choice><mc:Fallback><w:pict><v:textbox>{content}</v:textbox></w:pict>\
             </mc:Fallback></mc:AlternateContent></w:r>[b]</w:p>"
        )
    };
    check_body(&body("wps"), "ab|box");
    check_body(&body("unknown"), "ab|box");
}

#[test]
fn pictures_and_equations_stand_in_the_line() {
    let content = picture("none", "A cat") + "<m:oMath><m:r><m:t>α</m:t></m:r></m:oMath>";
    check_body(&paragraph("", &content), r"!A cat$\alpha$");
}

#[test]
fn a_picture_in_a_group_keeps_the_link_of_the_group() {
    let grouped = picture("none", "A map").replace("<pic:pic>", "<wpg:wgp/><pic:pic>");
    let linked = grouped.replacen("/>", "><a:hlinkClick r:id='far'/></wp:docPr>", 1);
    let file = Docx::new(&paragraph("", &format!("[See]{linked}"))).link("far", "hyperlink", "https://example.com/map");
    check(&file, "See|(https://example.com/map !A map)");
}

#[test]
fn a_picture_in_the_line_parts_two_words() {
    check_body(&paragraph("", &format!("[a]{}[b]", picture("none", ""))), "a !b");
}

#[test]
fn a_button_shows_its_label_and_an_old_equation_is_reported() {
    let bare = |instruction| field(instruction, "").replace("separate", "");
    let document = check_body(&paragraph("", &(bare("MACROBUTTON Go Your name") + &bare(r"EQ \f(1,2)"))), "Your name");
    assert!(document.messages.has(MessageCode::UnsupportedContent));
}

#[test]
fn notes_follow_the_order_of_their_marks() {
    let mark = |kind, id| format!("<w:r><w:{kind}Reference w:id='{id}'/></w:r>");
    let body = paragraph("", &[mark("endnote", 2), mark("footnote", 2), mark("footnote", 9)].concat());
    let file = Docx::new(&body)
        .part("footnotes", "<w:footnote w:id='2'><w:p>[foot]</w:p></w:footnote>")
        .part("endnotes", "<w:endnote w:id='2'><w:p>[end]</w:p></w:endnote>");
    let document = check(&file, "^0^1^2");
    assert_eq!(document.notes.iter().map(|note| outline(&note.blocks)).collect::<Vec<_>>(), ["end", "foot", ""]);
    assert!(document.messages.has(MessageCode::DamagedPart));
}

#[test]
fn comments_and_running_text_stay_out_of_the_body() {
    let file = Docx::new("<w:p>[a]<w:r><w:commentReference w:id='4'/></w:r></w:p>")
        .part("comments", "<w:comment w:id='4' w:author='Ada'><w:p>[Why?]</w:p></w:comment>")
        .part("header", "<w:p>[Draft]</w:p>");
    let document = check(&file, "a");
    assert_eq!(
        (document.comments[0].author.as_deref(), &*outline(&document.comments[0].blocks)),
        (Some("Ada"), "Why?")
    );
    assert_eq!(document.running_text, ["Draft"]);
    assert!(document.messages.has(MessageCode::RunningTextRemoved));
}

const SAVED: &str = "<w:r><w:lastRenderedPageBreak/></w:r>";

#[test]
fn a_typed_and_a_saved_break_in_one_place_start_one_page() {
    let body = format!("<w:p>[a]<w:r><w:br w:type='page'/></w:r></w:p><w:p>{SAVED}[b]{SAVED}[c]</w:p>");
    assert_eq!(check_body(&body, "@1|a|@2|b@3c").page_count, 3);
}

#[test]
fn a_row_that_is_split_starts_one_page() {
    let split = format!("<w:tc><w:p>[a]{SAVED}[b]</w:p></w:tc>");
    let next = format!("<w:tr><w:tc><w:p>{SAVED}[c]</w:p></w:tc></w:tr>");
    check_body(&format!("<w:tbl><w:tr>{split}{split}</w:tr>{next}</w:tbl>"), "@1|<0+1x1 a@2b><1+1x1 ab><0+1x1 c>");
}

#[test]
fn the_top_of_a_second_column_starts_no_page() {
    let body = format!("<w:p>[a]{SAVED}[b]{SAVED}[c]</w:p><w:sectPr><w:cols w:num='2'/></w:sectPr>");
    check_body(&body, "@1|ab@2c");
}

#[test]
fn a_section_starts_a_page_unless_it_is_continuous() {
    let body = |kind| {
        paragraph("<w:sectPr/>", "[a]") + &format!("<w:p>[b]</w:p><w:sectPr><w:type w:val='{kind}'/></w:sectPr>")
    };
    check_body(&body("nextPage"), "@1|a|@2|b");
    assert_eq!(check_body(&body("continuous"), "a|b").page_count, 0);
}

#[test]
fn content_in_the_wrong_place_is_kept() {
    check_body("[loose]<w:p>[a]<w:p>[inner]</w:p><w:unknown>[b]</w:unknown></w:p>", "loose|ab|inner");
}

#[test]
fn an_imported_page_is_read_and_another_kind_is_reported() {
    let file = |name, content| {
        Docx::new("<w:altChunk r:id='c'/>").link("c", "aFChunk", name).file(&format!("word/{name}"), content)
    };
    let archive = "MIME-Version: 1.0\n\n--cut\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n\
                   <html><h2>Caf=C3=A9</h2><p>so=\nft</p></html>\n--cut--";
    check(&file("chunk.mht", archive), "#2 Café|soft");
    check(&file("chunk.rtf", r"{\rtf1 text}"), "text");
    assert!(check(&file("chunk.bin", "\u{1}\u{2}\u{3}"), "").messages.has(MessageCode::UnsupportedContent));
}

#[test]
fn a_damaged_optional_part_is_a_message_but_a_damaged_body_is_an_error() {
    let file = Docx::new("<w:p>[a]</w:p>").part("styles", "<w:style>");
    assert!(check(&file, "a").messages.has(MessageCode::DamagedPart));
    let error = read_with(&Docx::new("<w:p>"), ReadOptions::default()).unwrap_err();
    assert_eq!(error.code(), ErrorCode::Corrupt);
}

#[test]
fn nesting_and_repeats_meet_a_limit() {
    let nested = "<w:tbl><w:tr><w:tc>".repeat(1000) + &"</w:tc></w:tr></w:tbl>".repeat(1000);
    assert_eq!(read_with(&Docx::new(&nested), ReadOptions::default()).unwrap_err().code(), ErrorCode::LimitExceeded);

    let links = Docx::new(&"<w:p><w:hyperlink r:id='u'>[a]</w:hyperlink></w:p>".repeat(200));
    let file = links.link("u", "hyperlink", &format!("http://a.example/{}", "x".repeat(10_000)));
    let budget = Budget::new(Limits { text_bytes: 1 << 20, ..Limits::default() });
    let error = read_document(&file.input(), &ReadOptions::default(), &budget).unwrap_err();
    assert_eq!(error.code(), ErrorCode::LimitExceeded);
}

#[test]
fn any_arrangement_of_elements_keeps_every_word_once() {
    fn grow(random: &mut fastrand::Rng, depth: u32, words: &mut usize) -> String {
        const WRAPPERS: [&str; 9] = ["p", "p", "r", "tbl", "tr", "tc", "hyperlink", "ins", "smartTag"];
        const MARKS: [&str; 6] = [
            SAVED,
            "<w:br w:type='page'/>",
            "<w:sectPr/>",
            "<w:bookmarkStart w:name='b'/>",
            "<w:tcPr><w:vMerge/></w:tcPr>",
            "<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>",
        ];
        let child = |_| match random.u8(0..4) {
            0 => MARKS[random.usize(..MARKS.len())].to_owned(),
            1 | 2 if depth > 0 => {
                let name = WRAPPERS[random.usize(..WRAPPERS.len())];
                format!("<w:{name}>{}</w:{name}>", grow(random, depth - 1, words))
            }
            _ => {
                *words += 1;
                format!("[word{words};]")
            }
        };
        (0..3).map(child).collect()
    }
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..200 {
        let mut words = 0;
        let body = grow(&mut random, 5, &mut words);
        let text = outline(&read(&Docx::new(&body)).blocks);
        assert!((1..=words).all(|word| text.matches(&format!("word{word};")).count() == 1), "{body}\n{text}");
    }
}

#[test]
fn a_character_style_gives_its_emphasis_unless_the_run_says_otherwise() {
    let styles = style("character", "Up", "Exponent", "<w:rPr><w:vertAlign w:val='superscript'/></w:rPr>")
        + &style("character", "Strong", "Strong", "<w:rPr><w:b/></w:rPr>")
        + &style("character", "Term", "Term", "<w:basedOn w:val='Strong'/>");
    let runs = [("Term", "", "{m}"), ("Up", "", "{2}"), ("Strong", "<w:b w:val='0'/>", "{ each}")]
        .map(|(id, own, text)| run(&format!("<w:rStyle w:val='{id}'/>{own}"), text));
    let document = read(&Docx::new(&paragraph("", &runs.concat())).part("styles", &styles));
    assert_eq!(crate::formats::common::content::sketch(&document.blocks), ["*m*^2 each"]);
}
