//! What has become of each extractor in one call.

use std::any::TypeId;
use std::cell::RefCell;

use actix_web::http::StatusCode;
use smallvec::SmallVec;

use super::credentials::NotSignedIn;
use super::plan::Planned;
use crate::error::{ApiError, Faults, Message};
use crate::route::call::Call;
use crate::route::function::{Need, Use, Value};
use crate::route::handler::Stop;

pub(in crate::route) enum Outcome {
    /// `None` once the only argument that can have it has taken it.
    Value(Value),
    /// It has signed nobody in, which an `Option` can do with.
    Nobody(NotSignedIn),
    /// Its function gave `None`.
    NotFound,
    /// Its value lacks a scope of the requirement at this position.
    Forbidden(Box<(usize, &'static str)>),
    /// Its function was not called, because of these faults or because of another function's.
    Faulty(Box<Faults>),
}

impl Outcome {
    /// What has become of an extractor that has ended with `result`. A failure is not kept.
    #[inline]
    pub fn of(extractor: &Planned, result: Result<Value, Stop>, call: &Call) -> Result<Self, Stop> {
        match result {
            Ok(Some(value)) => Ok(match extractor.missing_scope(&*value) {
                Some(missing) => Self::Forbidden(Box::new(missing)),
                None => Self::Value(Some(value)),
            }),
            Ok(None) if extractor.spec.signs_in() => {
                let is_any_sent = extractor
                    .all_credentials
                    .iter()
                    .any(|used| used.is_sent(call));
                let reason = if is_any_sent {
                    NotSignedIn::Invalid
                } else {
                    NotSignedIn::Anonymous
                };
                Self::nobody(extractor, reason)
            }
            Ok(None) => Ok(Self::NotFound),
            Err(Stop::NotSignedIn(reason)) => Self::nobody(extractor, reason),
            Err(Stop::Faults(faults)) => Ok(Self::Faulty(faults)),
            Err(failure) => Err(failure),
        }
    }

    /// Without `auth`, a credential that was sent in vain is a failure even for an `Option`.
    fn nobody(extractor: &Planned, reason: NotSignedIn) -> Result<Self, Stop> {
        if extractor.spec.is_auth || reason == NotSignedIn::Anonymous {
            Ok(Self::Nobody(reason))
        } else {
            Err(ApiError::from(reason).into())
        }
    }

    /// What it has for `wanted`, or `None` if that needs the value and the value is gone.
    #[inline]
    pub fn offer(&mut self, extractor: &Planned, wanted: &Use) -> Option<Result<Value, Stop>> {
        let Self::Value(value) = self else {
            return Some(self.check(wanted.need).map(|()| None));
        };
        Some(Ok(match (wanted.takes_value, extractor.spec.cloner) {
            (false, _) => None,
            (true, Some(clone)) => clone(value.as_deref()?),
            (true, None) => Some(value.take()?),
        }))
    }

    /// Fails unless there is a value, or `need` can do without one.
    #[cold]
    fn check(&self, need: Need) -> Result<(), Stop> {
        match (self, need) {
            (Self::Value(_), _) | (Self::Nobody(_) | Self::NotFound, Need::Optional) => Ok(()),
            (Self::Forbidden(missing), Need::Requirement(position)) if missing.0 > position => {
                Ok(())
            }
            (Self::Nobody(reason), _) => Err(ApiError::from(*reason).into()),
            (Self::NotFound, _) => Err(ApiError::nothing_found().into()),
            (Self::Forbidden(missing), _) => {
                let message = Message::new("kind.insufficient_scope").with("scope", missing.1);
                Err(ApiError::of_kind(StatusCode::FORBIDDEN, message).into())
            }
            (Self::Faulty(faults), _) => Err(Stop::Faults(faults.clone())),
        }
    }
}

#[derive(Default)]
pub(in crate::route) struct Outcomes(RefCell<SmallVec<[(TypeId, Outcome); 1]>>);

impl Outcomes {
    #[inline]
    pub fn add(&self, extractor: &Planned, outcome: Outcome) {
        self.0.borrow_mut().push((extractor.spec.id, outcome));
    }

    /// Whether the extractor of this type has found its credential to be invalid.
    pub fn is_invalid(&self, extractor: TypeId) -> bool {
        let is_it = |(id, outcome): &(TypeId, Outcome)| {
            *id == extractor && matches!(outcome, Outcome::Nobody(NotSignedIn::Invalid))
        };
        self.0.borrow().iter().any(is_it)
    }

    /// What the extractor has for `wanted`, or `None` if it has to run, for the first time or again.
    #[inline]
    pub fn recall(&self, extractor: &Planned, wanted: &Use) -> Option<Result<Value, Stop>> {
        let mut all = self.0.borrow_mut();
        let (_, outcome) = all.iter_mut().rfind(|(id, _)| *id == extractor.spec.id)?;
        outcome.offer(extractor, wanted)
    }
}
