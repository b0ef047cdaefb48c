//! Fields. The saved result is text and the instruction is not, but some instructions make a link or a sign.

use std::rc::Rc;

use crate::model::Link;

/// Word nests 20. More are open only where ends are missing, and then the oldest is forgotten.
const MAX_OPEN_FIELDS: usize = 32;
/// Citation managers keep whole records in an instruction. No link needs more than this.
const MAX_INSTRUCTION_BYTES: usize = 16 * 1024;

/// The fields that are open, the outermost first.
#[derive(Default)]
pub struct Fields(Vec<Field>);

#[derive(Default)]
struct Field {
    instruction: String,
    /// The instruction is complete, and what follows is the result.
    is_separated: bool,
    /// It began in an earlier paragraph.
    is_old: bool,
    /// The link that its result stands in: its own or an outer field's.
    link: Option<Rc<Link>>,
    form: Form,
}

/// The state of a legacy form field.
#[derive(Default)]
pub struct Form {
    pub is_ticked: bool,
    pub choice: Option<String>,
}

impl Form {
    /// From FFDataBits' `iRes` and `wDef` ([MS-DOC] 2.9.78), which RTF has too. Only a drop-down list has `entries`.
    pub fn stored(result: Option<u32>, default: u32, entries: Vec<String>) -> Self {
        const UNDEFINED: u32 = 25;
        let value = result.filter(|&result| result != UNDEFINED).unwrap_or(default);
        Self { is_ticked: value != 0, choice: entries.into_iter().nth(value as usize) }
    }
}

/// What a field shows that its saved result doesn't hold.
pub enum Shown {
    Checkbox(bool),
    Text(String),
    Symbol {
        font: String,
        code: Option<u32>,
    },
    /// Word works it out each time and saves nothing. With the sentence that says so.
    LeftOut(&'static str),
}

impl Fields {
    pub fn link(&self) -> Option<&Rc<Link>> {
        self.0.last()?.link.as_ref()
    }

    #[inline]
    pub fn is_in_instruction(&self) -> bool {
        self.0.iter().any(|field| !field.is_separated)
    }

    /// For formats that give a form field's state inside its instruction.
    pub fn set_form(&mut self, form: Form) {
        if let Some(field) = self.0.last_mut() {
            field.form = form;
        }
    }

    pub fn add_to_instruction(&mut self, text: &str) {
        if let Some(field) = self.0.iter_mut().rfind(|field| !field.is_separated) {
            field.extend(text);
        }
    }

    /// Takes `text` where it is the result of a field inside another's instruction. An instruction from an earlier
    /// paragraph takes nothing, so that a field which never ends can't swallow the document.
    #[inline]
    pub fn takes_as_instruction(&mut self, text: &str) -> bool {
        let Some((_, outer)) = self.0.split_last_mut() else { return false };
        outer.iter_mut().rfind(|field| !field.is_separated && !field.is_old).map(|field| field.extend(text)).is_some()
    }

    pub fn end_paragraph(&mut self) {
        self.0.iter_mut().for_each(|field| field.is_old = true);
    }

    pub fn begin(&mut self, form: Form) {
        if self.0.len() == MAX_OPEN_FIELDS {
            self.0.remove(0);
        }
        self.0.push(Field { link: self.link().cloned(), form, ..Field::default() });
    }

    pub fn separate(&mut self) {
        let Some(field) = self.0.last_mut().filter(|field| !field.is_separated) else { return };
        field.is_separated = true;
        if let Some(link) = Instruction::parse(&field.instruction, "HYPERLINK").and_then(|words| words.link()) {
            field.link = Some(Rc::new(link));
        }
    }

