//! Each kind of stale page fails the build.

use std::fs;
use std::path::Path;

const FILES: [(&str, &str); 7] = [
    ("book/book.toml", "[build]\nuse-default-preprocessors = false\ncreate-missing = false\n"),
    ("book/src/SUMMARY.md", "- [One](one.md)\n"),
    ("figures/data/toy-numbers.csv", "name,value\nshare,0.4567\n"),
    ("figures/toy.svg", r#"<svg height="9"><desc>Seed 1.</desc></svg>"#),
    ("figures/toy.csv", "x,y\n"),
    ("crates/figures/src/catalogue/toy.rs", "fn build() {\n}\n"),
    (
        "crates/toy.rs",
        "impl Toy {\n    /// Doubles.\n    pub fn twice(x: f64) -> f64 {\n        2.0 * x\n    }\n}\n",
    ),
];

fn build(page: &str) -> Result<String, String> {
    let root = tempfile::tempdir().unwrap();
    for (path, text) in FILES.into_iter().chain([("book/src/one.md", page)]) {
        fs::create_dir_all(root.path().join(path).with_file_name("")).unwrap();
        fs::write(root.path().join(path), text).unwrap();
    }
    let out = root.path().join("out");
    m2m_book::build(root.path(), &out, Path::new("m2m")).map_err(|error| format!("{error:#}"))?;
    Ok(fs::read_to_string(out.join("one.html")).unwrap())
}

#[test]
fn a_sound_page_is_filled_in() {
    let page = "# One\n\nSee {{#eq sum}}, {{#fig toy}}, [here](#one) and `$PATH`: {{#value toy.share 1%}}.\n\n\
                $$a_1 * b_1 * c \\label{sum}$$\n\n{{#figure toy | Alt | Of $x$.}}\n\n{{#code toy.rs twice}}\n";
    let html = build(page).unwrap();
    for expected in [
        ">(1.1)</a>",
        "Figure 1.1.",
        "45.7%",
        "<math",
        "Seed 1.",
        "/// Doubles.\npub fn twice",
        "$PATH",
    ] {
        assert!(html.contains(expected), "{expected}");
    }
}

#[test]
fn links_that_leave_the_book_are_not_dead() {
    let html = build("[Write](mailto:a@example.org) or [read](https://example.org/a#b).").unwrap();
    assert!(html.contains(r#"href="mailto:a@example.org""#));
}

#[test]
fn each_fault_fails_the_build_by_name() {
    for (page, cause) in [
        ("{{#value toy.other 1}}", "unknown number `toy.other`"),
        ("{{#table toy}}", "no table `toy`"),
        ("{{#code gone.rs twice}}", "cannot read crates/gone.rs"),
        ("{{#code toy.rs thrice}}", "0 functions named `thrice`"),
        ("{{#test toy.rs twice}}", "not a test"),
        ("{{#include toy.rs}}", "unknown directive"),
        ("{{#figure gone | Alt | Caption}}", "cannot read figures/gone.svg"),
        ("{{#figure toy | | Caption}}", "alt text"),
        ("$\\frac{1}$", "bad TeX"),
        ("$\\nonsense$", "bad TeX"),
        ("costs $5", "not closed"),
        ("{{#eq gone}}", "dead reference to `eq-gone`"),
        ("[there](two.md)", "dead link to two.html"),
        ("[there](one.md#gone)", "dead link to one.html#gone"),
        ("[there](file:///tmp/one.html)", "dead link to file:///tmp/one.html"),
        ("Give it a <FILE> to read.", "unclosed HTML tag `<file>` found in `one.md`"),
        ("<details>\n\nAn answer.", "unclosed HTML tag `<details>`"),
        ("[^lost]: A note.", "footnote `lost`"),
        ("![picture](https://example.org/a.png)", "dead link to https://example.org/a.png"),
    ] {
        let message = build(page).expect_err(page);
        assert!(message.contains(cause), "{page}: {message}");
    }
}
