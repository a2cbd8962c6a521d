//! Turns what people type into strict TOML.

/// Puts keys in lower case, and mends unescaped Windows paths, lone carriage returns and stray invisible characters.
///
/// Every byte keeps its offset, so a span in the result is also a span in `text`.
pub fn normalize(text: &str) -> String {
    let mut normalized = String::with_capacity(text.len());
    while let Some(first) = text[normalized.len()..].chars().next() {
        let rest = &text[normalized.len()..];
        match first {
            '#' => normalized.push_str(&rest[..rest.find(['\r', '\n']).unwrap_or(rest.len())]),
            '"' | '\'' => {
                let string = &rest[..string_length(rest)];
                if first == '"' && ends_with_path_key(&normalized) && !is_escaped(string) {
                    normalized.push_str(&string.replace('\\', "/"));
                } else {
                    let lines: Vec<_> = string.split("\r\n").map(|line| line.replace('\r', "\n")).collect();
                    normalized.push_str(&lines.join("\r\n"));
                }
            }
            '\r' if !rest.starts_with("\r\n") => normalized.push('\n'),
            '\u{1a}' | '\u{a0}' | '\u{200b}' | '\u{feff}' => normalized.push_str(&" ".repeat(first.len_utf8())),
            _ => normalized.push(first.to_ascii_lowercase()),
        }
    }
    normalized
}

/// The length of the string that `text` starts with, quotes included.
fn string_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let quote = bytes[0];
    let delimiter = &bytes[..if bytes.starts_with(&[quote; 3]) { 3 } else { 1 }];
    let mut end = delimiter.len();
    while end < bytes.len() {
        if bytes[end..].starts_with(delimiter) {
            // A multi-line string may end in quotes of its own.
            return end + bytes[end..].iter().take_while(|&&byte| byte == quote).count();
        }
        end += if quote == b'"' && bytes[end] == b'\\' { 2 } else { 1 };
    }
    bytes.len()
}

fn ends_with_path_key(text: &str) -> bool {
    let key = text.trim_end().strip_suffix('=').unwrap_or_default().trim_end().trim_end_matches(['"', '\'']);
    key.ends_with("texture") || key.ends_with("file")
}

/// Whether every backslash starts an escape that makes sense in a path, which `\n` and `\t` do not.
fn is_escaped(string: &str) -> bool {
    string.replace(r"\\", "").split('\\').skip(1).all(|escape| {
        let has_digits = |count| escape.get(1..=count).is_some_and(|hex| hex.bytes().all(|b| b.is_ascii_hexdigit()));
        escape.starts_with('"') || escape.starts_with('u') && has_digits(4) || escape.starts_with('U') && has_digits(8)
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::normalize;

    #[test]
    fn only_keys_and_unescaped_paths_change() {
        for (typed, strict) in [
            ("[Camera] # It's Wide\rFOV = 1E2", "[camera] # It's Wide\nfov = 1e2"),
            (r#"Name = "A\"B#\n" # C"#, r#"name = "A\"B#\n" # C"#),
            ("A = '''B\rC\r\nD'''", "a = '''B\nC\r\nD'''"),
            ("A = '''It's'''' B", "a = '''It's'''' b"),
            (r#"Texture = "Art\new\uni.png""#, r#"texture = "Art/new/uni.png""#),
            (r#"file = "Art\\caf\u00E9.obj""#, r#"file = "Art\\caf\u00E9.obj""#),
        ] {
            assert_eq!(normalize(typed), strict);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn every_byte_keeps_its_offset(text in "(file=|[\"'\\\\#uA\r\né\u{a0}\u{feff}]){0,24}") {
            prop_assert_eq!(normalize(&text).len(), text.len());
        }
    }
}
