//! Core Vulkan 1.3's stages, accesses and layouts: their names, what the shorthands stand for, and which go together.

use std::fmt::Debug;

use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};

use crate::vulkan::{barriers::StageAccess, device::Queue};

/// The stages that stand only for themselves. Those of one pipeline are in their logical order.
pub const SINGLE_STAGES: [Stages; 18] = [
    Stages::DRAW_INDIRECT,
    Stages::INDEX_INPUT,
    Stages::VERTEX_ATTRIBUTE_INPUT,
    Stages::VERTEX_SHADER,
    Stages::TESSELLATION_CONTROL_SHADER,
    Stages::TESSELLATION_EVALUATION_SHADER,
    Stages::GEOMETRY_SHADER,
    Stages::MESH_SHADER_EXT,
    Stages::EARLY_FRAGMENT_TESTS,
    Stages::FRAGMENT_SHADER,
    Stages::LATE_FRAGMENT_TESTS,
    Stages::COLOR_ATTACHMENT_OUTPUT,
    Stages::COMPUTE_SHADER,
    Stages::COPY,
    Stages::BLIT,
    Stages::RESOLVE,
    Stages::CLEAR,
    Stages::HOST,
];

/// The stages from `first` to `last` in that list.
const fn span(first: Stages, last: Stages) -> Stages {
    let (mut index, mut bits) = (0, 0);
    while bits & last.as_raw() == 0 {
        if bits != 0 || SINGLE_STAGES[index].as_raw() == first.as_raw() {
            bits |= SINGLE_STAGES[index].as_raw();
        }
        index += 1;
    }
    Stages::from_raw(bits)
}

const fn both(a: Stages, b: Stages) -> Stages {
    Stages::from_raw(a.as_raw() | b.as_raw())
}

const GRAPHICS: Stages = span(Stages::DRAW_INDIRECT, Stages::COLOR_ATTACHMENT_OUTPUT);
const PRE_RASTERIZATION: Stages = span(Stages::VERTEX_SHADER, Stages::MESH_SHADER_EXT);
const TRANSFERS: Stages = span(Stages::COPY, Stages::CLEAR);
const SHADERS: Stages = both(PRE_RASTERIZATION, both(Stages::FRAGMENT_SHADER, Stages::COMPUTE_SHADER));
const TESTS: Stages = both(Stages::EARLY_FRAGMENT_TESTS, Stages::LATE_FRAGMENT_TESTS);
/// `ALL_COMMANDS` keeps its own bit, as the stage of a layout transition, a release or an acquire.
pub const DEVICE_STAGES: Stages = both(span(Stages::DRAW_INDIRECT, Stages::CLEAR), Stages::ALL_COMMANDS);

/// The two ends of the pipe make no access. What they mean for waiting is in [`Scopes`](super::access::Scopes).
const STAGE_SHORTHANDS: [(Stages, Stages); 7] = [
    (Stages::VERTEX_INPUT, both(Stages::INDEX_INPUT, Stages::VERTEX_ATTRIBUTE_INPUT)),
    (Stages::PRE_RASTERIZATION_SHADERS, PRE_RASTERIZATION),
    (Stages::ALL_TRANSFER, TRANSFERS),
    (Stages::ALL_GRAPHICS, GRAPHICS),
    (Stages::ALL_COMMANDS, DEVICE_STAGES),
    (Stages::TOP_OF_PIPE, Stages::NONE),
    (Stages::BOTTOM_OF_PIPE, Stages::NONE),
];

/// Each read that stands only for itself, and the stages that can make it.
const READS: [(Access, Stages); 11] = [
    (Access::INDIRECT_COMMAND_READ, Stages::DRAW_INDIRECT),
    (Access::INDEX_READ, Stages::INDEX_INPUT),
    (Access::VERTEX_ATTRIBUTE_READ, Stages::VERTEX_ATTRIBUTE_INPUT),
    (Access::UNIFORM_READ, SHADERS),
    (Access::SHADER_SAMPLED_READ, SHADERS),
    (Access::SHADER_STORAGE_READ, SHADERS),
    (Access::INPUT_ATTACHMENT_READ, Stages::FRAGMENT_SHADER),
    (Access::COLOR_ATTACHMENT_READ, Stages::COLOR_ATTACHMENT_OUTPUT),
    (Access::DEPTH_STENCIL_ATTACHMENT_READ, TESTS),
    (Access::TRANSFER_READ, span(Stages::COPY, Stages::RESOLVE)),
    (Access::HOST_READ, Stages::HOST),
];

