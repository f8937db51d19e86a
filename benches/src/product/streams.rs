//! Streams on actix-controller.

use actix_controller::{Events, JsonLines, controller};

use crate::ticks::{Pace, Tick, ticks};

pub(super) struct Feeds;

#[controller]
impl Feeds {
    #[get("/events/{pace}")]
    async fn events(pace: Pace) -> Events<Tick> {
        Events::new(ticks(pace)).name(|_| "tick").id(|tick| tick.id)
    }

    #[get("/lines/{pace}")]
    async fn lines(pace: Pace) -> JsonLines<Tick> {
        JsonLines::new(ticks(pace))
    }
}
