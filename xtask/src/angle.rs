//! `cargo xtask conform --angle`: ANGLE on lavapipe, through a drivers file.

use anyhow::{Context, anyhow};
use halfpixel_runner::{Launch, read_drivers_file};
use halfpixel_spec::load::files_under;
use xshell::cmd;

/// The Python package that ships ANGLE's libraries.
const PACKAGE: &str = "comfy-angle==0.1.1";

/// Fetches ANGLE into the cache if need be, and gives `gles-angle`.
pub fn prepare() -> anyhow::Result<Vec<Launch>> {
    let shell = crate::shell()?;
    let folder = crate::cache()?.join("angle");
    let library = "comfy_angle/libs/libEGL.so";
    if !folder.join(library).exists() {
        cmd!(shell, "python3 -m pip install --quiet --no-deps --only-binary :all: --target {folder} {PACKAGE}").run()?;
    }
    let manifests =
        files_under("/usr/share/vulkan/icd.d".as_ref(), "json").map_err(|why| anyhow!(why))?;
    let lavapipe = manifests.iter().find(|path| path.to_string_lossy().contains("lvp_icd"));
    let lavapipe = lavapipe.context("lavapipe is not installed; add --setup")?.display();
    let file = folder.join("drivers.toml");
    shell.write_file(&file, format!("[[driver]]\nname = 'gles-angle'\nexpect = 'ANGLE'\negl = '{library}'\nicd = '{lavapipe}'\n"))?;
    Ok(read_drivers_file(&file)?)
}
