//! Word files whose authors marked nothing, and the structure that a reader sees in them.

mod contracts;
mod tables;

use std::sync::Arc;

use crate::formats::docx::testing::{Docx, paragraph, run, styled};
use crate::model::{Budget, HeadingSource};
use crate::ops::canonical::{Canonical, TextOptions};

const PROSE: &str = "The tenant keeps the mooring clear, pays each quarter in advance and reports any damage to the harbour \
                     office before the next spring tide, in writing.";

fn read_with(body: &[String], options: &TextOptions) -> Arc<Canonical> {
    Canonical::read(&Docx::new(&body.concat()).input(), options, &Budget::default()).unwrap()
}

fn read(body: &[String]) -> Arc<Canonical> {
    read_with(body, &TextOptions::default())
}

fn headings(canonical: &Canonical) -> Vec<&str> {
    canonical.markdown.text.lines().filter(|line| line.starts_with('#')).collect()
}

fn set(properties: &str, text: &str) -> String {
    run(properties, &format!("{{{text}}}"))
}

fn plain(text: &str) -> String {
    paragraph("", &set("", text))
}

fn bold(text: &str) -> String {
    paragraph("", &set("<w:b/>", text))
}

fn sections(titles: &[String]) -> Vec<String> {
    titles.iter().flat_map(|title| [title.clone(), plain(PROSE)]).collect()
}

fn table(rows: &[&[String]]) -> String {
    let cell = |content: &String| {
        if content.starts_with("<w:tc>") { content.clone() } else { format!("<w:tc>{content}</w:tc>") }
    };
    let rows: String =
        rows.iter().map(|row| format!("<w:tr>{}</w:tr>", row.iter().map(cell).collect::<String>())).collect();
    format!("<w:tbl>{rows}</w:tbl>")
}

fn across(content: &str) -> String {
    format!("<w:tc><w:tcPr><w:gridSpan w:val='2'/></w:tcPr>{content}</w:tc>")
}

fn centred(properties: &str, text: &str) -> String {
    paragraph("<w:jc w:val='center'/>", &set(properties, text))
}

fn named_clause(properties: &str, name: &str, text: &str) -> String {
    paragraph(properties, &(set("<w:u w:val='single'/>", name) + &set("", &format!(" {text}"))))
}

#[test]
fn bold_numbered_lines_are_headings_unless_only_marks_are_wanted() {
    let body = sections(&["1. Term", "2. Rent", "2.1 Amount", "3. Notice"].map(bold));
    let canonical = read(&body);
    assert_eq!(headings(&canonical), ["# 1. Term", "# 2. Rent", "## 2.1 Amount", "# 3. Notice"]);
    assert_eq!(canonical.document.heading_source, HeadingSource::Layout);
    assert!(headings(&read_with(&body, &TextOptions { infer_structure: false, ..TextOptions::default() })).is_empty());
}

#[test]
fn size_ranks_headings_and_a_bold_sentence_is_none() {
    let sized = |(size, text): (u8, &str)| paragraph("", &set(&format!("<w:sz w:val='{size}'/>"), text));
    let mut titles = [(36, "Moorings"), (28, "Visitors"), (36, "Fuel")].map(sized).to_vec();
    titles.push(bold("Never smoke near the pumps, and never leave a hose running."));
    assert_eq!(headings(&read(&sections(&titles))), ["# Moorings", "## Visitors", "# Fuel"]);
}

#[test]
fn plain_numbered_lines_are_headings_over_prose_but_not_in_a_list() {
    let titles = ["1. Term", "2. Rent", "3. Notice"].map(plain);
    assert_eq!(headings(&read(&sections(&titles))).len(), 3);
    assert!(headings(&read(&[plain(PROSE), titles.concat(), plain(PROSE)])).is_empty());
}

#[test]
fn an_address_and_a_signature_are_no_headings() {
    let address = ["Harbour Office", "Quay Street", "Leith"].map(bold).concat();
    assert!(headings(&read(&[plain(PROSE), address, plain(PROSE), bold("Ann Lee"), plain("Director")])).is_empty());
}

#[test]
fn a_bare_label_joins_the_title_under_it() {
    let titles = [bold("ARTICLE I") + &bold("TERM"), bold("ARTICLE II") + &bold("RENT")];
    assert_eq!(headings(&read(&sections(&titles))), ["# ARTICLE I TERM", "# ARTICLE II RENT"]);
}

