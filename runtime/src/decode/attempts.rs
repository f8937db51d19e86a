//! Reads one value again and again, for as long as another attempt may do better.

use super::error::DecodeError;
use super::input::Input;
use super::refusals;
use super::retry::{Next, Retry};
use super::swallowed::Review;

impl<'r> Input<'_, 'r> {
    /// Reads the value as often as a retry may help.
    pub(super) fn retrying<T>(
        self,
        deserialize: impl Fn(Input<'_, 'r>) -> Result<T, DecodeError>,
    ) -> Result<T, DecodeError> {
        let retry = Retry::new(*self.context());
        let mut input = self.with_retry(&retry);
        let binds = |input: Input<'_, 'r>| input.with_audit(None).attempt(&deserialize).is_ok();
        let mut review = Review::default();
        // The value of an attempt that swallowed a refusal. It stands unless a later attempt binds.
        let mut fallback = None;
        loop {
            // Only the attempt whose outcome stands is audited.
            self.take_audited();
            let (outcome, mut refusals) = refusals::watch(|| input.attempt(&deserialize));
            if let Some(answer) = refusals.answer() {
                retry.answer(answer);
            }
            match retry.end_attempt() {
                // Even after a success: the type may have swallowed an error, or a probe.
                Next::TryAgain => continue,
                Next::GiveUp if outcome.is_ok() => return Err(DecodeError::of("invalid")),
                Next::GiveUp | Next::Done => {}
            }
            match outcome {
                Ok(value) if refusals.is_empty() => return Ok(value),
                Ok(value) => {
                    review.note_forms(input, refusals, &binds);
                    match retry.end_attempt() {
                        Next::TryAgain => fallback = Some((value, self.take_audited())),
                        Next::GiveUp => return Err(DecodeError::of("invalid")),
                        Next::Done => return Ok(value),
                    }
                }
                Err(error) => match input.without_dotted() {
                    Some(plain) if error.is_unwanted_container() => input = plain,
                    _ => {
                        let (value, audited) = fallback.ok_or(error)?;
                        if let Some(audit) = self.audit() {
                            audit.replace(audited);
                        }
                        return Ok(value);
                    }
                },
            }
        }
    }

    /// This named value without the keys beside it that only start like its own, if it has any.
    fn without_dotted(&self) -> Option<Self> {
        if self.key().is_empty() || self.is_item() {
            return None;
        }
        Some(self.with_node(self.node().split_dotted(self.arena())?.0))
    }
}
