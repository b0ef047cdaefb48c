use super::fib::Table;
use crate::container::ole::testing::{compound_file, encryption_header};
use crate::formats::common::content::sketch;
use crate::formats::{ReadOptions, read_document};
use crate::model::{Budget, Document, ErrorCode, Input, MessageCode, Result, text_of};

const BOLD: &[u8] = &[0x35, 0x08, 0x81];
const HIDDEN: &[u8] = &[0x3c, 0x08, 1];
const DELETED: &[u8] = &[0x00, 0x08, 1];
const NORMAL: &[u8] = &[0, 0];
const IN_TABLE: &[u8] = &[0, 0, 0x16, 0x24, 1];

/// A text, its character modifiers, and the style and modifiers of the paragraph that it may end.
type Run<'a> = (&'a str, &'a [u8], &'a [u8]);

fn shorts(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn longs(values: &[usize]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u32).to_le_bytes()).collect()
}

fn wide(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// Writes a file as a fast save would: each run is a piece, and they lie backwards between old text.
#[derive(Default)]
struct Builder {
    /// How many characters at the end are footnotes.
    footnote_length: usize,
    tables: Vec<(Table, Vec<u8>)>,
    streams: Vec<(&'static str, &'static [u8])>,
}

impl Builder {
    fn streams(mut self, runs: &[Run<'_>]) -> Vec<(&'static str, Vec<u8>)> {
        let (mut main, mut descriptors, mut bins) = (vec![0; 1024], Vec::new(), [Vec::new(), Vec::new()]);
        for (text, characters, paragraph) in runs.iter().rev() {
            let start = main.len();
            main.extend(if text.is_ascii() { text.as_bytes().to_vec() } else { wide(text) });
            let place = if text.is_ascii() { (2 * start) | (1 << 30) } else { start };
            descriptors.splice(..0, [&[0, 0][..], &longs(&[place]), &[0, 0]].concat());
            let end = main.len();
            main.extend(b"old text\r");
            let sized = [
                [&[characters.len() as u8], *characters].concat(),
                [&[0, paragraph.len().div_ceil(2) as u8], *paragraph].concat(),
            ];
            for (bin, properties) in bins.iter_mut().zip(sized) {
                main.resize(main.len().next_multiple_of(512), 0);
                bin.push(main.len() / 512);
                let mut page = [&longs(&[start, end])[..], &[16], &[0; 23], &properties].concat();
                page.resize(511, 0);
                main.extend(page.into_iter().chain([1]));
            }
        }
        let mut positions = vec![0];
        runs.iter().for_each(|run| positions.push(positions[positions.len() - 1] + run.0.encode_utf16().count()));
        let pieces = [longs(&positions), descriptors].concat();
        self.tables.push((Table::Clx, [&[2][..], &longs(&[pieces.len()]), &pieces].concat()));
        for (table, bin) in [Table::PlcfBteChpx, Table::PlcfBtePapx].into_iter().zip(bins) {
            self.tables.push((table, longs(&[vec![0; bin.len() + 1], bin].concat())));
        }
        let mut put = |at: usize, bytes: &[u8]| main[at..at + bytes.len()].copy_from_slice(bytes);
        put(0, &shorts(&[0xa5ec, 0xc1]));
        [(32, 14), (62, 22), (152, 93)].into_iter().for_each(|(at, count)| put(at, &[count]));
        put(76, &longs(&[positions[runs.len()] - self.footnote_length, self.footnote_length]));
        let mut table_stream = Vec::new();
        for (table, bytes) in self.tables {
            put(154 + 8 * table as usize, &longs(&[table_stream.len(), bytes.len()]));
            table_stream.extend(bytes);
        }
        let others = self.streams.into_iter().map(|(name, bytes)| (name, bytes.to_vec()));
        [("WordDocument", main), ("0Table", table_stream)].into_iter().chain(others).collect()
    }

    fn read(self, runs: &[Run<'_>], options: &ReadOptions) -> Document {
        read_streams(&self.streams(runs), options).unwrap()
    }
}

fn input_of(streams: &[(&str, Vec<u8>)]) -> Input {
    let file = compound_file(&streams.iter().map(|(name, bytes)| (*name, &bytes[..])).collect::<Vec<_>>());
    Input::new("test", file)
}

fn read_streams(streams: &[(&str, Vec<u8>)], options: &ReadOptions) -> Result<Document> {
    read_document(&input_of(streams), options, &Budget::default())
}

#[track_caller]
fn check(runs: &[Run<'_>], expected: &[&str]) -> Document {
    let document = Builder::default().read(runs, &ReadOptions::default());
    assert_eq!(sketch(&document.blocks), expected);
    document
}

/// The properties of a row's mark, from its edges and each cell's TCGRF.
fn row(edges: &[u16], cells: &[u16]) -> Vec<u8> {
    let descriptions = cells.iter().flat_map(|&flags| [shorts(&[flags]), vec![0; 18]].concat());
    let operand: Vec<u8> = [edges.len() as u8 - 1].into_iter().chain(shorts(edges)).chain(descriptions).collect();
    [IN_TABLE, &[0x17, 0x24, 1], &shorts(&[0xd608, operand.len() as u16 + 1]), &operand].concat()
}

/// Normal, a bold heading 1 with a Greek name, and a style that is based on that.
fn style_sheet() -> Vec<u8> {
    let mut sheet = shorts(&[4, 3, 10]);
    for (sti, base, name, characters) in
        [(0, 0xfff, "Normal", &[][..]), (1, 0, "Επικεφαλίδα 1", BOLD), (0xffe, 1, "Annex", &[])]
    {
        let header = shorts(&[sti, base << 4 | 1, 2, 0, 0, name.chars().count() as u16]);
        let style = [&header[..], &wide(name), &shorts(&[0, 2, 0, characters.len() as u16]), characters].concat();
        sheet.extend([shorts(&[style.len() as u16]), style].concat());
    }
    sheet
}

#[test]
fn the_text_follows_the_piece_table_in_either_width() {
    let runs = [("One ", &[][..], NORMAL), ("два 😀 ", BOLD, NORMAL), ("three\rfour\x0bfive\r", &[], NORMAL)];
    check(&runs, &["One *два 😀 *three", "four\nfive"]);
}

#[test]
fn word_6_numbers_are_counted_or_reported() {
    let in_list = |level: u8| vec![0, 0, 0x0a, 0x26, level, 0x0b, 0x46, 0xff, 0x07];
    let numbered = |level: u8, code: u8, flags: u8| {
        let descriptor = [&[code, 1, 2, flags][..], &shorts(&[0, 0, 0, 3, 0, 0, 0, 0]), &wide("()")].concat();
        [in_list(level), vec![0x3e, 0xc6, descriptor.len() as u8], descriptor].concat()
    };
    let [outer, inner, bullet] = [numbered(1, 0, 0), numbered(2, 4, 4), numbered(10, 0xff, 0)];
    let runs = [("a\rb\r", &[][..], &outer[..]), ("c\r", &[], &inner), ("d\r", &[], &outer), ("e\r", &[], &bullet)];
    check(&runs, &["(3) a", "(4) b", "  (4)(c) c", "(5) d", "- e"]);
    assert!(check(&[("a\r", &[], &in_list(10))], &["a"]).messages.has(MessageCode::UnsupportedContent));
}

#[test]
fn a_floating_picture_keeps_its_link() {
    let record =
        |kind: usize, instance: usize, body: &[u8]| [&longs(&[kind << 16 | instance << 4, body.len()]), body].concat();
    let link = [vec![0; 16], longs(&[2, 0x101, 15]), wide("http://a.test/\0")].concat();
    let properties = [shorts(&[0x4104, 1, 0, 0xc382, link.len() as u16, 0]), link].concat();
    let shape = record(0xf004, 0, &[record(0xf00a, 0, &longs(&[7, 0])), record(0xf00b, 2, &properties)].concat());
    let drawings = [record(0xf000, 0, &[]), vec![0], record(0xf002, 0, &record(0xf003, 0, &shape))].concat();
    let anchors = [longs(&[1, 2, 7]), vec![0; 22]].concat();
    let builder =
        Builder { tables: vec![(Table::DggInfo, drawings), (Table::PlcSpaMom, anchors)], ..Builder::default() };
    let document = builder.read(&[("a\x08\r", &[], NORMAL)], &ReadOptions::default());
    assert_eq!(sketch(&document.blocks), ["a", "<http://a.test/>[image ]</>"]);
}

#[test]
fn a_heading_is_known_by_its_number_and_a_toggle_inverts_its_style() {
    let builder = Builder { tables: vec![(Table::Stshf, style_sheet())], ..Builder::default() };
    let runs = [("A\r", &[][..], &[1, 0][..]), ("B\r", BOLD, &[2, 0]), ("C\r", BOLD, &[0, 0, 0x40, 0x26, 2])];
    assert_eq!(sketch(&builder.read(&runs, &ReadOptions::default()).blocks), ["# A", "# B", "### *C*"]);
}

#[test]
fn fields_nest_and_one_without_an_end_swallows_nothing() {
    let text =
        "\x13IF \x13PAGE\x141\x15 = 1\x14yes\x15 \x13HYPERLINK \"http://a.example\"\x14here\x15\r\x13lost\rrest\r";
    check(&[(text, &[], NORMAL)], &["yes <http://a.example>here</>", "lost", "rest"]);
}

#[test]
fn deleted_text_is_gone_with_its_mark_and_hidden_text_is_reported() {
    let runs = [("a", &[][..], NORMAL), ("old\r", DELETED, NORMAL), ("secret", HIDDEN, NORMAL), ("b\r", &[], NORMAL)];
    let document = check(&runs, &["ab"]);
    assert!(document.features.tracked_changes && document.messages.has(MessageCode::HiddenContent));
    assert_eq!(text_of(&Builder::default().read(&runs, &ReadOptions::everything()).blocks), "asecretb");
}

#[test]
fn one_mark_ends_cells_and_rows_and_spans_come_from_edges() {
    let (first, second) = (row(&[0, 1000, 3000], &[0x60]), row(&[0, 1000, 2000, 3000], &[0x20]));
    let runs = [
        ("a\x07b\rc\x07", &[][..], IN_TABLE),
        ("\x07", &[], &first),
        ("\x07\x07d\x07", &[], IN_TABLE),
        ("\x07", &[], &second),
        ("after\r", &[], NORMAL),
    ];
    check(&runs, &["0:a(1x2) | 1:b/c(2x1)", "1: | 2:d", "after"]);
}

#[test]
fn a_nested_table_ends_its_cells_with_paragraph_marks() {
    let inner_cell = [IN_TABLE, &[0x49, 0x66, 2, 0, 0, 0, 0x4b, 0x24, 1]].concat();
    let (inner_row, outer_row) = ([&inner_cell[..], &[0x4c, 0x24, 1]].concat(), row(&[0, 900], &[]));
    let runs = [
        ("x\ry\r", &[][..], &inner_cell[..]),
        ("\r", &[], &inner_row),
        ("z\x07", &[], IN_TABLE),
        ("\x07", &[], &outer_row),
    ];
    check(&runs, &["0:0:x | 1:y/z"]);
}

#[test]
fn a_footnote_is_found_by_its_position() {
    let tables =
        vec![(Table::PlcffndRef, [longs(&[1, 9]), shorts(&[1])].concat()), (Table::PlcffndTxt, longs(&[0, 6, 7]))];
    let builder = Builder { footnote_length: 7, tables, ..Builder::default() };
    let document = builder.read(&[("a\x02b\r\x02note\r\r", &[], NORMAL)], &ReadOptions::default());
    assert_eq!(sketch(&document.blocks), ["aNoteRef(0)b"]);
    assert_eq!(sketch(&document.notes[0].blocks), ["note"]);
}

#[test]
fn only_an_object_that_the_text_shows_is_an_attachment() {
    let streams = vec![("ObjectPool/_7/CONTENTS", &b"shown"[..]), ("ObjectPool/_8/CONTENTS", b"removed")];
    let separator = [0x0a, 0x08, 1, 0x03, 0x6a, 7, 0, 0, 0];
    let runs = [("\x13EMBED X", &[][..], NORMAL), ("\x14", &separator, NORMAL), ("\x15\r", &[], NORMAL)];
    let document = Builder { streams, ..Builder::default() }.read(&runs, &ReadOptions::default());
    assert_eq!(document.inner.files.iter().map(|file| file.size).collect::<Vec<_>>(), [5]);
}

#[test]
fn word_6_gives_its_paragraphs_in_the_code_page_of_its_language() {
    let text = b"\xc0\xea\xf2 \x13PAGE\x141\x15\rcell\x07";
    let mut stream = shorts(&[0xa5dc, 101, 0, 0x0419]);
    for (at, value) in [(0x18, 0x300), (0x34, text.len())] {
        stream.resize(at, 0);
        stream.extend(longs(&[value]));
    }
    stream.resize(0x300, 0);
    stream.extend(text);
    let document = read_streams(&[("WordDocument", stream)], &ReadOptions::default()).unwrap();
    assert_eq!(sketch(&document.blocks), ["Акт 1", "cell"]);
    assert!(document.messages.has(MessageCode::UnsupportedContent));
}

#[test]
fn missing_text_is_reported_and_a_missing_piece_table_is_corrupt() {
    let mut streams = Builder::default().streams(&[("lost\r", &[], NORMAL), ("kept\r", &[], NORMAL)]);
    streams[0].1.truncate(2560);
    let document = read_streams(&streams, &ReadOptions::default()).unwrap();
    assert!(text_of(&document.blocks) == "kept" && document.messages.has(MessageCode::DamagedPart));
    assert_eq!(read_streams(&streams[..1], &ReadOptions::default()).unwrap_err().code(), ErrorCode::Corrupt);
}

#[test]
fn any_cut_into_pieces_gives_the_same_text() {
    let (text, mut random) = ("Tolls rose.\rΤα διόδια 😀\rin \x13PAGE\x142\x15 locks\r", fastrand::Rng::with_seed(8));
    for _ in 0..100 {
        let runs: Vec<Run<'_>> =
            text.split_inclusive(|_| random.u8(..4) == 0).map(|piece| (piece, &[][..], NORMAL)).collect();
        check(&runs, &["Tolls rose.", "Τα διόδια 😀", "in 2 locks"]);
    }
}

#[test]
fn only_its_password_opens_an_encrypted_file() {
    let (header, key) = encryption_header("key");
    // Any table that is not read can make room for the header.
    let builder = Builder { tables: vec![(Table::GrpXstAtnOwners, header.clone())], ..Builder::default() };
    let mut streams = builder.streams(&[("locked\r", &[], NORMAL)]);
    let mut start = streams[0].1[..68].to_vec();
    (start[11], start[14]) = (1, header.len() as u8);
    for ((_, stream), clear) in streams.iter_mut().zip([start, header]) {
        key.decrypt_stream(512, stream);
        stream.splice(..clear.len(), clear);
    }
    let open = |password| {
        read_document(&input_of(&streams).with_password(password), &ReadOptions::default(), &Budget::default())
    };
    assert_eq!(text_of(&open("key").unwrap().blocks), "locked");
    assert_eq!(open("other").unwrap_err().code(), ErrorCode::Encrypted);
}
