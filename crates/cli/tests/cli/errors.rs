//! Bad input exits with 2 and names its cause.

use crate::Desk;

#[test]
fn impossible_scenarios_and_options_are_named() {
    let desk = Desk::new();
    desk.write("typo.toml", "stagse = 2\n");
    desk.write("broken.toml", "stages = 2\nstages 3\n");
    for (line, words) in [
        ("analyze --set path_loss_exponent=2", &["path_loss_exponent = 2", "greater than 2"][..]),
        ("simulate --set aggregator_fraction=0.6", &["aggregator_fraction = 0.6", "at most 0.5"]),
        ("optimize --set pa_efficiency=nan", &["pa_efficiency = nan"]),
        ("analyze typo.toml", &["typo.toml", "stagse", "`stages`"]),
        ("analyze broken.toml", &["broken.toml", "line 2"]),
        ("analyze gone.toml", &["cannot read gone.toml"]),
        ("analyze --model paper --set snr_db=10", &["snr_db = 10"]),
        ("analyze --rate-bps -5", &["rate-bps = -5"]),
        ("analyze --sir-db 0,high", &["high", "--sir-db"]),
        ("simulate --trials 0", &["trials = 0"]),
        ("simulate --precision 0", &["precision = 0"]),
        ("simulate --set devices_per_km2=1e15", &["the window would hold", "limit"]),
        ("simulate --set devices_per_km2=1e6 --set battery_wh=5", &["would place", "limit"]),
        ("optimize --min-sir-coverage 90", &["min-sir-coverage = 90", "probability"]),
        ("optimize --model paper --objective energy-per-bit", &["refined"]),
        ("figures hop-bound", &["hop-bounds"]),
        ("book", &["checkout"]),
    ] {
        desk.refuses(line, words);
    }
}

#[test]
fn an_output_never_replaces_an_input() {
    let desk = Desk::new();
    desk.write("a.csv", "x_m,y_m\n0,0\n");
    desk.write("a.toml", "");
    desk.refuses("simulate --devices a.csv --per-device ./a.csv", &["a.csv", "an input"]);
    desk.refuses("simulate --devices a.csv --map b --out b", &["another output"]);
    desk.refuses("sweep a.toml --vary stages=1,2 --plot a.toml", &["an input"]);
    desk.refuses("analyze --out missing/b.csv", &["cannot write missing/b.csv"]);
    assert_eq!(
        (desk.read("a.csv"), desk.path().read_dir().unwrap().count()),
        ("x_m,y_m\n0,0\n".into(), 2)
    );
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let desk = Desk::new();
    std::fs::File::create(desk.path().join("huge.csv"))
        .unwrap()
        .set_len(m2m_sites::MAX_FILE_BYTES + 1)
        .unwrap();
    desk.refuses("simulate --devices huge.csv", &["huge.csv", "2048 MiB"]);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    for line in [
        "analyze",
        "analyze --format csv",
        "optimize --format json",
        "completions bash",
        "street-grid",
    ] {
        let (desk, (reader, writer)) = (Desk::new(), std::io::pipe().unwrap());
        drop(reader);
        let status =
            desk.command(line).stderr(writer.try_clone().unwrap()).stdout(writer).status().unwrap();
        assert!(status.success(), "{line}");
    }
}
