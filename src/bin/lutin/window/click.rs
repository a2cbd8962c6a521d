//! Placing instances with the mouse.

use anyhow::Result;
use glam::Vec2;
use lutin::{Camera, Instance};

use super::camera;
use crate::show::Show;
use crate::units::figure;

/// Spawns one of each of the effect's `[[instances]]` that has `on_click`, on its ground under `point`. Returns a line
/// about each.
pub fn place_instances(show: &mut Show, view: Camera, point: Vec2) -> Result<Vec<String>> {
    let (effect, mut placed) = (show.effect().clone(), Vec::new());
    for group in 0.. {
        let value = |key: &str| effect.get(&format!("instances.{group}.{key}"));
        let Some(name) = value("name").and_then(|name| name.as_str().map(String::from)) else { break };
        let numbers = |key| value(key).and_then(|it| it.as_numbers().or(it.as_f64().map(|number| vec![number])));
        let height = numbers("center").map_or(0.0, |center| center[1]);
        let spot = camera::ground_at(view, point, height as f32);
        let wanted = show.world.effect_named(&name).filter(|_| value("on_click") == Some(true.into()));
        if let Some((handle, spot)) = wanted.zip(spot) {
            let mut instance = Instance::at(spot.into());
            instance.scale = numbers("scale").into_iter().flatten().reduce(f64::max).unwrap_or(1.0) as f32;
            show.world.spawn(handle, instance)?;
            placed.push(format!("{name} at {}, {}", figure(spot.x.into()), figure(spot.z.into())));
        }
    }
    Ok(placed)
}
