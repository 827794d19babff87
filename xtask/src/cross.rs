//! `cargo xtask cross-check`, and cargo for other platforms.

use anyhow::ensure;
use halfpixel::console::Exit;
use xshell::{Cmd, Shell, cmd};

use crate::setup;

pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
const MACOS: &str = "aarch64-apple-darwin";
/// Apart from the host's, since it may be another compiler's.
pub const BUILD_FOLDER: &str = "target/cross";

#[derive(clap::Args)]
pub struct Args {
    /// First install the targets, or a compiler that can build them
    #[arg(long)]
    setup: bool,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Exit> {
        let shell = crate::shell()?;
        let clippy = cargo(&shell, "clippy", &[WINDOWS, MACOS], self.setup)?;
        Ok(Exit::with_findings(
            clippy
                .args(["--workspace", "--all-targets", "--quiet", "--", "-D", "warnings"])
                .run()
                .is_err(),
        ))
    }
}

/// `cargo <subcommand>` for `targets`: through rustup where it has or can add them, and otherwise
/// through Debian's compiler, which builds their standard library from source.
pub fn cargo<'a>(
    shell: &'a Shell,
    subcommand: &str,
    targets: &[&str],
    install: bool,
) -> anyhow::Result<Cmd<'a>> {
    let installed =
        cmd!(shell, "rustup target list --installed").ignore_stderr().read().unwrap_or_default();
    let has_targets = targets.iter().all(|target| installed.contains(target))
        || (install && cmd!(shell, "rustup target add {targets...}").ignore_stderr().run().is_ok());
    let command = if has_targets {
        cmd!(shell, "cargo {subcommand}")
    } else {
        if install {
            setup::apt(&["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy"])?;
        }
        let has_source =
            cmd!(shell, "dpkg-query --show rust-web-src rust-web-clippy").quiet().output().is_ok();
        ensure!(has_source, "run `rustup target add {}`, or pass --setup", targets.join(" "));
        let path = format!("/usr/bin:{}", shell.var("PATH")?);
        // cargo would look for `cargo-clippy` among rustup's first.
        let program =
            if subcommand == "clippy" { "/usr/bin/cargo-clippy" } else { "/usr/bin/cargo" };
        let command = cmd!(shell, "{program} {subcommand} -Zbuild-std=std,panic_abort,test");
        command
            .envs([("PATH", path.as_str()), ("CARGO", "/usr/bin/cargo"), ("RUSTC_BOOTSTRAP", "1")])
            .env_remove("LD_LIBRARY_PATH")
    };
    let targets = targets.iter().flat_map(|target| ["--target", target]);
    Ok(command.args(["--locked", "--target-dir", BUILD_FOLDER]).args(targets))
}
