//! The commands that the README, the book and the help show.

use std::fs;
use std::path::Path;

use crate::Desk;

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)).unwrap()
}

/// Runs an `m2m` line, which may end in `> FILE`.
fn run(desk: &Desk, line: &str) {
    let (command, file) = line.split_once(" > ").unwrap_or((line, "output"));
    desk.write(file, desk.run(command.strip_prefix("m2m ").unwrap()));
}

/// An `m2m` line is run here. Any other needs the checkout or a cluster, so CI must run it.
#[test]
fn every_documented_command_runs() {
    let chapters = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../book/src"))
        .unwrap()
        .map(|file| file.unwrap().path());
    let (run_by_ci, mut count) = (read(".ci/run") + &read(".ci/slurm") + &read(".ci/installed"), 0);
    for page in chapters
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain(["README.md".into()])
    {
        let (desk, text) = (Desk::new(), read(&page));
        let blocks = text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        for line in blocks.flat_map(str::lines).map(|line| line.split(" #").next().unwrap().trim())
        {
            count += 1;
            if line.starts_with("m2m ") && !run_by_ci.contains(line) {
                run(&desk, line);
            } else {
                assert!(run_by_ci.contains(line), "{}: nothing runs `{line}`", page.display());
            }
        }
    }
    assert!(count > 10);
}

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
        examples.into_iter().for_each(|line| run(&desk, line.trim()));
    }
}

#[test]
fn the_readme_repeats_the_books_headline() {
    let numbers = crate::records(&read("figures/data/answer-numbers.csv"));
    let value =
        |name| crate::number(numbers.iter().find(|row| row["name"] == name).unwrap(), "value");
    let (share, saving) = (100.0 * value("fraction"), 100.0 * value("saving"));
    let headline = format!(
        "{} hops with {share:.0}% of the devices aggregating save {saving:.0}%",
        value("stages")
    );
    assert!(read("README.md").contains(&headline), "{headline}");
}
