//! Random frames with random barriers, judged twice: as a frame file, and by the validation layer as real commands.

mod recording;

use lutin::ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};
use lutin::sync::{FrameFile, Grade, Review};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use crate::host::Host;
use recording::{BUFFERS, Barrier, Command, RESOURCES, Recorder, Role, Side};

const COMPUTE: Stages = Stages::COMPUTE_SHADER;

/// Each is valid alone, and so is any union of them.
const SIDES: &[Side] = &[
    (COMPUTE, Access::SHADER_WRITE),
    (COMPUTE, Access::SHADER_READ),
    (COMPUTE, Access::UNIFORM_READ),
    (COMPUTE, Access::SHADER_STORAGE_READ),
    (Stages::DRAW_INDIRECT, Access::INDIRECT_COMMAND_READ),
    (Stages::VERTEX_INPUT, Access::INDEX_READ),
    (Stages::INDEX_INPUT, Access::MEMORY_READ),
    (Stages::VERTEX_ATTRIBUTE_INPUT, Access::VERTEX_ATTRIBUTE_READ),
    (Stages::VERTEX_SHADER, Access::SHADER_READ),
    (Stages::FRAGMENT_SHADER, Access::SHADER_SAMPLED_READ),
    (Stages::FRAGMENT_SHADER, Access::MEMORY_READ),
    (Stages::EARLY_FRAGMENT_TESTS, Access::NONE),
    (Stages::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_WRITE),
    (Stages::COPY, Access::TRANSFER_READ),
    (Stages::CLEAR, Access::TRANSFER_WRITE),
    (Stages::ALL_TRANSFER, Access::MEMORY_WRITE),
    (Stages::ALL_GRAPHICS, Access::MEMORY_READ),
    (Stages::ALL_GRAPHICS, Access::MEMORY_WRITE),
    (Stages::ALL_COMMANDS, Access::MEMORY_READ),
    (Stages::ALL_COMMANDS, Access::MEMORY_WRITE),
    (Stages::TOP_OF_PIPE, Access::NONE),
    (Stages::BOTTOM_OF_PIPE, Access::NONE),
];

fn random_command(random: &mut StdRng) -> Command {
    use Role::*;
    let input = |stage| [Storage(stage), Uniform(stage), Sampled(stage)];
    let (needed, optional): (Vec<_>, &[_]) = match random.random_range(0..8) {
        0..3 => (vec![*input(COMPUTE).choose(random).unwrap()], &[Output, Output, Indirect]),
        3..6 => {
            let inputs = [input(Stages::VERTEX_SHADER), input(Stages::FRAGMENT_SHADER)].concat();
            (vec![*inputs.choose(random).unwrap()], &[Color, Color, Indirect, Indices, Vertices])
        }
        6 => (vec![*[CopyFrom, CopyFromImage].choose(random).unwrap(), CopyTo], &[]),
        _ => (vec![*[Fill, ClearImage].choose(random).unwrap()], &[]),
    };
    let mut command = Command::default();
    for role in needed.into_iter().chain(Vec::from_iter(optional.sample(random, 2).copied())) {
        let resource = random.random_range(if role.layout().is_some() { BUFFERS..RESOURCES } else { 0..BUFFERS });
        if command.uses.iter().all(|&(other, used)| other != role && used != resource) {
            command.uses.push((role, resource));
        } else if role == CopyTo {
            command.uses.push((role, (resource + 1) % BUFFERS));
        }
    }
    // The layer overlooks the vertices and indices of a draw when another buffer says which of them are read.
    for (teller, told) in [(Indirect, Indices), (Indirect, Vertices), (Indices, Vertices)] {
        let is_told = command.find(teller).is_some();
        command.uses.retain(|&(role, _)| role != told || !is_told);
    }
    command
}

