//! Rewrites a formula with no comments or line continuations, and with each number in its simplest form.
//!
//! The `glsl-lang` crate reads those otherwise than GLSL does: `**/` does not end its comments, `1e-3+r` is one word to
//! it, and it refuses an int from 2^31 on.

use super::syntax::{Checked, Mistake};

#[derive(Default)]
pub struct PlainText {
    pub text: String,
    /// For each byte of `text`, and then for its end, the offset in the formula that it comes from.
    origins: Vec<usize>,
}

impl PlainText {
    pub fn of(code: &str) -> Checked<Self> {
        let (joined, mut plain, mut start) = (Self::with_lines_joined(code), Self::default(), 0);
        while let Some(first) = joined.text[start..].chars().next() {
            let (rest, origin) = (&joined.text[start..], joined.origins[start]);
            let length = if rest.starts_with("//") {
                rest.find(['\r', '\n']).unwrap_or(rest.len())
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let problem = "this comment never ends; close it with `*/`".into();
                plain.push(" ", origin);
                comment.find("*/").ok_or(Mistake { offset: origin, problem })? + "/**/".len()
            } else if let Some((length, simplest)) = number_at(rest) {
                plain.push(&simplest, origin);
                plain.push(" ", joined.origins[start + length]);
                length
            } else if matches!(first, '\u{a0}' | '\u{b}' | '\u{c}') {
                plain.push(" ", origin);
                first.len_utf8()
            } else {
                // A name is passed over whole, so that its digits are not taken for a number.
                let length = word_length(rest).max(first.len_utf8());
                plain.text += &rest[..length];
                plain.origins.extend(&joined.origins[start..start + length]);
                length
            };
            start += length;
        }
        plain.origins.push(code.trim_end().len());
        Ok(plain)
    }

    /// A backslash at the end of a line joins it to the next, even within a word or a comment.
    fn with_lines_joined(code: &str) -> Self {
        let (mut joined, mut start) = (Self::default(), 0);
        while let Some(first) = code[start..].chars().next() {
            let continuation = ["\\\r\n", "\\\n", "\\\r"].into_iter().find(|it| code[start..].starts_with(it));
            if continuation.is_none() {
                joined.push(first.encode_utf8(&mut [0; 4]), start);
            }
            start += continuation.map_or(first.len_utf8(), str::len);
        }
        joined.origins.push(code.len());
        joined
    }

    fn push(&mut self, text: &str, origin: usize) {
        self.text += text;
        self.origins.resize(self.text.len(), origin);
    }

    /// From a mistake in this text to the same one in the formula.
    pub fn locate(&self, mistake: Mistake) -> Mistake {
        Mistake { offset: self.origins[mistake.offset.min(self.text.len())], ..mistake }
    }
}

fn length_while(text: &str, is_wanted: impl Fn(&u8) -> bool) -> usize {
    text.bytes().take_while(is_wanted).count()
}

fn word_length(text: &str) -> usize {
    length_while(text, |&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// The length of the number that `text` starts with, and its simplest form. One that is malformed, or a double, stays
/// as it is, for the parser to report.
fn number_at(text: &str) -> Option<(usize, String)> {
    if !text.strip_prefix('.').unwrap_or(text).starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    let digits_from = |start: usize| start + length_while(&text[start..], u8::is_ascii_digit);
    let whole_end = digits_from(0);
    let mut end = if text[whole_end..].starts_with('.') { digits_from(whole_end + 1) } else { whole_end };
    if text[end..].starts_with(['e', 'E']) {
        let exponent = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        end = if digits_from(exponent) > exponent { digits_from(exponent) } else { end };
    }
    let word = &text[..end + word_length(&text[end..])];
    let simplest = if end > whole_end { simplest_float(word) } else { simplest_integer(word) };
    Some((word.len(), simplest.unwrap_or_else(|| word.into())))
}

fn simplest_float(word: &str) -> Option<String> {
    let value: f32 = word.strip_suffix(['f', 'F']).unwrap_or(word).parse().ok()?;
    Some(if value.is_finite() { format!("{value:?}") } else { "1e99".into() })
}

/// An int may be written as any 32 bits, so `0xffffffff` is -1.
fn simplest_integer(word: &str) -> Option<String> {
    let unsigned = word.strip_suffix(['u', 'U']);
    let digits = unsigned.unwrap_or(word);
    let bits = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => u32::from_str_radix(&digits[2..], 16),
        [b'0', ..] => u32::from_str_radix(digits, 8),
        _ => digits.parse(),
    };
    Some(match bits.ok()? {
        bits if unsigned.is_some() => format!("{bits}u"),
        bits if bits.cast_signed() < 0 => format!("int({bits}u)"),
        bits => bits.to_string(),
    })
}
