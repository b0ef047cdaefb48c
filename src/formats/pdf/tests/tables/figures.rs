//! Statements, invoices and other tables that their figures give away.

use super::{FRUIT, across, assert_no_table, down, set, tables};
use crate::formats::pdf::testing::{BOLD, Pdf};
use crate::model::{Block, Table};

fn first_table(pdf: &Pdf) -> Table {
    let table = |block| if let Block::Table(table) = block { Some(*table) } else { None };
    pdf.read().blocks.into_iter().find_map(table).unwrap()
}

fn header_rows(pdf: &Pdf) -> usize {
    first_table(pdf).rows.iter().filter(|row| row.is_header).count()
}

/// Shades every other line of those that [`set`] puts at `top` with a pitch of 14.
fn striped(top: f32, lines: u8) -> Pdf {
    let stripe = |line: u8| format!("0.8 0.9 1 rg 72 {} 400 14 re f 0 g", 792.0 - top - 4.0 - 14.0 * f32::from(line));
    (0..lines).step_by(2).fold(Pdf::default(), |pdf, line| pdf.content(&stripe(line)))
}

#[test]
fn a_statement_goes_on_through_labels_and_keeps_the_header_above_its_stripes() {
    let lines = ["Cash|820|760", "Stock|415|390", "", "WHAT IS OWED", "Soon:", "Loans|372|410", "", "Reserves|218|78"];
    let pdf = set(set(striped(130.0, 8), 100.0, 0.0, &["(In millions)|2031|2030"]), 130.0, 14.0, &lines);
    let rows = lines.into_iter().filter(|line| !line.is_empty());
    assert_eq!(tables(&pdf), [["(In millions)|2031|2030"].into_iter().chain(rows).collect::<Vec<_>>()]);
    assert_eq!(header_rows(&pdf), 1);
}

#[test]
fn a_new_header_starts_a_new_table() {
    let [first, second] =
        [["|2031|2030", "Sales|910|845", "Rent|140|133"], ["|2029|2028", "Sales|700|640", "Rent|120|118"]];
    let found = tables(&set(Pdf::default(), 100.0, 14.0, &[first, second].concat()));
    assert_eq!(found, [["2031|2030", first[1], first[2]], ["2029|2028", second[1], second[2]]]);
}

#[test]
fn a_title_over_the_table_is_no_heading_of_its_columns() {
    let pdf = set(Pdf::default().text(215.0, 75.0, "Harvest of the year"), 100.0, 14.0, &FRUIT);
    assert_eq!(tables(&pdf), [FRUIT]);
}

#[test]
fn the_details_of_an_invoice_are_no_tiers_of_its_header() {
    let details = ["|Bank|Harbour Savings", "|Terms|Thirty days", "|Issued by|Accounts"];
    let items = ["Item|Nights|Price", "Room|4|194.60", "Breakfast|2|31.00"];
    let pdf = set(set(Pdf::default(), 100.0, 14.0, &details), 151.0, 14.0, &items);
    assert_eq!(tables(&pdf).last().unwrap(), &items);
}

#[test]
fn the_last_line_of_a_wrapped_heading_stays_in_its_column() {
    for first_line in ["Over-", "Number of"] {
        let lines =
            [&format!("Item|{first_line}|Price"), "|nights|", "Room|4|194.60", "Breakfast|2|31.00", "Car|1|9.00"];
        let table = first_table(&across(set(Pdf::default(), 100.0, 12.0, &lines), &[115.0]));
        assert!(table.cells().all(|cell| cell.col_span == 1), "{first_line}");
        assert!(table.cells().any(|cell| cell.column == 1 && cell.text().ends_with("nights")), "{first_line}");
    }
}

#[test]
fn one_row_of_prices_above_the_rule_of_a_total_is_no_header() {
    let lines = ["Rate|Net|Tax", "Reduced|194,60|25,30", "Total|194,60|25,30"];
    let pdf = across(set(Pdf::default(), 100.0, 16.0, &lines), &[120.0]);
    assert_eq!((tables(&pdf), header_rows(&pdf)), (vec![lines.map(String::from).to_vec()], 1));
}

#[test]
fn a_broken_rule_or_recurring_headings_show_what_an_upper_heading_spans() {
    let body = ["Fruit|2031|2030|2029", "Figs|1,310|1,275|1,190", "Pears|2,400|2,380|2,215"];
    let pdf = Pdf::default().text(306.0, 100.0, "Year to May");
    let pdf = [215.0, 295.0, 375.0].into_iter().fold(pdf, |pdf, x| pdf.line((x, 104.0), (x + 76.0, 104.0)));
    let pdf = set(pdf, 115.0, 14.0, &body);
    assert_eq!(tables(&pdf)[0][..2], ["Fruit<2x1>|Year to May<1x3>", "2031|2030|2029"]);
    assert_eq!(header_rows(&pdf), 2);

    let lines = ["|North||South", "Fruit|Tons|Value|Tons|Value", "Figs|13|275|19|301", "Pears|24|380|22|215"];
    let cells = (0_u8..).zip(lines).flat_map(|(row, line)| (0_u8..).zip(line.split('|')).map(move |cell| (row, cell)));
    let pdf = cells.fold(Pdf::default(), |pdf, (row, (column, text))| {
        pdf.text(80.0 + 80.0 * f32::from(column), 100.0 + 13.0 * f32::from(row), text)
    });
    assert_eq!(tables(&pdf)[0][0], "Fruit<2x1>|North<1x2>|South<1x2>");
}

