//! Formulas in each syntax, and their A1 text.

use super::*;

fn moved(formula: &str, from: &str, to: &str) -> String {
    let mut out = String::new();
    write_moved(formula, Address::parse(from).unwrap(), Address::parse(to).unwrap(), &mut out);
    out
}

#[test]
fn relative_references_move_and_fixed_ones_stay() {
    assert_eq!(moved("A1+$A1+A$1+$A$1", "B1", "C3"), "B3+$A3+B$1+$A$1");
    assert_eq!(moved("SUM(A:B,2:$3,Data!C1:D2)", "A1", "B2"), "SUM(B:C,3:$3,Data!D2:E3)");
}

#[test]
fn what_only_looks_like_a_reference_stays() {
    let formula = r#"LOG10(1.5E3)&"A1""B2"&'Q1 A1'!$A$1&Q1!$A$1&Tab1[A1]&TAX_A1&10&PI()"#;
    assert_eq!(moved(formula, "A1", "C3"), formula);
}

#[test]
fn only_another_workbook_is_external() {
    for formula in ["[1]Data!A1", r"'C:\x\[b.xlsx]My data'!A1", "1+[2]!Rate", "SUM([1]Jan:Dec!A1)"] {
        assert!(is_external(formula), "{formula}");
    }
    for formula in ["Sales[Price]", "Sales[[#This Row],[a]]*Data!A1", r#""[1]x!""#, "Data!A1"] {
        assert!(!is_external(formula), "{formula}");
    }
}

#[test]
fn r1c1_becomes_a1() {
    let a1 = |formula| from_r1c1(formula, Address::parse("C5").unwrap());
    assert_eq!(a1("=RC[-2]*R1C1+R[1]C-1"), "A5*$A$1+C6-1");
    assert_eq!(a1("=ROUND(SUM(R[-4]C:R[-1]C,C2,Data!R2:R3),2)"), "ROUND(SUM(C1:C4,$B:$B,Data!$2:$3),2)");
    assert_eq!(a1(r#"="RC"&Rate&COUNT(R1C)"#), r#""RC"&Rate&COUNT(C$1)"#);
}

#[test]
fn openformula_becomes_a1() {
    assert_eq!(from_odf(r#"of:=IF([.A1]>0;SUM([$'My data'.$B$1:.B9]);";")"#), r#"IF(A1>0,SUM('My data'!$B$1:B9),";")"#);
    assert_eq!(from_odf("of:=COM.MICROSOFT.CONCAT({1;2|3;4})"), "CONCAT({1,2;3,4})");
    assert_eq!(from_odf("of:=['file:///x/b.ods'#$Data.A1]+[Jan.A1:Dec.A1]"), "'[b.ods]Data'!A1+Jan:Dec!A1");
}

#[test]
fn moving_there_and_back_changes_nothing_whatever_the_text() {
    let pieces = ["A1", "$B2", "C:D", "'", "\"", "[", "]", "(", "!", "+", "é", " ", "R[1]C", ".", "#", ";"];
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..3000 {
        let parts: Vec<_> = (0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let formula = parts.join(",");
        assert_eq!(moved(&moved(&formula, "A1", "D9"), "D9", "A1"), formula);
        let joined = parts.concat();
        assert!(from_odf(&joined).len() + from_r1c1(&joined, Address::default()).len() <= 12 * joined.len());
    }
}