const WRITES: [(Access, Stages); 5] = [
    (Access::SHADER_STORAGE_WRITE, SHADERS),
    (Access::COLOR_ATTACHMENT_WRITE, Stages::COLOR_ATTACHMENT_OUTPUT),
    (Access::DEPTH_STENCIL_ATTACHMENT_WRITE, TESTS),
    (Access::TRANSFER_WRITE, TRANSFERS),
    (Access::HOST_WRITE, Stages::HOST),
];

const fn all_of(table: &[(Access, Stages)]) -> Access {
    match table {
        [] => Access::NONE,
        [(first, _), rest @ ..] => Access::from_raw(first.as_raw() | all_of(rest).as_raw()),
    }
}

pub const EVERY_READ: Access = all_of(&READS);
pub const EVERY_WRITE: Access = all_of(&WRITES);

const ACCESS_SHORTHANDS: [(Access, Access); 4] = [
    (
        Access::SHADER_READ,
        Access::from_raw(Access::SHADER_SAMPLED_READ.as_raw() | Access::SHADER_STORAGE_READ.as_raw()),
    ),
    (Access::SHADER_WRITE, Access::SHADER_STORAGE_WRITE),
    (Access::MEMORY_READ, EVERY_READ),
    (Access::MEMORY_WRITE, EVERY_WRITE),
];

/// Each layout, and the accesses that an image in it allows.
fn layouts() -> [(Layout, Access); 18] {
    let texture = Access::SHADER_SAMPLED_READ | Access::INPUT_ATTACHMENT_READ;
    let color = Access::COLOR_ATTACHMENT_READ | Access::COLOR_ATTACHMENT_WRITE;
    let depth = Access::DEPTH_STENCIL_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
    let read_only_depth = Access::DEPTH_STENCIL_ATTACHMENT_READ | texture;
    let of_buffers =
        Access::INDIRECT_COMMAND_READ | Access::INDEX_READ | Access::VERTEX_ATTRIBUTE_READ | Access::UNIFORM_READ;
    [
        (Layout::UNDEFINED, Access::NONE),
        (Layout::GENERAL, (EVERY_READ | EVERY_WRITE) & !of_buffers),
        (Layout::COLOR_ATTACHMENT_OPTIMAL, color),
        (Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL, depth),
        (Layout::DEPTH_ATTACHMENT_OPTIMAL, depth),
        (Layout::STENCIL_ATTACHMENT_OPTIMAL, depth),
        (Layout::DEPTH_STENCIL_READ_ONLY_OPTIMAL, read_only_depth),
        (Layout::DEPTH_READ_ONLY_OPTIMAL, read_only_depth),
        (Layout::STENCIL_READ_ONLY_OPTIMAL, read_only_depth),
        (Layout::DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL, depth | texture),
        (Layout::DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL, depth | texture),
        (Layout::SHADER_READ_ONLY_OPTIMAL, texture),
        (Layout::TRANSFER_SRC_OPTIMAL, Access::TRANSFER_READ),
        (Layout::TRANSFER_DST_OPTIMAL, Access::TRANSFER_WRITE),
        (Layout::PREINITIALIZED, Access::HOST_READ | Access::HOST_WRITE),
        (Layout::ATTACHMENT_OPTIMAL, color | depth),
        (Layout::READ_ONLY_OPTIMAL, read_only_depth),
        (Layout::PRESENT_SRC_KHR, Access::NONE),
    ]
}

pub fn allowed_in(layout: Layout) -> Access {
    layouts().into_iter().find(|&(known, _)| known == layout).map_or(Access::NONE, |(_, allowed)| allowed)
}

/// With each shorthand replaced by what it stands for.
pub fn spelled_out(StageAccess { stages, access }: StageAccess) -> StageAccess {
    let in_stages = STAGE_SHORTHANDS.iter().filter(|(shorthand, _)| stages.contains(*shorthand));
    let in_access = ACCESS_SHORTHANDS.iter().filter(|(shorthand, _)| access.contains(*shorthand));
    StageAccess::new(
        in_stages.fold(stages, |all, &(shorthand, meaning)| all & !shorthand | meaning),
        in_access.fold(access, |all, &(shorthand, meaning)| all & !shorthand | meaning),
    )
}

/// A mask's *access scope*: each of its accesses, with those of its stages that can make it.
pub fn access_scope(mask: StageAccess) -> impl Iterator<Item = StageAccess> {
    let StageAccess { stages, access } = spelled_out(mask);
    let named = READS.into_iter().chain(WRITES).filter(move |&(one, _)| access.contains(one));
    named.map(move |(one, makers)| StageAccess::new(stages & makers, one)).filter(|it| !it.stages.is_empty())
}

