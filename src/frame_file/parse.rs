//! From the text of a frame file to its description. What Vulkan itself forbids is refused here, with its line.

use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};
use toml_edit::{Document, Item};

use super::{
    description::{Command, Frame, Wait, WrittenBarrier},
    table::{Mistake, Table, line_of},
};
use crate::{
    effect::{normalize, suggest},
    vulkan::{
        Queue,
        barriers::{
            Holds, Layouts, OtherUse, OwnershipTransfer, PipelineBarrier, ResourceId, ResourceIndex, ResourceName,
            StageAccess, Use,
        },
        proof::vocabulary::{self, EVERY_READ, EVERY_WRITE, parse_access, parse_layout, parse_stages},
    },
};

pub const MOST_BYTES: u64 = 1 << 20;
const MOST_COMMANDS: usize = 100;
const MOST_RESOURCES: usize = 50;
/// In the whole file: of uses, and of barriers.
const MOST_ENTRIES: usize = 400;
const LONGEST_NAME: usize = 64;

const COMMAND_KEYS: &[&str] = &["name", "queue", "uses", "barrier", "waits_for", "wait_stage"];
const USE_KEYS: &[&str] = &["resource", "stage", "access", "layout", "discards"];
const BARRIER_KEYS: &[&str] = &[
    "resource",
    "src_stage",
    "src_access",
    "dst_stage",
    "dst_access",
    "old_layout",
    "new_layout",
    "src_queue",
    "dst_queue",
];

pub fn frame(text: &str) -> Result<Frame, Mistake> {
    if text.len() as u64 > MOST_BYTES {
        return Err((1, crate::effect::file::too_large(MOST_BYTES)));
    }
    let text = normalize(text);
    let document = Document::parse(text.as_str()).map_err(|error| {
        (line_of(&text, error.span()).unwrap_or(1), format!("this is not TOML: {}", error.message()))
    })?;
    if document.contains_key("emitter") {
        return Err((1, "this is an effect, and not a frame file; `lutin sync` shows an effect's barriers".into()));
    }
    let file = Table::new(&text, document.as_table(), 1, &["format", "repeats", "concurrent", "command"])?;
    if file.value("format", "a whole number", Item::as_integer)? != Some(1) {
        return Err(file.mistake("format", "this Lutin reads format 1; start the file with `format = 1`"));
    }
    let (tables, repeats) = (file.tables("command", COMMAND_KEYS)?, file.flag("repeats")?);
    if !(1..=MOST_COMMANDS).contains(&tables.len()) {
        return Err(file.mistake(
            "command",
            format!("a frame has 1 to {MOST_COMMANDS} of `[[command]]`, and this has {}", tables.len()),
        ));
    }

    let mut reader = Reader::default();
    tables.iter().try_for_each(|table| reader.command(table))?;
    if reader.resources.is_empty() {
        return Err(tables[0].mistake("uses", "no command has any, so there is nothing to keep in order"));
    }
    for (index, table) in tables.iter().enumerate() {
        reader.place_by_its_resources(table, index, repeats)?;
    }
    // A barrier or a wait may name what only a later command brings in.
    for (index, table) in tables.iter().enumerate() {
        reader.commands[index].wait = reader.wait(table, index, repeats)?;
        for barrier in table.tables("barrier", BARRIER_KEYS)? {
            reader.add_barrier(&barrier, index)?;
        }
    }
    let id_of = |name| reader.known(name).map(|index| reader.resources[index.0].id);
    let concurrent: Result<_, _> = file.words("concurrent")?.into_iter().map(id_of).collect();
    let concurrent = concurrent.map_err(|problem| file.mistake("concurrent", problem))?;
    for resource in (0..reader.resources.len()).map(ResourceIndex) {
        reader.check_presenting(resource)?;
        reader.resolve_generic_layouts(resource);
    }
    Ok(Frame { repeats, resources: reader.resources.into(), concurrent, commands: reader.commands })
}

