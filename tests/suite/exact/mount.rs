//! The misuses that only the mount can see.

use actix_controller::prelude::*;
use serde::Deserialize;

#[derive(Deserialize, Validate)]
struct Address {
    #[rule(length = 1..)]
    city: String,
}

#[derive(Deserialize, Validate)]
struct Customer {
    #[rule(required)]
    address: Address,
}

#[derive(Deserialize, Validate)]
struct Pinned {
    #[bind(header)]
    #[rule(length = 1..)]
    agent: String,
}

struct Team;

#[extractor]
impl Team {
    fn load(#[body] _team: u32) -> Self {
        Self
    }
}

struct Mistakes;

#[controller]
impl Mistakes {
    #[post("/field")]
    fn field(_customer: Customer) {}

    #[post("/argument")]
    fn argument(#[rule(required)] _home: Address) {}

    #[post("/beside")]
    fn beside(#[body(whole)] _ids: Vec<u8>, #[body] _note: String, _file: Upload) {}

    #[post("/extractor", require(Team))]
    fn extractor(#[body(whole)] _ids: Vec<u8>) {}

    #[post("/pinned")]
    fn pinned(#[body(whole)] _all: Pinned) {}

    #[post("/form", consumes = "form")]
    fn form(#[body(whole)] _ids: Vec<u8>) {}

    #[post("/packed", consumes = "application/msgpack")]
    fn packed(_id: u8) {}

    #[post("/sources", require(Team))]
    fn sources(#[query] _team: u32) {}

    #[post("/variable/{city}")]
    fn variable(#[bind(separate)] _address: Address) {}
}

#[test]
fn each_names_its_fix() {
    let problems = Api::new()
        .controller(Mistakes)
        .check()
        .unwrap_err()
        .to_string();
    for problem in [
        "Mistakes::field: `address` is required already; `required` is for a list, a map or an `Option`",
        "Mistakes::argument: `home` is required already",
        "Mistakes::beside: `note` reads the body, but `ids` is the whole body; take `note` from the query string",
        "Mistakes::beside: `file` reads the body",
        "Mistakes::extractor: in the extractor `Team`, `team` reads the body, but `ids` is the whole body",
        "Mistakes::pinned: `all` is the whole body, so its field `agent` cannot come from the header",
        "Mistakes::form: `ids` is a whole JSON body, so the route cannot consume application/x-www-form-urlencoded",
        "or one that `Api::decoder` has added",
        "give the method's argument the option `separate`",
        "Mistakes::variable: nothing takes the path variable `{city}`",
    ] {
        assert!(problems.contains(problem), "no {problem:?} in {problems}");
    }
}
