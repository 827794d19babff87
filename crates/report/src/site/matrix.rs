//! The matrix of cases by drivers. `matrix.js` draws it from the data made here.

use halfpixel_spec::results::Verdict;
use maud::html;
use serde_json::json;

use super::Site;
use super::layout::{self, scrolling};
use crate::tally::distinct;

pub(super) fn page() -> String {
    let body = html! {
        div #warnings {}
        form #filters {
            label { "Search " input name="q" type="search"; }
            label {
                "Verdict "
                select name="verdict" {
                    option value="" { "any" }
                    @for verdict in Verdict::ALL { option { (verdict.name()) } }
                }
            }
            label { input name="disagree" type="checkbox"; " Only where drivers disagree" }
        }
        p #count role="status" {}
        (scrolling("Cases by driver", html! { thead {} tbody {} }))
        button #more type="button" hidden { "Show more" }
        noscript { p { "The matrix needs JavaScript. Each driver's page lists its cases without it." } }
        script src="matrix-data.js" {}
        script src="matrix.js" {}
    };
    layout::page("Cases by driver", "", body)
}

/// A case is its id, a digit for each driver's verdict (a space if it did not run), and whether the
/// drivers that drew it disagree.
pub(super) fn data(site: &Site<'_>) -> String {
    let case = |id: &&str| {
        let results: Vec<_> = site.columns.iter().map(|column| column.cases.get(id)).collect();
        let digits: String = results
            .iter()
            .map(|case| case.map_or(' ', |case| char::from(b'0' + case.verdict as u8)))
            .collect();
        let drawn: Vec<_> =
            results.into_iter().flatten().filter(|case| case.verdict != Verdict::Skip).collect();
        let disagree = distinct(drawn.iter().map(|case| case.verdict.name())).len() > 1
            || drawn.windows(2).any(|pair| !crate::compare::same_pixels(pair[0], pair[1]));
        json!([id, digits, disagree])
    };
    let families = site.families.iter().map(|family| {
        json!({ "page": family.page, "about": family.about, "cases": family.cases.iter().map(case).collect::<Vec<_>>() })
    });
    let data = json!({
        "verdicts": Verdict::ALL,
        "warnings": site.warnings,
        "drivers": site.columns.iter().map(|column| json!([column.label, column.page()])).collect::<Vec<_>>(),
        "families": families.collect::<Vec<_>>(),
    });
    format!("const MATRIX = {};\n", data.to_string().replace('<', "\\u003c"))
}
