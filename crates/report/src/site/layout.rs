//! What every page shares.

use halfpixel_spec::results::Verdict;
use maud::{DOCTYPE, Markup, html};

/// A whole page. `top` leads from it to the top of the site.
pub(super) fn page(title: &str, top: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · halfpixel" }
                link rel="stylesheet" href={(top) "style.css"};
            }
            body {
                nav {
                    strong { "halfpixel" }
                    a href={(top) "index.html"} { "Drivers" }
                    a href={(top) "matrix.html"} { "Cases" }
                    a href={(top) "lore.html"} { "Lore" }
                }
                main { h1 { (title) } (body) }
            }
        }
    };
    page.into_string()
}

/// A table that scrolls sideways, by keyboard too.
pub(super) fn scrolling(label: &str, table: Markup) -> Markup {
    html! { div.scroll tabindex="0" role="region" aria-label=(label) { table { (table) } } }
}

/// A verdict as a word. Its color only repeats that.
pub(super) fn badge(verdict: Verdict) -> Markup {
    html! { span class={"verdict " (verdict.name())} { (verdict.name()) } }
}

pub(super) fn warnings(warnings: &[String]) -> Markup {
    html! { @for warning in warnings { p.warning { strong { "Note: " } (warning) } } }
}

/// `text` as part of an address.
pub(super) fn encoded(text: &str) -> String {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"-._/".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    text.bytes().map(encode).collect()
}