/// Says which access of `mask` none of its stages can make, which Vulkan forbids.
pub fn check_stages_make_access(mask: StageAccess) -> Result<(), String> {
    for access in
        accesses().filter(|&it| mask.access.contains(it) && !(Access::MEMORY_READ | Access::MEMORY_WRITE).contains(it))
    {
        if access_scope(StageAccess::new(mask.stages, access)).next().is_none() {
            let anywhere = StageAccess::new(DEVICE_STAGES | Stages::HOST, access);
            let makers = access_scope(anywhere).fold(Stages::NONE, |all, it| all | it.stages);
            let makers = if makers == SHADERS { "a shader's stage".into() } else { stage_names(makers).join(" or ") };
            return Err(format!(
                "{} cannot make {access:?}, which happens at {makers}",
                listed(stage_names(mask.stages))
            ));
        }
    }
    Ok(())
}

/// The stages that a command on `queue` may name.
pub fn stages_of(queue: Queue) -> Stages {
    let of_draws = GRAPHICS & !Stages::DRAW_INDIRECT
        | Stages::VERTEX_INPUT
        | Stages::PRE_RASTERIZATION_SHADERS
        | Stages::ALL_GRAPHICS;
    if queue == Queue::Graphics { !Stages::NONE } else { !of_draws }
}

pub fn stages() -> impl Iterator<Item = Stages> + Clone {
    SINGLE_STAGES.into_iter().chain(STAGE_SHORTHANDS.map(|(shorthand, _)| shorthand))
}

pub fn accesses() -> impl Iterator<Item = Access> + Clone {
    READS.into_iter().chain(WRITES).map(|(access, _)| access).chain(ACCESS_SHORTHANDS.map(|(shorthand, _)| shorthand))
}

pub fn stage_names(mask: Stages) -> Vec<String> {
    stages().filter(|&stage| mask.contains(stage)).map(|stage| format!("{stage:?}")).collect()
}

pub fn access_names(mask: Access) -> Vec<String> {
    accesses().filter(|&access| mask.contains(access)).map(|access| format!("{access:?}")).collect()
}

/// Such as `A | B`, or `NONE`.
pub fn listed(names: Vec<String>) -> String {
    if names.is_empty() { "NONE".into() } else { names.join(" | ") }
}

/// Takes one name, or several with `|` or `,` between them.
pub fn parse_stages(text: &str) -> Result<Stages, String> {
    let one = |word| if bare(word) == "TRANSFER" { Ok(Stages::ALL_TRANSFER) } else { find(word, "a stage", stages()) };
    words(text).map(one).try_fold(Stages::NONE, |all, stage| Ok(all | stage?))
}

pub fn parse_access(text: &str) -> Result<Access, String> {
    words(text).try_fold(Access::NONE, |all, word| Ok(all | find(word, "an access", accesses())?))
}

pub fn parse_layout(text: &str) -> Result<Layout, String> {
    find(text, "a layout", layouts().map(|(layout, _)| layout).into_iter())
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(['|', ',']).map(str::trim).filter(|word| !["", "0", "NONE"].contains(&bare(word).as_str()))
}

/// A name as C or ash has it, without what they add.
fn bare(word: &str) -> String {
    let word = word.trim().rsplit("::").next().unwrap_or_default().to_uppercase();
    let prefixes = ["VK_", "PIPELINE_STAGE_", "ACCESS_", "IMAGE_LAYOUT_", "2_"];
    let word = prefixes.iter().fold(word.as_str(), |word, prefix| word.strip_prefix(prefix).unwrap_or(word));
    ["_KHR", "_EXT", "_BIT"].iter().fold(word, |word, suffix| word.strip_suffix(suffix).unwrap_or(word)).to_owned()
}

fn find<T: Debug>(word: &str, kind: &str, choices: impl Iterator<Item = T> + Clone) -> Result<T, String> {
    let (word, name) = (bare(&String::from_iter(word.chars().take(100))), |choice: &T| bare(&format!("{choice:?}")));
    choices.clone().find(|choice| name(choice) == word).ok_or_else(|| {
        let likeness = |choice: &T| (!name(choice).contains(&word), strsim::levenshtein(&name(choice), &word));
        let nearest = choices.min_by_key(likeness).map(|choice| format!("{choice:?}")).unwrap_or_default();
        format!("`{word}` is not {kind} of core Vulkan 1.3; did you mean `{nearest}`?")
    })
}
