//! Result files: the stored ones of each format still open, and faulty ones say what is wrong.

use halfpixel_spec::results::{Kind, Results, Verdict};

/// Written by version 0.1.0. It must never be regenerated.
const FORMAT_1: &str = include_str!("fixtures/format-1.json");

#[test]
fn format_1_opens_whole() {
    let results = Results::parse(FORMAT_1).unwrap();
    assert_eq!(results.driver.id, "gl-llvmpipe");
    assert_eq!(results.conventions.fill_rule.as_deref(), Some("bottom-left"));
    let fail = results.cases.iter().find(|case| case.verdict == Verdict::Fail).unwrap();
    assert_eq!(fail.cause.as_ref().unwrap().kind, Kind::Scissor);
    let picture = fail.picture.as_ref().unwrap();
    assert_eq!((picture.observed.rgba(0, 1), picture.expected().rgba(0, 1)), ([128; 4], [0; 4]));
    let stored: serde_json::Value = serde_json::from_str(FORMAT_1).unwrap();
    assert_eq!(serde_json::to_value(&results).unwrap(), stored);
}

#[test]
fn faulty_files_say_why() {
    for (text, reason) in [
        (FORMAT_1.replacen("\"format\":1", "\"format\":2", 1), "format 2 is newer"),
        (r#"{"format": 7, "everything": "else"}"#.to_owned(), "format 7 is newer"),
        (FORMAT_1[..FORMAT_1.len() / 2].to_owned(), "cut short"),
        (String::new(), "cut short"),
        (FORMAT_1.replacen("\"marked\":[[", "\"marked\":[[99,99],[", 1), "does not fit together"),
        ("<html>".to_owned(), "it is not JSON"),
        (r#"{"name": "a package"}"#.to_owned(), "not a halfpixel result file"),
        ("[1, 2]".to_owned(), "not a halfpixel result file"),
        (FORMAT_1.replacen("\"varies\"", "\"fine\"", 1), "damaged"),
        (FORMAT_1.replacen("00000000*", "00000000*99999999", 1), "ragged, too long or not pixels"),
    ] {
        let error = Results::parse(&text).unwrap_err();
        assert!(error.contains(reason), "{reason}: {error}");
    }
}
