//! Generated code works in any surroundings, and raises no lint there.

mod conditions;
mod declarations;
mod from_macro_rules;
mod surroundings;
