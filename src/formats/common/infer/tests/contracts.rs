//! Clauses, signatures and annexes.

use super::*;

#[test]
fn a_clause_in_a_heading_s_style_is_text_under_its_opening_words() {
    let clause = |runs: String| paragraph("<w:pStyle w:val='Heading2'/>", &runs);
    let named = clause(set("<w:u w:val='single'/>", "Scope") + &set("", &format!(". {PROSE} {PROSE}")));
    let unnamed = clause(set("<w:b/>", "The tenant") + &set("", &format!(" agrees. {PROSE} {PROSE}")));
    let canonical = read(&[styled("Heading1", "Rent"), named, unnamed]);
    assert_eq!(headings(&canonical), ["# Rent", "## Scope."]);
    assert_eq!(canonical.markdown.text.matches(PROSE).count(), 4);
}

#[test]
fn numbered_clauses_that_open_with_their_names_are_sections() {
    let clause = |name: &str| paragraph("", &(set("<w:b/>", name) + &set("", &format!(" {PROSE}"))));
    assert_eq!(
        headings(&read(&["1. Term.", "2. Rent.", "3. Notice."].map(clause))),
        ["# 1. Term.", "# 2. Rent.", "# 3. Notice."]
    );
}

#[test]
fn a_short_clause_is_named_as_its_long_siblings_are() {
    let mut body = ["1.1 Term.", "1.2 Rent.", "1.3 Repairs."].map(|name| named_clause("", name, PROSE)).to_vec();
    body.push(named_clause("", "1.4 Notice.", "One month."));
    assert_eq!(headings(&read(&body)).last(), Some(&"# 1.4 Notice."));
}

#[test]
fn clauses_with_no_names_do_not_fall_under_a_named_sibling() {
    let mut body =
        ["1.1 Term.", "1.2 Rent.", "1.3 Repairs.", "2.1 Words."].map(|name| named_clause("", name, PROSE)).to_vec();
    body.extend(["2.2 Boat means the vessel.", "2.3 Berth means its place."].map(plain));
    assert_eq!(headings(&read(&body)), ["# 1.1 Term.", "# 1.2 Rent.", "# 1.3 Repairs."]);
}

#[test]
fn plain_subclauses_are_headings_only_where_all_siblings_head_text() {
    let long = "1.3 Supply and fitting of new gates at both ends of the lock.";
    let outline = ["1.1 Survey.", "1.2 Design.", long].map(|title| plain(title) + &plain("Content:"));
    assert_eq!(headings(&read(&sections(&outline))), ["# 1.1 Survey.", "# 1.2 Design.", &format!("# {long}")]);
    let clauses = [
        plain("1.1 Rent is due."),
        plain("1.2 Fuel is extra.") + &plain(PROSE) + &plain(&format!("1.3 {}", PROSE.repeat(4))),
    ];
    assert!(headings(&read(&sections(&clauses))).is_empty());
}

#[test]
fn a_plain_annex_label_ends_the_last_section() {
    let annex = paragraph("<w:jc w:val='right'/>", &set("<w:sz w:val='18'/>", "Приложение №1"));
    let body = sections(&[bold("1. СРОК АРЕНДЫ"), bold("2. ПОРЯДОК ОПЛАТЫ"), annex]);
    assert_eq!(headings(&read(&body)).last(), Some(&"# Приложение №1"));
}

#[test]
fn a_lone_annex_of_a_form_does_not_hold_the_terms() {
    let part = |text| paragraph("", &set("<w:b/><w:sz w:val='22'/>", text));
    let body = sections(&[part("Parties"), part("Annex II"), bold("1. Term"), bold("2. Rent")]);
    assert_eq!(headings(&read(&body)), ["# Parties", "# Annex II", "# 1. Term", "# 2. Rent"]);
}

#[test]
fn a_chinese_annex_label_joins_its_title() {
    let titles = [bold("附件一") + &bold("泊位费用"), bold("附件二") + &bold("燃油价格")];
    assert_eq!(headings(&read(&sections(&titles))), ["# 附件一 泊位费用", "# 附件二 燃油价格"]);
}

#[test]
fn clauses_may_be_named_in_capitals_but_not_by_a_party() {
    let clauses = |names: [&str; 3]| read(&names.map(|name| plain(&format!("{name} {PROSE}"))));
    assert_eq!(
        headings(&clauses(["1. TERM.", "2. LATE FEES.", "3. LAW."])),
        ["# 1. TERM.", "# 2. LATE FEES.", "# 3. LAW."]
    );
    assert!(headings(&clauses(["1. ACME INC. signs.", "2. ACME INC. pays.", "3. ACME INC. leaves."])).is_empty());
}

#[test]
fn a_name_and_a_colon_head_a_clause_but_not_an_item_of_a_list() {
    let items = ["1. Term:", "2. Rent:", "3. Fuel:", "4. Law:"].map(|name| named_clause("", name, PROSE)).concat();
    assert_eq!(headings(&read(&[plain(PROSE), items.clone()])).len(), 4);
    assert!(headings(&read(&[plain(PROSE).repeat(9), items])).is_empty());
}

#[test]
fn contracts_of_other_traditions_have_their_clauses() {
    let spanish =
        ["PRIMERA.- Objeto.", "SEGUNDA.- Plazo.", "TERCERA.- Renta."].map(|name| named_clause("", name, PROSE));
    assert_eq!(headings(&read(&spanish))[2], "# TERCERA.- Renta.");
    let german = sections(&[bold("§ 1") + &bold("Liegeplatz"), bold("§ 2") + &bold("Miete")]);
    assert_eq!(headings(&read(&german)), ["# § 1 Liegeplatz", "# § 2 Miete"]);
    let article = |(name, number)| plain(name) + &plain(&format!("{number} {PROSE}"));
    let japanese = [("（目的）", "第1条"), ("（期間）", "第2条")].map(article);
    assert_eq!(headings(&read(&japanese)), ["# （目的）", "# （期間）"]);
    let chinese = sections(&[plain("一、泊位"), plain("二、费用") + &plain("（一）燃油"), plain("（二）淡水")]);
    assert_eq!(headings(&read(&chinese)), ["# 一、泊位", "# 二、费用", "## （一）燃油", "## （二）淡水"]);
}

#[test]
fn a_party_that_signs_is_no_heading_and_a_lettered_exhibit_is_one() {
    let signature = bold("ACME INC") + &plain("By: Ann Lee") + &plain(PROSE);
    let body = [sections(&["TERM", "RENT"].map(bold)), vec![signature], sections(&[bold("EXHIBIT A") + &bold("PLAN")])];
    assert_eq!(headings(&read(&body.concat())), ["# TERM", "# RENT", "# EXHIBIT A PLAN"]);
}
