//! Components, and types without `JsonSchema`.

use std::collections::HashMap;

use actix_controller::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{document, json_body, json_reply, keys};

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{name}") })
}

#[derive(Deserialize, Serialize, JsonSchema)]
struct Account {
    #[serde(skip_deserializing)]
    id: u32,
    #[serde(skip_serializing)]
    #[allow(dead_code)]
    password: String,
}

#[derive(Deserialize, Serialize, JsonSchema)]
struct Team {
    owner: Account,
}

mod shop {
    #[derive(serde::Deserialize, serde::Serialize, schemars::JsonSchema)]
    pub struct Item {
        pub price: u32,
    }
}

mod menu {
    #[derive(serde::Deserialize, serde::Serialize, schemars::JsonSchema)]
    pub struct Item {
        pub label: String,
    }
}

mod plain {
    #[derive(serde::Deserialize, serde::Serialize)]
    pub struct Item {
        pub weight: f32,
    }
}

struct Both;

#[controller]
impl Both {
    #[post("/team")]
    fn team(team: Team) -> Team {
        team
    }

    #[post("/shop")]
    fn shop(item: shop::Item) -> shop::Item {
        item
    }

    #[post("/menu")]
    fn menu(item: menu::Item) -> menu::Item {
        item
    }

    #[post("/plain")]
    fn plain(item: plain::Item) -> plain::Item {
        item
    }
}

#[test]
fn a_type_used_both_ways_has_a_schema_for_each() {
    let document = Api::new().controller(Both).openapi();
    let (team, schemas) = (
        &document["paths"]["/team"]["post"],
        &document["components"]["schemas"],
    );
    assert_eq!(*json_body(team), reference("TeamInput"));
    assert_eq!(*json_reply(team, "200"), reference("Team"));
    assert_eq!(
        schemas["TeamInput"]["properties"]["owner"],
        reference("AccountInput")
    );
    assert_eq!(schemas["AccountInput"]["required"], json!(["password"]));
    assert_eq!(schemas["Account"]["required"], json!(["id"]));
    let same = &document["paths"]["/shop"]["post"];
    assert_eq!(
        (json_body(same), json_reply(same, "200")),
        (&reference("Item"), &reference("Item"))
    );
}

#[test]
fn types_of_one_name_do_not_collide() {
    let document = document(Both);
    for (path, field) in [("/shop", "price"), ("/menu", "label"), ("/plain", "weight")] {
        let operation = &document["paths"][path]["post"];
        assert_eq!(keys(&json_body(operation)["properties"]), [field]);
        assert_eq!(keys(&json_reply(operation, "200")["properties"]), [field]);
    }
}

#[derive(Deserialize)]
#[allow(dead_code)]
struct Parcel {
    id: uuid::Uuid,
    #[serde(alias = "day")]
    sent: jiff::civil::Date,
    #[serde(default)]
    fragile: bool,
    size: (u8, String),
    labels: HashMap<String, Vec<f64>>,
    route: Route,
    inner: Option<Box<Parcel>>,
}

#[derive(Deserialize)]
#[allow(dead_code)]
enum Route {
    Air,
    Road { miles: i64 },
    Relay(Box<Route>, Box<Route>),
}

#[derive(Deserialize, Validate)]
#[serde(tag = "kind")]
enum Figure {
    Dot,
    Group {
        /// What it holds.
        #[rule(length = ..=3)]
        parts: Vec<Figure>,
    },
}

#[derive(Deserialize, Validate)]
struct Pen {
    #[rule(min = 1)]
    width: u8,
}

#[derive(Deserialize, Validate)]
struct Drawing {
    figure: Figure,
    #[serde(flatten)]
    pen: Pen,
}

#[derive(Deserialize)]
#[allow(dead_code)]
struct Forest(Vec<Forest>);

struct Plain;

#[controller]
impl Plain {
    #[post("/parcels")]
    fn parcels(_parcels: Vec<Parcel>, _forest: Forest) {}

    #[post("/drawing")]
    fn drawing(_drawing: Drawing) {}
}

#[test]
fn a_type_without_a_schema_is_traced_to_any_depth() {
    let document = Api::new().controller(Plain).openapi();
    let body = &document["components"]["schemas"]["PlainParcelsBody"]["properties"];
    assert_eq!(
        body["parcels"],
        json!({"type": "array", "items": reference("Parcel")})
    );
    assert_eq!(body["forest"]["items"]["type"], "array");
    let schemas = &document["components"]["schemas"];
    let byte = json!({"type": "integer", "format": "uint8", "minimum": 0, "maximum": 255});
    assert_eq!(
        schemas["Parcel"],
        json!({
            "type": "object",
            "properties": {
                "id": {"type": "string", "format": "uuid"},
                "sent": {"type": "string", "format": "date"},
                "fragile": {"type": "boolean"},
                "size": {"type": "array", "prefixItems": [byte, {"type": "string"}], "minItems": 2, "maxItems": 2},
                "labels": {"type": "object", "additionalProperties": {"type": "array", "items": {"type": "number"}}},
                "route": reference("Route"),
                "inner": {"anyOf": [reference("Parcel"), {"type": "null"}]},
            },
            "required": ["id", "sent", "size", "labels", "route"],
        })
    );
    let routes = &schemas["Route"]["oneOf"];
    assert_eq!(routes[0], json!({"type": "string", "enum": ["Air"]}));
    assert_eq!(
        routes[1]["properties"]["Road"]["required"],
        json!(["miles"])
    );
    assert_eq!(
        routes[2]["properties"]["Relay"]["prefixItems"][1],
        reference("Route")
    );
}

#[test]
fn validate_describes_what_tracing_cannot_see() {
    let document = Api::new().controller(Plain).openapi();
    assert_eq!(
        *json_body(&document["paths"]["/drawing"]["post"]),
        reference("Drawing")
    );
    let schemas = &document["components"]["schemas"];
    assert_eq!(
        schemas["Drawing"]["properties"],
        json!({"figure": reference("Figure"), "width": {"type": "integer", "minimum": 1}})
    );
    assert_eq!(
        schemas["Figure"]["oneOf"][1]["properties"],
        json!({
            "kind": {"type": "string", "const": "Group"},
            "parts": {"type": "array", "items": reference("Figure"), "maxItems": 3, "description": "What it holds."},
        })
    );
}

struct Generic<T>(T);

#[controller]
impl<T: Serialize + JsonSchema + Clone> Generic<T> {
    #[get]
    fn show(&self) -> T {
        self.0.clone()
    }
}

#[test]
fn a_type_parameter_is_described_by_its_bounds() {
    let document = document(Generic(true));
    assert_eq!(
        *json_reply(&document["paths"]["/"]["get"], "200"),
        json!({"type": "boolean"})
    );
}
