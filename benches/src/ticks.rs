//! The items that both sides stream.

use actix_web::rt;
use futures_util::{Stream, StreamExt, stream};
use serde::{Deserialize, Serialize};

/// Debug builds send few items, to keep `cargo test` quick.
const READY_ITEMS: u64 = if cfg!(debug_assertions) {
    2_000
} else {
    200_000
};

/// How the items of a stream arrive.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Pace {
    /// All are there at once, as the rows of a query are.
    Ready,
    /// Each comes alone, so no two can share a chunk. There are a hundredth as many.
    Trickle,
}

#[derive(Serialize)]
pub(crate) struct Tick {
    pub id: u64,
    symbol: &'static str,
    cents: u64,
}

pub(crate) fn ticks(pace: Pace) -> impl Stream<Item = Tick> {
    let tick = |id| Tick {
        id,
        symbol: "BOOK",
        cents: 1_200 + id % 100,
    };
    match pace {
        Pace::Ready => stream::iter(0..READY_ITEMS).map(tick).left_stream(),
        Pace::Trickle => stream::iter(0..READY_ITEMS / 100)
            // Another task makes the item, so it is not there until the connection has had its turn.
            .then(move |id| rt::spawn(async move { tick(id) }))
            .map(|tick| tick.expect("the task does not panic"))
            .right_stream(),
    }
}
