//! What a review says of right, wide and wrong barriers.

use lutin::sync::{Grade, Hazard, Language, Mask};

use crate::writing::*;

const WRITE: &str = "first: a COMPUTE_SHADER SHADER_STORAGE_WRITE";
const READ: &str = "first: a VERTEX_SHADER SHADER_STORAGE_READ";
const FROM: &str = "COMPUTE_SHADER SHADER_STORAGE_WRITE";

fn spelled(masks: &[(Mask, Vec<String>)]) -> String {
    Vec::from_iter(masks.iter().map(|(mask, names)| format!("{mask}={}", names.join("|")))).join(" ")
}

#[test]
fn an_unsafe_barrier_has_its_hazard_its_commands_and_its_missing_bits() {
    use Hazard::*;
    let sampled = "a FRAGMENT_SHADER SHADER_SAMPLED_READ";
    for (first, barrier, second, hazard, missing, words) in [
        (
            WRITE,
            "a COMPUTE_SHADER - FRAGMENT_SHADER SHADER_READ",
            sampled,
            ReadAfterWrite,
            "src_access=SHADER_STORAGE_WRITE",
            "available",
        ),
        (
            WRITE,
            &format!("a {FROM} FRAGMENT_SHADER UNIFORM_READ"),
            sampled,
            ReadAfterWrite,
            "dst_access=SHADER_SAMPLED_READ",
            "visible",
        ),
        (
            WRITE,
            &format!("- {FROM} VERTEX_SHADER SHADER_READ"),
            sampled,
            ReadAfterWrite,
            "dst_stage=FRAGMENT_SHADER",
            "do not extend",
        ),
        (
            WRITE,
            &format!("a {FROM} TOP_OF_PIPE MEMORY_READ"),
            sampled,
            ReadAfterWrite,
            "dst_stage=FRAGMENT_SHADER",
            "do not extend",
        ),
        (
            WRITE,
            "a BOTTOM_OF_PIPE MEMORY_WRITE ALL_GRAPHICS MEMORY_READ",
            sampled,
            ReadAfterWrite,
            "src_stage=COMPUTE_SHADER",
            "do not extend",
        ),
        (
            WRITE,
            &format!("a {FROM} ALL_COMMANDS MEMORY_READ"),
            "a HOST HOST_READ",
            ReadAfterWrite,
            "dst_stage=HOST",
            "leaves out HOST",
        ),
        (
            WRITE,
            &format!("a {FROM} COPY -"),
            "a COPY TRANSFER_WRITE",
            WriteAfterWrite,
            "dst_access=TRANSFER_WRITE",
            "land on top",
        ),
        (
            READ,
            "a VERTEX_INPUT - COPY",
            "a COPY TRANSFER_WRITE",
            WriteAfterRead,
            "src_stage=VERTEX_SHADER",
            "logically earlier",
        ),
        (
            READ,
            "a VERTEX_SHADER - BOTTOM_OF_PIPE",
            "a COPY TRANSFER_WRITE",
            WriteAfterRead,
            "dst_stage=COPY",
            "none is later than BOTTOM_OF_PIPE",
        ),
    ] {
        let review = review(&format!("{first}\n| {barrier}\nsecond: {second}"));
        let [finding] = &review.findings[..] else { panic!("{barrier}: {review:#?}") };
        assert_eq!((review.grade, finding.hazard, finding.line), (Grade::Unsafe, Some(hazard), Some(8)), "{barrier}");
        assert_eq!(
            (spelled(&finding.missing).as_str(), finding.commands.clone().unwrap()),
            (missing, ["first", "second"].map(String::from))
        );
        assert!(finding.explanation[0].contains(words), "{barrier}: {finding:#?}");
    }
}

#[test]
fn a_wide_barrier_has_the_narrower_masks_and_another_spelling_is_exact() {
    let vertex = "a VERTEX_SHADER SHADER_STORAGE_READ";
    for (first, barrier, second, narrower) in [
        (WRITE, "a COMPUTE_SHADER SHADER_WRITE VERTEX_SHADER SHADER_STORAGE_READ", vertex, ""),
        (
            WRITE,
            "a VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT VK_ACCESS_2_MEMORY_WRITE_BIT_KHR vertex_shader shader_storage_read",
            vertex,
            "",
        ),
        (READ, "a DRAW_INDIRECT|VERTEX_SHADER - COMPUTE_SHADER", "a COMPUTE_SHADER SHADER_WRITE", ""),
        (WRITE, &format!("a {FROM} ALL_GRAPHICS SHADER_STORAGE_READ"), vertex, "dst_stage=VERTEX_SHADER"),
        (
            WRITE,
            &format!("a {FROM}|SHADER_STORAGE_READ VERTEX_SHADER SHADER_STORAGE_READ"),
            vertex,
            "src_access=SHADER_STORAGE_WRITE",
        ),
        (READ, "- BOTTOM_OF_PIPE - TOP_OF_PIPE", "a COPY TRANSFER_WRITE", "src_stage=VERTEX_SHADER dst_stage=COPY"),
        (READ, "a COLOR_ATTACHMENT_OUTPUT - COPY", "a COPY TRANSFER_WRITE", "src_stage=VERTEX_SHADER"),
        (READ, "a VERTEX_SHADER - COPY", "a COPY TRANSFER_READ", "src_stage= dst_stage="),
    ] {
        let review = review(&format!("{first}\n| {barrier}\nsecond: {second}"));
        assert_eq!(
            review.grade,
            if narrower.is_empty() { Grade::Exact } else { Grade::Wider },
            "{barrier}: {review:#?}"
        );
        assert_eq!(review.findings.first().map(|it| spelled(&it.narrower)).unwrap_or_default(), narrower, "{barrier}");
    }
    let right = format!("| a {FROM} VERTEX_SHADER SHADER_STORAGE_READ");
    let twice = review(&format!("{WRITE}\n{right}\n{right}\nsecond: {vertex}"));
    assert!(twice.findings.len() == 1 && twice.findings[0].summary.contains("not needed"), "{twice:#?}");
}

