//! A strict API. `run` has schemathesis send it bodies that its OpenAPI document forbids, and each has to be refused.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Deserialize, Validate, JsonSchema)]
enum Role {
    Reader,
    Writer,
}

#[derive(Deserialize, Validate, JsonSchema)]
struct Address {
    #[rule(length = 1..=20)]
    city: String,
    floor: Option<u8>,
}

#[derive(Deserialize, Validate, JsonSchema)]
struct Member {
    #[rule(min = 1)]
    id: u32,
    role: Role,
    tags: Vec<String>,
    address: Option<Address>,
    #[serde(default)]
    is_active: bool,
    #[rule(required)]
    expires: Option<u32>,
}

#[derive(Deserialize, Validate, JsonSchema)]
#[serde(tag = "op")]
enum Change {
    Add {
        member: Member,
    },
    Weigh {
        weights: Vec<f64>,
        note: Option<String>,
    },
}

#[derive(Deserialize, Validate, JsonSchema)]
struct Team {
    name: String,
    office: Address,
    members: Vec<Member>,
    quotas: BTreeMap<String, u16>,
}

pub struct Strict;

#[controller("/strict", strict, consumes = "json")]
impl Strict {
    #[post("/teams")]
    fn team(#[body] _team: Team) {}

    #[post("/arguments")]
    fn arguments(
        #[body] _ids: Vec<u8>,
        #[body(default = 1)] _page: u8,
        #[body] _roles: Option<Vec<Role>>,
    ) {
    }

    #[put("/members")]
    fn members(#[body(whole)] _members: Vec<Member>) {}

    #[put("/changes")]
    fn change(#[body(whole)] _change: Change) {}
}
