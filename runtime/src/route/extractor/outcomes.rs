//! What has become of each extractor in one call.

use std::any::Any;
use std::cell::RefCell;

use actix_web::Error;
use smallvec::SmallVec;

use super::credentials::missing_credential;
use super::plan::Planned;
use crate::error::{ApiError, Faults, challenging};
use crate::route::function::Use;

pub(in crate::route) enum Outcome {
    Value(Box<dyn Any>),
    /// Its only taker has the value.
    Taken,
    /// None of its credentials was sent.
    Anonymous,
    /// Its function gave `None`.
    NotFound,
    /// Its function was not called, because of these faults or because of another function's.
    Faulty(Faults),
}

#[derive(Default)]
pub(in crate::route) struct Outcomes(RefCell<SmallVec<[(usize, Outcome); 1]>>);

impl Outcomes {
    #[inline]
    fn with<R>(&self, extractor: &Planned, look: impl FnOnce(Option<&mut Outcome>) -> R) -> R {
        let mut all = self.0.borrow_mut();
        let found = all.iter_mut().find(|(place, _)| *place == extractor.place);
        look(found.map(|(_, outcome)| outcome))
    }

    #[inline]
    pub fn has(&self, extractor: &Planned) -> bool {
        self.with(extractor, |outcome| outcome.is_some())
    }

    #[inline]
    pub fn is_faulty(&self, extractor: &Planned) -> bool {
        self.with(extractor, |outcome| {
            matches!(outcome, Some(Outcome::Faulty(_)))
        })
    }

    #[inline]
    pub fn set(&self, extractor: &Planned, outcome: Outcome) {
        self.0.borrow_mut().push((extractor.place, outcome));
    }

    /// Fails if the extractor has found nothing, and `wanted` cannot do without a value.
    #[inline]
    pub fn check(&self, extractor: &Planned, wanted: Use) -> Result<(), Error> {
        self.with(extractor, |outcome| match outcome {
            _ if wanted.is_optional => Ok(()),
            Some(Outcome::Anonymous) => Err(challenging(
                missing_credential().into(),
                &extractor.challenges,
            )),
            Some(Outcome::NotFound) => Err(ApiError::nothing_found().into()),
            _ => Ok(()),
        })
    }

    /// The value for one argument, if the extractor has made one.
    #[inline]
    pub fn take(&self, extractor: &Planned) -> Result<Option<Box<dyn Any>>, Faults> {
        self.with(extractor, |outcome| {
            match (outcome, extractor.spec.cloner) {
                (Some(Outcome::Faulty(faults)), _) => Err(faults.clone()),
                (Some(Outcome::Value(value)), Some(clone)) if extractor.takers > 1 => {
                    Ok(clone(&**value))
                }
                (Some(outcome @ Outcome::Value(_)), _) => {
                    match std::mem::replace(outcome, Outcome::Taken) {
                        Outcome::Value(value) => Ok(Some(value)),
                        _ => Ok(None),
                    }
                }
                _ => Ok(None),
            }
        })
    }

    /// The faults of all extractors.
    pub fn faults(&self) -> Faults {
        let mut all = Faults::default();
        for (_, outcome) in self.0.borrow().iter() {
            if let Outcome::Faulty(faults) = outcome {
                all.join(faults.clone());
            }
        }
        all
    }
}
