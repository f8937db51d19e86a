//! What the mount decides once for a route: its settings, the plans of its functions, and its mistakes.
//!
//! Start at `mount.rs`. Nothing here may change while a request is served, except that an extractor which the
//! mount could not see is planned when it is first reached.

mod build;
mod check;
mod conflicts;
mod demands;
mod exact;
mod extractors;
mod function;
mod inspect;
mod mount;
mod origin;
mod pattern;
mod planner;
mod raw_body;
mod route;
mod settings;

pub(crate) use extractors::Planned;
pub(super) use extractors::{CredentialUse, Extractors};
pub(crate) use function::Use;
pub(super) use function::{Function, Need, Provider, Role};
pub(crate) use mount::routes_of;
pub(super) use mount::{plan_late, stand_in};
pub(crate) use origin::OriginCheck;
pub(crate) use pattern::{Pattern, Segment, SegmentKind};
pub(crate) use route::Route;
pub(super) use route::{EarlyLimit, Exposure};
pub(crate) use settings::Settings;
