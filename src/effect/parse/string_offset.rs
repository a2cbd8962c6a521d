//! Finds a place within a TOML string, whose escapes make it longer in the file than its value is.

/// The offset in `written`, a string with its quotes, of the byte at `offset` in its value.
pub fn written_offset(written: &str, offset: usize) -> usize {
    let is_multi_line = written.starts_with("'''") || written.starts_with("\"\"\"");
    let has_escapes = written.starts_with('"');
    let mut rest = &written[if is_multi_line { 3 } else { 1 }..];
    if is_multi_line {
        rest = rest.strip_prefix("\r\n").or(rest.strip_prefix('\n')).unwrap_or(rest);
    }

    let mut decoded = 0;
    while let Some(first) = rest.chars().next() {
        let (in_file, in_value) =
            if first == '\\' && has_escapes { escape_lengths(rest) } else { (first.len_utf8(), first.len_utf8()) };
        decoded += in_value;
        if decoded > offset {
            break;
        }
        rest = rest.get(in_file..).unwrap_or_default();
    }
    written.len() - rest.len()
}

/// The bytes of the escape that `text` starts with, and of what it stands for.
fn escape_lengths(text: &str) -> (usize, usize) {
    let digits = match text.as_bytes().get(1) {
        Some(b'x') => 2,
        Some(b'u') => 4,
        Some(b'U') => 8,
        // A backslash at the end of a line removes all the white space after it.
        Some(b' ' | b'\t' | b'\r' | b'\n') => return (text.len() - text[1..].trim_ascii_start().len(), 0),
        _ => return (2, 1),
    };
    let code = text.get(2..2 + digits).and_then(|hex| u32::from_str_radix(hex, 16).ok());
    (2 + digits, code.and_then(char::from_u32).map_or(1, char::len_utf8))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_is_found_in_every_form_of_string() {
        for written in [
            r#""a\n\"\\ \u00e9\U0001F600é @ b""#,
            r"'a\n é@'",
            "'''\nab\n  @'''",
            "'''\r\nab\r\n\r\n  @'''",
            "\"\"\"\r\na\\\r\n   \n  b\r\n \\\n @\"\"\"",
        ] {
            let value: toml_edit::Value = written.parse().unwrap();
            let offset = value.as_str().unwrap().find('@').unwrap();
            assert_eq!(Some(written_offset(written, offset)), written.find('@'), "{written}");
        }
    }
}
