//! The commands that the help shows.

use crate::Desk;

#[test]
fn every_example_in_the_help_runs() {
    for command in [
        "",
        "analyze",
        "simulate",
        "optimize",
        "plan",
        "sweep",
        "merge",
        "scenario",
        "fit",
        "figures",
        "completions",
    ] {
        let desk = Desk::new();
        let help = desk
            .command(&format!("{command} --help"))
            .env("COLUMNS", "100")
            .output()
            .unwrap()
            .stdout;
        let examples: Vec<_> = str::from_utf8(&help)
            .unwrap()
            .lines()
            .filter(|line| line.starts_with("  m2m "))
            .collect();
        assert!(!examples.is_empty(), "{command}");
        examples.into_iter().for_each(|line| desk.run_as_shown(line.trim()));
    }
}
