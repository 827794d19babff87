//! A scene file's own text, rewritten to say what a changed scene does.

use std::path::{Component, Path, PathBuf};

use halfpixel_spec::{Draw, Interpolation, Limit, Lod, Point, Rect, Scene, Shape};
use toml_edit::{DocumentMut, Item, TableLike, Value};

use super::Change;
use super::values::{self, number, numbers, set};
use crate::explain::mapping::texture_size;
use crate::explain::words::ndc;

pub(super) struct Document {
    toml: DocumentMut,
    has_crlf: bool,
}

impl Document {
    pub fn parse(text: &str) -> Option<Self> {
        let toml = text.trim_start_matches('\u{feff}').parse().ok()?;
        Some(Self { toml, has_crlf: text.contains("\r\n") })
    }

    pub fn text(&self) -> String {
        let text = self.toml.to_string();
        if self.has_crlf { text.replace("\r\n", "\n").replace('\n', "\r\n") } else { text }
    }

    /// Whether each of the scene's draws has a table of its own that spells out its corners.
    pub fn editable_draws(&mut self, count: usize) -> Vec<bool> {
        let mut editable = vec![false; count];
        for (index, table) in self.draw_tables() {
            if let Some(slot) = editable.get_mut(index) {
                *slot = !table.contains_key("fan") && !table.contains_key("mesh");
            }
        }
        editable
    }

    /// Makes the text of `old` that of `new`.
    pub fn rewrite(&mut self, old: &Scene, new: &Scene) -> Option<Vec<Change>> {
        let mut changes = Vec::new();
        for (index, table) in self.draw_tables() {
            let of_draw = rewrite_draw(table, old, [old.draws.get(index)?, new.draws.get(index)?]);
            changes
                .extend(of_draw.into_iter().map(|change| Change { draw: Some(index), ..change }));
        }
        let root = self.root()?;
        let flags = |scene: &Scene| {
            [("origin_upper_left", scene.origin_upper_left), ("native_rects", scene.native_rects)]
        };
        for ((key, old), (_, new)) in flags(old).into_iter().zip(flags(new)) {
            changes.extend(set(root, key, &old.into(), new.into()));
        }
        if old.sampler != new.sampler {
            // Only a sampler that the file spells out can differ from the defaults that cure it.
            let table = root.get_mut("sampler")?.as_table_like_mut()?;
            let filters = [old.sampler.mag, old.sampler.min] != [new.sampler.mag, new.sampler.min];
            let words = ["filter", "mag", "min"].map(|key| (key, filters, new.sampler.mag.name()));
            let address = (
                "address",
                old.sampler.address != new.sampler.address,
                new.sampler.address[0].name(),
            );
            for (key, _, word) in words.into_iter().chain([address]).filter(|entry| entry.1) {
                if let Some(written) = table.get(key).and_then(Item::as_value).cloned() {
                    changes.extend(set(table, key, &written, word.into()));
                }
            }
        }
        Some(changes)
    }

    /// Keeps `image` pointing at the same file when the scene at `from` is saved at `to`.
    pub fn move_images(&mut self, from: &Path, to: &Path) {
        let (Some(from), Some(to)) = (folder(from), folder(to)) else { return };
        let mut scene = self.root().filter(|_| from != to);
        while let Some(texture) =
            scene.and_then(|scene| scene.get_mut("texture")?.as_table_like_mut())
        {
            let name = texture.get("image").and_then(Item::as_str).map(str::to_owned);
            if let Some(name) = name.filter(|name| Path::new(name).is_relative()) {
                let path = relative(&from.join(name.replace('\\', "/")), &to);
                set(texture, "image", &name.into(), path.to_string_lossy().as_ref().into());
            }
            scene = texture.get_mut("pass").and_then(Item::as_table_like_mut);
        }
    }

    /// The scene's table: the file itself, or its only `[[case]]`.
    fn root(&mut self) -> Option<&mut dyn TableLike> {
        match self.toml.contains_key("case") {
            true => tables(self.toml.get_mut("case")?).into_iter().next(),
            false => Some(self.toml.as_table_mut()),
        }
    }

