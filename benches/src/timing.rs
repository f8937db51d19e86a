//! Paired timing. A machine's speed drifts, so only times from the same round are compared.

use std::time::{Duration, Instant};

use actix_web::rt::SystemRunner;

use crate::side::{LARGEST_BATCH, Side};

const WARM_UP: Duration = Duration::from_millis(50);
const TIME_PER_COMPARISON: Duration = Duration::from_secs(2);
const TIME_PER_TURN: Duration = Duration::from_millis(3);
const FEWEST_ROUNDS: usize = 20;

/// The outcome of [`compare`].
pub struct Comparison {
    /// The median over rounds of the product's time divided by the baseline's.
    pub ratio: f64,
    /// The lower and upper quartiles of that ratio.
    pub spread: (f64, f64),
    /// The product's median time per request.
    pub product_ns: f64,
    /// The baseline's median time per request.
    pub baseline_ns: f64,
}

/// Gives each side a turn in every round, swapping who goes first.
pub fn compare(runtime: &SystemRunner, product: &Side, baseline: &Side) -> Comparison {
    let slower = warm_up(runtime, product).max(warm_up(runtime, baseline));
    let requests = (TIME_PER_TURN.div_duration_f64(slower) as usize).max(1);
    let batch_size = requests.min(LARGEST_BATCH);
    let batches = requests / batch_size;
    let turn = |side: &Side| {
        let time: Duration = (0..batches)
            .map(|_| side.batch(batch_size).measure(runtime))
            .sum();
        time.as_nanos() as f64 / (batches * batch_size) as f64
    };

    in_rounds(|| turn(product), || turn(baseline))
}

/// Compares two functions that each take a turn, and give its nanoseconds per request.
pub fn in_rounds(
    mut product: impl FnMut() -> f64,
    mut baseline: impl FnMut() -> f64,
) -> Comparison {
    let mut rounds = Vec::new();
    let start = Instant::now();
    while rounds.len() < FEWEST_ROUNDS || start.elapsed() < TIME_PER_COMPARISON {
        rounds.push((product(), baseline()));
        let baseline_first = baseline();
        rounds.push((product(), baseline_first));
    }

    let [low, ratio, high] = quartiles(rounds.iter().map(|(product, baseline)| product / baseline));
    let [_, product_ns, _] = quartiles(rounds.iter().map(|round| round.0));
    let [_, baseline_ns, _] = quartiles(rounds.iter().map(|round| round.1));
    Comparison {
        ratio,
        spread: (low, high),
        product_ns,
        baseline_ns,
    }
}

/// Returns the time of the quickest request.
fn warm_up(runtime: &SystemRunner, side: &Side) -> Duration {
    let start = Instant::now();
    let mut quickest = Duration::MAX;
    while start.elapsed() < WARM_UP {
        quickest = quickest.min(side.batch(1).measure(runtime));
    }
    quickest.max(Duration::from_nanos(100))
}

fn quartiles(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    [1, 2, 3].map(|quarter| values[values.len() * quarter / 4])
}
