//! Keys that change nothing, given the emitter's other keys.

use super::finding::{Finding, Written, those_that_hold};
use crate::effect::format::{
    Blend, Emitter, FOREVER, Facing, Modifier, Paint, PropertyRole, Shape, Size, SizeAxis, Space, Spec, Sprite,
    SpriteShape, Trigger,
};

pub fn idle_keys(spec: &Spec, emitter: &Emitter, written: Written) -> Vec<Finding> {
    let mut found = [
        defeated(emitter, written),
        of_strip(emitter, written),
        of_births(emitter, written),
        of_lighting(emitter, written),
        of_motion(spec, emitter, written),
    ]
    .concat();
    // What is idle with one look may matter with another.
    if emitter.looks.is_empty() {
        found.extend(match emitter.ribbon {
            Some(_) => of_ribbon(emitter, written),
            None => [of_form(emitter, written), of_texture(&emitter.sprite, written), of_modifiers(emitter)].concat(),
        });
        let is_unread = !emitter.attributes.is_empty() && emitter.formulas.attribute_words() == 0;
        found.extend(those_that_hold([(is_unread, "attributes", "no step or draw formula reads them; remove them")]));
    }
    found
}

/// A trail and a light take the alpha even of an opaque particle.
fn ignores_alpha(emitter: &Emitter) -> bool {
    emitter.is_opaque() && emitter.trail.is_none() && emitter.light.is_none()
}

/// Whether nothing in the file can take a particle's alpha below 1.
fn keeps_full_alpha(emitter: &Emitter) -> bool {
    let has_opaque_colors = match &emitter.color {
        Paint::Between(one, other) => one.0.w.min(other.0.w) == 1.0,
        Paint::Palette(colors) => colors.iter().all(|color| color.0.w == 1.0),
        Paint::OfShape => false,
    };
    let may_fade =
        |it: &Modifier| it.key_count() > 0 || matches!(it, Modifier::BounceFade { .. } | Modifier::Formula { .. });
    let is_steady = emitter.near_fade.max == 0.0 && emitter.bound.get(PropertyRole::Color).is_none();
    has_opaque_colors && is_steady && emitter.alpha.min == 1.0 && !emitter.modifiers.iter().any(may_fade)
}

fn of_motion(spec: &Spec, emitter: &Emitter, written: Written) -> Vec<Finding> {
    let collides = emitter.collision.enabled && !spec.colliders.is_empty();
    let is_one_burst = emitter.burst > 0 && emitter.every.is_none() && !emitter.has_rate();
    let is_immortal = emitter.lifetime.min >= FOREVER && emitter.collision.die_after.is_none();
    let counts_bounces = |it: &Modifier| {
        matches!(it, Modifier::BounceFade { .. } | Modifier::BounceColor { .. } | Modifier::BounceInvert {})
    };
    let hits_nothing =
        "the particles hit nothing; they need `collision.enabled`, and a collider here or from a program";
    written.idle([
        (!collides, &["collision.radius", "collision.lift", "collision.die_after"], hits_nothing),
        (!collides && emitter.modifiers.iter().any(counts_bounces), &["modifier"], hits_nothing),
        (emitter.duration.is_none(), &["rate_curve"], "it has no time to run over; add a `duration`"),
        (!emitter.has_rate(), &["rate_curve"], "there is no rate to multiply; add `rate`"),
        (is_one_burst, &["duration"], "a single burst takes no time; add `every` or `rate`, or set `lifetime` instead"),
        (
            emitter.parent.as_ref().is_some_and(|parent| parent.on != Trigger::Path),
            &["parent.rate"],
            "only a path has a rate of events; set `parent.on = \"path\"`",
        ),
        (is_immortal && emitter.trail_outlives_by().is_some(), &["trail.outlive"], "they never die; add a `lifetime`"),
    ])
}