#[test]
fn every_tier_of_a_boxed_header_is_marked() {
    let pdf = set(Pdf::default(), 115.0, 20.0, &["|Yield", "Site|Tons|Value", "North|5|6", "South|7|8"]);
    let pdf = down(across(pdf, &[100.0, 120.0, 140.0, 160.0, 180.0]), &[72.0, 212.0, 412.0], 100.0, 180.0);
    assert_eq!(header_rows(&down(pdf, &[312.0], 120.0, 180.0)), 2);
}

#[test]
fn signs_in_columns_of_their_own_join_their_figures() {
    let row = |pdf: Pdf, y: f32| {
        let cells = [(80.0, "Net"), (200.0, "$"), (250.0, "910"), (270.0, "$"), (320.0, "(84"), (350.0, ")")];
        cells.into_iter().fold(pdf, |pdf, (x, text)| pdf.text(x, y, text)).text(400.0, y, "7").text(425.0, y, "%")
    };
    assert_eq!(tables(&[100.0, 114.0].into_iter().fold(Pdf::default(), row)), [["Net|$ 910|$ (84)|7 %"; 2]]);
}

#[test]
fn an_item_keeps_the_lines_of_its_description() {
    let item = |pdf: Pdf, (y, line): (f32, &str)| set(pdf, y, 18.0, &[line, "|Paid monthly", "|For one user"]);
    let pdf = across(set(Pdf::default(), 100.0, 0.0, &["No.|Service|Price|Amount"]), &[88.0, 108.0]);
    let pdf = [(150.0, "1|Mail|3,15|6,30"), (215.0, "2|Backup|4,15|8,30")].into_iter().fold(pdf, item);
    let rows = ["1|Mail Paid monthly For one user|3,15|6,30", "2|Backup Paid monthly For one user|4,15|8,30"];
    assert_eq!(tables(&pdf), [["No.|Service|Price|Amount", rows[0], rows[1]]]);
}

#[test]
fn a_quantity_may_come_before_the_name_of_an_item() {
    let lines = ["No.|Qty|Service|Amount", "1|2|Mail|6,30", "2|5|Backup|8,30", "3|1|Support|9,00"];
    assert_eq!(tables(&set(Pdf::default(), 100.0, 30.0, &lines)), [lines]);
}

#[test]
fn two_whole_rows_between_the_same_rules_stay_two() {
    let lines = ["Port|Code|Agent", "North|NDH|Westline", "South|SRQ|Eastway"];
    let pdf = across(set(Pdf::default(), 113.0, 16.0, &lines), &[100.0, 117.0, 151.0]);
    assert_eq!(tables(&down(pdf, &[72.0, 212.0, 312.0, 412.0], 100.0, 151.0)), [lines]);
}

#[test]
fn tags_that_leave_cells_out_yield_to_the_page() {
    let rows: [&[(f32, &str)]; 3] = [
        &[(80.0, "Item"), (330.0, "2031"), (450.0, "2030")],
        &[(80.0, "Sales"), (300.0, "$"), (335.0, "910"), (420.0, "$"), (455.0, "845")],
        &[(80.0, "Wages"), (335.0, "312"), (455.0, "298")],
    ];
    let (mut pdf, mut tree, mut ids) = (Pdf::default(), String::new(), 0..);
    for (y, row) in [100.0, 114.0, 128.0].into_iter().zip(rows) {
        tree.push_str("<</S/TR/K[");
        for (&(x, text), id) in row.iter().zip(&mut ids) {
            pdf = pdf.content(&format!("/P <</MCID {id}>> BDC")).text(x, y, text).content("EMC");
            tree.push_str(&format!("<</S/TD/K {id}>>"));
        }
        tree.push_str("]>>");
    }
    let pdf = pdf.catalog(&format!("/StructTreeRoot<</K<</S/Table/Pg @1/K[{tree}]>>>>"));
    assert_eq!(tables(&pdf), [["Item|2031|2030", "Sales|$ 910|$ 845", "Wages|312|298"]]);
}

#[test]
fn the_rest_on_the_next_page_may_leave_a_column_empty() {
    let first = ["Fruit|Crates|Lost|Price", "Apples|12|1|3.50", "Pears|7|2|4.25"];
    let pdf = set(
        set(Pdf::default(), 700.0, 15.0, &first).new_page(),
        80.0,
        15.0,
        &["Dried:", "Figs|3||9.00", "Dates|41||7.10"],
    );
    assert_eq!(tables(&pdf), [[&first[..], &["Dried:", "Figs|3|9.00", "Dates|41|7.10"]].concat()]);
    assert_eq!(first_table(&pdf).rows[5].cells[2].column, 3);
}

#[test]
fn prose_beside_a_table_is_no_column_of_it() {
    let line = |pdf: Pdf, row: u8| pdf.text(330.0, 86.0 + 14.0 * f32::from(row), "and the words of this column run on");
    let pdf = set((0..7).fold(Pdf::default(), line), 114.0, 14.0, &["Apples|1,200", "Pears|700", "Plums|130"]);
    let pdf = pdf.styled(BOLD, 10.0, 80.0, 100.0, "Fruit").styled(BOLD, 10.0, 220.0, 100.0, "Crates");
    assert_eq!(tables(&pdf), [["Fruit|Crates", "Apples|1,200", "Pears|700", "Plums|130"]]);
}

#[test]
fn labels_keep_their_values_but_two_addresses_stay_apart() {
    let pairs = ["Invoice number|A-70415582", "Invoice date|9 June 2031"];
    let pdf = set(Pdf::default(), 100.0, 12.0, &pairs);
    assert_eq!(tables(&pdf), [pairs]);
    assert!(first_table(&pdf).header_is_settled && header_rows(&pdf) == 0);
    assert_no_table(&set(Pdf::default(), 100.0, 12.0, &["Ada Moss|Tom Reed", "4 Mill Lane|17 High Street", "Ely|Rye"]));
}
