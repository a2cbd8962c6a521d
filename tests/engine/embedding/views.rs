//! Several views in a host.

use lutin::{Renderer, ash::vk::Format};

use super::{CAMERA, draw, view_of};
use crate::{
    host::{FRAMES_IN_FLIGHT, Host, SIDE, Target},
    rig::*,
};

#[test]
fn two_of_different_sizes_show_the_same_moment_and_take_the_steps_once() {
    const FRAMES: usize = 8;
    // It rises by 0.4 m in a step, which is four pixels of the large view and two of the small one.
    let rising = "[[emitter]]\nburst = 1\nposition = [2, -4, 0]\nsize = 0.8\nsprite.shape = 'square'\nsoft = 0.1\n\
                  velocity = { direction = [0, 1, 0], speed = 24 }";
    for small_is_first in [false, true] {
        let mut host = Host::new(Format::D32_SFLOAT);
        host.add_target(SIDE / 2);
        let mut renderer = Renderer::new(&host.gpu(), &effect(&format!("{CAMERA}{rising}")), settings(|_| ())).unwrap();
        let (large, depths) = view_of(&host, false);
        let (mut small, Target { side, color, depth, .. }) = (large, &host.targets[1]);
        (small.size, small.color, small.depth) = ([*side; 2], *color, Some(*depth));
        small.view_handle = Some(renderer.add_view());

        let views = if small_is_first { [small, large] } else { [large, small] };
        // Every frame lies halfway between two steps.
        renderer.advance(0.5 / 60.0);
        for _ in 0..FRAMES {
            renderer.advance(2.0 / 60.0);
            draw(&mut host, &mut renderer, depths, &views).unwrap();
        }
        // After sixteen and a half steps its centre is at (2, 2.6), and it is eight tenths of a metre wide.
        for (target, corner, width) in [(0, [66, 20], 8), (1, [33, 10], 4)] {
            let lit = host.picture_of(target).lit(0, 0.5);
            let square = Vec::from_iter((0..width * width).map(|i| [corner[0] + i % width, corner[1] + i / width]));
            assert_eq!(lit, square, "target {target}");
        }
        let steps = Vec::from_iter(renderer.reports().iter().map(|report| report.steps));
        assert_eq!(steps, [&[3, 0], &[2, 0].repeat(FRAMES - FRAMES_IN_FLIGHT - 1)[..]].concat());
    }
}
