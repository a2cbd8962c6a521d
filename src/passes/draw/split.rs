//! Spreads draws over several renderings, on a GPU that can hold only so much vertex shader output in one.
//!
//! Each rendering loads what the one before it stored, and the pieces of a draw keep their order, so the picture is the
//! same. On other GPUs there is one rendering, and none of this costs anything.

use std::ops::Range;

use glam::UVec4;

use crate::{
    error::Result,
    interface::{Binding, DrawPiece, ListKind, PULLED_SPRITES},
    shaders::Shader,
    view::{FixedDraw, ListDraw, TargetCache},
    vulkan::{Attachments, BufferSlice, Call, Command, Device, FrameGraph, Pass},
};

/// The most that any of the particles' vertices outputs: a position, `out_at` and a `SpriteShading`.
const VERTEX_BYTES: u64 = 16 + 12 + 64;

pub enum Draw {
    List(ListDraw),
    Fixed(FixedDraw),
}

/// Some of the items of one draw.
#[derive(Debug, PartialEq)]
struct Piece {
    rendering: usize,
    draw: usize,
    items: Range<u32>,
}

/// Draws that share their attachments. They become one node, or several on a GPU that limits vertex output.
pub struct Rendering {
    pub pass: Pass,
    pub name: String,
    pub draws: Vec<Draw>,
}

impl Rendering {
    /// Adds a node for each rendering that the draws need. `attachments` is called once for each.
    pub fn add_nodes(
        self,
        graph: &mut FrameGraph,
        device: &Device,
        cache: &mut TargetCache,
        mut attachments: impl FnMut() -> Attachments,
    ) -> Result<()> {
        let most_vertices = device.vertex_output_bytes().map_or(u64::MAX, |bytes| bytes / VERTEX_BYTES);
        let pieces = plan_pieces(self.draws.iter().map(Draw::size), most_vertices);
        let Some(last) = pieces.last() else { return Ok(()) };
        if last.rendering == 0 {
            graph.add_draws(self.pass, &self.name, attachments(), self.draws.into_iter().map(Draw::whole).collect());
            return Ok(());
        }

        let mut arguments = self.add_splitting(graph, cache, &pieces)?.into_iter();
        let mut draws: Vec<_> = self.draws.into_iter().map(Some).collect();
        for (number, pieces) in (1..).zip(pieces.chunk_by(|a, b| a.rendering == b.rendering)) {
            let mut commands = Vec::new();
            for piece in pieces {
                commands.extend(match &mut draws[piece.draw] {
                    Some(Draw::List(list)) => {
                        arguments.next().map(|it| ListDraw { arguments: it.into(), ..list.clone() }.into_command())
                    }
                    fixed => fixed.take().map(Draw::whole),
                });
            }
            graph.add_draws(self.pass, &format!("{}-{number}", self.name), attachments(), commands);
        }
        Ok(())
    }

