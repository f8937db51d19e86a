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

#[doc = include_str!("../docs/rules.md")]
pub mod rules {}

#[doc = include_str!("../docs/whole-api.md")]
pub mod whole_api {}

#[doc = include_str!("../docs/limits.md")]
pub mod limits {}

#[doc = include_str!("../docs/migrating.md")]
pub mod migrating {}

#[cfg(feature = "openapi")]
#[doc = include_str!("../docs/openapi.md")]
pub mod openapi {}
