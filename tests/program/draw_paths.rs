//! What the benchmark says of the draw paths.

use crate::folder::*;

#[test]
fn the_report_ends_with_the_fastest_path_and_plots_only_paths_that_drew() {
    let folder = Folder::new();
    // Sorted sprites cannot be splatted, so `compute` leaves them to another path.
    let line = "bench --counts 50,100 --sprite-sizes 8,2 --frames 1 --size 64x64 --draw instanced,compute,tiled";
    let text = folder.run(&format!("{line} --json a.json --html a.html"));
    let json = folder.json("a.json");
    let rows = json["results"].as_array().unwrap();
    let answers: Vec<_> = text.lines().skip_while(|line| !line.contains("The fastest path")).skip(2).collect();
    assert_eq!((rows.len(), answers.len()), (12, 4), "{text}");

    for ((rows, answer), (count, size)) in rows.chunks(3).zip(answers).zip([(50, 2), (50, 8), (100, 2), (100, 8)]) {
        let wall = |row: &&serde_json::Value| row["wall"]["median_ms"].as_f64().unwrap();
        let best = rows.iter().min_by(|a, b| wall(a).total_cmp(&wall(b))).unwrap()["draw"].as_str().unwrap();
        assert!(answer.split_whitespace().take(4).eq([&count.to_string(), &size.to_string(), "px", best]), "{answer}");
        assert!(rows[1]["draw"] != "compute" && rows[2]["draw"] == "tiled" && rows[2]["sprite_size"] == size);
        let each = rows[0]["fragments"].as_f64().unwrap() / rows[0]["rasterized"].as_f64().unwrap();
        // A dot's quad has a margin of half a pixel.
        assert!((0.5..1.1).contains(&(each / f64::from((size + 1) * (size + 1)))), "{each} fragments at {size} pixels");
    }

    let html = std::fs::read_to_string(folder.path("a.html")).unwrap();
    assert!(html.contains("Each pass, tiled, 8 px") && !html.contains("Each pass, compute"));
    assert!(html.rsplit("<h2>").next().unwrap().starts_with("The fastest path"));
}

#[test]
fn a_run_of_one_path_names_no_winner() {
    let text = Folder::new().run("bench dots.toml --counts 10 --frames 1 --size 32x32");
    assert!(text.trim_end().lines().last().unwrap().contains("--draw all"), "{text}");
}

#[test]
fn auto_says_what_it_timed_and_draws_with_the_first() {
    let folder = Folder::new();
    let text = folder.run("bench dots.toml --counts 100,5000 --frames 1 --size 64x64 --json a.json --html a.html");
    let json = folder.json("a.json");
    let [few, many] = [0, 1].map(|index| &json["results"][index]);
    let timed = many["measured_paths"].as_array().unwrap();
    assert!(timed.len() >= 3 && timed[0]["draw"] == many["draw"], "{many}");
    assert!(timed.iter().all(|path| path["frame_ms"].as_f64().unwrap() > 0.0) && few.get("measured_paths").is_none());
    let sentence = format!("At 5,000, auto took {}, at ", many["draw"].as_str().unwrap());
    assert!(text.contains(&sentence) && folder.read("a.html").contains(&sentence), "{text}");
}