fn of_births(emitter: &Emitter, written: Written) -> Vec<Finding> {
    let has_only_up = matches!(
        emitter.shape,
        Shape::Point
            | Shape::Disc { .. }
            | Shape::Line { .. }
            | Shape::Box { surface: false, .. }
            | Shape::Cone { surface: false, .. }
    );
    written.idle([
        (has_only_up, &["velocity.align"], "this shape's normal is +Y everywhere; choose one with a surface"),
        (
            emitter.parent.as_ref().is_some_and(|parent| parent.on == Trigger::Path),
            &["parent.align"],
            "a point along a path has no normal; set `parent.on = \"impact\"`",
        ),
        (
            emitter.color == Paint::OfShape && emitter.shape_contents.is_none(),
            &["color"],
            "only a mesh or a point cloud has colours; give `shape` one",
        ),
    ])
}

fn of_strip(emitter: &Emitter, written: Written) -> Vec<Finding> {
    let Some(strip) = emitter.strip() else { return Vec::new() };
    written.idle([
        (strip.texture.is_none(), &["trail.tile"], "there is no texture to repeat; add `trail.texture`"),
        (strip.texture.is_none(), &["ribbon.tile"], "there is no texture to repeat; add `ribbon.texture`"),
        (
            !strip.has_fixed_texture() && strip.fixed,
            &["trail.fixed", "ribbon.fixed"],
            "it needs a `texture` and a `tile`",
        ),
    ])
}

fn of_ribbon(emitter: &Emitter, written: Written) -> Vec<Finding> {
    const OF_SPRITES: &[&str] = &["sprite", "pivot", "stretch", "sort", "lit", "distortion", "collision.lift"];
    written.idle([
        (true, OF_SPRITES, "it is for sprites, and the ribbon takes their place; remove it"),
        (
            emitter.ribbon.as_ref().is_some_and(|it| it.width.is_some()),
            &["size"],
            "`ribbon.width` replaces it; remove one",
        ),
        (emitter.blend == Blend::Opaque, &["blend"], "a ribbon is always blended; remove it"),
        (emitter.facing == Facing::Velocity, &["facing"], "a ribbon follows its particles; remove it"),
        (!matches!(emitter.facing, Facing::Axis | Facing::Plane), &["axis"], "nothing follows it; set `facing`"),
    ])
}

fn of_form(emitter: &Emitter, written: Written) -> Vec<Finding> {
    let (is_mesh, facing) = (emitter.sprite.is_mesh(), emitter.facing);
    let fades_from_camera = emitter.near_fade.max > 0.0 && emitter.near_fade.min == emitter.near_fade.max;
    let spins = emitter.modifiers.iter().any(|it| matches!(it, Modifier::Spin { .. }));
    let stands_anyway = emitter.sprite.mesh.is_some() && !spins && !written.has("axis") && !written.has("rotation");
    let Sprite { cutoff, mix, .. } = emitter.sprite;
    let ignores_texel_alpha = emitter.blend == Blend::Additive && cutoff == 0.0 && mix.is_none() && !emitter.shadows;
    written.idle([
        (
            matches!(facing, Facing::Axis | Facing::Plane) && stands_anyway,
            &["facing"],
            "the mesh stands upright anyway; add `axis` or a `spin`",
        ),
        (
            ignores_texel_alpha && emitter.sprite.texture.is_some(),
            &["sprite.alpha_from_brightness"],
            "black adds nothing to an additive sprite anyway; remove it",
        ),
        (
            emitter.sprite.is_sphere() && emitter.blend != Blend::Opaque,
            &["blend"],
            "spheres are always opaque; remove it",
        ),
        (emitter.sprite.mesh.is_none(), &["sprite.mesh_colors"], "there is no mesh; add `sprite.mesh`"),
        (emitter.is_opaque() || is_mesh, &["sprite.erode"], "only blended sprites erode; remove it"),
        (keeps_full_alpha(emitter), &["sprite.erode"], "alpha never falls; add an `alpha_over_life`"),
        (
            emitter.distortion > 0.0 && !emitter.distorts(),
            &["distortion"],
            "meshes, spheres and overlays bend nothing; remove it",
        ),
        (
            emitter.sprite.shape == SpriteShape::Liquid && !emitter.is_liquid_surface(),
            &["sprite.shape"],
            "a liquid takes no texture, mesh, ribbon, `distortion` or `facing`; remove that, or this",
        ),
        (emitter.is_liquid_surface(), &["blend", "sort", "lit", "soft"], "a liquid has its own shading; remove it"),
        (emitter.distorts(), &["blend", "sort", "lit"], "the sprites only bend the picture; remove it"),
        (emitter.is_in_depth_order && emitter.is_blended_in_scene(), &["sort"], "`order` has them sorted; remove it"),
        (ignores_alpha(emitter), &["alpha"], "opaque particles cannot fade; remove it, or write a `blend`"),
        (emitter.drawn_blend() != Blend::Alpha, &["sort"], "only alpha-blended particles are sorted; remove it"),
        (
            emitter.soft > 0.0 && (emitter.is_opaque() || facing == Facing::Overlay),
            &["soft"],
            "opaque particles and overlays do not fade near scenery; remove it",
        ),
        (
            fades_from_camera && emitter.is_opaque() && emitter.trail.is_none(),
            &["near_fade"],
            "opaque particles cannot fade; give two distances, and they vanish at the first",
        ),
        (!matches!(facing, Facing::Axis | Facing::Plane), &["axis"], "nothing turns on it; set `facing = \"axis\"`"),
        (facing != Facing::Velocity, &["stretch"], "nothing is stretched; set `facing = \"velocity\"`"),
        (
            emitter.sprite.is_sphere() && (facing == Facing::Axis || facing.is_flat()),
            &["facing", "axis"],
            "a sphere has no axis; remove it",
        ),
        (
            emitter.sprite.is_sphere() && matches!(emitter.size, Size::Separate { .. }),
            &["size"],
            "a sphere has only a width; give one size",
        ),
        (is_mesh && emitter.is_lit(), &["forward_scattering"], "no light comes through a mesh or a sphere; remove it"),
        (is_mesh, &["sprite.cutoff", "sprite.mix"], "meshes and spheres have no texels; remove it"),
        (
            emitter.collision.lift && (is_mesh || emitter.is_sized_in_pixels()),
            &["collision.lift"],
            "only flat sprites with a size in metres are lifted; use `collision.radius`",
        ),
    ])
}

