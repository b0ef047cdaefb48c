//! Which link and image targets a writer may pass on.

use crate::model::{MessageCode, Messages};

/// Whether `target` is safe to write. Where it could run script, `messages` says that it was dropped.
pub fn admit_target(target: &str, messages: &mut Messages) -> bool {
    let is_safe = !can_run_script(target);
    if !is_safe {
        messages.warn(MessageCode::UnsafeTarget, "A link or image target that could run script was dropped.");
    }
    is_safe
}

fn can_run_script(target: &str) -> bool {
    // Browsers pass over white space and control characters in a scheme.
    let visible = target.chars().filter(|character| !character.is_whitespace() && !character.is_control());
    let start: String = visible.take(24).map(|character| character.to_ascii_lowercase()).collect();
    match start.split_once(':') {
        Some(("javascript" | "vbscript" | "livescript", _)) => true,
        Some(("data", kind)) => !kind.starts_with("image/") || kind.starts_with("image/svg"),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn script_is_recognised_in_disguise() {
        for target in ["javascript:x", " Java\tScript:x", "\u{1}vbscript:x", "data:text/html,x", "data:image/svg+xml,x"]
        {
            assert!(can_run_script(target), "{target}");
        }
        for target in ["https://example.org/javascript:", "#top", "mailto:a@example.org", "data:image/png;base64,AA"] {
            assert!(!can_run_script(target), "{target}");
        }
    }
}
