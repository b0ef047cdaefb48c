//! What the modifiers of characters, paragraphs, rows and sections do ([MS-DOC] 2.6).

use super::sprm::{Prl, Prls, SPRM_T_DEF_TABLE};
use crate::container::ole::fields::Fields;
use crate::formats::common::word::formatting::{CharacterFormat, HIGHLIGHTS, PageSetup, ParagraphFormat, SectionStart};
use crate::formats::common::word::story::{CellShape, RowShape};
use crate::model::Alignment;

pub const SPRM_C_ISTD: u16 = 0x4a30;
pub const SPRM_P_ISTD: u16 = 0x4600;
/// Word 97 wrote the first.
pub const SPRM_P_HUGE_PAPX: [u16; 2] = [0x6645, 0x6646];
pub const SPRM_P_ANLD: u16 = 0xc63e;
pub const SPRM_P_TABLE_PROPS: u16 = 0x646b;
/// Word's own bound.
const MAX_CELLS: usize = 63;

/// 2.6.1.
#[derive(Clone, Copy, Default)]
pub struct Characters {
    pub format: CharacterFormat,
    /// Where a picture or a form field's state is in the Data stream, or the number of an object's storage.
    pub location: Option<u32>,
    pub is_form_data: bool,
    pub is_object: bool,
    /// The font and the code.
    pub symbol: Option<(u16, u16)>,
}

impl Characters {
    /// `style` is what the styles alone give, which a ToggleOperand (2.9.327) can take or invert.
    pub fn apply(&mut self, prl: Prl<'_>, style: &CharacterFormat) {
        let format = &mut self.format;
        let toggled = |of_style: bool| match prl.byte() {
            0x80 => of_style,
            0x81 => !of_style,
            stated => stated != 0,
        };
        match prl.sprm {
            0x0800 /* sprmCFRMarkDel */ => format.is_deleted = toggled(false),
            0x0801 /* sprmCFRMarkIns */ => format.is_inserted = toggled(false),
            0x0806 /* sprmCFData */ => self.is_form_data = toggled(false),
            0x080a /* sprmCFOle2 */ => self.is_object = toggled(false),
            0x0835 /* sprmCFBold */ => format.bold = toggled(style.bold),
            0x0836 /* sprmCFItalic */ => format.italic = toggled(style.italic),
            0x0837 /* sprmCFStrike */ => format.strike = toggled(style.strike),
            0x083a /* sprmCFSmallCaps */ => format.small_caps = toggled(style.small_caps),
            0x083b /* sprmCFCaps */ => format.all_caps = toggled(style.all_caps),
            0x083c /* sprmCFVanish */ => format.is_hidden = toggled(style.is_hidden),
            0x2a0c /* sprmCHighlight */ => format.highlight = prl.byte(),
            0x2a33 /* sprmCPlain */ => *format = CharacterFormat { is_deleted: format.is_deleted, ..*style },
            0x2a3e /* sprmCKul */ => format.underline = prl.byte() != 0,
            0x2a42 /* sprmCIco */ => {
                format.colour = HIGHLIGHTS.get(usize::from(prl.byte()).wrapping_sub(1)).map_or(0, |known| known.1);
            }
            0x2a48 /* sprmCIss */ => (format.superscript, format.subscript) = (prl.byte() == 1, prl.byte() == 2),
            0x2a53 /* sprmCFDStrike */ => format.double_strike = toggled(style.double_strike),
            0x4845 /* sprmCHpsPos */ => format.raised_by = (prl.short() as i16).clamp(-127, 127) as i8,
            0x4a43 /* sprmCHps */ => format.half_points = prl.short(),
            0x4a4f /* sprmCRgFtc0 */ => format.font = prl.short().into(),
            0x6870 /* sprmCCv */ => format.colour = prl.long().swap_bytes() >> 8,
            0x6a03 /* sprmCPicLocation */ => self.location = Some(prl.long()),
            0x6a09 /* sprmCSymbol */ => self.symbol = Some((prl.short(), (prl.long() >> 16) as u16)),
            _ => {}
        }
    }
}

/// 2.6.2.
#[derive(Clone, Copy, Default)]
pub struct Paragraph {
    pub format: ParagraphFormat,
    pub is_in_table: bool,
    /// The marks of a nested table are ordinary paragraph marks.
    pub ends_inner_cell: bool,
    pub ends_row: bool,
}

