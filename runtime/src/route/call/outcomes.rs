//! What has become of each extractor in one call.

use std::any::TypeId;
use std::cell::RefCell;

use actix_web::http::StatusCode;

use crate::describe::Credential;
use crate::error::{ApiError, Faults, Message};
use crate::route::plan::{Need, Planned, Use};
use crate::route::spec::{NotSignedIn, Provided, Stop};

pub(super) enum Outcome {
    /// The value is `None` once an argument has taken it, if it is not `Clone`.
    Value(Provided),
    /// Nobody is signed in. An `Option` argument gets `None`.
    Nobody(NotSignedIn),
    /// The extractor's function gave `None`.
    NotFound,
    /// The value lacks this scope of the requirement at this position.
    Forbidden(usize, &'static str),
    /// The extractor's function was not called, because of these faults or because of another function's.
    Faulty(Faults),
}

impl Outcome {
    /// What has become of an extractor that has ended with `result`. A failure is not kept.
    pub fn of(
        extractor: &Planned,
        result: Result<Provided, Stop>,
        is_sent: impl Fn(Credential) -> bool,
    ) -> Result<Self, Stop> {
        match result {
            Ok(Some(value)) => Ok(match extractor.missing_scope(&*value) {
                Some((position, scope)) => Self::Forbidden(position, scope),
                None => Self::Value(Some(value)),
            }),
            Ok(None) if extractor.spec.signs_in() => {
                let is_any_sent = extractor
                    .all_credentials
                    .iter()
                    .any(|used| is_sent(used.credential));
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

    /// What the outcome has for `wanted`, or `None` if `wanted` needs the value and the value is gone.
    pub fn offer(&mut self, extractor: &Planned, wanted: &Use) -> Option<Result<Provided, Stop>> {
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
    fn check(&self, need: Need) -> Result<(), Stop> {
        match (self, need) {
            (Self::Value(_), _) | (Self::Nobody(_) | Self::NotFound, Need::Optional) => Ok(()),
            (Self::Forbidden(failed, _), Need::Requirement(position)) if *failed > position => {
                Ok(())
            }
            (Self::Nobody(reason), _) => Err(ApiError::from(*reason).into()),
            (Self::NotFound, _) => Err(ApiError::nothing_found().into()),
            (Self::Forbidden(_, scope), _) => {
                let message = Message::new("kind.insufficient_scope").with("scope", scope);
                Err(ApiError::of_kind(StatusCode::FORBIDDEN, message).into())
            }
            (Self::Faulty(faults), _) => Err(Stop::Faults(faults.clone())),
        }
    }
}

#[derive(Default)]
pub(super) struct Outcomes(RefCell<Vec<(TypeId, Outcome)>>);

impl Outcomes {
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
    pub fn recall(&self, extractor: &Planned, wanted: &Use) -> Option<Result<Provided, Stop>> {
        let mut all = self.0.borrow_mut();
        let (_, outcome) = all.iter_mut().rfind(|(id, _)| *id == extractor.spec.id)?;
        outcome.offer(extractor, wanted)
    }
}
