//! Controllers, their routes and how they are mounted.

mod check;
mod large;
mod literal_text;
mod methods;
mod middleware;
mod mounting;
mod options;
mod paths;
