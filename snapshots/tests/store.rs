//! Reviewing results against a scratch folder of snapshots.

use std::fs;
use std::path::PathBuf;

use halfpixel_snapshots::{Scope, Store};
use halfpixel_spec::results::{CaseResult, Results, Verdict};
use halfpixel_spec::{Api, Device};

fn results(cases: &[(&str, Verdict)]) -> Results {
    let mut results = Results::new((&Device::new("gl-test", "", Api::OpenGl)).into());
    results.cases = cases.iter().map(|&(id, verdict)| CaseResult::new(id, verdict)).collect();
    results
}

/// One test, since insta's assertion and the panic hook are global.
#[test]
fn from_a_new_driver_to_a_reviewed_change() {
    use Verdict::{Crash, Pass};
    let folder = tempfile::tempdir().unwrap();
    let store = Store::at(folder.path());
    let file = |name: &str| -> PathBuf { folder.path().join("gl-test").join(name) };
    let [check, write] = [false, true].map(|write| Scope { partial: None, write });
    let whole = results(&[("s/a/x=1", Pass), ("s/a/x=2", Pass), ("s/b", Crash), ("s/c", Pass)]);

    let review = store.review(&whole, check).unwrap();
    assert!(review.is_new && !review.records(&whole.cases[2]));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0, "--check writes nothing");

    store.review(&whole, write).unwrap();
    for name in ["s", "conventions"] {
        // As a checkout with Windows line ends has it.
        let pending = file(&format!("{name}.snap.new"));
        fs::write(
            file(&format!("{name}.snap")),
            fs::read_to_string(&pending).unwrap().replace('\n', "\r\n"),
        )
        .unwrap();
        fs::remove_file(pending).unwrap();
    }
    let review = store.review(&whole, write).unwrap();
    assert!(
        review.differences.is_empty()
            && review.records(&whole.cases[2])
            && !file("s.snap.new").exists()
    );

    let order = ["s/a", "s/b", "s/c"].map(str::to_owned);
    let filtered = Scope { partial: Some(&order), write: true };
    let review = store.review(&results(&[("s/c", Crash)]), filtered).unwrap();
    assert!(review.differences[0].1.contains("-pass\n+crash"), "{:?}", review.differences);
    assert!(store.review(&results(&[("s/b", Crash)]), filtered).unwrap().differences.is_empty());
    let pending = fs::read_to_string(file("s.snap.new")).unwrap();
    let expected = "# s/a\npass    x=1 .. x=2 (2)\n\n# s/b\ncrash     [no pixels]\n\n# s/c\ncrash     [no pixels]\n";
    assert!(pending.ends_with(expected), "a filtered run keeps the other blocks:\n{pending}");

    store.review(&whole, write).unwrap();
    assert!(!file("s.snap.new").exists(), "a pending change that is gone is withdrawn");
}
