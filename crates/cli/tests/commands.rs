//! The commands' contract: output, files and exit codes. No real driver is needed.

mod common;

use std::process::Stdio;

use common::Folder;
use halfpixel_spec::results::Verdict;

const SPRITE: &str = "target.size = [5, 1]\ntexture.texels = [[0, 255, 0, 255]]\nsampler.filter = 'linear'\ndraw.rect = [0.5, 0, 4.5, 1]";

#[test]
fn render_gives_json_and_png() {
    let folder = Folder::new();
    folder.write("s.toml", SPRITE);
    let gray = "[128,128,128,255]";
    folder
        .run("render s.toml --json")
        .expect(0, &format!("{{\"rows\":[[[0,0,0,255],{gray},{gray},{gray},[0,0,0,0]]]}}"));
    folder.run("render s.toml --out new/s.png").expect(0, "wrote");
    let image = halfpixel_spec::load::read_image(&folder.path("new/s.png")).unwrap().image;
    assert_eq!(image.rgba(1, 0), [128, 128, 128, 255]);
}

#[test]
fn a_whole_id_selects_one_case_and_any_other_text_is_searched_for() {
    let folder = Folder::new();
    assert_eq!(folder.run("list coverage/quad").text, "coverage/quad\n");
    assert_eq!(folder.run("list coverage/snapping/bits=1").text, "coverage/snapping/bits=1\n");
    assert_eq!(folder.run("list odd-window").text.lines().count(), 2);
}

#[test]
fn what_cannot_be_done_is_status_2() {
    let folder = Folder::new();
    folder.write("bad.toml", &SPRITE.replace("filter", "fliter"));
    folder.write("other.json", "{}");
    folder.write("d.toml", "[[driver]]\nname = 'gl-mine'\nicd = 'absent.json'");
    for (arguments, words) in [
        ("list coverage/qaud", "the nearest is `coverage/quad`"),
        ("conform --driver reference nothing-like-this", "no case matches"),
        ("conform --driver vulkan-voodoo2", "vulkan-voodoo2 cannot start"),
        ("conform --driver reference --suite bad.toml", "bad.toml:3:"),
        ("conform --driver reference --baseline absent", "the baseline cannot be used"),
        ("conform --drivers d.toml", "d.toml:3:"),
        ("conform --shard 3/2", "K from 1 to N"),
        ("conform --timeout 0", "above zero"),
        ("render absent.toml", "absent.toml: cannot be read"),
        ("diff other.json other.json", "not a halfpixel result file"),
    ] {
        folder.run(arguments).expect(2, words);
    }
}

#[test]
fn the_reference_passes_everything_and_counts_as_no_driver() {
    let folder = Folder::new();
    folder.run("conform --driver reference --out out").expect(0, "No driver was tested");
    let results = folder.results("out/reference.json");
    assert!(
        results.cases.len() > 2000
            && results.cases.iter().all(|case| case.verdict == Verdict::Pass)
    );
    let unmeasured: Vec<_> = results
        .conventions
        .rows()
        .into_iter()
        .filter(|row| row.measured == "not determined")
        .collect();
    assert_eq!(unmeasured, []);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    let mut child =
        folder.command("list").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn no_color_wins() {
    let folder = Folder::new();
    let is_colored = |no_color| {
        let mut command = folder.command("conform --driver reference coverage/quad");
        command
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", no_color)
            .output()
            .unwrap()
            .stdout
            .contains(&0x1b)
    };
    assert_eq!([is_colored(""), is_colored("1")], [true, false]);
}

#[test]
fn version_and_completions() {
    let folder = Folder::new();
    folder.run("--version").expect(0, env!("CARGO_PKG_VERSION"));
    folder.run("completions bash").expect(0, "--baseline");
}
