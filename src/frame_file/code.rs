//! Prints a frame's barriers as Rust or C: a struct of handles, and a function for each command that has barriers.

use std::fmt::{self, Display};

use super::description::{Command, Frame, WrittenBarrier};
use crate::vulkan::{
    Queue,
    barriers::OwnershipTransfer,
    proof::{Mask, Masks},
};

const WIDTH: usize = 110;

/// What the two languages spell differently.
struct Syntax {
    /// A stage, an access and a layout, from the name that ash gives it.
    stage: fn(&str) -> String,
    access: fn(&str) -> String,
    layout: fn(&str) -> String,
    /// The members of a barrier: its four masks, two layouts, two families, buffer, size, image and range.
    members: [&'static str; 12],
    /// What stands before a handle's name.
    handles: &'static str,
    ignored_family: &'static str,
    whole_size: &'static str,
    /// The types of a buffer, an image, its range and a queue family's index.
    types: [&'static str; 4],
}

const ASH: Syntax = Syntax {
    stage: |name| format!("vk::PipelineStageFlags2::{name}"),
    access: |name| format!("vk::AccessFlags2::{name}"),
    layout: |name| format!("vk::ImageLayout::{name}"),
    members: [
        "src_stage_mask",
        "src_access_mask",
        "dst_stage_mask",
        "dst_access_mask",
        "old_layout",
        "new_layout",
        "src_queue_family_index",
        "dst_queue_family_index",
        "buffer",
        "size",
        "image",
        "subresource_range",
    ],
    handles: "handles.",
    ignored_family: "vk::QUEUE_FAMILY_IGNORED",
    whole_size: "vk::WHOLE_SIZE",
    types: ["vk::Buffer", "vk::Image", "vk::ImageSubresourceRange", "u32"],
};

const C: Syntax = Syntax {
    stage: |name| format!("VK_PIPELINE_STAGE_2_{}", bit(name)),
    access: |name| format!("VK_ACCESS_2_{}", bit(name)),
    layout: |name| format!("VK_IMAGE_LAYOUT_{name}"),
    members: [
        "srcStageMask",
        "srcAccessMask",
        "dstStageMask",
        "dstAccessMask",
        "oldLayout",
        "newLayout",
        "srcQueueFamilyIndex",
        "dstQueueFamilyIndex",
        "buffer",
        "size",
        "image",
        "subresourceRange",
    ],
    handles: "handles->",
    ignored_family: "VK_QUEUE_FAMILY_IGNORED",
    whole_size: "VK_WHOLE_SIZE",
    types: ["VkBuffer", "VkImage", "VkImageSubresourceRange", "uint32_t"],
};

fn bit(name: &str) -> String {
    match name.strip_suffix("_EXT") {
        Some(stem) => format!("{stem}_BIT_EXT"),
        None if name == "NONE" => name.into(),
        None => format!("{name}_BIT"),
    }
}

pub fn ash(frame: &Frame) -> impl Display {
    fmt::from_fn(move |out| {
        let Some(listing) = Listing::begin(out, frame, &ASH, "use ash::vk;")? else { return Ok(()) };
        writeln!(out, "\npub struct Handles {{")?;
        listing.handles().iter().try_for_each(|(name, kind)| writeln!(out, "    pub {name}: {kind},"))?;
        writeln!(out, "}}")?;
        listing.each_command(out, |out, name, command| {
            writeln!(
                out,
                "/// # Safety\n/// `commands` must be recording, outside rendering, and all must be of this `device`."
            )?;
            writeln!(
                out,
                "pub unsafe fn before_{name}(device: &ash::Device, commands: vk::CommandBuffer, handles: &Handles) {{"
            )?;
            let mut dependency = String::from("vk::DependencyInfo::default()");
            for (kind, barriers) in listing.by_kind(command) {
                let variable = kind.to_lowercase();
                writeln!(out, "    let {variable}_barriers = [")?;
                for barrier in barriers {
                    comment(out, 8, &barrier.why)?;
                    write!(out, "        vk::{kind}MemoryBarrier2::default()")?;
                    listing
                        .members(command, barrier)
                        .iter()
                        .try_for_each(|(member, value)| write!(out, "\n            .{member}({value})"))?;
                    writeln!(out, ",")?;
                }
                writeln!(out, "    ];")?;
                dependency += &format!(".{variable}_memory_barriers(&{variable}_barriers)");
            }
            writeln!(out, "    let dependency = {dependency};\n    // SAFETY: the caller's promise.")?;
            writeln!(out, "    unsafe {{ device.cmd_pipeline_barrier2(commands, &dependency) }};\n}}")
        })
    })
}

pub fn c(frame: &Frame) -> impl Display {
    fmt::from_fn(move |out| {
        let Some(listing) = Listing::begin(out, frame, &C, "#include <vulkan/vulkan.h>")? else { return Ok(()) };
        writeln!(out, "\ntypedef struct Handles {{")?;
        listing.handles().iter().try_for_each(|(name, kind)| writeln!(out, "    {kind} {name};"))?;
        writeln!(out, "}} Handles;")?;
        listing.each_command(out, |out, name, command| {
            writeln!(out, "void before_{name}(VkCommandBuffer commands, const Handles *handles) {{")?;
            let mut dependency = String::new();
            for (kind, barriers) in listing.by_kind(command) {
                let (variable, count) = (kind.to_lowercase(), barriers.len());
                writeln!(out, "    const Vk{kind}MemoryBarrier2 {variable}_barriers[] = {{")?;
                for barrier in barriers {
                    comment(out, 8, &barrier.why)?;
                    writeln!(out, "        {{\n            .sType = VK_STRUCTURE_TYPE_{}_MEMORY_BARRIER_2,", kind.to_uppercase())?;
                    listing.members(command, barrier).iter().try_for_each(|(member, value)| writeln!(out, "            .{member} = {value},"))?;
                    writeln!(out, "        }},")?;
                }
                writeln!(out, "    }};")?;
                dependency += &format!("        .{variable}MemoryBarrierCount = {count},\n        .p{kind}MemoryBarriers = {variable}_barriers,\n");
            }
            writeln!(out, "    const VkDependencyInfo dependency = {{\n        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,")?;
            writeln!(out, "{dependency}    }};\n    vkCmdPipelineBarrier2(commands, &dependency);\n}}")
        })
    })
}

struct Listing<'a> {
    frame: &'a Frame,
    syntax: &'a Syntax,
    /// An identifier for each of the frame's resources.
    resources: Vec<String>,
}

impl<'a> Listing<'a> {
    /// Writes what comes before the handles. `None` if there is no barrier, and so nothing more to write.
    fn begin(
        out: &mut fmt::Formatter,
        frame: &'a Frame,
        syntax: &'a Syntax,
        import: &str,
    ) -> Result<Option<Self>, fmt::Error> {
        let listing = Self { frame, syntax, resources: identifiers(frame.resources.iter().map(|it| &*it.name)) };
        if listing.barriers().next().is_none() {
            comment(out, 0, "This frame needs no barrier.")?;
            return listing.each_command(out, |_, _, _| Ok(())).map(|()| None);
        }
        comment(
            out,
            0,
            "The barriers that this frame needs. Call each function just before its command, outside rendering.",
        )?;
        if frame.repeats {
            let text = "They are for a frame that follows another. The first has no earlier frame to wait for or to acquire \
                        from, and must find each image in the old layout of its first barrier.";
            comment(out, 0, text)?;
        }
        writeln!(out, "\n{import}").map(|()| Some(listing))
    }

