//! A short way to write frame files.

use lutin::sync::{FrameFile, Review};

/// Each line of `frame` is a command, as `name: USE; USE`, or a barrier for the command after it, as `| BARRIER`.
///
/// A use is `resource stage access layout`, and a barrier `resource src_stage src_access dst_stage dst_access old_layout
/// new_layout`. `-` leaves one out, and any `key=value` is added. A line that starts with `!` is a key of the file.
pub fn text(frame: &str) -> String {
    let keys = |words: &str, names: &[&str]| -> Vec<String> {
        let (named, plain): (Vec<_>, Vec<_>) = words.split_whitespace().partition(|word| word.contains('='));
        let pairs = names.iter().copied().zip(plain).chain(named.iter().map(|word| word.split_once('=').unwrap()));
        let key = |(key, value)| if value == "true" { format!("{key} = true") } else { format!("{key} = '{value}'") };
        pairs.filter(|&(_, value)| value != "-").map(key).collect()
    };
    let (mut text, mut barriers) = (String::from("format = 1\n"), String::new());
    for line in frame.lines().map(str::trim).filter(|line| !line.is_empty()) {
        if let Some(key) = line.strip_prefix('!') {
            text += &(keys(key, &[]).join("\n") + "\n");
        } else if let Some(barrier) = line.strip_prefix('|') {
            let names = ["resource", "src_stage", "src_access", "dst_stage", "dst_access", "old_layout", "new_layout"];
            barriers += &format!("[[command.barrier]]\n{}\n", keys(barrier, &names).join("\n"));
        } else {
            let (head, uses) = line.split_once(':').unwrap();
            let uses = uses.split(';').filter(|it| !it.trim().is_empty());
            let uses =
                uses.map(|it| format!("{{ {} }}", keys(it, &["resource", "stage", "access", "layout"]).join(", ")));
            let (head, uses) = (keys(head, &["name"]).join("\n"), Vec::from_iter(uses).join(", "));
            text += &format!("[[command]]\n{head}\nuses = [{uses}]\n{}", std::mem::take(&mut barriers));
        }
    }
    text
}

#[track_caller]
pub fn file(frame: &str) -> FrameFile {
    FrameFile::parse("test", &text(frame)).unwrap_or_else(|error| panic!("{error}\n{}", text(frame)))
}

#[track_caller]
pub fn review(frame: &str) -> Review {
    file(frame).review()
}
