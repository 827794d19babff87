//! Installs system packages, saying what it runs.

use anyhow::Context;
use halfpixel::console::note;
use halfpixel_runner::SOFTWARE_PACKAGES;
use xshell::cmd;

/// Installs the software drivers that are missing, or says what to install.
pub fn drivers() -> anyhow::Result<()> {
    if !cfg!(target_os = "linux") {
        note(
            "Nothing to install: Windows has WARP and macOS has Metal. Other drivers come from their vendors.",
        );
    } else if !apt(&SOFTWARE_PACKAGES)? {
        note(format_args!(
            "There is no apt here. Install Mesa's EGL, OpenGL and Vulkan drivers, the Vulkan loader, and Chromium for its SwiftShader. Debian calls them: {}",
            SOFTWARE_PACKAGES.join(" ")
        ));
    }
    Ok(())
}

/// Installs those of `packages` that are missing. Returns false on a system without apt.
pub fn apt(packages: &[&str]) -> anyhow::Result<bool> {
    let shell = crate::shell()?;
    if cmd!(shell, "apt-get --version").quiet().output().is_err() {
        return Ok(false);
    }
    let installed = |package: &&str| {
        let format = "${db:Status-Status}\n";
        let status =
            cmd!(shell, "dpkg-query --show --showformat {format} {package}").ignore_stderr().read();
        status.is_ok_and(|status| status.lines().any(|line| line == "installed"))
    };
    let mut missing: Vec<&str> =
        packages.iter().copied().filter(|package| !installed(package)).collect();
    if missing.is_empty() {
        return Ok(true);
    }
    let sudo = as_root(&shell)?;
    let apt_get = |arguments: &[&str]| {
        let words = [sudo, &["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"], arguments]
            .concat();
        shell.cmd(words[0]).args(&words[1..]).run().context("apt-get failed")
    };
    // One broken source should not stop packages that the others have.
    if let Err(error) = apt_get(&["update"]) {
        note(format_args!("{error:#}; going on with the package lists that there are"));
    }
    missing.retain(|package| {
        let exists = cmd!(shell, "apt-cache show {package}")
            .ignore_stderr()
            .read()
            .is_ok_and(|text| !text.is_empty());
        if !exists {
            note(format_args!("This system's apt has no package `{package}`."));
        }
        exists
    });
    if !missing.is_empty() {
        apt_get(&[&["install", "--yes", "--no-install-recommends"], &missing[..]].concat())?;
    }
    Ok(true)
}

/// The words that make a command run as root.
pub fn as_root(shell: &xshell::Shell) -> anyhow::Result<&'static [&'static str]> {
    Ok(if cmd!(shell, "id -u").read()? == "0" { &[] } else { &["sudo"] })
}
