//! The specimens with and without their fast paths.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;
use tests::{InProcess, JSON, Request, specimens};

pub struct BothPaths {
    quick: InProcess,
    general: InProcess,
    accepted: RefCell<BTreeSet<&'static str>>,
}

impl BothPaths {
    pub fn new() -> Self {
        Self {
            quick: InProcess::new(specimens::api()),
            general: InProcess::new(specimens::api().general_path_only()),
            accepted: RefCell::default(),
        }
    }

    pub fn agree_on_json(
        &self,
        shapes: &[&'static str],
        query: &str,
        body: &[u8],
    ) -> TestCaseResult {
        shapes.iter().try_for_each(|shape| {
            self.agree(
                shape,
                &Request::post(&format!("{shape}{query}"), JSON, body),
                query,
            )
        })
    }

    /// `query` is only for the message of a failure.
    pub fn agree(&self, shape: &'static str, request: &Request, query: &str) -> TestCaseResult {
        let (answer, sent) = (
            self.quick.send(request),
            format!("{shape}{query} {}", request.body().escape_ascii()),
        );
        prop_assert!(answer.status < 500, "{}: {:?}", sent, answer);
        prop_assert_eq!(&answer, &self.general.send(request), "{}", sent);
        if answer.status == 200 {
            self.accepted.borrow_mut().insert(shape);
        }
        Ok(())
    }

    /// Two paths that refused everything would agree too.
    #[track_caller]
    pub fn assert_accepted(self, shapes: &[&'static str]) {
        assert_eq!(self.accepted.into_inner(), shapes.iter().copied().collect());
    }
}