fn of_texture(sprite: &Sprite, written: Written) -> Vec<Finding> {
    const OF_IMAGE: &[&str] = &[
        "sprite.normal_map",
        "sprite.premultiplied",
        "sprite.alpha_from_brightness",
        "sprite.grid",
        "sprite.frames",
        "sprite.face_motion",
        "sprite.trim",
    ];
    const OF_FLIPBOOK: &[&str] = &["sprite.fps", "sprite.clock", "sprite.random_start", "sprite.blend_frames"];
    let (has_texture, needs_texture) = (sprite.texture.is_some(), "there is no texture; add `sprite.texture`");
    let is_flipbook = has_texture && sprite.frame_count() > 1;
    written.idle([
        (!has_texture, OF_IMAGE, needs_texture),
        (!has_texture && sprite.shape == SpriteShape::Square && !sprite.is_mesh(), &["sprite.cutoff"], needs_texture),
        (!is_flipbook, OF_FLIPBOOK, "there is no flipbook; give `sprite.texture` one, with its `sprite.grid`"),
        (is_flipbook && sprite.fps.is_none(), &["sprite.clock"], "it is the time that `fps` counts; add that"),
        (has_texture || sprite.mesh.is_some(), &["sprite.shape"], "the texture or mesh replaces it; remove it"),
    ])
}

fn of_modifiers(emitter: &Emitter) -> Vec<Finding> {
    let any = |test: fn(&Modifier) -> bool| emitter.modifiers.iter().any(test);
    let is_round = emitter.sprite.texture.is_none()
        && matches!(emitter.sprite.shape, SpriteShape::Dot | SpriteShape::Glow)
        && emitter.sprite.mesh.is_none()
        && !emitter.has_separate_sides()
        && !matches!(emitter.facing, Facing::Velocity | Facing::Axis);
    those_that_hold([
        (
            (is_round || emitter.sprite.is_sphere()) && any(|it| matches!(it, Modifier::Spin { .. })),
            "modifier",
            "a round particle looks the same at every angle; remove `spin`",
        ),
        (
            ignores_alpha(emitter)
                && any(|it| matches!(it, Modifier::AlphaOverLife { .. } | Modifier::BounceFade { .. })),
            "modifier",
            "opaque particles cannot fade; shrink them with `size_over_life`, or write a `blend`",
        ),
        (
            emitter.sprite.is_sphere() && any(|it| matches!(it, Modifier::SizeOverLife { axis: SizeAxis::Height, .. })),
            "modifier",
            "a sphere has only a width; remove `axis` from `size_over_life`",
        ),
    ])
}

