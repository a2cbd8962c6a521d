//! More colliders than the kernels unroll their loops for.

use crate::rig::*;

#[test]
fn colliders_out_of_reach_change_neither_the_particles_nor_a_frame_between_steps() {
    let near = "[[emitter]]\nburst = 300\nlifetime = 9\nposition = [0, 2, 0]\nvelocity = { spread = 180, speed = 5 }\n\
        size = 0.3\nmodifier = [{ kind = 'gravity' }]\n\
        [[collider]]\nkind = 'plane'\n[[collider]]\nkind = 'box'\ncenter = [1.5, 1, 0]\n\
        [[collider]]\nkind = 'sphere'\ncenter = [-1.5, 1, 0]\n\
        [[collider]]\nkind = 'mesh'\nfile = 'builtin:torus'\ncenter = [0, 1, 0]\n";
    let far = ["kind = 'box'", "kind = 'sphere'"].map(|kind| format!("[[collider]]\n{kind}\ncenter = [0, 0, 900]\n"));
    let [(few, few_picture), (many, many_picture)] = [0, 14].map(|pairs| {
        let mut rig = Rig::new(&format!("{FLAT_CAMERA}{near}{}", far.concat().repeat(pairs)));
        let mut particles = rig.after(0.5);
        particles.sort_by_key(|it| it.id);
        rig.advance(0.005);
        (particles, rig.picture())
    });
    assert!(few.len() == 300 && many.len() == 300 && few.iter().filter(|it| it.bounces > 0).count() > 100);
    for (a, b) in few.iter().zip(&many) {
        near3(position(b), position(a), 0.01);
    }
    assert!(few_picture.difference(&many_picture) < 0.001);
}