    pub fn end(&mut self) -> Option<Shown> {
        let field = self.0.pop()?;
        let parse = |name| Instruction::parse(&field.instruction, name);
        if parse("FORMCHECKBOX").is_some() {
            Some(Shown::Checkbox(field.form.is_ticked))
        } else if field.form.choice.is_some() || field.is_separated {
            field.form.choice.map(Shown::Text)
        } else if let Some(words) = parse("SYMBOL") {
            let code = words.argument().and_then(|code| match code.strip_prefix("0x") {
                Some(hex) => u32::from_str_radix(hex, 16).ok(),
                None => code.parse().ok(),
            });
            Some(Shown::Symbol { font: words.switch("\\f").unwrap_or_default().to_owned(), code })
        } else if let Some(words) = parse("MACROBUTTON").or_else(|| parse("GOTOBUTTON")) {
            Some(Shown::Text(words.0.get(1..).unwrap_or_default().join(" ")))
        } else if ["LISTNUM", "AUTONUM", "AUTONUMLGL", "AUTONUMOUT"].into_iter().any(|name| parse(name).is_some()) {
            Some(Shown::LeftOut("A number that a LISTNUM or AUTONUM field makes was left out."))
        } else {
            let equation = Shown::LeftOut("An equation or overlaid text in an EQ field was left out.");
            parse("EQ").map(|_| text_under_ruby(&field.instruction).map_or(equation, Shown::Text))
        }
    }
}

impl Field {
    fn extend(&mut self, text: &str) {
        let room = MAX_INSTRUCTION_BYTES.saturating_sub(self.instruction.len());
        self.instruction.push_str(&text[..text.floor_char_boundary(room)]);
    }
}

/// DOC and RTF store ruby as `EQ \o(\s\up 9(reading),base)`, with the author's list separator for the comma.
fn text_under_ruby(instruction: &str) -> Option<String> {
    let (_, reading) = instruction.split_once("\\o")?.1.split_once("(\\s\\up")?;
    let base = reading.split_once(')')?.1.strip_prefix([',', ';'])?.trim_end().strip_suffix(')')?;
    Some(base.to_owned()).filter(|base| !base.contains('\\'))
}

/// The words of an instruction after its name. A quoted one has its quotes and escapes removed.
struct Instruction(Vec<String>);

impl Instruction {
    /// The switches that the next word belongs to.
    const WITH_VALUE: [&str; 6] = ["\\l", "\\o", "\\t", "\\f", "\\s", "\\*"];

    /// Nothing unless the field is of the kind `name`.
    fn parse(instruction: &str, name: &str) -> Option<Self> {
        let (first, rest) = instruction.trim_start().split_at_checked(name.len())?;
        if !first.eq_ignore_ascii_case(name) || rest.starts_with(char::is_alphanumeric) {
            return None;
        }
        let (mut words, mut characters) = (Vec::new(), rest.chars().peekable());
        while let Some(start) = characters.find(|character| !character.is_whitespace()) {
            let is_quoted = start == '"';
            let mut word = if is_quoted { String::new() } else { start.to_string() };
            while let Some(character) = characters.next_if(|&next| next != '"' && (is_quoted || !next.is_whitespace()))
            {
                let escaped = characters.next_if(|&next| character == '\\' && matches!(next, '\\' | '"'));
                word.push(escaped.unwrap_or(character));
            }
            characters.next_if(|_| is_quoted);
            words.push(word);
        }
        Some(Self(words))
    }

    fn switch(&self, name: &str) -> Option<&str> {
        self.0.iter().skip_while(|word| !word.eq_ignore_ascii_case(name)).nth(1).map(String::as_str)
    }

    /// The first word that is no switch and belongs to none.
    fn argument(&self) -> Option<&str> {
        let mut words = self.0.iter();
        loop {
            match words.next()?.as_str() {
                word if Self::WITH_VALUE.contains(&word) => _ = words.next(),
                word if word.len() == 2 && word.starts_with('\\') => {}
                word => return Some(word),
            }
        }
    }

    fn link(&self) -> Option<Link> {
        let target = link_target(self.argument(), self.switch("\\l"))?;
        Some(Link { target, frame: self.switch("\\t").map(str::to_owned), is_inside_runs: true })
    }
}

/// An address, a bookmark in this document, or an address with a place in it.
pub fn link_target(address: Option<&str>, anchor: Option<&str>) -> Option<String> {
    match anchor {
        Some(anchor) => Some(format!("{}#{anchor}", address.and_then(|url| url.split('#').next()).unwrap_or_default())),
        None => address.map(str::to_owned),
    }
}