    fn barriers(&self) -> impl Iterator<Item = &WrittenBarrier> {
        self.frame.commands.iter().flat_map(|command| &command.barriers)
    }

    /// The name and the type of each.
    fn handles(&self) -> Vec<(String, &str)> {
        let (mut all, [buffer, image, range, family]) = (Vec::new(), self.syntax.types);
        for (index, name) in self.resources.iter().enumerate() {
            match self.barriers().find(|it| it.resource.is_some_and(|resource| resource.0 == index)) {
                Some(it) if it.barrier.layouts.is_some() => {
                    all.extend([(format!("{name}_image"), image), (format!("{name}_range"), range)])
                }
                Some(_) => all.push((format!("{name}_buffer"), buffer)),
                None => {}
            }
        }
        if self.barriers().any(|it| it.barrier.transfer.is_some()) {
            all.extend(Queue::BOTH.map(|queue| (format!("{queue}_family"), family)));
        }
        all
    }

    /// Says what each command waits for and signals, and has `function` write the barriers of any that has some.
    fn each_command(
        &self,
        out: &mut fmt::Formatter,
        function: impl Fn(&mut fmt::Formatter, &str, &Command) -> fmt::Result,
    ) -> fmt::Result {
        let commands = &self.frame.commands;
        let has_two_queues = commands.iter().any(|command| command.queue != commands[0].queue);
        for ((index, command), identifier) in
            commands.iter().enumerate().zip(identifiers(commands.iter().map(|it| &*it.name)))
        {
            let is_awaited = commands.iter().any(|other| other.wait.is_some_and(|wait| wait.command == index));
            let wait = command.wait.map(|wait| {
                let when = if wait.command > index { " in the frame before" } else { "" };
                format!(
                    "Start a batch here that waits at ALL_COMMANDS for the semaphore of {}{when}.",
                    commands[wait.command].name
                )
            });
            let remarks = [
                Some(format!("{}{}.", command.name, if has_two_queues { format!(", on the {} queue", command.queue) } else { String::new() })),
                command.uses.is_empty().then(|| "It is only a place to hand work over.".into()),
                wait,
                self.frame.waits_for_image(index).then(|| "Its batch waits at COLOR_ATTACHMENT_OUTPUT for the semaphore of vkAcquireNextImageKHR.".into()),
                (command.barriers.is_empty()).then(|| "It needs no barrier.".into()),
                is_awaited.then(|| "End the batch after it, and signal a semaphore at ALL_COMMANDS.".into()),
                command.presents().then(|| "End the batch after this barrier, and signal at ALL_COMMANDS the semaphore that vkQueuePresentKHR waits for.".into()),
            ];
            writeln!(out)?;
            comment(out, 0, &Vec::from_iter(remarks.into_iter().flatten()).join(" "))?;
            if !command.barriers.is_empty() {
                function(out, &identifier, command)?;
            }
        }
        Ok(())
    }

