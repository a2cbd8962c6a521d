//! `lutin shaders`: the shaders of a frame in the window, with what the driver's compiler says of each.

pub mod figures;

use std::{
    fmt::{self, Display},
    sync::Arc,
};

use anyhow::{Context, Result, bail};
use lutin::{
    DeviceInfo, Effect, Gpu, Overlay, OverlayAtlas, OverlayMesh, OverlayVertex, PipelineReport, Settings, ShaderDetail,
    ShaderReport,
};
use serde_json::{Map, Value, json};

use crate::args::{Shaders, Shared};
use crate::output::{self, Output};
use crate::show::Show;
use crate::{console, device, failure::bad_input, scene::Scene, warmup};

pub const NO_STATISTICS: &str =
    "This driver says nothing about the shaders that it compiles: it lacks VK_KHR_pipeline_executable_properties.";

/// A shader, and the pipeline that it is part of.
type Entry<'a> = (&'a PipelineReport, &'a ShaderReport);

pub fn run(args: &Shaders, shared: &Shared) -> Result<()> {
    let effect = Scene::named(&args.effect, shared.overrides()).load()?;
    let settings = shared.settings()?;
    let outputs = Output::check_all([args.json.as_deref()], &effect)?;
    let mut options = shared.gpu_options();
    options.shader_detail = if args.code.is_some() { ShaderDetail::MachineCode } else { ShaderDetail::Statistics };

    let (info, pipelines) =
        device::with_gpu(&options, |gpu| Ok((gpu.info().clone(), window_pipelines(gpu, &effect, settings)?)))?;
    let entries: Vec<Entry> =
        pipelines.iter().flat_map(|pipeline| pipeline.shaders.iter().map(move |shader| (pipeline, shader))).collect();
    let text = match &args.code {
        Some(wanted) => machine_code(&entries, wanted, &info)?.to_owned(),
        None => listing(&effect, &info, &entries).to_string(),
    };
    let [json] = &outputs;
    json.iter().try_for_each(|json| json.write_json(&document(&effect, &info, &entries)))?;
    output::print_beside(text, &outputs)
}

/// The pipelines of a frame like a window's: it takes a step, shows a moment between two, and has an overlay.
fn window_pipelines(gpu: &Gpu, effect: &Effect, settings: Settings) -> Result<Vec<PipelineReport>> {
    let mut overlay = Overlay::default();
    overlay.atlas = Some(Arc::new(OverlayAtlas::new([1, 1], vec![0; 4])));
    let corner = OverlayVertex::new([0.0; 2], [0.0; 2], [0; 4]);
    overlay.meshes = vec![OverlayMesh::new([0, 0, 1, 1], vec![corner], vec![0; 3])];

    let mut show = Show::new(gpu, effect, settings)?;
    warmup::move_between_steps(&mut show);
    show.view.render_with_overlay(&mut show.world, &overlay)?;
    Ok(show.world.reports().pop().context("the frame finished without a report")?.pipelines)
}

fn listing(effect: &Effect, info: &DeviceInfo, entries: &[Entry]) -> impl Display {
    fmt::from_fn(move |out| {
        writeln!(out, "{} on {}, {}", console::one_line(effect.name()), info.name, info.driver)?;
        if !info.shader_statistics {
            writeln!(out, "{NO_STATISTICS}")?;
        }
        let mut rows = Vec::new();
        for (index, &(pipeline, shader)) in entries.iter().enumerate() {
            let starts_pass = index == 0 || entries[index - 1].0.pass != pipeline.pass;
            let pass = if starts_pass { pipeline.pass } else { "" };
            let cells = [&(index + 1).to_string(), pass, &file_names(shader), &pipeline.writes];
            rows.push((cells.map(String::from).into(), shader));
        }
        write!(out, "\n{}", figures::table(&[">#", "pass", "shader", "writes"], &rows))
    })
}

/// A shader's name without its folders.
pub fn file_names(shader: &ShaderReport) -> String {
    let names: Vec<_> = shader.name.split(" + ").filter_map(|path| path.rsplit('/').next()).collect();
    names.join(" + ")
}

/// `wanted` is a number in the listing, or part of a name.
fn machine_code<'a>(entries: &[Entry<'a>], wanted: &str, info: &DeviceInfo) -> Result<&'a str> {
    let is_wanted = |&(number, (_, shader)): &(usize, &Entry)| match wanted.parse::<usize>() {
        Ok(wanted) => wanted == number,
        Err(_) => shader.name.contains(wanted),
    };
    let found: Vec<_> = (1..).zip(entries).filter(is_wanted).collect();
    match found[..] {
        [] => bail!(bad_input(format!("this frame has no shader `{wanted}`; `lutin shaders` lists them"))),
        _ if !info.shader_statistics => bail!(bad_input(format!("{}: {NO_STATISTICS}", info.name))),
        [(_, (_, shader))] => {
            let code = shader.machine_code.as_deref();
            code.ok_or_else(|| bad_input(format!("the driver of {} does not show its machine code", info.name)))
        }
        _ => {
            let describe = |(number, (pipeline, shader)): &(usize, &Entry)| {
                format!("{number} ({}, which writes {})", file_names(shader), pipeline.writes)
            };
            let choices: Vec<_> = found.iter().map(describe).collect();
            bail!(bad_input(format!("`{wanted}` fits several shaders; give one number of {}", choices.join(", "))))
        }
    }
}

fn document(effect: &Effect, info: &DeviceInfo, entries: &[Entry]) -> Value {
    let describe = |&(pipeline, shader): &Entry| {
        let mut statistics = Map::new();
        for statistic in &shader.statistics {
            let value = figures::whole(statistic).map_or(statistic.value.into(), Value::from);
            statistics.insert(statistic.name.clone(), value);
        }
        json!({
            "name": shader.name,
            "stage": shader.stage,
            "pass": pipeline.pass,
            "writes": *pipeline.writes,
            "statistics": statistics,
        })
    };
    json!({
        "format": 1,
        "effect": effect.name(),
        "device": { "name": info.name, "driver": info.driver },
        "shaders": entries.iter().map(describe).collect::<Vec<_>>(),
    })
}
