//! Small sheets, written as rows of `|`-separated cells, and the header that each has.

use super::*;
use crate::model::Budget;
use crate::model::workbook::{DefinedTable, Mark, Moment, SheetCell, Value};

fn grid(rows: &[&str]) -> Grid {
    let mut grid = Grid::default();
    for (row, line) in (0..).zip(rows) {
        for (column, shown) in (0..).zip(line.split('|')).filter(|(_, text)| !text.is_empty()) {
            let typed = shown.parse().ok().map(Value::Number).or(Moment::parse_iso(shown).map(Value::Date));
            let (at, value) = (Address::new(row, column), typed.unwrap_or(Value::Text(shown)));
            grid.push(&SheetCell::plain(at, value, shown), &Budget::default()).unwrap();
        }
    }
    grid
}

fn row_number(rows: &[&str]) -> Option<u32> {
    Header::select(HeaderRow::Auto, &grid(rows), &Sheet::default()).map(|header| header.row + 1)
}

#[test]
fn titles_notes_and_blank_rows_are_passed_over() {
    assert_eq!(row_number(&["Sales", "", "Region|Units|Price", "North|3|1.5", "South|4|2"]), Some(3));
    assert_eq!(row_number(&["销售表", "单位：元||日期：今天", "地区|数量|价格", "北|3|1.5", "南|4|2"]), Some(3));
    assert_eq!(row_number(&["Name|(All)", "", "Row|blue|red|Total", "x|1|2|3", "y|4|5|9"]), Some(3));
    assert_eq!(row_number(&["Run|17", "Date|2024-01-01", "", "a|b|c", "1|2|3", "4|5|7"]), Some(4));
}

#[test]
fn years_dates_and_counted_days_can_name_columns() {
    assert_eq!(row_number(&["Country|2021|2022|2023", "Peru|3.5|4|7", "Chad|1|2|9"]), Some(1));
    assert_eq!(row_number(&["|2024-01-01|2024-02-01", "Rent|900|950", "Food|310|280"]), Some(1));
    assert_eq!(row_number(&["Name|1|2|3", "Ann|8|0|8", "Bob|7|7|4"]), Some(1));
}

#[test]
fn data_in_the_first_row_means_no_header() {
    assert_eq!(row_number(&["1|4|7", "2|5|8", "3|6|9"]), None);
    assert_eq!(row_number(&["Principal|100000", "Rate|0.05", "Term|15"]), None);
    assert_eq!(row_number(&["Ann|1987|Oslo", "Bob|1990|Rome", "Cy|2001|Bern"]), None);
    assert_eq!(row_number(&["ID-1|red", "ID-2|green", "ID-3|blue"]), None);
    assert_eq!(row_number(&["Ann|3|Oslo"]), None);
}

#[test]
fn text_over_text_and_a_single_column() {
    assert_eq!(row_number(&["Name|City", "Ann|Oslo", "Bob|Rome"]), Some(1));
    assert_eq!(row_number(&["Name|City"]), Some(1));
    assert_eq!(row_number(&["Weight", "3", "4"]), Some(1));
    assert_eq!(row_number(&["pear", "plum", "fig"]), None);
}

#[test]
fn the_last_tier_names_the_columns_and_borrows_from_above() {
    let grid = grid(&["Item|First half||Total", "|Q1|Q2", "Tea|1|2|3", "Jam|4|5|9"]);
    let sheet = Sheet { merges: ["A1:A2", "B1:C1"].map(|area| Area::parse(area).unwrap()).into(), ..Sheet::default() };
    let header = Header::select(HeaderRow::Auto, &grid, &sheet);
    assert_eq!(header, Some(Header { top: 0, row: 1 }));
    assert_eq!(column_names(&grid, header, 0..4, &Budget::default()).unwrap(), ["Item", "Q1", "Q2", "Total"]);
}

#[test]
fn a_defined_table_settles_what_text_cannot() {
    let grid = grid(&["Made by|Ann", "Word|Meaning", "cat|animal", "oak|tree"]);
    let table = DefinedTable { name: "Words".into(), area: Area::parse("A2:B4").unwrap(), has_header: true };
    let sheet = Sheet { tables: vec![table], ..Sheet::default() };
    assert_eq!(Header::select(HeaderRow::Auto, &grid, &sheet), Some(Header::single(1)));
}