#[derive(Default)]
struct Reader {
    resources: Vec<ResourceName>,
    commands: Vec<Command>,
    uses: usize,
    barriers: usize,
}

fn name<'a>(table: &Table<'a>, key: &str) -> Result<&'a str, Mistake> {
    let check = |name: &'a str| match name.trim().is_empty()
        || name.chars().count() > LONGEST_NAME
        || name.contains(char::is_control)
    {
        true => Err(format!("a name has 1 to {LONGEST_NAME} characters, on one line")),
        false => Ok(name),
    };
    table.word(key, check)?.ok_or_else(|| table.mistake(key, "it is missing; add it"))
}

fn parse_queue(word: &str) -> Result<Queue, String> {
    let known = Queue::BOTH.into_iter().find(|queue| queue.to_string().eq_ignore_ascii_case(word));
    known.ok_or_else(|| "use `graphics` or `compute`; a transfer queue follows the rules of `compute`".into())
}

/// Reads a stage mask that a command on `queue` may name.
fn stages(table: &Table, key: &str, queue: Queue) -> Result<Stages, Mistake> {
    let stages = table.mask(key, parse_stages)?;
    match vocabulary::stage_names(stages & !vocabulary::stages_of(queue)).first() {
        Some(foreign) => Err(table.mistake(key, format!("the {queue} queue has no {foreign}, as it cannot draw"))),
        None => Ok(stages),
    }
}

fn masks(table: &Table, [stage_key, access_key]: [&str; 2], queue: Queue) -> Result<StageAccess, Mistake> {
    let mask = StageAccess::new(stages(table, stage_key, queue)?, table.mask(access_key, parse_access)?);
    vocabulary::check_stages_make_access(mask).map_err(|problem| table.mistake(access_key, problem))?;
    Ok(mask)
}

fn count(counter: &mut usize, table: &Table, what: &str) -> Result<(), Mistake> {
    *counter += 1;
    if *counter <= MOST_ENTRIES {
        Ok(())
    } else {
        Err((table.line, format!("a frame has at most {MOST_ENTRIES} {what}")))
    }
}

/// One entry of `uses`, as a [`Use`] for each kind of access.
fn uses_in(table: &Table, queue: Queue, layout: Option<Layout>) -> Result<Vec<Use>, Mistake> {
    let (mask, discards) = (masks(table, ["stage", "access"], queue)?, table.flag("discards")?);
    if layout == Some(Layout::PRESENT_SRC_KHR) {
        let problem = "presenting has no stage and no access; give only the resource and its layout";
        return if mask.access.is_empty() { Ok(vec![Use::Present]) } else { Err(table.mistake("access", problem)) };
    }
    if mask.access.is_empty() || mask.access.intersects(Access::MEMORY_READ | Access::MEMORY_WRITE) {
        return Err(
            table.mistake("access", "name the access that the command really makes, such as SHADER_STORAGE_READ")
        );
    }
    for stage in vocabulary::stages().filter(|&stage| mask.stages.contains(stage)) {
        if vocabulary::access_scope(StageAccess::new(stage, mask.access)).next().is_none() {
            return Err(table.mistake("stage", format!("{stage:?} makes none of this use's accesses")));
        }
    }
    for access in vocabulary::accesses().filter(|&access| mask.access.contains(access)) {
        let access = vocabulary::spelled_out(StageAccess::new(mask.stages, access)).access;
        let of_images = vocabulary::allowed_in(Layout::ATTACHMENT_OPTIMAL) | Access::INPUT_ATTACHMENT_READ;
        let names = vocabulary::listed(vocabulary::access_names(access));
        match layout {
            Some(layout) if !vocabulary::allowed_in(layout).intersects(access) => {
                return Err(table.mistake("layout", format!("an image in {layout:?} does not allow {names}")));
            }
            None if of_images.contains(access) => {
                return Err(table.mistake("layout", format!("{names} needs an image, so add its layout")));
            }
            _ => {}
        }
    }
    let usage = |StageAccess { stages, access }| {
        let (stages, layout) = (stages & vocabulary::stages_of(queue), layout.unwrap_or(Layout::GENERAL));
        Use::Other(OtherUse { stages, reads: access & EVERY_READ, writes: access & EVERY_WRITE, layout, discards })
    };
    // Of all that a shorthand stands for, the layout may allow only a part.
    let is_allowed = |part: &StageAccess| layout.is_none_or(|it| vocabulary::allowed_in(it).contains(part.access));
    let uses: Vec<_> = vocabulary::access_scope(mask).filter(is_allowed).map(usage).collect();
    match uses.iter().any(|usage| usage.stages().is_empty()) {
        true => Err(table.mistake("access", format!("the {queue} queue cannot make it"))),
        false if discards && uses.iter().all(|usage| usage.writes().is_empty()) => {
            Err(table.mistake("discards", "only a use that writes can discard"))
        }
        false => Ok(uses),
    }
}

