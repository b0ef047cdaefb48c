//! What a glyph's name says about its text.

use read_fonts::ps::agl;

/// TeX's fonts name each size of a bracket or an operator by adding one of these.
const TEX_SIZES: [&str; 9] = ["bigg", "Bigg", "big", "Big", "display", "text", "widest", "wider", "wide"];

/// The text for a name of the Adobe Glyph List, one made by its rules, or one of TeX's.
pub fn text(name: &[u8]) -> Option<String> {
    let name = str::from_utf8(name).ok()?;
    let known = |name: &str| {
        let text = tex(name).map_or_else(|| agl::name_to_chars(name).collect(), str::to_owned);
        Some(text).filter(|text| !text.is_empty())
    };
    known(name).or_else(|| TEX_SIZES.iter().find_map(|size| known(name.strip_suffix(size)?)))
}

/// Whether a name such as `a65`, `G41` or `char65` only restates `code`.
pub fn restates(name: &[u8], code: u8) -> bool {
    let Ok(name) = str::from_utf8(name) else { return false };
    let decimal = name.trim_start_matches(|character: char| !character.is_ascii_digit());
    let hex = name.get(name.len().saturating_sub(2)..).filter(|_| name.len() <= 5);
    decimal.parse() == Ok(code) || hex.is_some_and(|digits| u8::from_str_radix(digits, 16) == Ok(code))
}

/// The Windows code that a name such as `G41` or `C65` holds, as old printer drivers wrote them.
pub fn windows_code(name: &[u8]) -> Option<u8> {
    let digits = str::from_utf8(name.get(1..)?).ok()?;
    match name[0] {
        b'G' if digits.len() == 2 => u8::from_str_radix(digits, 16).ok(),
        b'C' | b'c' => digits.parse().ok(),
        _ => None,
    }
}

fn tex(name: &str) -> Option<&'static str> {
    Some(match name {
        "angbracketleft" => "⟨",
        "angbracketright" => "⟩",
        "arrowrighttophalf" => "⇀",
        "arrowrightbothalf" => "⇁",
        "arrowlefttophalf" => "↼",
        "arrowleftbothalf" => "↽",
        "harpoonleftright" => "⇌",
        "lessorgreater" => "≶",
        "bardbl" | "vextenddouble" => "‖",
        "vextendsingle" => "|",
        "ceilingleft" => "⌈",
        "ceilingright" => "⌉",
        "floorleft" => "⌊",
        "floorright" => "⌋",
        "check" => "✓",
        "circlecopyrt" => "○",
        "circledot" => "⊙",
        "circleminus" => "⊖",
        "contintegral" => "∮",
        "coproduct" => "∐",
        "diamondmath" => "⋄",
        "dotlessj" => "ȷ",
        "epsilon1" => "ε",
        "greatermuch" => "≫",
        "lessmuch" => "≪",
        "greaterorequalslant" => "⩾",
        "lessorequalslant" => "⩽",
        "greaterorsimilar" => "≳",
        "lessorsimilar" => "≲",
        "hat" => "ˆ",
        "Ifractur" => "ℑ",
        "Rfractur" => "ℜ",
        "latticetop" => "⊤",
        "lscript" => "ℓ",
        "mapsto" => "↦",
        "negationslash" => "\u{338}",
        "owner" => "∋",
        "pi1" => "ϖ",
        "planckover2pi1" => "ℏ",
        "precedesequal" => "⪯",
        "followsequal" => "⪰",
        "prime" => "′",
        "rho1" => "ϱ",
        "similarequal" => "≃",
        "square" => "□",
        "squaresolid" => "■",
        "star" => "⋆",
        "triangle" => "△",
        "triangleleft" => "◁",
        "triangleright" => "▷",
        "turnstileleft" => "⊢",
        "turnstileright" => "⊣",
        "vector" => "\u{20d7}",
        "visiblespace" => "␣",
        _ => return None,
    })
}