    fn by_kind(&self, command: &'a Command) -> impl Iterator<Item = (&'static str, Vec<&'a WrittenBarrier>)> {
        let (images, buffers) = command.barriers.iter().partition(|it| it.barrier.layouts.is_some());
        [("Buffer", buffers), ("Image", images)].into_iter().filter(|(_, barriers): &(_, Vec<_>)| !barriers.is_empty())
    }

    fn members(
        &self,
        command: &Command,
        WrittenBarrier { resource, barrier, .. }: &WrittenBarrier,
    ) -> Vec<(&str, String)> {
        let Syntax { stage, access, layout, members, handles, ignored_family, whole_size, .. } = self.syntax;
        let masks = Mask::ALL.map(|mask| {
            let (names, spell) =
                (mask.names(Masks::of(barrier)[mask]), if mask.holds_stages() { stage } else { access });
            Some(
                names
                    .iter()
                    .map(|name| spell(name))
                    .reduce(|a, b| format!("{a} | {b}"))
                    .unwrap_or_else(|| spell("NONE")),
            )
        });
        let layouts = [barrier.layouts.map(|it| it.old), barrier.layouts.map(|it| it.new)]
            .map(|it| Some(layout(&format!("{:?}", it?))));
        let from = barrier
            .transfer
            .map(|half| if half == OwnershipTransfer::Release { command.queue } else { command.queue.other() });
        let families = [from, from.map(Queue::other)]
            .map(|it| Some(it.map_or(ignored_family.to_string(), |queue| format!("{handles}{queue}_family"))));
        let handle = |suffix| resource.map(|it| format!("{handles}{}_{suffix}", self.resources[it.0]));
        let target = match barrier.layouts {
            None => [handle("buffer"), Some(whole_size.to_string()), None, None],
            Some(_) => [None, None, handle("image"), handle("range")],
        };
        let values = masks.into_iter().chain(layouts).chain(families).chain(target);
        members.iter().zip(values).filter_map(|(&member, value)| Some((member, value?))).collect()
    }
}

/// A different identifier for each name, in snake case. It always gets a prefix or a suffix, so it is no keyword.
fn identifiers<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut all = Vec::<String>::new();
    for name in names {
        let words = name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let mut plain = Vec::from_iter(words).join("_").to_lowercase();
        if !plain.starts_with(char::is_alphabetic) {
            plain.insert(0, 'n');
        }
        let numbered = (2..).map(|number| format!("{plain}_{number}"));
        all.extend(std::iter::once(plain.clone()).chain(numbered).find(|it| !all.contains(it)));
    }
    all
}

/// Wraps `text` as a comment. A name in it cannot join the next line to the comment, or reverse how the code is shown.
fn comment(out: &mut fmt::Formatter, indent: usize, text: &str) -> fmt::Result {
    let is_bidirectional = |letter| matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let text = text.replace(is_bidirectional, "").replace('\\', "/").replace("??", "?\u{ff1f}");
    let mut line = String::new();
    for word in text.split_whitespace() {
        if indent + line.len() + word.len() > WIDTH {
            writeln!(out, "{:indent$}//{}", "", std::mem::take(&mut line))?;
        }
        line += &format!(" {word}");
    }
    writeln!(out, "{:indent$}//{line}", "")
}
