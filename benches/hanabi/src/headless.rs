//! A Bevy app with no window, stepped by hand.

use std::{
    sync::mpsc,
    time::{Duration, Instant},
};

use bevy::{
    app::PluginsState,
    diagnostic::DiagnosticsStore,
    log::{Level, LogPlugin},
    prelude::*,
    render::{
        RenderPlugin,
        diagnostic::RenderDiagnosticsPlugin,
        gpu_readback::{Readback, ReadbackComplete},
        pipelined_rendering::PipelinedRenderingPlugin,
        render_resource::PollType,
        renderer::{RenderDevice, RenderQueue},
    },
    time::TimeUpdateStrategy,
    window::ExitCondition,
};
use bevy_hanabi::HanabiPlugin;

use crate::effect::{SIZE, STEPS_PER_SECOND};

/// An app in which each update is exactly one fixed step. Counting triangles has a cost, so a timed app does not.
pub fn app(counts_triangles: bool) -> App {
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .set(LogPlugin { level: Level::WARN, ..default() })
        .disable::<bevy::winit::WinitPlugin>()
        // With pipelining, a frame's rendering would fall outside the update that is being timed.
        .disable::<PipelinedRenderingPlugin>();
    let mut app = App::new();
    app.add_plugins((plugins, HanabiPlugin));
    if counts_triangles {
        app.add_plugins(RenderDiagnosticsPlugin);
    }
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / STEPS_PER_SECOND));
    while app.plugins_state() == PluginsState::Adding {
        bevy::tasks::tick_global_task_pools_on_main_thread();
    }
    app.finish();
    app.cleanup();
    app
}

/// Runs one frame and waits until the device has finished it.
pub fn frame(app: &mut App) -> Result {
    app.update();
    app.world().resource::<RenderDevice>().poll(PollType::wait_indefinitely())?;
    match app.should_exit() {
        Some(_) => Err("Bevy stopped before the run was over".into()),
        None => Ok(()),
    }
}

/// The milliseconds from the end of each frame to the end of the next. As in Lutin's benchmark, a frame is submitted
/// before the one before it has finished.
pub fn time_frames(app: &mut App, frames: u32) -> Result<Vec<f64>> {
    let (mut previous, mut ends) = (None, Vec::new());
    while ends.len() <= frames as usize {
        app.update();
        let submitted = app.world().resource::<RenderQueue>().submit([]);
        if let Some(index) = previous.replace(submitted) {
            app.world()
                .resource::<RenderDevice>()
                .poll(PollType::Wait { submission_index: Some(index), timeout: None })?;
            ends.push(Instant::now());
        }
    }
    frame(app)?;
    Ok(ends.windows(2).map(|pair| (pair[1] - pair[0]).as_secs_f64() * 1e3).collect())
}

/// The particles that the device drew in a recent frame, by its own count of their triangles.
pub fn live_count(app: &App) -> Result<u64> {
    let mut counts = app.world().resource::<DiagnosticsStore>().iter();
    let triangles = counts.find(|count| count.path().as_str().ends_with("transparent_pass_3d/clipper_invocations"));
    Ok(triangles.and_then(|count| count.value()).ok_or("the device did not count triangles")? as u64 / 2)
}

/// Reads the target back as 8-bit sRGB. This takes a few more frames.
pub fn picture(app: &mut App, target: &Handle<Image>) -> Result<image::RgbImage> {
    let (sender, receiver) = mpsc::channel();
    app.world_mut().spawn(Readback::texture(target.clone())).observe(move |done: On<ReadbackComplete>| {
        // A readback repeats every frame, and only the first has a listener.
        sender.send(done.data.clone()).ok();
    });
    let mut copy = app.world().resource::<Assets<Image>>().get(target).ok_or("the target is gone")?.clone();
    for _ in 0..16 {
        frame(app)?;
        let Ok(bytes) = receiver.try_recv() else { continue };
        // Rows are padded to 256 bytes, which 1280 pixels already fill exactly.
        copy.data = Some(bytes);
        let mut picture = image::RgbImage::new(SIZE.x, SIZE.y);
        for (x, y, pixel) in picture.enumerate_pixels_mut() {
            pixel.0 = copy.get_color_at(x, y)?.to_srgba().to_u8_array_no_alpha();
        }
        return Ok(picture);
    }
    Err("the picture never came back from the device".into())
}
