//! One thing that is wrong with a scene.

use halfpixel_spec::Point;
use halfpixel_spec::results::Kind;
use serde::Serialize;

/// One thing that is wrong with a scene.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub kind: Kind,
    /// In words, with the scene's own numbers.
    pub text: String,
    /// For a shift, target pixels to the right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dx: Option<f64>,
    /// For a shift, target pixels down.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dy: Option<f64>,
    /// A pixel where it shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pixel: Option<[u32; 2]>,
    /// The draws that have it, counted from 0. Empty if it is the whole scene's.
    pub draws: Vec<usize>,
    /// 0 for the scene itself, 1 for the pass that draws its texture, and so on.
    pub pass: u32,
    #[serde(skip)]
    pub(super) spoils_exact: bool,
    #[serde(skip)]
    pub(super) spoils_portable: bool,
}

impl Finding {
    pub(super) fn new(kind: Kind, text: impl Into<String>) -> Self {
        Self {
            kind,
            text: text.into(),
            dx: None,
            dy: None,
            pixel: None,
            draws: Vec::new(),
            pass: 0,
            spoils_exact: false,
            spoils_portable: false,
        }
    }

    pub(super) fn inexact(self) -> Self {
        Self { spoils_exact: true, ..self }
    }

    pub(super) fn unportable(self) -> Self {
        Self { spoils_portable: true, ..self }
    }

    pub(super) fn at(self, pixel: [u32; 2]) -> Self {
        Self { pixel: Some(pixel), ..self }
    }

    pub(super) fn by(self, shift: Point) -> Self {
        let [dx, dy] = shift.map(|pixels| Some(super::words::rounded(pixels, 6)));
        Self { dx, dy, ..self }
    }

    pub(super) fn of_draw(self, index: usize) -> Self {
        Self { draws: vec![index], ..self }
    }
}
