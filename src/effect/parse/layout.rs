//! Adding, moving and removing parts of a text, in the style that it is written in. Each function returns the new text.
//!
//! TOML has two styles. A table or list is *inline* if it is in braces or brackets. Otherwise it is spread over lines,
//! as dotted keys or as *sections* under headers.

use std::ops::Range;

use super::source::{Opening, Source};
use crate::effect::diagnostic::{ancestors, child};
use crate::effect::value::Value;

const SPACES: [char; 2] = [' ', '\t'];
const LINE_ENDS: [char; 2] = ['\r', '\n'];

/// The key of the table or list that holds `key`.
pub fn parent(key: &str) -> &str {
    ancestors(key).nth(1).unwrap_or_default()
}

impl Source {
    /// Where a value is written, unless it is spread over lines.
    pub(super) fn span(&self, key: &str) -> Option<Range<usize>> {
        self.places.get(key)?.value.clone()
    }

    /// Whether a table or list is inline, or within one that is.
    pub(super) fn is_inline(&self, key: &str) -> bool {
        ancestors(key).any(|key| self.span(key).is_some())
    }

    /// Adds a key that is not written yet. A table at the top of the file gets a header.
    pub(super) fn with_key(&self, key: &str, value: &Value) -> String {
        match (value, self.places.get("").and_then(|top| top.opening)) {
            (Value::Table(entries), Some(Opening::Below(end))) if parent(key).is_empty() => {
                self.with_section(end, "", &format!("[{key}]"), entries)
            }
            _ => self.edited(&[(key.into(), value.clone())]),
        }
    }

    /// Puts a value in a list, before the entry that is now at `index`.
    pub(super) fn with_entry(&self, list: &str, index: usize, value: &Value) -> String {
        let before = index.checked_sub(1).map(|index| child(list, index));
        match (self.span(list), value) {
            (None, Value::Table(entries)) => {
                let names: Vec<_> = list.split('.').filter(|part| part.parse::<usize>().is_err()).collect();
                let header = format!("[[{}]]", names.join("."));
                if let (None, Some(first)) = (&before, self.position(&child(list, 0))) {
                    let (start, gap) = (self.line_start(first), self.newline().repeat(2));
                    return self.spliced(start..start, &(self.section(self.indent(first), &header, entries) + &gap));
                }
                let above = before.as_deref().unwrap_or(parent(list));
                let end = self.extents(above).map(|extent| extent.end).max().unwrap_or(0);
                self.with_section(end, self.indent(self.position(above).unwrap_or(0)), &header, entries)
            }
            (brackets, _) => match (before.and_then(|key| self.span(&key)), self.span(&child(list, 0))) {
                (Some(before), _) => self.with_entry_after(before, value),
                (None, Some(first)) if self.starts_line(first.start) => {
                    let entry = format!("{value},{}{}", self.newline(), self.indent(first.start));
                    self.spliced(first.start..first.start, &entry)
                }
                (None, Some(first)) => self.spliced(first.start..first.start, &format!("{value}, ")),
                (None, None) => {
                    let inside = brackets.map_or(0, |brackets| brackets.start + 1);
                    self.spliced(inside..inside, &value.to_string())
                }
            },
        }
    }

    fn with_entry_after(&self, before: Range<usize>, value: &Value) -> String {
        if !self.has_own_lines(&before) {
            return self.spliced(before.end..before.end, &format!(", {value}"));
        }
        let rest = before.end..self.line_end(before.end);
        let (remark, line) = (&self.text[rest.clone()], format!("{}{}", self.newline(), self.indent(before.start)));
        let has_comma = remark.trim_start().starts_with(',');
        self.spliced(
            rest,
            &if has_comma { format!("{remark}{line}{value},") } else { format!(",{remark}{line}{value}") },
        )
    }

    /// Adds a section below the line that holds `offset`, with a blank line between.
    fn with_section(&self, offset: usize, indent: &str, header: &str, entries: &[(String, Value)]) -> String {
        let end = self.line_end(offset);
        self.spliced(end..end, &(self.newline().repeat(2) + &self.section(indent, header, entries)))
    }

    fn section(&self, indent: &str, header: &str, entries: &[(String, Value)]) -> String {
        let mut lines = vec![header.to_owned()];
        for (name, value) in entries {
            match value {
                Value::List(tables) if value.has_table() => {
                    lines.push(format!("{name} = ["));
                    lines.extend(tables.iter().map(|table| format!("    {table},")));
                    lines.push("]".into());
                }
                _ => lines.push(format!("{name} = {value}")),
            }
        }
        lines.iter().map(|line| format!("{indent}{line}")).collect::<Vec<_>>().join(self.newline())
    }

    /// Makes two entries of a list trade places. Each takes along the comments just above it and beside it.
    pub(super) fn with_swapped(&self, first: &str, second: &str) -> String {
        let entries = [first, second].map(|key| {
            self.extents(key).reduce(|all, next| all.start.min(next.start)..all.end.max(next.end)).unwrap_or_default()
        });
        // Commas and indentation stay where they are.
        let mut pairs = vec![entries.clone()];
        if entries.iter().all(|entry| self.starts_line(entry.start)) {
            pairs.push(entries.each_ref().map(|entry| self.comments_above(entry.start)));
        }
        if entries.iter().all(|entry| self.has_own_lines(entry)) {
            pairs.push(entries.each_ref().map(|entry| self.comment_after(entry.end)));
        }
        let mut splices: Vec<_> = pairs.iter().flat_map(|[one, other]| [(one, other), (other, one)]).collect();
        splices.sort_by_key(|(place, _)| (place.start, place.end));
        let mut text = self.text.clone();
        splices.into_iter().rev().for_each(|(place, from)| text.replace_range(place.clone(), &self.text[from.clone()]));
        text
    }

