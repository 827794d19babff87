//! `halfpixel explain --draw`: the scene on real drivers.

use std::path::Path;

use anyhow::ensure;
use halfpixel_report::picture_svg;
use halfpixel_runner::{Control, Driver, in_parallel, write_atomically};
use halfpixel_spec::results::{Picture, Verdict};
use halfpixel_spec::{DrawError, Scene, judge};
use serde_json::json;

use super::Section;
use crate::commands::drivers::{Sources, describe};
use crate::console::note;

/// What one driver made of the scene.
struct Drawing {
    driver: String,
    verdict: Verdict,
    detail: String,
    picture: Option<Picture>,
}

/// Draws `scene` on the drivers called `wanted`, or all, and writes `folder/<driver id>.svg`.
/// Also says whether a driver did something that has to be acted on.
pub(super) fn draw(
    scene: &Scene,
    sources: &Sources,
    wanted: &[String],
    folder: &Path,
) -> anyhow::Result<(Section, bool)> {
    let found = sources.find(wanted, Control::default())?;
    found.absent.iter().for_each(|absent| note(describe(absent)));
    ensure!(!found.drivers.is_empty(), "there is no driver to draw on; see `halfpixel drivers`");
    let drawings = in_parallel(found.drivers, |driver| Drawing::new(scene, driver));

    let width = drawings.iter().map(|drawing| drawing.driver.len()).max().unwrap_or(0);
    let (mut text, mut rows) = (String::new(), Vec::new());
    for Drawing { driver, verdict, detail, picture } in &drawings {
        let name = driver.replace(|c: char| !c.is_alphanumeric() && !"-_.+".contains(c), "-");
        let path = folder.join(format!("{name}.svg"));
        if let Some(picture) = picture {
            write_atomically(&path, picture_svg(picture).as_bytes())?;
        }
        text += &format!("{driver:width$}  {:6}  {detail}\n", verdict.name());
        let picture = picture.as_ref().map(|_| path.to_string_lossy());
        rows.push(
            json!({ "driver": driver, "verdict": verdict, "detail": detail, "picture": picture }),
        );
    }
    if drawings.iter().any(|drawing| drawing.picture.is_some()) {
        text += &format!("Wrote {}.\n", folder.join("<driver>.svg").display());
    }
    let is_bad = drawings.iter().any(|drawing| drawing.verdict.is_bad());
    Ok((Section { key: "draw", json: json!(rows), text }, is_bad))
}

impl Drawing {
    fn new(scene: &Scene, mut driver: Driver) -> Self {
        let (id, rules) = (driver.device().id.clone(), driver.device().rules());
        let image = match driver.draw(scene, Control::default()) {
            Ok(image) => image,
            Err(error) => {
                let is_missing = matches!(error, DrawError::Unsupported(_));
                let verdict = if is_missing { Verdict::Skip } else { Verdict::Error };
                return Self { driver: id, verdict, detail: error.to_string(), picture: None };
            }
        };
        let judgment = judge(scene, &rules, &image);
        let detail = match (&judgment.breach, &judgment.marked[..]) {
            (Some(breach), _) => breach.clone(),
            (None, []) => "agrees with the reference".to_owned(),
            (None, [[x, y]]) => format!("legal, but pixel ({x}, {y}) differs"),
            (None, all @ [[x, y], ..]) => {
                format!("legal, but {} pixels differ, from ({x}, {y}) on", all.len())
            }
        };
        Self {
            driver: id,
            verdict: judgment.verdict,
            detail,
            picture: Some(Picture::new(scene, image, judgment)),
        }
    }
}
