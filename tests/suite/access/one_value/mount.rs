//! The differences that no request shows are mount errors.

use actix_controller::Scopes;
use actix_controller::prelude::*;
use serde::Deserialize;

use super::cases::Owner;

struct Level;

#[extractor]
impl Level {
    fn check(#[rule(trim)] level: &str) -> Option<Self> {
        (level != "root").then_some(Self)
    }
}

struct Refusing;

#[extractor]
impl Refusing {
    fn check(#[bind(default = 1)] team: u32) -> Option<Self> {
        (team == 1).then_some(Self)
    }
}

struct Team(u32);

#[extractor]
impl Team {
    fn read(#[bind(default = 1)] team: u32) -> Self {
        Self(team)
    }
}

impl Scopes for Team {
    fn allows(&self, _: &str) -> bool {
        self.0 == 1
    }
}

struct Fed;

#[extractor]
impl Fed {
    fn of(_team: Team) -> Self {
        Self
    }
}

#[derive(Deserialize, Validate)]
struct Change {
    #[rule(trim, lowercase)]
    level: String,
    team: Option<u32>,
}

const OTHER_TEAM: u32 = 2;

struct Mistakes;

#[controller]
impl Mistakes {
    #[get("/merged/{team_id}", require(Owner))]
    fn merged(#[bind(merge)] _team_id: Vec<u32>) {}

    #[get("/split", require(Owner))]
    fn split(#[bind(split)] _team_id: Vec<u32>) {}

    #[get("/json", require(Level))]
    fn json(#[bind(json)] _level: String) {}

    #[get("/lowercase", require(Level))]
    fn lowercase(#[rule(lowercase)] _level: String) {}

    #[get("/items", require(Level))]
    fn items(#[rule(each(uppercase))] _level: Vec<String>) {}

    #[get("/field", require(Level), require(Refusing))]
    fn field(#[bind(flat)] _change: Change) {}

    #[get("/refusing", require(Refusing))]
    fn refusing(#[bind(default = OTHER_TEAM)] _team: u32) {}

    #[get("/scoped", require(Team, "read"))]
    fn scoped(_team: Option<u32>) {}

    #[get("/fed", require(Fed))]
    fn fed(#[bind(default)] _team: u32) {}

    #[get("/fine", require(Level), require(Team))]
    fn fine(#[rule(trim, length = 1..)] _level: String, _team: Option<u32>) {}
}

#[test]
fn an_option_a_rewrite_or_a_default_that_only_the_method_has() {
    let problems = Api::new()
        .controller(Mistakes)
        .check()
        .unwrap_err()
        .to_string();
    let lacks = |extractor, name, option, method| {
        format!(
            "the extractor `{extractor}` would check `{name}` without the `{option}` that `Mistakes::{method}` applies to it; give both that option"
        )
    };
    let differs = |extractor, method| {
        format!(
            "the extractor `{extractor}` and `Mistakes::{method}` have different defaults for `team`; give both the same default"
        )
    };
    for problem in [
        lacks("Owner", "team_id", "merge", "merged"),
        lacks("Owner", "team_id", r#"split = ",""#, "split"),
        lacks("Level", "level", "json", "json"),
        lacks("Level", "level", "lowercase", "lowercase"),
        lacks("Level", "level", "uppercase", "items"),
        lacks("Level", "level", "lowercase", "field"),
        differs("Refusing", "field"),
        differs("Refusing", "refusing"),
        differs("Team", "scoped"),
        differs("Team", "fed"),
    ] {
        assert!(problems.contains(&problem), "no {problem:?} in {problems}");
    }
    assert!(!problems.contains("fine"), "{problems}");
}

#[derive(Deserialize)]
struct Claims {}

#[extractor]
impl Claims {
    fn verify(#[credential(bearer)] _token: &str) -> Self {
        Self {}
    }
}

type Verdict = Result<Claims, String>;

struct Forgeries;

#[controller]
impl Forgeries {
    #[post("/bind")]
    fn bind(#[bind(name = "claims")] _who: Claims) {}

    #[post("/header")]
    fn header(#[header(json)] _who: Option<Claims>) {}

    #[post("/cookie")]
    fn cookie(#[cookie] _who: Claims) {}

    #[post("/result")]
    fn result(_who: Result<Claims, String>) {}

    #[post("/alias")]
    fn alias(_who: Option<Verdict>) {}

    #[post("/fine")]
    fn fine(
        #[body] _a: Claims,
        #[query] _b: Claims,
        _c: Vec<Claims>,
        _d: Option<Box<Claims>>,
        _e: Claims,
        _f: Result<Claims, actix_web::Error>,
    ) {
    }
}

#[test]
fn a_type_that_signs_in_is_not_client_data_by_accident() {
    let problems = Api::new()
        .controller(Forgeries)
        .check()
        .unwrap_err()
        .to_string();
    for method in ["bind", "header", "cookie", "result", "alias"] {
        let problem = format!(
            "Forgeries::{method}: `who` would be sent by the client, but `Claims` signs the caller in"
        );
        assert!(problems.contains(&problem), "no {problem:?} in {problems}");
    }
    assert!(!problems.contains("fine"), "{problems}");
}