    /// The unbroken run of comment lines above the line that holds `offset`.
    fn comments_above(&self, offset: usize) -> Range<usize> {
        let end = self.line_start(offset);
        // A line of a long text can look like a comment.
        let value_ends = self.places.values().filter_map(|place| Some(place.value.as_ref()?.end));
        let (floor, mut start) = (value_ends.filter(|&it| it <= end).max().unwrap_or(0), end);
        while start > floor {
            let above = self.line_start(self.end_of_line_above(start));
            if above < floor || !self.text[self.skip_spaces(above)..].starts_with('#') {
                break;
            }
            start = above;
        }
        start..end
    }

    /// The rest of the line after an entry and its comma.
    fn comment_after(&self, entry_end: usize) -> Range<usize> {
        let next = self.skip_spaces(entry_end);
        (if self.text[next..].starts_with(',') { next + 1 } else { entry_end })..self.line_end(entry_end)
    }

    /// Removes a key, or an entry of a list.
    pub(super) fn without(&self, key: &str) -> String {
        match (self.span(key), self.position(key)) {
            (Some(value), Some(name)) if self.is_inline(parent(key)) => {
                // `name` is only the last part of a dotted key.
                let is_in_key = |letter: char| letter.is_ascii_alphanumeric() || "_.\"' \t".contains(letter);
                let start = self.text[..name].trim_end_matches(is_in_key).len();
                self.without_inline(self.skip_spaces(start)..value.end)
            }
            _ => self.without_lines(key),
        }
    }

    /// Removes an entry from between braces or brackets, along with one comma.
    fn without_inline(&self, entry: Range<usize>) -> String {
        let next = self.skip_comments(entry.end);
        let end = if self.text[next..].starts_with(',') { next + 1 } else { entry.end };
        let (before, after) = (self.text[..entry.start].trim_end_matches(SPACES), self.skip_spaces(end));
        let range = if self.has_own_lines(&(entry.start..end)) {
            self.end_of_line_above(entry.start)..self.line_end(end)
        } else if end > entry.end {
            if self.text[after..].starts_with(LINE_ENDS) { before.len()..after } else { entry.start..after }
        } else if let Some(before_comma) = before.strip_suffix(',') {
            before_comma.len()..end
        } else {
            before.len()..after
        };
        self.spliced(range, "")
    }

    /// Removes every line of a key and of all that is in it. A section takes the blank lines above it too.
    fn without_lines(&self, key: &str) -> String {
        let mut extents: Vec<_> = self.extents(key).collect();
        extents.sort_by_key(|extent| extent.start);
        extents.dedup_by(|next, run| {
            let is_adjacent = self.line_start(next.start) <= self.skip_comments(run.end);
            run.end = if is_adjacent { run.end.max(next.end) } else { run.end };
            is_adjacent
        });
        let mut text = self.text.clone();
        for run in extents.into_iter().rev() {
            let start = self.line_start(run.start);
            let above = match self.text[self.skip_spaces(start)..].starts_with('[') {
                true => self.line_end(self.text[..start].trim_end().len()),
                false => self.end_of_line_above(start),
            };
            text.replace_range(above..self.line_end(run.end), "");
            if start == 0 {
                text = text.trim_start_matches(LINE_ENDS).into();
            }
        }
        text
    }

    /// Where `key` and each key in it is written, from its name or header to the end of its last value.
    fn extents(&self, key: &str) -> impl Iterator<Item = Range<usize>> {
        let within = self.places.iter().filter(move |(inner, _)| ancestors(inner).any(|outer| outer == key));
        within.filter_map(|(_, place)| match (&place.value, place.opening) {
            (Some(value), _) => Some(place.start..value.end),
            (None, Some(Opening::Below(end))) => Some(place.start..end),
            (None, _) => None,
        })
    }

    fn spliced(&self, range: Range<usize>, replacement: &str) -> String {
        [&self.text[..range.start], replacement, &self.text[range.end..]].concat()
    }

    fn newline(&self) -> &'static str {
        if self.text.contains("\r\n") { "\r\n" } else { "\n" }
    }

    fn line_start(&self, offset: usize) -> usize {
        self.text[..offset].rfind(LINE_ENDS).map_or(0, |end| end + 1)
    }

    fn end_of_line_above(&self, offset: usize) -> usize {
        let above = &self.text[..self.line_start(offset)];
        above.strip_suffix("\r\n").map_or(above.len().saturating_sub(1), str::len)
    }

    fn indent(&self, offset: usize) -> &str {
        let start = self.line_start(offset);
        &self.text[start..self.skip_spaces(start)]
    }

    fn starts_line(&self, offset: usize) -> bool {
        self.skip_spaces(self.line_start(offset)) == offset
    }

    /// Whether an entry shares its lines with nothing but a comma and a comment.
    fn has_own_lines(&self, entry: &Range<usize>) -> bool {
        let rest = self.text[entry.end..self.line_end(entry.end)].trim_start_matches([' ', '\t', ',']);
        self.starts_line(entry.start) && (rest.is_empty() || rest.starts_with('#'))
    }

    fn skip_spaces(&self, offset: usize) -> usize {
        self.text.len() - self.text[offset..].trim_start_matches(SPACES).len()
    }

    /// The first offset from this one on that is neither white space nor in a comment.
    fn skip_comments(&self, mut offset: usize) -> usize {
        loop {
            offset = self.text.len() - self.text[offset..].trim_start().len();
            if !self.text[offset..].starts_with('#') {
                return offset;
            }
            offset = self.line_end(offset);
        }
    }
}