impl Paragraph {
    pub fn apply(&mut self, prl: Prl<'_>) {
        const NOT_IN_A_LIST: u16 = 0xf801;
        let (format, is_on) = (&mut self.format, prl.byte() != 0);
        let depth = |stated: i32| stated.clamp(0, 0xff) as u8;
        match prl.sprm {
            0x2403 /* sprmPJc80 */ | 0x2461 /* sprmPJc */ => {
                let known = [Alignment::Start, Alignment::Center, Alignment::End];
                format.alignment = Some(known.get(usize::from(prl.byte())).copied().unwrap_or(Alignment::Justify));
            }
            0x2407 /* sprmPFPageBreakBefore */ => format.starts_page = is_on,
            0x2416 /* sprmPFInTable */ => self.is_in_table = is_on,
            0x2417 /* sprmPFTtp */ | 0x244c /* sprmPFInnerTtp */ => self.ends_row |= is_on,
            0x244b /* sprmPFInnerTableCell */ => self.ends_inner_cell = is_on,
            0x260a /* sprmPIlvl */ => format.list_level = prl.byte(),
            0x2640 /* sprmPOutLvl */ => format.outline_level = Some(prl.byte()),
            0x442c /* sprmPDcs */ => format.is_drop_cap = prl.byte() & 7 != 0,
            0x460b /* sprmPIlfo */ if prl.short() == NOT_IN_A_LIST => format.list = 0,
            0x460b => format.list = (prl.short() as i16).unsigned_abs().into(),
            0x6649 /* sprmPItap */ => format.table_depth = depth(prl.long() as i32),
            0x664a /* sprmPDtap */ => {
                format.table_depth = depth((prl.long() as i32).saturating_add(format.table_depth.into()));
            }
            _ => {}
        }
    }
}

/// 2.6.3.
pub fn row_shape<'a>(prls: impl Iterator<Item = Prl<'a>>) -> RowShape {
    // Each cell's `right` is its width until the end.
    let mut row = RowShape::default();
    for prl in prls {
        let count = row.cells.len();
        let [first, limit] = [0, 1].map(|at| usize::from(prl.operand.get(at).copied().unwrap_or(0)));
        let (cells, width) = (first.min(count)..limit.max(first).min(count), i32::from((prl.long() >> 16) as i16));
        match prl.sprm {
            SPRM_T_DEF_TABLE => _ = define_cells(prl.operand, &mut row),
            0x3404 /* sprmTTableHeader */ => row.is_header = prl.byte() != 0,
            0x7621 /* sprmTInsert */ => {
                let added = limit.min(MAX_CELLS.saturating_sub(count));
                let cell = CellShape { right: width, ..CellShape::default() };
                row.cells.splice(cells.start..cells.start, std::iter::repeat_n(cell, added));
            }
            0x5622 /* sprmTDelete */ => _ = row.cells.drain(cells),
            0x7623 /* sprmTDxaCol */ => row.cells[cells].iter_mut().for_each(|cell| cell.right = width),
            0x5624 /* sprmTMerge */ => row.cells[cells].iter_mut().skip(1).for_each(|cell| cell.continues_left = true),
            0x5625 /* sprmTSplit */ => row.cells[cells].iter_mut().for_each(|cell| cell.continues_left = false),
            0xd62b /* sprmTVertMerge */ if first < count => row.cells[first].continues_above = limit == 1,
            _ => {}
        }
    }
    let mut edge = row.left;
    for cell in &mut row.cells {
        edge += cell.right;
        cell.right = edge;
    }
    row
}

/// A TDefTableOperand (2.9.321): the edges, then a TC80 for as many cells as need one.
fn define_cells(operand: &[u8], row: &mut RowShape) -> Option<()> {
    const TC80_BYTES: usize = 20;
    let mut fields = Fields::at(operand, 0);
    let count = usize::from(fields.u8()?);
    let edges = fields.bytes(2 * (count + 1))?.as_chunks().0;
    let edge = |index: usize| i32::from(i16::from_le_bytes(edges[index]));
    let cell = |index: usize| {
        let flags = Fields::at(fields.rest, index * TC80_BYTES).u16().unwrap_or(0);
        let (continues_left, continues_above) = (flags & 3 == 2, flags >> 5 & 3 == 1);
        CellShape { right: edge(index + 1) - edge(index), continues_above, continues_left }
    };
    (row.left, row.cells) = (edge(0), (0..count).map(cell).collect());
    Some(())
}

/// 2.6.4.
pub fn page_setup(properties: &[u8]) -> PageSetup {
    let mut setup = PageSetup::default();
    for prl in Prls(properties) {
        match prl.sprm {
            0x3009 /* sprmSBkc */ => {
                setup.start = match prl.byte() {
                    0 | 1 => SectionStart::Continuous,
                    3 => SectionStart::EvenPage,
                    4 => SectionStart::OddPage,
                    _ => SectionStart::NewPage,
                }
            }
            0x500b /* sprmSCcolumns */ => setup.columns = prl.short().saturating_add(1),
            0xb01f /* sprmSXaPage */ => setup.width = prl.short().into(),
            0xb020 /* sprmSYaPage */ => setup.height = prl.short().into(),
            0xb021 /* sprmSDxaLeft */ => setup.left = prl.short().into(),
            0xb022 /* sprmSDxaRight */ => setup.right = prl.short().into(),
            0x9023 /* sprmSDyaTop */ => setup.top = (prl.short() as i16).into(),
            0x9024 /* sprmSDyaBottom */ => setup.bottom = (prl.short() as i16).into(),
            _ => {}
        }
    }
    setup
}