impl Reader {
    fn known(&self, name: &str) -> Result<ResourceIndex, String> {
        let found = self.resources.iter().position(|resource| &*resource.name == name).map(ResourceIndex);
        let names = self.resources.iter().map(|resource| &*resource.name);
        found.ok_or_else(|| format!("no command uses `{}`; {}", name.escape_debug(), suggest(name, names)))
    }

    fn command(&mut self, table: &Table) -> Result<(), Mistake> {
        let (name, queue) = (name(table, "name")?, table.word("queue", parse_queue)?.unwrap_or_default());
        if self.commands.iter().any(|command| &*command.name == name) {
            return Err(table.mistake("name", format!("two commands are called `{name}`; rename one")));
        }
        let mut command = Command { name: name.into(), line: table.line, queue, ..Command::default() };
        for table in table.tables("uses", USE_KEYS)? {
            count(&mut self.uses, &table, "uses")?;
            let layout = table.word("layout", parse_layout)?;
            let (resource, uses) = (self.resource(&table, layout.is_some())?, uses_in(&table, queue, layout)?);
            match command.uses.iter_mut().find(|(used, _)| *used == resource) {
                Some((_, earlier)) if earlier[0].layout() != uses[0].layout() => {
                    return Err(table.mistake("layout", "one command has an image in only one layout"));
                }
                Some((_, earlier)) => earlier.extend(uses),
                None => command.uses.push((resource, uses)),
            }
        }
        if command.is_cpu() && command.uses.iter().flat_map(|(_, uses)| uses).any(|it| it.stages() != Stages::HOST) {
            return Err(table.mistake("uses", "what the CPU does at HOST is a command of its own"));
        }
        self.commands.push(command);
        Ok(())
    }

    /// The resource of a use. Its first use tells whether it is an image.
    fn resource(&mut self, table: &Table, is_image: bool) -> Result<ResourceIndex, Mistake> {
        let name = name(table, "resource")?;
        match self.resources.iter().position(|resource| &*resource.name == name) {
            Some(index) if self.resources[index].is_image == is_image => Ok(ResourceIndex(index)),
            Some(_) => Err(table.mistake(
                "layout",
                format!("give a layout in every use of `{name}` if it is an image, and in none if it is a buffer"),
            )),
            None if self.resources.len() == MOST_RESOURCES => {
                Err(table.mistake("resource", format!("a frame has at most {MOST_RESOURCES} resources")))
            }
            None => {
                self.resources.push(ResourceName {
                    id: ResourceId::unique(),
                    name: name.into(),
                    side: None,
                    holds: Holds::Values,
                    is_image,
                });
                Ok(ResourceIndex(self.resources.len() - 1))
            }
        }
    }