/// The layer takes `ALL_GRAPHICS` to include the transfer stages, so it is given the specification's meaning.
fn with_graphics_spelled_out(frame: &[Command]) -> Vec<Command> {
    let tests = Stages::EARLY_FRAGMENT_TESTS | Stages::LATE_FRAGMENT_TESTS;
    let shaders = Stages::VERTEX_SHADER | Stages::FRAGMENT_SHADER;
    let graphics = Stages::DRAW_INDIRECT | Stages::VERTEX_INPUT | shaders | tests | Stages::COLOR_ATTACHMENT_OUTPUT;
    let mut frame = frame.to_vec();
    let sides = frame.iter_mut().flat_map(|command| &mut command.barriers).flat_map(|barrier| &mut barrier.sides);
    for (stages, _) in sides.filter(|(stages, _)| stages.contains(Stages::ALL_GRAPHICS)) {
        *stages = *stages & !Stages::ALL_GRAPHICS | graphics;
    }
    frame
}

/// Starts from a barrier that names each resource's earlier uses and its next, and damages or widens some.
fn random_frame(random: &mut StdRng) -> Vec<Command> {
    let (mut earlier, mut layouts) = ([(Stages::NONE, Access::NONE); RESOURCES], [Layout::UNDEFINED; RESOURCES]);
    let mut frame: Vec<_> = (0..random.random_range(2..7)).map(|_| random_command(random)).collect();
    for Command { uses, barriers } in &mut frame {
        for &(role, resource) in &*uses {
            let change = role.layout().map(|new| (std::mem::replace(&mut layouts[resource], new), new));
            let mut barrier =
                Barrier { resource: Some(resource), sides: [earlier[resource], role.mask()], layouts: change };
            earlier[resource] = (earlier[resource].0 | role.mask().0, earlier[resource].1 | role.mask().1);
            let (side, other) = (&mut barrier.sides[random.random_range(0..2)], *SIDES.choose(random).unwrap());
            match random.random_range(0..24) {
                0 | 1 => *side = other,
                2 => side.1 = Access::NONE,
                3 => *side = (other.0, Access::NONE),
                4..8 => *side = (side.0 | other.0, side.1 | other.1),
                8 | 9 if change.is_none() => continue,
                10..13 if change.is_none() => barrier.resource = None,
                _ => {}
            }
            barriers.push(barrier);
        }
        if random.random_bool(0.3) {
            barriers.push(Barrier {
                resource: None,
                sides: [0, 1].map(|_| *SIDES.choose(random).unwrap()),
                layouts: None,
            });
        }
    }
    frame
}

/// Each barrier is on a line of its own, whose number is returned with its place.
fn text(frame: &[Command]) -> (String, Vec<(usize, [usize; 2])>) {
    let (mut text, mut lines) = (String::from("format = 1\n"), Vec::new());
    for (number, Command { uses, barriers }) in frame.iter().enumerate() {
        text += &format!("[[command]]\nname = 'n{number}'\nuses = [\n");
        for (role, resource) in uses {
            let (layout, (stage, access)) =
                (role.layout().map(|it| format!(", layout = '{it:?}'")).unwrap_or_default(), role.mask());
            text += &format!("{{ resource = 'r{resource}', stage = '{stage:?}', access = '{access:?}'{layout} }},\n");
        }
        text += "]\nbarrier = [\n";
        for (index, Barrier { resource, sides: [from, to], layouts }) in barriers.iter().enumerate() {
            let resource = resource.map(|it| format!("resource = 'r{it}', ")).unwrap_or_default();
            // The layer does not mind a read of undefined contents, so the checker is told that there were some.
            let layouts = layouts
                .map(|(old, new)| (if old == Layout::UNDEFINED { Layout::PREINITIALIZED } else { old }, new))
                .map(|(old, new)| format!("old_layout = '{old:?}', new_layout = '{new:?}', "))
                .unwrap_or_default();
            lines.push((text.lines().count() + 1, [number, index]));
            text += &format!("{{ {resource}{layouts}src_stage = '{:?}', src_access = '{:?}', ", from.0, from.1);
            text += &format!("dst_stage = '{:?}', dst_access = '{:?}' }},\n", to.0, to.1);
        }
        text += "]\n";
    }
    (text, lines)
}

