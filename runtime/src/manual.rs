//! The manual. Its examples run as tests.

#[doc = include_str!("../docs/routing.md")]
pub mod routing {}

#[doc = include_str!("../docs/inputs.md")]
pub mod inputs {}

#[doc = include_str!("../docs/outputs.md")]
pub mod outputs {}

#[doc = include_str!("../docs/errors.md")]
pub mod errors {}

#[doc = include_str!("../docs/testing.md")]
pub mod testing {}
