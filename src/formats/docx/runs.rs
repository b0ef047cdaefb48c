//! Runs: their formatting, and the text, breaks and marks that they hold.

use super::Reader;
use super::properties::{is_on, read_setting};
use super::styles::Kind;
use crate::container::xml::{Ns, Xml};
use crate::formats::common::symbol_fonts::{SymbolFont, character_in};
use crate::formats::common::word::flow::{Flow, Place, RunState};
use crate::formats::common::word::pages::SAVED_BREAK;
use crate::model::{Break, Inline, MessageCode, NoteKind, Result, TypeLook, TypeSetting};

/// What a run has from its paragraph's style: the look, and whether it is struck and hidden.
pub(super) type Inherited = (TypeLook, bool, bool);

impl<'b> Reader<'_, 'b> {
    pub(super) fn run(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        let mut fresh = RunState { is_hidden: flow.is_hidden_by_style, ..RunState::default() };
        if !self.options.exact_runs {
            (fresh.format.look, fresh.format.strike) = (flow.paragraph_type, flow.is_struck_by_style);
        }
        let outer = std::mem::replace(&mut flow.run, fresh);
        let inherited = (flow.paragraph_type, flow.is_struck_by_style, flow.is_hidden_by_style);
        let (run, mut is_first_child) = (xml.enter(), true);
        while xml.next_child(run)? {
            match xml.name() {
                (Ns::W | Ns::M, "t") => self.text(xml.read_text()?, flow)?,
                (Ns::W, "rPr") => {
                    let memos = self.memos.clone();
                    let mut read = |xml: &mut Xml<'b>| self.run_properties(xml, flow.run.clone());
                    flow.run = if is_first_child { memos.runs.read(xml, inherited, read) } else { read(xml) }?;
                }
                _ => self.element(xml, flow)?,
            }
            is_first_child = false;
        }
        flow.run = outer;
        Ok(())
    }

    fn run_properties(&mut self, xml: &mut Xml<'b>, mut run: RunState) -> Result<RunState> {
        let (format, mut own_hidden) = (&mut run.format, None);
        let (mut setting, properties) = (TypeSetting::default(), xml.enter());
        while xml.next_child(properties)? {
            let (Ns::W, name) = xml.name() else { continue };
            read_setting(xml, &mut setting);
            match name {
                "b" => format.bold = setting.bold == Some(true),
                "i" => format.italic = setting.italic == Some(true),
                "u" => format.underline = setting.underline == Some(true),
                "strike" => format.strike = is_on(xml),
                "dstrike" if !self.options.exact_runs => format.strike |= is_on(xml),
                "caps" => format.all_caps = is_on(xml),
                "smallCaps" => format.small_caps = is_on(xml),
                "vanish" => own_hidden = Some(is_on(xml)),
                "vertAlign" => {
                    let position = xml.attribute("val").unwrap_or_default();
                    (format.superscript, format.subscript) = (position == "superscript", position == "subscript");
                }
                "highlight" => {
                    format.highlight =
                        self.shared_attribute(xml, "val")?.filter(|color| !matches!(&**color, "" | "none"));
                }
                "rFonts" => {
                    run.symbol_font = xml.attribute("ascii").and_then(|font| SymbolFont::named(&font));
                    if self.options.exact_runs {
                        format.font = self.shared_attribute(xml, "ascii")?;
                    }
                }
                "rStyle" => {
                    if let Some(style) = self.styles.named_by(Kind::Character, xml)? {
                        format.style = Some(style.style.clone());
                        // Hiding is a toggle: a character style that asks for it undoes the paragraph style's.
                        run.is_hidden ^= style.look.is_hidden == Some(true);
                        if !self.options.exact_runs {
                            style.look.apply(format);
                            setting = setting.or(style.look.setting);
                        }
                    }
                }
                "rPrChange" => self.document.features.tracked_changes = true,
                _ => {}
            }
        }
        if !self.options.exact_runs {
            format.look = setting.over(format.look);
        }
        run.is_hidden = own_hidden.unwrap_or(run.is_hidden);
        Ok(run)
    }

    /// An element of Word's that is no block and no wrapper known by name.
    pub(super) fn run_content(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        match xml.local_name() {
            "t" => self.text(xml.read_text()?, flow),
            "tab" | "ptab" => self.visible_text("\t", flow),
            "noBreakHyphen" => self.visible_text("\u{2011}", flow),
            "softHyphen" => self.visible_text("\u{ad}", flow),
            "sym" => {
                let code = xml.attribute("char").and_then(|code| u32::from_str_radix(&code, 16).ok());
                self.symbol(&xml.attribute("font").unwrap_or_default(), code, flow)
            }
            "br" | "cr" => self.typed_break(xml, flow),
            "lastRenderedPageBreak" if flow.place != Place::Aside => {
                self.has_page_marks = true;
                flow.push(SAVED_BREAK)
            }
            "fldChar" => self.field_mark(xml, flow),
            "instrText" => {
                flow.fields.add_to_instruction(xml.read_text()?);
                Ok(())
            }
            "footnoteReference" => self.note_reference(NoteKind::Footnote, xml, flow),
            "endnoteReference" => self.note_reference(NoteKind::Endnote, xml, flow),
            "commentReference" => self.comment_reference(xml, flow),
            "drawing" | "pict" | "object" => self.drawing(xml, flow),
            name @ ("subDoc" | "contentPart") => {
                let what = if name == "subDoc" { "A linked subdocument" } else { "Handwritten ink" };
                self.document.messages.warn(MessageCode::UnsupportedContent, format!("{what} was left out."));
                Ok(())
            }
            name if name.ends_with("Pr") => Ok(()),
            // Smart tags, custom XML, text direction, ruby and the like only wrap content.
            _ => self.children(xml, flow),
        }
    }

    fn text(&mut self, text: &str, flow: &mut Flow<'b>) -> Result<()> {
        match flow.run.symbol_font {
            Some(font) => self.visible_text(&font.decode(text), flow),
            None => self.visible_text(text, flow),
        }
    }

    pub(super) fn visible_text(&mut self, text: &str, flow: &mut Flow<'b>) -> Result<()> {
        if flow.fields.takes_as_instruction(text) {
            return Ok(());
        }
        if flow.run.is_hidden {
            // Hidden white space is not worth a warning.
            let is_left_out =
                if text.trim().is_empty() { !self.options.include_hidden } else { self.leaves_out_hidden() };
            if is_left_out {
                flow.checkbox = None;
                return Ok(());
            }
        }
        flow.push_text(text, !self.options.exact_runs)
    }

    pub(super) fn symbol(&mut self, font: &str, code: Option<u32>, flow: &mut Flow<'b>) -> Result<()> {
        let Some(character) = code.and_then(|code| character_in(font, code)) else {
            let sentence = format!("A symbol of the font {font} has no known Unicode character and was left out.");
            self.document.messages.warn(MessageCode::UndecodableText, sentence);
            return Ok(());
        };
        self.visible_text(character.encode_utf8(&mut [0; 4]), flow)
    }

    fn typed_break(&mut self, xml: &Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        let kind = match xml.attribute("type").as_deref() {
            Some("page") => Break::Page,
            Some("column") => Break::Column,
            _ => Break::Line,
        };
        self.has_page_marks |= kind == Break::Page;
        if flow.run.is_hidden && !self.options.include_hidden { Ok(()) } else { flow.push_in_run(Inline::Break(kind)) }
    }
}