fn review(frame: &[Command]) -> Review {
    let (text, _) = text(frame);
    FrameFile::parse("random", &text).unwrap_or_else(|error| panic!("{error}\n{text}")).review()
}

/// Takes each narrower mask, adds each missing bit, and adds each missing barrier.
fn follow_advice(frame: &mut [Command], review: &Review) {
    let (_, lines) = text(frame);
    for finding in &review.findings {
        let [command, index] = match finding.barrier {
            Some(_) => lines.iter().find(|(line, _)| Some(*line) == finding.line).unwrap().1,
            None => {
                let command: usize = finding.commands.as_ref().unwrap()[1][1..].parse().unwrap();
                let sides = [(Stages::NONE, Access::NONE); 2];
                frame[command].barriers.push(Barrier { resource: None, sides, layouts: None });
                [command, frame[command].barriers.len() - 1]
            }
        };
        for (mask, names) in finding.missing.iter().chain(&finding.narrower) {
            let (stages, access) = &mut frame[command].barriers[index].sides[*mask as usize / 2];
            let bits = |name: fn(u64) -> String| {
                (0..64).map(|bit| 1 << bit).filter(|&bit| names.contains(&name(bit))).sum::<u64>()
            };
            let kept = if finding.hazard.is_some() { u64::MAX } else { 0 };
            match *mask as usize % 2 {
                0 => {
                    *stages =
                        Stages::from_raw(stages.as_raw() & kept | bits(|bit| format!("{:?}", Stages::from_raw(bit))))
                }
                _ => {
                    *access =
                        Access::from_raw(access.as_raw() & kept | bits(|bit| format!("{:?}", Access::from_raw(bit))))
                }
            }
        }
    }
}

#[test]
fn the_checker_agrees_with_the_layer_on_random_frames_and_on_its_own_advice() {
    let host = Host::new(vk::Format::D32_SFLOAT);
    let (mut recorder, mut random) = (Recorder::new(&host), StdRng::seed_from_u64(28));
    let [mut safe, mut witnessed, mut unseen] = [0; 3];
    for case in 0..std::env::var("LUTIN_RANDOM_FRAMES").map_or(1500, |count| count.parse().unwrap()) {
        let mut frame = random_frame(&mut random);
        // Mending one hazard can bring another to light, and the last advice narrows.
        for round in 0.. {
            let (review, messages) = (review(&frame), recorder.judge(&with_graphics_spelled_out(&frame)));
            let about = || format!("case {case}, round {round}:\n{}\n{review:#?}\n{messages:#?}", text(&frame).0);
            assert!(messages.iter().all(|message| message.contains("hazard detected")) && round < 6, "{}", about());
            match (review.grade == Grade::Unsafe, messages.is_empty()) {
                (false, true) => safe += 1,
                (true, false) => witnessed += 1,
                (true, true) if review.findings[0].unseen_because.is_some() => unseen += 1,
                _ => panic!("{}", about()),
            }
            if review.grade == Grade::Exact {
                break;
            }
            follow_advice(&mut frame, &review);
        }
    }
    eprintln!("{safe} safe, {witnessed} witnessed, {unseen} unseen");
    assert!(safe > 1500 && witnessed > 400 && unseen * 10 < witnessed, "{safe}, {witnessed}, {unseen}");
}

#[test]
fn the_checker_finds_the_two_kinds_of_hazard_that_random_frames_avoid() {
    let command = |uses: &[(Role, usize)], barriers| Command { uses: uses.to_vec(), barriers };
    let sides = [(Stages::ALL_GRAPHICS, Access::MEMORY_WRITE), (COMPUTE, Access::UNIFORM_READ)];
    let after_graphics = vec![Barrier { resource: None, sides, layouts: None }];
    let indexed = [(Role::Uniform(Stages::VERTEX_SHADER), 1), (Role::Indices, 2), (Role::Vertices, 0)];
    for reader in [command(&[(Role::Uniform(COMPUTE), 0)], after_graphics), command(&indexed, Vec::new())] {
        assert_eq!(review(&[command(&[(Role::Fill, 0)], Vec::new()), reader]).grade, Grade::Unsafe);
    }
}
