//! Frames, banners, forms and headers.

use super::*;

#[test]
fn a_frame_is_opened_and_banners_part_a_form() {
    let field = |name| [plain(name), plain("")];
    let form = table(&[&[across(&bold("The boat"))], &field("Name"), &[across(&bold("The owner"))], &field("Address")]);
    let canonical = read(&[table(&[&[styled("Heading1", "Arrival") + &plain(PROSE)]]), form]);
    let titles: Vec<_> = canonical.markdown.headings.iter().map(|heading| &heading.title).collect();
    assert_eq!(titles, ["Arrival", "The boat", "The owner"]);
}

#[test]
fn a_group_of_figures_stays_in_its_table() {
    let rows: [&[String]; 3] =
        [&[bold("Year"), bold("Boats")], &[across(&bold("Fishing"))], &[plain("2020"), plain("12")]];
    let canonical = read(&[plain(PROSE), table(&rows)]);
    assert_eq!((canonical.markdown.tables.len(), canonical.markdown.headings.len()), (1, 0));
}

#[test]
fn a_form_has_no_header() {
    let form = table(&[&[bold("Deposit"), plain("Due on signing")], &[bold("Term"), plain("One year")]]);
    assert!(read(&[form]).markdown.text.starts_with("| | |\n| --- | --- |\n| **Deposit** |"));
}

#[test]
fn the_row_under_a_merged_label_is_a_tier() {
    let rows: [&[String]; 3] = [
        &[plain("Berth"), across(&plain("Fee"))],
        &["", "Summer", "Winter"].map(plain),
        &["B1", "120", "80"].map(plain),
    ];
    assert_eq!(read(&[table(&rows)]).markdown.text.lines().next(), Some("| Berth | Fee / Summer | Fee / Winter |"));
}

#[test]
fn a_header_that_comes_again_under_another_name_starts_a_table() {
    let (header, row) = (|part| [part, "Done", "Notes"].map(bold), |task| [task, "Yes", "None"].map(plain));
    let canonical = read(&[table(&[&header("Hull"), &row("Paint"), &header("Engine"), &row("Oil")])]);
    assert!(canonical.markdown.text.contains("\n\n| **Engine** | **Done** | **Notes** |\n| --- |"));
}

#[test]
fn a_table_s_title_that_looks_like_the_headings_is_one_if_no_text_follows() {
    let titled = |title| table(&[&[bold(title), plain("")], &["Berth", "Fee"].map(bold), &["B1", "120"].map(plain)]);
    let body = sections(&[bold("Moorings"), bold("Fuel"), titled("Old fees"), bold("Contact")]);
    let canonical = read(&[body, vec![titled("Price list")]].concat());
    assert_eq!(headings(&canonical), ["# Moorings", "# Fuel", "# Contact", "# Price list"]);
    assert_eq!(canonical.markdown.text.matches("| **Berth** | **Fee** |\n| --- |").count(), 2);
}

#[test]
fn two_addresses_side_by_side_are_no_header() {
    let parties = table(&[&[plain("Landlord") + &plain("Quay Street"), plain("Tenant") + &plain("Mill Lane")]]);
    assert!(read(&[parties]).markdown.text.starts_with("| | |\n| --- | --- |\n| Landlord"));
}

#[test]
fn a_bold_row_over_other_columns_starts_a_table_but_a_total_does_not() {
    let pair = |set: fn(&str) -> String, [left, right]: [&str; 2]| [across(&set(left)), set(right)];
    let tables = |bold_row| {
        let (header, row) = (["Berth", "Length", "Fee"].map(bold), ["B1", "12", "80"].map(plain));
        read(&[table(&[&header, &row, &pair(bold, bold_row), &pair(plain, ["Diesel", "2"])])]).markdown.tables.len()
    };
    assert_eq!((tables(["Fuel", "Price"]), tables(["Total", "80"])), (2, 1));
}

#[test]
fn fields_side_by_side_over_long_values_are_no_header() {
    let long = |name| [plain(name), across(&plain(PROSE)).replace("'2'", "'3'")];
    let read_under = |first: [String; 4]| read(&[table(&[&first, &long("Aim"), &long("Work"), &long("Risks")])]);
    assert!(read_under(["Boat", "Heron", "Owner", "Ann"].map(plain)).markdown.text.starts_with("| | | | |\n"));
    assert!(read_under(["Topic", "North", "South", "West"].map(bold)).markdown.text.starts_with("| **Topic** |"));
}

#[test]
fn under_a_blank_corner_a_row_of_different_words_is_a_tier() {
    let groups = [plain(""), across(&plain("Hull")), across(&plain("Rig"))];
    let header = |second: [&str; 5]| {
        let rows: [&[String]; 3] = [&groups, &second.map(plain), &["Heron", "yes", "no", "no", "yes"].map(plain)];
        read(&[table(&rows)]).markdown.text.lines().next().unwrap().to_owned()
    };
    assert!(header(["Boat", "Paint", "Keel", "Mast", "Sail"]).starts_with("| Boat | Hull / Paint |"));
    assert!(header(["Tern", "yes", "yes", "no", "soon"]).starts_with("| | Hull |"));
}

#[test]
fn labels_that_are_left_unmerged_are_a_tier() {
    let rows =
        [["", "Summer", "", "Winter", ""], ["Berth", "Day", "Week", "Day", "Week"], ["B1", "12", "70", "8", "40"]];
    let [groups, names, figures] = rows.map(|row| row.map(plain));
    assert!(
        read(&[table(&[&groups, &names, &figures])])
            .markdown
            .text
            .starts_with("| Berth | Summer / Day | Summer / Week |")
    );
}

#[test]
fn a_row_of_words_under_a_whole_header_is_no_tier() {
    let [names, words, figures] =
        [["", "North", "South"], ["State", "open", "shut"], ["Boats", "12", "70"]].map(|row| row.map(plain));
    assert!(read(&[table(&[&names, &words, &figures, &figures])]).markdown.text.starts_with("| | North | South |"));
}