#[test]
fn a_paragraph_that_a_style_map_names_is_left_alone() {
    let label = |text| paragraph("<w:pStyle w:val='Label'/>", &set("<w:b/>", text));
    let options = TextOptions { style_map: Some("p.Label => p.label".into()), ..TextOptions::default() };
    assert!(headings(&read_with(&sections(&["Term", "Rent"].map(label)), &options)).is_empty());
}

#[test]
fn the_contents_hold_no_sections() {
    let body = sections(&[styled("Heading1", "Contents"), styled("Heading2", "Gates"), styled("Heading2", "Locks")]);
    assert_eq!(read(&body).outline.max_depth(), 1);
}

#[test]
fn any_mix_of_looks_keeps_every_word_in_its_order() {
    let mut random = fastrand::Rng::with_seed(3);
    let looks = ["", "<w:b/>", "<w:i/>", "<w:sz w:val='40'/>"];
    let texts = ["1. ", "Term", ". ", "ARTICLE II", ": é", PROSE, "2.1\t", "第三章", " "];
    for _ in 0..60 {
        let line = |random: &mut fastrand::Rng| {
            let runs: String =
                (0..random.usize(..4)).map(|_| set(looks[random.usize(..4)], texts[random.usize(..9)])).collect();
            paragraph(["", "", "<w:outlineLvl w:val='1'/>"][random.usize(..3)], &runs)
        };
        let block = |_| match random.u8(..8) {
            0 => table(&[&[line(&mut random)]]),
            1 => table(&[&[across(&line(&mut random))], &[line(&mut random), line(&mut random)]]),
            _ => line(&mut random),
        };
        let body: Vec<_> = (0..25).map(block).collect();
        let signs = |infer_structure| {
            let canonical = read_with(&body, &TextOptions { infer_structure, ..TextOptions::default() });
            crate::model::text_of(&canonical.document.blocks).split_whitespace().collect::<String>()
        };
        assert_eq!(signs(true), signs(false));
    }
}

#[test]
fn a_title_over_several_centred_lines_is_one_heading() {
    let title = ["Terms", "for the hire of berths", "Port of Leith"].map(|line| centred("<w:b/>", line)).concat();
    let body = [vec![title], sections(&["1. Term", "2. Rent"].map(|line| centred("<w:b/>", line)))].concat();
    assert_eq!(headings(&read(&body)), ["# Terms for the hire of berths Port of Leith", "# 1. Term", "# 2. Rent"]);
}

#[test]
fn names_over_addresses_are_no_headings() {
    let entries: String = (7..100)
        .step_by(7)
        .map(|house| bold(&format!("Keeper {house}")) + &plain(&format!("{house} Quay Street")) + &plain(PROSE))
        .collect();
    let body = [centred("<w:b/>", "North bank"), entries.clone(), centred("<w:b/>", "South bank"), entries];
    assert_eq!(headings(&read(&body)), ["# North bank", "# South bank"]);
}

#[test]
fn a_typed_list_of_contents_makes_no_headings() {
    let titles = ["1. Term", "2. Rent", "3. Notice"].map(|text| paragraph("", &set("<w:sz w:val='32'/>", text)));
    assert_eq!(
        headings(&read(&[titles.to_vec(), sections(&titles)].concat())),
        ["# 1. Term", "# 2. Rent", "# 3. Notice"]
    );
}

#[test]
fn the_labels_of_a_diagram_are_no_headings_but_a_banner_in_a_box_is() {
    let boxed =
        |lines: &str| paragraph("", &format!("<w:r><w:pict><w:txbxContent>{lines}</w:txbxContent></w:pict></w:r>"));
    let body = sections(&[bold("Staff"), boxed(&(plain("Board") + &bold("Harbour master"))), boxed(&bold("Fees"))]);
    assert_eq!(headings(&read(&body)), ["# Staff", "# Fees"]);
}

#[test]
fn looks_of_one_size_rank_in_the_order_of_their_first_use() {
    let slanted = |text| paragraph("", &set("<w:b/><w:i/>", text));
    let body = sections(&[slanted("Moorings"), bold("Visitors"), slanted("Fuel"), bold("Diesel")]);
    assert_eq!(headings(&read(&body)), ["# Moorings", "## Visitors", "# Fuel", "## Diesel"]);
}

#[test]
fn an_acronym_ranks_as_the_headings_around_it() {
    assert_eq!(headings(&read(&sections(&["VHF", "Moorings", "Fuel"].map(bold)))), ["# VHF", "# Moorings", "# Fuel"]);
}

