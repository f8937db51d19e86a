//! What a generated handler is started with, whether it is a method's or an extractor's.

use actix_web::{Error, HttpRequest};
use bumpalo::Bump;

use super::call::Call;
use super::extractor::Planned;
use crate::bind::{AnySlot, Binder};
use crate::error::ApiError;
use crate::response::Layout;

pub(super) type Look<'l> = &'l dyn for<'r> Fn(usize, &mut dyn AnySlot<'r>, &'r Bump);
pub(super) type Slots<'s, 'r> = [&'s mut dyn AnySlot<'r>];

/// A request, or at mount an inspection.
#[derive(Clone, Copy)]
pub struct Stage<'r>(Purpose<'r>);

#[derive(Clone, Copy)]
enum Purpose<'r> {
    Serve(Turn<'r>),
    Inspect(&'r (Look<'r>, &'r Bump)),
}

/// One function's part in a request.
#[derive(Clone, Copy)]
pub struct Turn<'r> {
    call: &'r Call,
    /// `None` for the method.
    extractor: Option<&'r Planned>,
}

impl<'r> Stage<'r> {
    #[inline]
    pub(super) fn serving(call: &'r Call) -> Self {
        Self(Purpose::Serve(Turn {
            call,
            extractor: None,
        }))
    }

    pub(super) fn extracting(call: &'r Call, extractor: &'r Planned) -> Self {
        let extractor = Some(extractor);
        Self(Purpose::Serve(Turn { call, extractor }))
    }

    pub(super) fn inspecting(inspection: &'r (Look<'r>, &'r Bump)) -> Self {
        Self(Purpose::Inspect(inspection))
    }

    /// Does all that comes before binding and needs the function's slots.
    ///
    /// # Errors
    /// The refusal of a limit, a rewrite, a filter or an extractor.
    #[inline]
    pub async fn prepare(self, slots: &mut Slots<'_, 'r>) -> Result<Turn<'r>, Error> {
        let turn = match self.0 {
            Purpose::Serve(turn) => turn,
            Purpose::Inspect((look, arena)) => {
                for (place, slot) in slots.iter_mut().enumerate() {
                    look(place, *slot, arena);
                }
                return Err(ApiError::internal("a handler was only inspected").into());
            }
        };
        let call = turn.call;
        // What waits is boxed, so that these rarer steps do not make every handler's future large.
        match turn.extractor {
            Some(extractor) => {
                if extractor.has_credentials {
                    call.read_credentials(extractor, slots)?;
                }
                if extractor.waits() {
                    Box::pin(call.prepare_extractor(extractor, slots)).await?;
                }
            }
            None if call.route.plan.injects => Box::pin(call.prepare_with_slots(slots)).await?,
            None if call.route.extractors.uses.is_empty() => {}
            None => call.hand_over(slots),
        }
        Ok(turn)
    }
}

impl<'r> Turn<'r> {
    /// The request.
    #[inline]
    #[must_use]
    pub fn request(self) -> &'r HttpRequest {
        &self.call.request
    }

    /// How the route writes a success.
    #[inline]
    #[must_use]
    pub fn layout(self) -> &'r Layout {
        &self.call.route.layout
    }

    /// A binder for the function's arguments.
    #[inline]
    #[must_use]
    pub fn binder(self) -> Binder<'r> {
        let plan = self
            .extractor
            .map_or(&self.call.route.plan, |own| &own.plan);
        self.call.binder(plan)
    }

    /// Ends the binding, and lets the function run.
    ///
    /// # Errors
    /// A 400 with every fault of the request.
    #[inline]
    pub fn finish(self, binder: &mut Binder<'r>, slots: &mut Slots<'_, 'r>) -> Result<(), Error> {
        let bound = binder.finish(slots);
        match self.extractor {
            Some(extractor) => self.call.conclude_extractor(extractor, bound),
            None => Ok(self.call.conclude_method(bound)?),
        }
    }
}
