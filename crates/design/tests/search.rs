//! The optimiser, against brute force, closed forms and the simulation.

use std::sync::Arc;

use m2m_design::{Constraint, Goal, Model, Objective, Stop, optimize, optimize_on_sites};
use m2m_numerics::log_grid;
use m2m_results::{Label, Quantity, Thresholds};
use m2m_simulation::{Settings, Simulation, Sites};
use m2m_system_model::{Key, Scenario};

fn goal(constraints: &[Constraint]) -> Goal {
    let mut goal = Goal::default();
    (goal.constraints, goal.max_stages) = (constraints.to_vec(), 5);
    goal
}

fn loud_oscillator() -> Scenario {
    Scenario::default().with(Key::OscillatorMw, 50.0).unwrap()
}

#[test]
fn the_winner_beats_its_neighbours_in_simulation() {
    let ranking = optimize(&loud_oscillator(), Model::Refined, &goal(&[])).unwrap();
    let winner = ranking.winner().unwrap().scenario;
    let energy = |scenario: &Scenario| {
        let (none, settings) =
            (Thresholds::new(&[], &[]).unwrap(), Settings::default().in_window(12.0));
        let results = Simulation::new(scenario, &none, &settings).unwrap().results(150).unwrap();
        let row = results.row(Label::of(Quantity::EnergyDensity)).unwrap();
        (row.value, row.std_error.unwrap())
    };
    let by_fraction = [0.7, 1.4].map(|factor| {
        winner.with(Key::AggregatorFraction, factor * winner.aggregator_fraction()).unwrap()
    });
    let by_stages = [winner.stage_count() - 2, winner.stage_count()]
        .map(|index| ranking.designs[index].scenario);
    let (best, best_error) = energy(&winner);
    for neighbour in by_fraction.iter().chain(&by_stages) {
        let (value, error) = energy(neighbour);
        assert!(value - best > 3.0 * error.hypot(best_error), "{neighbour:?}");
    }
}

#[test]
fn each_optimum_matches_brute_force_with_and_without_a_constraint() {
    for constraints in [vec![], vec![Constraint::MinSirCoverage(0.81)]] {
        let goal = goal(&constraints);
        let ranking = optimize(&loud_oscillator(), Model::Refined, &goal).unwrap();
        let design = &ranking.designs[2];
        let thresholds = Thresholds::new(&[goal.sir_db], &[]).unwrap();
        let cost = |fraction| {
            let scenario = design.scenario.with(Key::AggregatorFraction, fraction).unwrap();
            let results = Model::Refined.analyze(&scenario, &thresholds, &[goal.mode]).unwrap();
            let allowed = constraints.is_empty()
                || results.value(goal.label(Quantity::SirCoverage)).unwrap() >= 0.81;
            allowed.then(|| results.value(goal.cost_label()).unwrap())
        };
        let least =
            log_grid(0.004, 0.5, 3000).into_iter().filter_map(cost).fold(f64::INFINITY, f64::min);
        assert!((0.997..=1.0).contains(&(ranking.cost(design).unwrap() / least)));
        assert_eq!(
            design.stop,
            if constraints.is_empty() { Stop::Interior } else { Stop::Constraint }
        );
    }
}

#[test]
fn the_papers_objective_ends_at_the_edge_and_keeps_its_interior_minimum() {
    let ranking = optimize(&loud_oscillator(), Model::Paper, &goal(&[])).unwrap();
    let four = &ranking.designs[3];
    assert_eq!((four.stop, four.scenario.aggregator_fraction()), (Stop::Edge, 0.5));
    assert!((four.interior_fraction.unwrap() - 0.243).abs() < 5e-4);
}

#[test]
fn direct_transmission_wins_when_waiting_is_free() {
    let scenario = Scenario::default().with(Key::IdleMw, 0.0).unwrap();
    for objective in [Objective::EnergyDensity, Objective::EnergyPerBit] {
        let mut goal = goal(&[]);
        goal.objective = objective;
        assert_eq!(
            optimize(&scenario, Model::Refined, &goal).unwrap().winner().unwrap().stop,
            Stop::Direct
        );
    }
}

#[test]
fn an_impossible_constraint_is_named_with_the_nearest_design() {
    let (slack, impossible) = (Constraint::MaxDelay(10.0), Constraint::MinSirCoverage(0.99));
    let ranking =
        optimize(&Scenario::default(), Model::Refined, &goal(&[slack, impossible])).unwrap();
    assert!(ranking.winner().is_none());
    let nearest = ranking.nearest().unwrap();
    assert_eq!((nearest.scenario.stage_count(), &nearest.unmet[..]), (1, &[impossible][..]));
    assert!(
        optimize(
            &Scenario::default(),
            Model::Refined,
            &goal(&[Constraint::MinRateCoverage(f64::NAN)])
        )
        .is_err()
    );
}

#[test]
fn a_search_on_poisson_positions_agrees_with_the_analysis_and_admits_ties() {
    let square = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];
    let devices = Sites::new(None, None, &square).unwrap().scatter(1000.0, 1).unwrap();
    let sites = Arc::new(Sites::new(Some(&devices), None, &square).unwrap());
    let search = |scenario: &Scenario| {
        optimize_on_sites(scenario, &sites, &goal(&[]), (1, 16), || ()).unwrap()
    };
    let ranking = search(&loud_oscillator());
    assert!((0.07..0.14).contains(&ranking.designs[2].scenario.aggregator_fraction()));
    assert!(!ranking.designs[0].tied && !ranking.designs[1].tied);

    // At some idle power, one stage and two cost the same.
    let (mut low, mut high, mut tied) = (0.0, 1.0, false);
    while !tied && high - low > 1e-3 {
        let ranking = search(&Scenario::default().with(Key::IdleMw, (low + high) / 2.0).unwrap());
        tied = ranking.designs[0].tied || ranking.designs[1].tied;
        *(if ranking.winner().unwrap().stop == Stop::Direct { &mut low } else { &mut high }) =
            (low + high) / 2.0;
    }
    assert!(tied);
}