    /// Adds the nodes that write an indirect draw for each piece of a list, and returns where each one will be.
    fn add_splitting(
        &self,
        graph: &mut FrameGraph,
        cache: &mut TargetCache,
        pieces: &[Piece],
    ) -> Result<Vec<BufferSlice>> {
        let Self { pass, name, draws } = self;
        // The arguments are packed with no gap, so every word that is written is also read. Otherwise the validation
        // layer would ask for a memory dependency between one frame's writes and the next's.
        let (mut table, mut word_ranges, mut words) = (Vec::new(), Vec::new(), 0);
        for Piece { draw, items, .. } in pieces {
            let Draw::List(ListDraw { command, indices, .. }) = &draws[*draw] else { continue };
            let each = if command.kind == ListKind::Vertices { command.vertices } else { 1 };
            let (draw, first, count, kind) =
                (*draw as u32, items.start * each, items.len() as u32 * each, command.kind.into());
            table.push(DrawPiece { draw, first, count, kind, first_word: words, ..DrawPiece::default() });
            let length = if indices.is_some() { 5 } else { 4 };
            word_ranges.push((words, length));
            words += length;
        }
        let whole_draws = cache.buffer(format!("{name}.whole-draws"), (draws.len() * size_of::<UVec4>()) as u64)?;
        let piece_draws = cache.buffer(format!("{name}.piece-draws"), 4 * u64::from(words))?;

        let mut copies = Vec::new();
        for (index, draw) in (0..).zip(draws) {
            let arguments = match draw {
                Draw::List(list) => list.arguments.start(size_of::<UVec4>() as u64),
                Draw::Fixed(_) => graph.upload(&UVec4::ZERO),
            };
            copies.push(Command::copy(arguments, BufferSlice::of::<UVec4>(&whole_draws, index, 1)));
        }
        graph.add_node(*pass, &format!("gather-{name}"), copies);

        let split = Call::new([Shader::SplitDrawsComp])
            .reads(Binding::Pieces, graph.upload_slice(&table))
            .reads(Binding::WholeDraws, &whole_draws)
            .writes(Binding::PieceDraws, &piece_draws);
        graph.add_node(*pass, &format!("split-{name}"), [split.dispatch_items(table.len() as u32)]);
        Ok(word_ranges.into_iter().map(|(first, length)| BufferSlice::of::<u32>(&piece_draws, first, length)).collect())
    }
}

impl Draw {
    /// The most items that it can have, and the vertices that are shaded for each. In an indexed draw, an item is here
    /// a whole instance.
    fn size(&self) -> (u32, u64) {
        match self {
            Self::List(list) if list.command.kind == ListKind::IndexedInstances => {
                (list.capacity.div_ceil(PULLED_SPRITES), u64::from(PULLED_SPRITES * list.shaded_vertices))
            }
            Self::List(list) => (list.capacity, list.shaded_vertices.into()),
            Self::Fixed(fixed) => (1, fixed.vertices.into()),
        }
    }

    fn whole(self) -> Command {
        match self {
            Self::List(list) => list.into_command(),
            Self::Fixed(fixed) => fixed.command,
        }
    }
}

/// Fills one rendering after another with up to `most_vertices`. Each of `sizes` is a [`Draw::size`].
fn plan_pieces(sizes: impl Iterator<Item = (u32, u64)>, most_vertices: u64) -> Vec<Piece> {
    let (mut pieces, mut rendering, mut room) = (Vec::new(), 0, most_vertices);
    for (draw, (items, vertices_each)) in sizes.enumerate() {
        let mut first = 0;
        while first < items {
            if room < vertices_each && room < most_vertices {
                (rendering, room) = (rendering + 1, most_vertices);
            }
            // An item that no rendering can hold still gets one of its own.
            let count = (room / vertices_each).clamp(1, (items - first).into()) as u32;
            pieces.push(Piece { rendering, draw, items: first..first + count });
            room = room.saturating_sub(u64::from(count) * vertices_each);
            first += count;
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn an_item_larger_than_a_rendering_is_drawn_alone() {
        let pieces = plan_pieces([(1, 50), (2, 3)].into_iter(), 20);
        assert_eq!(
            pieces,
            [Piece { rendering: 0, draw: 0, items: 0..1 }, Piece { rendering: 1, draw: 1, items: 0..2 }]
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]
        #[test]
        fn pieces_hold_every_item_in_order_and_no_rendering_overflows(
            sizes in vec((0..300u32, 1..20u64), 0..6),
            most_vertices in 20..2000u64,
        ) {
            let pieces = plan_pieces(sizes.iter().copied(), most_vertices);
            let drawn = pieces.iter().flat_map(|piece| piece.items.clone().map(|item| (piece.draw, item)));
            let wanted = sizes.iter().enumerate().flat_map(|(draw, size)| (0..size.0).map(move |item| (draw, item)));
            prop_assert!(drawn.eq(wanted));
            for rendering in pieces.chunk_by(|a, b| a.rendering == b.rendering) {
                let vertices: u64 = rendering.iter().map(|piece| piece.items.len() as u64 * sizes[piece.draw].1).sum();
                prop_assert!(vertices <= most_vertices);
            }
        }
    }
}
