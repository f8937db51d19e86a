//! The habits of five PHP frameworks, as `docs/migrating.md` maps them.

mod lune;
mod phalapi_rules;
mod phalapi_services;
mod phpboot;
mod thinkphp;
mod viswoole;