    /// The CPU is on no queue and owns nothing. Its command is put on the queue that has its resources, which is where
    /// a barrier for it is recorded: that of their last user, or else of their first.
    fn place_by_its_resources(&mut self, table: &Table, index: usize, repeats: bool) -> Result<(), Mistake> {
        if !self.commands[index].is_cpu() {
            return Ok(());
        }
        let (before, after) = self.commands.split_at(index);
        let holder_of = |&(resource, _): &(ResourceIndex, _)| {
            let is_user = |command: &&Command| !command.is_cpu() && command.uses_of(resource).is_some();
            let otherwise = if repeats { after.iter().rfind(is_user) } else { after.iter().find(is_user) };
            Some((&self.resources[resource.0].name, before.iter().rfind(is_user).or(otherwise)?.queue))
        };
        let mut holders = self.commands[index].uses.iter().filter_map(holder_of);
        let Some((resource, queue)) = holders.next() else { return Ok(()) };
        if let Some((other, _)) = holders.find(|(_, its_queue)| *its_queue != queue) {
            let problem = format!("different queues have `{resource}` and `{other}`; give the CPU a command for each");
            return Err(table.mistake("uses", problem));
        }
        if table.has("queue") && self.commands[index].queue != queue {
            let problem = format!("the CPU's barriers go on the {queue} queue, which has `{resource}`; leave this out");
            return Err(table.mistake("queue", problem));
        }
        self.commands[index].queue = queue;
        Ok(())
    }

    fn wait(&self, table: &Table, index: usize, repeats: bool) -> Result<Option<Wait>, Mistake> {
        let queue = self.commands[index].queue;
        let find = |name: &str| match self.commands.iter().position(|command| &*command.name == name) {
            None => {
                Err(format!("there is no such command; {}", suggest(name, self.commands.iter().map(|it| &*it.name))))
            }
            Some(other) if self.commands[other].queue == queue => {
                Err(format!("`{name}` is on the same queue; use a barrier"))
            }
            Some(other) if other > index && !repeats => {
                Err(format!("`{name}` comes later; to wait for it in the frame before, add `repeats = true`"))
            }
            Some(other) => Ok(other),
        };
        let stages = if table.has("wait_stage") { stages(table, "wait_stage", queue)? } else { Stages::ALL_COMMANDS };
        match table.word("waits_for", find)? {
            None if table.has("wait_stage") => Err(table.mistake("wait_stage", "it needs `waits_for`")),
            _ if stages.contains(Stages::HOST) => Err(table.mistake("wait_stage", "a queue cannot wait at HOST")),
            command => Ok(command.map(|command| Wait { command, stages })),
        }
    }

    fn add_barrier(&mut self, table: &Table, command: usize) -> Result<(), Mistake> {
        count(&mut self.barriers, table, "barriers")?;
        let new = self.barrier(table, self.commands[command].queue)?;
        let earlier = &mut self.commands[command].barriers;
        let mut on_same_resource = earlier.iter().filter(|it| it.resource == new.resource);
        if let Some(first) = on_same_resource.find(|it| it.barrier.rewrites() && new.barrier.rewrites()) {
            let problem = format!(
                "the barrier on line {} changes its layout or owner too, and the barriers of one call have no order; \
                 put that one in an earlier command, which needs no uses",
                first.line
            );
            return Err(table.mistake("resource", problem));
        }
        earlier.push(new);
        Ok(())
    }

