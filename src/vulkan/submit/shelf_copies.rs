//! Turns the readbacks of buffers on one shelf into one copy.

use ash::vk;

use crate::vulkan::graph::{Command, Transfer};

/// One `vkCmdCopyBuffer`, from a shelf to the readback buffer.
pub struct ShelfCopy {
    pub shelf: vk::Buffer,
    pub regions: Vec<vk::BufferCopy>,
}

/// Returns the copies that stand for some of a node's `commands`, and the other commands.
pub fn gather(commands: &[Command]) -> (Vec<ShelfCopy>, Vec<&Command>) {
    let (mut copies, mut others) = (Vec::<ShelfCopy>::new(), Vec::new());
    for command in commands {
        let place = match command {
            Command::Transfer(Transfer::ReadBack { from, offset }) => from.shelf_place().zip(Some(*offset)),
            _ => None,
        };
        let Some(((shelf, place), dst_offset)) = place else {
            others.push(command);
            continue;
        };
        let (shelf, region) =
            (shelf.handle.raw, vk::BufferCopy { src_offset: place.start, dst_offset, size: place.end - place.start });
        match copies.iter_mut().find(|copy| copy.shelf == shelf) {
            Some(copy) => copy.add(region),
            None => copies.push(ShelfCopy { shelf, regions: vec![region] }),
        }
    }
    (copies, others)
}

impl ShelfCopy {
    fn add(&mut self, next: vk::BufferCopy) {
        let leads_to_next = |last: &&mut vk::BufferCopy| {
            (last.src_offset + last.size, last.dst_offset + last.size) == (next.src_offset, next.dst_offset)
        };
        match self.regions.last_mut().filter(leads_to_next) {
            Some(last) => last.size += next.size,
            None => self.regions.push(next),
        }
    }
}