#[test]
fn no_two_columns_share_a_name() {
    let names = column_names(&grid(&["a|a||a_1|a|C"]), Some(Header::single(0)), 0..6, &Budget::default()).unwrap();
    assert_eq!(names, ["a", "a_2", "C", "a_1", "a_3", "C_1"]);
}

#[test]
fn comment_lines_are_no_header_unless_they_alone_name_the_columns() {
    assert_eq!(row_number(&["# Source: IEA|volume two|page nine", "#", "node|year|value", "a|1|5", "b|4|3"]), Some(3));
    assert_eq!(row_number(&["# Shares|by area|and kind", "node|year|value", "a|1|5", "b|4|3"]), Some(2));
    assert_eq!(row_number(&["# Made today", "# x|y|z", "1|4|7", "2|6|3"]), Some(2));
    assert_eq!(row_number(&["#|Name|Units", "1|Tea|7", "2|Jam|3"]), Some(1));
}

#[test]
fn a_lone_label_can_head_the_second_of_two_columns() {
    assert_eq!(row_number(&["Income", "|2023", "Tax|35.5", "Fees|12"]), Some(2));
    assert_eq!(row_number(&["|in euros", "Kind|Amount", "Tax|35.5", "Fees|12"]), Some(2));
}

#[test]
fn a_figure_among_settings_does_not_make_the_one_above_a_header() {
    let settings = ["Job|roasting", "Place|Oslo", "Batch|1", "Note|oven 2", "Unit|kilogram", "Shift|2", "Lot|A7"];
    let table = ["name|amount|unit|from|kind", "Tea|1.5|kg|Assam|in", "Gas|3|MJ|grid|in", "Ash|2|kg|oven|out"];
    assert_eq!(row_number(&[&settings[..], &table, &table[1..]].concat()), Some(8));
}

#[test]
fn tiers_with_no_merges_complete_each_other() {
    let grid = grid(&["Metal|Unit|Year|Summary", "|||mean|min|max", "Tin|kg|2020|4|1|9", "Zinc|kg|2021|5|2|7"]);
    let header = Header::select(HeaderRow::Auto, &grid, &Sheet::default());
    assert_eq!(
        column_names(&grid, header, 0..6, &Budget::default()).unwrap(),
        ["Metal", "Unit", "Year", "mean", "min", "max"]
    );
}

#[test]
fn a_header_goes_as_far_down_as_its_merges() {
    let grid = grid(&["Item|Price|R1|R2", "||North|South", "Tea|4|7|3", "Jam|5|2|9"]);
    let sheet = Sheet { merges: ["A1:A2", "B1:B2"].map(|area| Area::parse(area).unwrap()).into(), ..Sheet::default() };
    let header = Header::select(HeaderRow::Auto, &grid, &sheet);
    assert_eq!(column_names(&grid, header, 0..4, &Budget::default()).unwrap(), ["Item", "Price", "North", "South"]);
}

#[test]
fn a_letterhead_above_a_blank_row_is_passed_over() {
    assert_eq!(row_number(&["Report|Sales", "", "Item|Units", "Tea|3", "Jam|4"]), Some(3));
    assert_eq!(row_number(&["ACME||Private", "Sales||Draft", "", "Item|Units|Price", "Tea|3|1.5", "Jam|4|2"]), Some(4));
    assert_eq!(row_number(&["Made by|Ann", "", "Name|Team|City", "Bob|Sales|Oslo", "Cy|Stock|Rome"]), Some(3));
    assert_eq!(row_number(&["Item|Units", "Tea|3", "", "City|People", "Oslo|7", "Rome|9"]), Some(1));
    assert_eq!(row_number(&["Name|City", "", "Ann|Oslo", "Bob|Rome"]), Some(1));
}

#[test]
fn addresses_are_data() {
    assert_eq!(row_number(&["ann@a.example|Ann", "bob@b.example|Bob", "cy@c.example|Cy"]), None);
    assert_eq!(row_number(&["Site", "https://a.example", "https://b.example"]), Some(1));
}

