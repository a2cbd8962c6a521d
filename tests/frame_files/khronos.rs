//! The cases of the Vulkan Guide's chapter "Synchronization Examples", by Khronos, with the masks that it gives.
//!
//! `docs/frame-files.md` lists those that a frame file cannot express. Most of the wider ones say `SHADER_READ` for just
//! one kind of read.

use lutin::sync::{FrameFile, Grade, Grade::*, Language};

use crate::writing::*;

const CASES: &[(&str, Grade, &str)] = &[
    (
        "a dispatch reads a storage buffer",
        Wider,
        "dispatch: a COMPUTE_SHADER SHADER_STORAGE_WRITE
        | - COMPUTE_SHADER SHADER_WRITE COMPUTE_SHADER SHADER_READ
        next: a COMPUTE_SHADER SHADER_STORAGE_READ",
    ),
    (
        "a dispatch overwrites what one read",
        Exact,
        "dispatch: a COMPUTE_SHADER SHADER_STORAGE_READ
        | - COMPUTE_SHADER - COMPUTE_SHADER
        next: a COMPUTE_SHADER SHADER_STORAGE_WRITE",
    ),
    (
        "a dispatch reads a storage image",
        Wider,
        "dispatch: a COMPUTE_SHADER SHADER_STORAGE_WRITE GENERAL
        | - COMPUTE_SHADER SHADER_WRITE COMPUTE_SHADER SHADER_READ
        next: a COMPUTE_SHADER SHADER_STORAGE_READ GENERAL",
    ),
    (
        "a dispatch reads two buffers, or two regions of one",
        Wider,
        "dispatch: a COMPUTE_SHADER SHADER_STORAGE_WRITE
        other: b COMPUTE_SHADER SHADER_STORAGE_WRITE
        | - COMPUTE_SHADER SHADER_WRITE COMPUTE_SHADER SHADER_READ
        next: a COMPUTE_SHADER SHADER_STORAGE_READ; b COMPUTE_SHADER SHADER_STORAGE_READ",
    ),
    (
        "an index buffer",
        Exact,
        "dispatch: a COMPUTE_SHADER SHADER_STORAGE_WRITE
        | - COMPUTE_SHADER SHADER_WRITE INDEX_INPUT MEMORY_READ
        draw: a INDEX_INPUT INDEX_READ",
    ),
    (
        "an index buffer, and then a uniform buffer",
        Exact,
        "dispatch: a COMPUTE_SHADER SHADER_STORAGE_WRITE
        | - COMPUTE_SHADER SHADER_WRITE INDEX_INPUT|COMPUTE_SHADER INDEX_READ|UNIFORM_READ
        draw: a INDEX_INPUT INDEX_READ
        next: a COMPUTE_SHADER UNIFORM_READ",
    ),
    (
        "indirect arguments",
        Exact,
        "dispatch: a COMPUTE_SHADER SHADER_STORAGE_WRITE
        | - COMPUTE_SHADER SHADER_WRITE DRAW_INDIRECT MEMORY_READ
        draw: a DRAW_INDIRECT INDIRECT_COMMAND_READ",
    ),
    (
        "a draw samples a storage image",
        Wider,
        "dispatch: a COMPUTE_SHADER SHADER_STORAGE_WRITE GENERAL
        | a COMPUTE_SHADER SHADER_WRITE FRAGMENT_SHADER SHADER_READ GENERAL READ_ONLY_OPTIMAL
        next: a FRAGMENT_SHADER SHADER_SAMPLED_READ READ_ONLY_OPTIMAL",
    ),
    (
        "indirect arguments and a uniform buffer",
        Exact,
        "dispatch: a COMPUTE_SHADER SHADER_STORAGE_WRITE
        | - COMPUTE_SHADER SHADER_WRITE DRAW_INDIRECT|FRAGMENT_SHADER INDIRECT_COMMAND_READ|UNIFORM_READ
        draw: a DRAW_INDIRECT INDIRECT_COMMAND_READ; a FRAGMENT_SHADER UNIFORM_READ",
    ),
    (
        "a dispatch samples a colour attachment",
        Wider,
        "draw: a COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL
        | a COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE COMPUTE_SHADER SHADER_READ ATTACHMENT_OPTIMAL READ_ONLY_OPTIMAL
        next: a COMPUTE_SHADER SHADER_SAMPLED_READ READ_ONLY_OPTIMAL",
    ),
    (
        "a dispatch samples a depth attachment",
        Wider,
        "draw: a EARLY_FRAGMENT_TESTS|LATE_FRAGMENT_TESTS DEPTH_STENCIL_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL
        | a EARLY_FRAGMENT_TESTS|LATE_FRAGMENT_TESTS DEPTH_STENCIL_ATTACHMENT_WRITE \
              COMPUTE_SHADER SHADER_READ ATTACHMENT_OPTIMAL READ_ONLY_OPTIMAL
        next: a COMPUTE_SHADER SHADER_SAMPLED_READ READ_ONLY_OPTIMAL",
    ),
    (
        "a fragment shader samples a colour attachment",
        Wider,
        "draw: a COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL
        | a COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE FRAGMENT_SHADER SHADER_READ ATTACHMENT_OPTIMAL READ_ONLY_OPTIMAL
        next: a FRAGMENT_SHADER SHADER_SAMPLED_READ READ_ONLY_OPTIMAL",
    ),
    (
        "a fragment shader samples a depth attachment",
        Wider,
        "draw: a EARLY_FRAGMENT_TESTS|LATE_FRAGMENT_TESTS DEPTH_STENCIL_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL
        | a EARLY_FRAGMENT_TESTS|LATE_FRAGMENT_TESTS DEPTH_STENCIL_ATTACHMENT_WRITE \
              FRAGMENT_SHADER SHADER_READ ATTACHMENT_OPTIMAL READ_ONLY_OPTIMAL
        next: a FRAGMENT_SHADER SHADER_SAMPLED_READ READ_ONLY_OPTIMAL",
    ),
    (
        "a vertex shader samples a colour attachment",
        Wider,
        "draw: a COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL
        | a COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE VERTEX_SHADER SHADER_READ ATTACHMENT_OPTIMAL READ_ONLY_OPTIMAL
        next: a VERTEX_SHADER SHADER_SAMPLED_READ READ_ONLY_OPTIMAL",
    ),
    (
        "a depth input attachment, with a barrier for the subpass dependency",
        Exact,
        "draw: a EARLY_FRAGMENT_TESTS|LATE_FRAGMENT_TESTS DEPTH_STENCIL_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL
        | a EARLY_FRAGMENT_TESTS|LATE_FRAGMENT_TESTS DEPTH_STENCIL_ATTACHMENT_WRITE \
              FRAGMENT_SHADER INPUT_ATTACHMENT_READ ATTACHMENT_OPTIMAL READ_ONLY_OPTIMAL
        next: a FRAGMENT_SHADER INPUT_ATTACHMENT_READ READ_ONLY_OPTIMAL",
    ),
    (
        "a colour input attachment, likewise",
        Exact,
        "draw: a COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL
        | a COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE FRAGMENT_SHADER INPUT_ATTACHMENT_READ \
              ATTACHMENT_OPTIMAL READ_ONLY_OPTIMAL
        next: a FRAGMENT_SHADER INPUT_ATTACHMENT_READ READ_ONLY_OPTIMAL",
    ),
    (
        "a texture becomes a colour attachment",
        Exact,
        "next: a FRAGMENT_SHADER SHADER_SAMPLED_READ READ_ONLY_OPTIMAL
        | a FRAGMENT_SHADER - COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE READ_ONLY_OPTIMAL ATTACHMENT_OPTIMAL
        draw: a COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL",
    ),
    (
        "a depth attachment is stored, and then cleared and used again",
        Exact,
        "store: a LATE_FRAGMENT_TESTS DEPTH_STENCIL_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL
        | a LATE_FRAGMENT_TESTS DEPTH_STENCIL_ATTACHMENT_WRITE EARLY_FRAGMENT_TESTS \
              DEPTH_STENCIL_ATTACHMENT_READ|DEPTH_STENCIL_ATTACHMENT_WRITE UNDEFINED ATTACHMENT_OPTIMAL
        load: a EARLY_FRAGMENT_TESTS DEPTH_STENCIL_ATTACHMENT_READ|DEPTH_STENCIL_ATTACHMENT_WRITE \
              ATTACHMENT_OPTIMAL discards=true",
    ),
    (
        "a vertex buffer is uploaded",
        Wider,
        "cpu: staging HOST HOST_WRITE
        copy: staging COPY TRANSFER_READ; a COPY TRANSFER_WRITE
        | - TRANSFER MEMORY_WRITE VERTEX_ATTRIBUTE_INPUT MEMORY_READ
        draw: a VERTEX_ATTRIBUTE_INPUT VERTEX_ATTRIBUTE_READ",
    ),
    (
        "the same on another queue",
        Wider,
        "copy queue=compute: staging COPY TRANSFER_READ; a COPY TRANSFER_WRITE
        | a TRANSFER MEMORY_WRITE src_queue=compute dst_queue=graphics
        release queue=compute:
        | a - - VERTEX_ATTRIBUTE_INPUT MEMORY_READ src_queue=compute dst_queue=graphics
        draw waits_for=release: a VERTEX_ATTRIBUTE_INPUT VERTEX_ATTRIBUTE_READ",
    ),
    (
        "the same in unified memory",
        Exact,
        "cpu: a HOST HOST_WRITE
        draw: a VERTEX_ATTRIBUTE_INPUT VERTEX_ATTRIBUTE_READ",
    ),
    (
        "a texture is uploaded",
        Wider,
        "| a - - TRANSFER MEMORY_WRITE UNDEFINED TRANSFER_DST_OPTIMAL
        copy: staging COPY TRANSFER_READ; a COPY TRANSFER_WRITE TRANSFER_DST_OPTIMAL
        | a TRANSFER TRANSFER_WRITE FRAGMENT_SHADER SHADER_READ TRANSFER_DST_OPTIMAL READ_ONLY_OPTIMAL
        next: a FRAGMENT_SHADER SHADER_SAMPLED_READ READ_ONLY_OPTIMAL",
    ),
    (
        "a texture is uploaded on another queue",
        Wider,
        "| a - - TRANSFER MEMORY_WRITE UNDEFINED TRANSFER_DST_OPTIMAL
        copy queue=compute: staging COPY TRANSFER_READ; a COPY TRANSFER_WRITE TRANSFER_DST_OPTIMAL
        | a TRANSFER TRANSFER_WRITE - - TRANSFER_DST_OPTIMAL READ_ONLY_OPTIMAL src_queue=compute dst_queue=graphics
        release queue=compute:
        | a - - FRAGMENT_SHADER SHADER_READ TRANSFER_DST_OPTIMAL READ_ONLY_OPTIMAL src_queue=compute dst_queue=graphics
        next waits_for=release: a FRAGMENT_SHADER SHADER_SAMPLED_READ READ_ONLY_OPTIMAL",
    ),
    (
        "the CPU reads back",
        Exact,
        "dispatch: a COMPUTE_SHADER SHADER_STORAGE_WRITE
        | - COMPUTE_SHADER SHADER_WRITE HOST HOST_READ
        cpu: a HOST HOST_READ",
    ),
    (
        "a semaphore alone",
        Exact,
        "! concurrent=a
        dispatch queue=compute: a COMPUTE_SHADER SHADER_STORAGE_WRITE
        next waits_for=dispatch: a COMPUTE_SHADER SHADER_STORAGE_READ",
    ),
    (
        "a transition before a semaphore",
        Exact,
        "! concurrent=a
        dispatch queue=compute: a COMPUTE_SHADER SHADER_STORAGE_WRITE GENERAL
        | a COMPUTE_SHADER SHADER_WRITE - - GENERAL READ_ONLY_OPTIMAL
        signal queue=compute:
        next waits_for=signal: a COMPUTE_SHADER SHADER_SAMPLED_READ READ_ONLY_OPTIMAL",
    ),
    (
        "a transition after a semaphore, at the stage of its wait",
        Exact,
        "! concurrent=a
        dispatch queue=compute: a COMPUTE_SHADER SHADER_STORAGE_WRITE GENERAL
        | a COMPUTE_SHADER - COMPUTE_SHADER SHADER_SAMPLED_READ GENERAL READ_ONLY_OPTIMAL
        next waits_for=dispatch wait_stage=COMPUTE_SHADER: a COMPUTE_SHADER SHADER_SAMPLED_READ READ_ONLY_OPTIMAL",
    ),
    (
        "a swapchain image, with barriers for the subpass dependencies",
        Exact,
        "| a COLOR_ATTACHMENT_OUTPUT - COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE UNDEFINED ATTACHMENT_OPTIMAL
        draw: a COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE ATTACHMENT_OPTIMAL
        | a COLOR_ATTACHMENT_OUTPUT COLOR_ATTACHMENT_WRITE COLOR_ATTACHMENT_OUTPUT - ATTACHMENT_OPTIMAL PRESENT_SRC
        present: a - - PRESENT_SRC",
    ),
    (
        "a full barrier",
        Wider,
        "dispatch: a COMPUTE_SHADER SHADER_STORAGE_WRITE
        | - ALL_COMMANDS MEMORY_READ|MEMORY_WRITE ALL_COMMANDS MEMORY_READ|MEMORY_WRITE
        next: a VERTEX_SHADER SHADER_STORAGE_READ",
    ),
];

#[test]
fn each_example_is_safe_and_needs_its_barriers_and_semaphores() {
    for &(name, grade, frame) in CASES {
        let found = review(frame);
        assert_eq!(found.grade, grade, "{name}: {found:#?}");
        let planned = FrameFile::parse(name, &file(frame).barriers_as(Language::Toml)).unwrap();
        assert_eq!(planned.review().grade, Exact, "{name}");

        // What came before the frame is unknown, so nothing shows that its first transition is needed.
        let lines: Vec<_> = frame.lines().collect();
        for left_out in (1..lines.len()).filter(|&index| lines[index].trim().starts_with('|')) {
            let without = [&lines[..left_out], &lines[left_out + 1..]].concat().join("\n");
            assert_eq!(review(&without).grade, Unsafe, "{name}, without {}", lines[left_out]);
        }
        let unwaited = text(frame).lines().filter(|line| !line.starts_with("wait")).collect::<Vec<_>>().join("\n");
        assert_eq!(
            FrameFile::parse(name, &unwaited).unwrap().review().grade == Unsafe,
            frame.contains("waits_for"),
            "{name}"
        );
    }
}
