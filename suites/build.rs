//! Lists the case files for `lib.rs` to embed.

use std::fmt::Write;
use std::path::{Path, PathBuf};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = PathBuf::from(std::env::var("CARGO_MANIFEST_DIR")?);
    let mut list = String::from("&[\n");
    for folder in sorted(&root)?.iter().filter(|path| path.is_dir()) {
        for file in sorted(folder)?.iter().filter(|path| path.extension() == Some("toml".as_ref()))
        {
            let [suite, name] =
                [folder, file].map(|path| path.file_name().unwrap_or_default().to_string_lossy());
            writeln!(list, "({suite:?}, {name:?}, include_bytes!({file:?})),")?;
        }
    }
    std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("files.rs"), list + "]")?;
    println!("cargo::rerun-if-changed=.");
    Ok(())
}

fn sorted(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