#[test]
fn a_header_may_have_colons_or_come_again() {
    assert_eq!(row_number(&["Name:|Role:", "Ann|Cook", "Bob|Clerk"]), Some(1));
    assert_eq!(row_number(&["Name|State", "Ann|Open", "Name|State", "Bob|Done"]), Some(1));
}

#[test]
fn a_tier_of_one_unit_does_not_name_the_columns() {
    let grid = grid(&["Town|Young|Old", "|people|people", "Oslo|7|3"]);
    assert_eq!(
        column_names(&grid, Some(Header { top: 0, row: 1 }), 0..3, &Budget::default()).unwrap(),
        ["Town", "Young", "Old"]
    );
}

fn header(rows: &[&str], merges: &[&str]) -> Option<(u32, u32)> {
    let sheet = Sheet { merges: merges.iter().map(|area| Area::parse(area).unwrap()).collect(), ..Sheet::default() };
    Header::select(HeaderRow::Auto, &grid(rows), &sheet).map(|header| (header.top + 1, header.row + 1))
}

#[test]
fn the_fields_of_a_form_are_passed_over_however_wide_they_are() {
    let table = ["No.|Day|In|Out", "1|2024-01-02|20|3", "2|2024-01-03|7|9", "3|2024-01-05|8|1"];
    assert_eq!(header(&[&["From|2024-01-01|Total|35"], &table[..]].concat(), &[]), Some((2, 2)));
    assert_eq!(
        header(&["From|2024-01-01|Total|35", "No.|Day|In|Out|Rest", "1|2024-01-02|20|3|17"], &["D1:E1"]),
        Some((2, 2))
    );
    assert_eq!(
        row_number(
            &[
                &["Pump|8|Kind|Steam", "Site|Dock|Team|North", "Bought|2020-01-01|Life|14", "No.|Day|In|Out|Rest"],
                &table[1..]
            ]
            .concat()
        ),
        Some(4)
    );
    assert_eq!(row_number(&["Ann|31|Oslo|5", "Bob|away|Rome|closed", "Cy|40|Bern|7", "Di|22|Linz|8"]), None);
}

#[test]
fn a_label_and_a_value_that_is_merged_across_name_no_columns() {
    let form =
        ["Office|Harbour board", "Staff|Posts|73|Branches|10", "Aims|Dredging|soon|Lights|later", "|Piers|never"];
    assert_eq!(header(&form, &["B1:E1"]), None);
    assert_eq!(header(&["Name|Scores", "Ann|3|4|5|9", "Bob|6|1|2|2"], &["B1:E1"]), Some((1, 1)));
}

#[test]
fn units_over_some_columns_are_no_tier() {
    let under =
        |lone: &str| header(&[&format!("||{lone}"), "Port|2021|2022|2023", "Hull|3|9|4", "Leith|5|2|8"], &["C1:D1"]);
    assert_eq!(["(tonnes)", "Unit: kg", "EUR in millions"].map(under), [Some((2, 2)); 3]);
    assert_eq!(under("Forecast"), Some((1, 2)));
}

#[test]
fn a_tier_of_codes_lies_inside_the_header() {
    let rows = ["Item|Price|North", "||101|107|203", "||Hull|Leith|Oban", "Tea|4|7|3|1", "Jam|5|2|9|6"];
    assert_eq!(header(&rows, &["A1:A3", "B1:B3"]), Some((1, 3)));
}

#[test]
fn unmerged_labels_over_groups_of_one_size_are_a_tier() {
    let under = |upper| header(&[upper, "Task|Ann|Eve|Bob|Tom", "Locks|1|2|3|9", "Boats|3|4|5|1"], &[]);
    assert_eq!(["|Day||Night", "|By: Ann||On: Monday"].map(under), [Some((1, 2)), Some((2, 2))]);
}

#[test]
fn a_label_keeps_its_note_mark_apart() {
    let (mut sheet, raised) = (Sheet::default(), Mark { is_raised: true, ..Mark::default() });
    sheet.marks.runs.insert(Address::new(0, 1), [(4, Mark::default()), (6, raised)].into());
    let labels = column_labels(&grid(&["Port|20142)"]), &sheet, Some(Header::single(0)), 0..2, &Budget::default());
    assert_eq!(labels.unwrap(), [["Port"], ["2014²)"]]);
}
