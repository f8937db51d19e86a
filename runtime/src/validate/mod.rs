//! The `Validate` trait, and collecting every fault of a value.
//!
//! A value that has bound runs its rules through the trait. serde stops at the first error, so one
//! that has not bound is *diagnosed*: each of its parts is read alone, and checked if it binds.
//!
//! Nothing that is read here may ever become a value that a method gets.

mod collections;
mod derived;
mod diagnose;
mod fields;
mod inner_rules;
mod standard;
mod traits;
mod untagged;

pub(crate) use collections::check_items_alone;
pub use derived::diagnose_derived;
pub use diagnose::FirstFault;
pub(crate) use diagnose::{Diagnose, ItemRules, Read, report_failure};
pub use inner_rules::InnerRules;
pub use traits::{HasRules, Validate};