    /// Each table that stands for one draw, with that draw's index.
    fn draw_tables(&mut self) -> Vec<(usize, &mut dyn TableLike)> {
        let all = self.root().and_then(|root| root.get_mut("draw")).map(tables).unwrap_or_default();
        let mut single = Vec::new();
        let mut index = 0;
        for table in all {
            match table.get("repeat").map(|count| count.as_integer()) {
                None => single.push((index, table)),
                Some(Some(count)) => index += (count as usize).saturating_sub(1),
                // After a count that is computed, indices are unknown.
                Some(None) => break,
            }
            index += 1;
        }
        single
    }
}

/// One table or a list of them, in any of TOML's spellings.
fn tables(item: &mut Item) -> Vec<&mut dyn TableLike> {
    match item {
        Item::ArrayOfTables(list) => list.iter_mut().map(|table| table as _).collect(),
        Item::Value(Value::Array(list)) => {
            list.iter_mut().filter_map(|value| Some(value.as_inline_table_mut()? as _)).collect()
        }
        other => other.as_table_like_mut().into_iter().collect(),
    }
}

fn rewrite_draw(table: &mut dyn TableLike, scene: &Scene, [old, new]: [&Draw; 2]) -> Vec<Change> {
    let mut changes = Vec::new();
    if let (Shape::Lines(_), Shape::Rect { rect, .. }) = (&old.shape, &new.shape) {
        changes.extend(values::replace(table, "line", "rect", numbers(rect.edges())));
        // A line is solid without being told to be.
        if scene.texture.is_some() && !table.contains_key("color") {
            changes.extend(set(table, "color", &"".into(), "#ffffff".into()));
        }
        return changes;
    }
    let (in_texels, has_uv) = (table.contains_key("source"), table.contains_key("uv"));
    let [before, after] = [old, new].map(|draw| entries(scene, draw, in_texels));
    // A triangle without `uv` takes it from its position, so moving one pins its uv down.
    let pins_uv = matches!(new.shape, Shape::Triangles(_))
        && old.shape != new.shape
        && new.output.reads_texture()
        && !has_uv;
    for (key, value) in after {
        let old = before.iter().find(|entry| entry.0 == key && !(pins_uv && key == "uv"));
        changes.extend(set(table, key, old.map_or(&"".into(), |entry| &entry.1), value));
    }
    changes
}

/// The keys of a draw that a remedy can change, as a file would give them.
fn entries(scene: &Scene, draw: &Draw, in_texels: bool) -> Vec<(&'static str, Value)> {
    let each_edge = |rect: Rect, convert: &dyn Fn(usize, f64) -> f64| {
        numbers(rect.edges().into_iter().enumerate().map(|(i, edge)| convert(i % 2, edge)))
    };
    let texels = |rect| {
        each_edge(rect, &|axis, uv| {
            crate::explain::words::rounded(uv * texture_size(scene)[axis], 7)
        })
    };
    let points = |points: [Point; 3]| points.into_iter().map(numbers).collect();
    let mut entries = match &draw.shape {
        Shape::Rect { rect, uv, .. } => vec![
            match draw.given_in_ndc {
                true => ("ndc", each_edge(*rect, &|axis, edge| ndc(scene, axis, edge))),
                false => ("rect", numbers(rect.edges())),
            },
            if in_texels { ("source", texels(*uv)) } else { ("uv", numbers(uv.edges())) },
        ],
        Shape::Triangles(list) if list.len() == 1 => vec![
            ("triangle", points(list[0].map(|vertex| vertex.position))),
            ("uv", points(list[0].map(|vertex| vertex.uv))),
        ],
        Shape::Point(center) => vec![("point", numbers(*center))],
        _ => Vec::new(),
    };
    entries.push(("offset", numbers(draw.offset)));
    if draw.interpolation == Interpolation::Centroid {
        entries.push(("interpolation", "centroid".into()));
    }
    if let Some(Limit::Clamp(rect)) = draw.limit {
        entries.push(("clamp", texels(rect)));
    }
    if let Lod::Level(level) = draw.lod {
        entries.push(("lod", number(level)));
    }
    entries
}

/// The real path of the folder that holds `file`, though its last parts may not exist yet.
fn folder(file: &Path) -> Option<PathBuf> {
    let file = std::path::absolute(file).ok()?;
    let parent = file.parent()?;
    parent.canonicalize().ok().or_else(|| Some(folder(parent)?.join(parent.file_name()?)))
}

/// `path` as seen from `folder`. Both are absolute.
fn relative(path: &Path, folder: &Path) -> PathBuf {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path.to_owned();
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}