#[test]
fn a_sentence_in_large_type_is_a_heading_only_where_headings_look_so() {
    let sized = |size: u8, text| paragraph("", &set(&format!("<w:sz w:val='{size}'/>"), text));
    let tip = "Always tie up with two lines at each end of the boat!";
    let body = sections(&[
        sized(32, "Moorings"),
        sized(32, tip),
        sized(26, "We are glad to see you here."),
        sized(32, "Fuel"),
    ]);
    assert_eq!(headings(&read(&body)), ["# Moorings", &format!("# {tip}"), "# Fuel"]);
}

#[test]
fn a_letter_that_is_all_in_a_heading_s_style_keeps_only_its_titles() {
    let line = |properties, text: &str| paragraph("<w:outlineLvl w:val='0'/>", &set(properties, text));
    let long = line("", &PROSE.repeat(2));
    let body = [
        long.clone(),
        line("<w:b/>", "Rent"),
        line("", "Rent is due."),
        line("<w:b/>", "Term"),
        line("<w:b/>", "Fuel"),
        long,
    ];
    assert_eq!(headings(&read(&body)), ["# Rent", "# Term", "# Fuel"]);
}

#[test]
fn an_order_form_before_marked_terms_has_its_title() {
    let mut titles = vec![paragraph("", &set("<w:sz w:val='40'/>", "Order form"))];
    titles.extend(["Term", "Rent", "Notice"].map(|text| styled("Heading1", text)));
    assert_eq!(headings(&read(&sections(&titles))), ["# Order form", "# Term", "# Rent", "# Notice"]);
}

#[test]
fn a_tab_after_an_unknown_label_parts_no_columns() {
    let titles = ["First -\tMoorings", "Second -\tFuel", "Name\tSignature"].map(bold);
    assert_eq!(headings(&read(&sections(&titles))), ["# First - Moorings", "# Second - Fuel"]);
}

#[test]
fn the_fields_of_a_memo_are_no_headings() {
    let large = |text| paragraph("", &set("<w:b/><w:sz w:val='28'/>", text));
    let titles = [large("Moorings"), large("To:\tAll crews") + &large("From:\tThe office"), large("Advice: fuel")];
    assert_eq!(headings(&read(&sections(&titles))), ["# Moorings", "# Advice: fuel"]);
}

#[test]
fn lines_that_step_down_from_the_title_nest() {
    let sized = |size: u8, text| paragraph("", &set(&format!("<w:b/><w:sz w:val='{size}'/>"), text));
    let titles = [sized(40, "Harbour") + &sized(30, "Services") + &sized(24, "Moorings"), sized(24, "Fuel")];
    assert_eq!(headings(&read(&sections(&titles))), ["# Harbour", "## Services", "### Moorings", "### Fuel"]);
}

#[test]
fn the_ninth_letter_is_no_numeral_and_small_numerals_stand_under_small_letters() {
    let found =
        |titles: &[&str]| headings(&read(&sections(&titles.iter().copied().map(bold).collect::<Vec<_>>()))).join(" ");
    assert_eq!(found(&["H. Hull", "I. Ice", "J. Jetty"]), "# H. Hull # I. Ice # J. Jetty");
    let nested = ["1. Hull", "(a) Paint", "(i) Primer", "(ii) Coat", "(b) Rust", "2. Rig"];
    assert_eq!(found(&nested), "# 1. Hull ## (a) Paint ### (i) Primer ### (ii) Coat ## (b) Rust # 2. Rig");
}

#[test]
fn a_letter_has_its_subject_for_a_heading_and_no_names() {
    let head = [bold("Harbour Office"), plain("Quay Street"), bold("Ann Lee"), plain("Mill Lane"), bold("Your berth")];
    let text = [plain("Dear Ms Lee,"), plain(PROSE), plain("Sincerely,"), plain(""), bold("Bo Smith"), plain("Master")];
    assert_eq!(headings(&read(&[head.concat(), text.concat()])), ["# Your berth"]);
}

#[test]
fn a_number_that_lost_its_bold_is_still_a_heading_but_a_list_is_not() {
    let around = |middle: String| headings(&read(&sections(&[bold("1. Term"), middle, bold("3. Law")]))).join(" ");
    assert_eq!(around(plain("2. Rent")), "# 1. Term # 2. Rent # 3. Law");
    assert_eq!(around(plain("1. Ropes") + &plain("2. Chains")), "# 1. Term # 3. Law");
}