#[test]
fn barriers_chain_only_across_calls_and_where_their_stages_meet() {
    let frame = |link: &str, between: &str| {
        review(&format!(
            "{READ}\n| - VERTEX_SHADER - COPY\n{between}\n| a {link} - COMPUTE_SHADER\nsecond: a COMPUTE_SHADER SHADER_WRITE"
        ))
    };
    assert_ne!(frame("COPY", "nothing:").grade, Grade::Unsafe);
    assert!(frame("CLEAR", "nothing:").findings[0].explanation[0].contains("shares a stage"));
    assert!(frame("COPY", "").findings[0].explanation[0].contains("one call never"));

    let other = review(&format!(
        "{WRITE}; b {FROM}\n| b {FROM} COPY TRANSFER_READ\nsecond: a COPY TRANSFER_READ; b COPY TRANSFER_READ"
    ));
    assert!(other.findings[0].explanation[0].contains("only its own resource"), "{other:#?}");
}

#[test]
fn contents_that_are_discarded_need_a_semaphore_and_no_transfer() {
    let frame = |keys: &str, more: &str| review(&format!("{READ}\nsecond queue=compute {keys}: a {FROM} {more}"));
    assert_eq!(frame("waits_for=first", "discards=true").grade, Grade::Exact);
    assert_eq!(frame("waits_for=first", "").findings[0].hazard, Some(Hazard::QueueOwnership));
    assert_eq!(frame("", "discards=true").findings[0].hazard, Some(Hazard::WriteAfterRead));
    let late = frame("waits_for=first wait_stage=COPY", "discards=true");
    assert!(late.findings[0].explanation[0].contains("wait_stage"), "{late:#?}");
}

#[test]
fn a_layout_must_follow_on_from_the_last() {
    let frame = |layouts: &str| {
        let barrier = format!("| a {FROM} FRAGMENT_SHADER SHADER_SAMPLED_READ {layouts}");
        review(&format!(
            "{WRITE} GENERAL\n{barrier}\nsecond: a FRAGMENT_SHADER SHADER_SAMPLED_READ SHADER_READ_ONLY_OPTIMAL"
        ))
    };
    assert_eq!(frame("GENERAL READ_ONLY_OPTIMAL").grade, Grade::Exact);
    for (layouts, words) in [
        ("", "but it is in GENERAL"),
        ("TRANSFER_DST_OPTIMAL SHADER_READ_ONLY_OPTIMAL", "a is in GENERAL, but the old_layout"),
        ("UNDEFINED SHADER_READ_ONLY_OPTIMAL", "throw away"),
    ] {
        let finding = frame(layouts).findings.remove(0);
        assert!(
            finding.hazard == Some(Hazard::LayoutTransition) && finding.explanation[0].contains(words),
            "{finding:#?}"
        );
    }
}

#[test]
fn undefined_spoils_a_read_and_a_write_that_keeps_some_of_what_was_there() {
    let (wipe, copy) =
        ("| a COPY TRANSFER_WRITE COPY MEMORY_READ|MEMORY_WRITE UNDEFINED GENERAL", "a COPY TRANSFER_WRITE GENERAL");
    for (frame, is_spoiled) in [
        (format!("{wipe}\nonly: a COPY TRANSFER_READ GENERAL"), true),
        (format!("{wipe}\nonly: {copy}"), false),
        (format!("! repeats=true\n{wipe}\nonly: {copy}"), true),
        (format!("first: {copy}\n{wipe}\nsecond: {copy}"), true),
        (format!("first: {copy}\n{wipe}\nsecond: {copy} discards=true"), false),
    ] {
        let says_so = review(&frame).findings.iter().any(|it| it.explanation[0].contains("throw away"));
        assert_eq!((says_so, review(&frame).grade == Grade::Unsafe), (is_spoiled, is_spoiled), "{frame}");
    }
}

#[test]
fn a_missing_transition_is_reported_once() {
    let drawn = "COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE";
    let frame = format!("draw: a {drawn} GENERAL\n| a {drawn} - - GENERAL PRESENT_SRC\nshow: a - - PRESENT_SRC");
    assert_eq!(review(&frame).findings.len(), 1, "{:#?}", review(&frame));
}

#[test]
fn a_shorthand_stands_only_for_what_the_layout_allows() {
    let barrier = format!("| a {FROM} FRAGMENT_SHADER SHADER_SAMPLED_READ GENERAL SHADER_READ_ONLY_OPTIMAL");
    let frame = format!("{WRITE} GENERAL\n{barrier}\nsecond: a FRAGMENT_SHADER SHADER_READ SHADER_READ_ONLY_OPTIMAL");
    assert_eq!(review(&frame).findings, []);
}

#[test]
fn the_cpu_is_on_no_queue_and_owns_nothing() {
    let (step, read_back) = (format!("step queue=compute: a {FROM}"), "cpu: a HOST HOST_READ");
    assert_eq!(review(&format!("cpu: a HOST HOST_WRITE\n{step}")).findings, []);
    assert_eq!(review(&format!("{step}\n| a {FROM} HOST HOST_READ\n{read_back}")).findings, []);
    let bare = file(&format!("{step}\n{read_back}"));
    assert_eq!(bare.review().findings[0].hazard, Some(Hazard::ReadAfterWrite));
    let planned = bare.barriers_as(Language::Toml);
    assert!(planned.matches("[[command.barrier]]").count() == 1 && !planned.contains("waits_for"), "{planned}");
}