fn of_lighting(emitter: &Emitter, written: Written) -> Vec<Finding> {
    let needs_light = "the particles take no light; set `lit = true`";
    those_that_hold([
        (
            emitter.sprite.normal_map.is_some() && !emitter.is_lit() && !emitter.distorts(),
            "sprite.normal_map",
            needs_light,
        ),
        (written.has("forward_scattering") && !emitter.is_lit(), "forward_scattering", needs_light),
        (written.has("shadow_strength") && !emitter.shadows, "shadow_strength", "it casts none; set `shadows = true`"),
        (emitter.shadows && !emitter.casts_shadows(), "shadows", "a size in pixels casts no shadow; change `facing`"),
    ])
}

fn follows_life(modifier: &Modifier) -> bool {
    match modifier {
        Modifier::ColorOverLife { .. } | Modifier::AlphaOverLife { .. } | Modifier::SizeOverLife { .. } => true,
        Modifier::Gravity { .. }
        | Modifier::Drag { .. }
        | Modifier::Turn { .. }
        | Modifier::Attractor { .. }
        | Modifier::Vortex { .. }
        | Modifier::Turbulence { .. }
        | Modifier::Anchor {}
        | Modifier::DeJong { .. }
        | Modifier::VectorField { .. }
        | Modifier::Flock { .. }
        | Modifier::SoftCollision { .. }
        | Modifier::Liquid { .. }
        | Modifier::Sand { .. }
        | Modifier::MutualGravity { .. }
        | Modifier::Formula { .. }
        | Modifier::Spin { .. }
        | Modifier::BounceFade { .. }
        | Modifier::BounceColor { .. }
        | Modifier::BounceInvert {} => false,
    }
}

fn defeated(emitter: &Emitter, written: Written) -> Vec<Finding> {
    let looks = &emitter.looks;
    let follows_life = emitter.modifiers.iter().any(follows_life);
    let is_aimed = written.has("velocity.direction") || written.has("velocity.spread");
    let (Size::Uniform(width) | Size::Separate { width, .. }) = emitter.size;
    let is_speck = emitter.is_sized_in_pixels()
        && width.max < 1.0
        && !written.has("size")
        && !written.has("ribbon.width")
        && looks.is_empty();
    let is_local = emitter.space == Space::Local;
    let is_still = emitter.sprite.random_start && emitter.sprite.frame_count() > 1 && emitter.sprite.fps.is_none();
    let replaced = |name, in_all: bool| written.has(name) && !looks.is_empty() && in_all;
    those_that_hold([
        (follows_life && !written.has("lifetime"), "lifetime", "missing, so curves over life never move; add one"),
        (is_aimed && !written.has("velocity.speed"), "velocity.speed", "missing, so the cone has no effect; add one"),
        (emitter.world_forces && !is_local, "world_forces", "forces are in world space already; remove it"),
        (
            emitter.velocity.inherit != 0.0 && is_local,
            "velocity.inherit",
            "local particles move with the emitter; remove it",
        ),
        (
            emitter.half_resolution && !emitter.is_half_resolution() && looks.is_empty(),
            "half_resolution",
            "it applies only to blended sprites and ribbons in the scene, without `order = \"depth\"`; remove it",
        ),
        (is_speck, "size", "missing, and with this `facing` it is in pixels; try 8"),
        (is_still && looks.iter().all(|it| it.sprite.is_none()), "sprite", "`random_start` needs `fps`; add it"),
        (replaced("size", looks.iter().all(|it| it.size.is_some())), "size", "every look replaces it; set it there"),
        (
            replaced("sprite", looks.iter().all(|it| it.sprite.is_some())),
            "sprite",
            "every look replaces it; set it there",
        ),
    ])
}