    fn barrier(&self, table: &Table, queue: Queue) -> Result<WrittenBarrier, Mistake> {
        let resource = table.word("resource", |name| self.known(name))?;
        let is_image = resource.is_some_and(|resource| self.resources[resource.0].is_image);
        let layouts = match (table.word("old_layout", parse_layout)?, table.word("new_layout", parse_layout)?) {
            (None, None) => None,
            _ if !is_image => {
                return Err(table.mistake("old_layout", "only a barrier whose `resource` is an image has layouts"));
            }
            (Some(old), Some(new)) if old != new && [Layout::UNDEFINED, Layout::PREINITIALIZED].contains(&new) => {
                return Err(table.mistake("new_layout", format!("no image can be changed to {new:?}")));
            }
            (Some(old), Some(new)) => Some(Layouts { old, new }),
            _ => return Err(table.mistake("new_layout", "give both old_layout and new_layout, or neither")),
        };
        let transfer = match (table.word("src_queue", parse_queue)?, table.word("dst_queue", parse_queue)?) {
            (from, to) if from == to => None,
            (Some(_), Some(_)) if resource.is_none() => {
                return Err(
                    table.mistake("src_queue", "a global barrier cannot transfer ownership; name its `resource`")
                );
            }
            (Some(from), Some(_)) => {
                Some(if from == queue { OwnershipTransfer::Release } else { OwnershipTransfer::Acquire })
            }
            _ => return Err(table.mistake("dst_queue", "give both src_queue and dst_queue, or neither")),
        };
        for key in ["src_stage", "dst_stage"] {
            if transfer.is_some() && table.mask(key, parse_stages)?.contains(Stages::HOST) {
                return Err(table.mistake(key, "the CPU owns nothing, so a barrier with HOST transfers no ownership"));
            }
        }
        // Vulkan ignores the destination of a release, and the source of an acquire.
        let side = |keys, ignored_by| {
            if transfer == Some(ignored_by) {
                masks(table, keys, Queue::Graphics).map(|_| StageAccess::NONE)
            } else {
                masks(table, keys, queue)
            }
        };
        let source = side(["src_stage", "src_access"], OwnershipTransfer::Acquire)?;
        let destination = side(["dst_stage", "dst_access"], OwnershipTransfer::Release)?;
        let barrier = PipelineBarrier { source, destination, layouts, transfer, ..PipelineBarrier::blank() };
        Ok(WrittenBarrier { line: table.line, resource, barrier, why: String::new() })
    }

    /// A swapchain image is drawn afresh on the graphics queue, and presented last.
    fn check_presenting(&mut self, resource: ResourceIndex) -> Result<(), Mistake> {
        let name = &self.resources[resource.0].name;
        let mut users: Vec<_> =
            self.commands.iter_mut().filter(|command| command.uses_of(resource).is_some()).collect();
        let Some(presenter) =
            users.iter().position(|user| user.uses_of(resource).is_some_and(|it| it.contains(&Use::Present)))
        else {
            return Ok(());
        };
        if presenter == 0 || presenter + 1 < users.len() || users.iter().any(|user| user.queue != Queue::Graphics) {
            let rule = "so it is drawn first and presented last, all on the graphics queue";
            return Err((users[presenter].line, format!("`{name}` is a swapchain image, {rule}")));
        }
        for usage in users[0].uses.iter_mut().filter(|(used, _)| *used == resource).flat_map(|(_, uses)| uses) {
            if let Use::Other(other) = usage {
                other.discards = true;
            }
        }
        Ok(())
    }

    /// `ATTACHMENT_OPTIMAL` and `READ_ONLY_OPTIMAL` mean whichever such layout suits the image. Where the file also
    /// names that one, they become it.
    fn resolve_generic_layouts(&mut self, resource: ResourceIndex) {
        let mut layouts = Vec::new();
        for Command { uses, barriers, .. } in &mut self.commands {
            let uses = uses.iter_mut().filter(|(used, _)| *used == resource).flat_map(|(_, uses)| uses);
            layouts.extend(
                uses.filter_map(|usage| if let Use::Other(other) = usage { Some(&mut other.layout) } else { None }),
            );
            let barriers = barriers.iter_mut().filter(|it| it.resource == Some(resource));
            layouts.extend(
                barriers.filter_map(|it| it.barrier.layouts.as_mut()).flat_map(|it| [&mut it.old, &mut it.new]),
            );
        }
        for generic in [Layout::ATTACHMENT_OPTIMAL, Layout::READ_ONLY_OPTIMAL] {
            let is_kind_of = |allowed: Access| !allowed.is_empty() && vocabulary::allowed_in(generic).contains(allowed);
            let named = layouts
                .iter()
                .map(|layout| **layout)
                .find(|&it| it != generic && is_kind_of(vocabulary::allowed_in(it)));
            layouts
                .iter_mut()
                .filter(|layout| ***layout == generic)
                .for_each(|layout| **layout = named.unwrap_or(generic));
        }
    }
}
