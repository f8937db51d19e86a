//! Sockets in the OpenAPI and AsyncAPI documents.

use actix_controller::testing::Client;
use actix_controller::ws::WebSocket;
use actix_controller::{Scopes, prelude::*};
use actix_web::HttpResponse;
use serde_json::json;

use super::{Command, Event};
use crate::openapi::{inlined, keys};

struct Me;

#[extractor]
impl Me {
    fn signed_in(#[credential(query = "token")] _token: &str) -> Self {
        Self
    }
}

impl Scopes for Me {
    fn allows(&self, _: &str) -> bool {
        true
    }
}

#[derive(serde::Serialize, schemars::JsonSchema)]
struct Unrelated {
    count: u8,
}

struct Rooms;

#[controller]
impl Rooms {
    /// Join a room.
    #[get("/rooms/{room}", require(Me, "chat"))]
    fn join(
        /// Its number.
        _room: u8,
        #[rule(max = 50)] _history: u8,
        socket: WebSocket<Command, Event>,
    ) -> HttpResponse {
        socket.accept(async |_, _| Ok(()))
    }

    #[get("/pairs", any_origin)]
    fn pairs(socket: WebSocket<u8, (u8, Option<bool>)>) -> HttpResponse {
        socket.accept(async |_, _| Ok(()))
    }

    #[get("/count")]
    fn count() -> Unrelated {
        Unrelated { count: 1 }
    }
}

fn api() -> Api {
    Api::new().prefix("/api").docs("/docs").controller(Rooms)
}

#[test]
fn the_operation_has_a_101_and_its_messages() {
    let reference = |name| json!({ "$ref": format!("#/components/schemas/{name}") });
    for document in [api().openapi(), api().openapi_3_0()] {
        let join = &document["paths"]["/api/rooms/{room}"]["get"];
        assert_eq!(
            join["x-messages"],
            json!({ "receives": reference("Command"), "sends": reference("Event") })
        );
        assert_eq!(join["responses"]["101"].get("content"), None);
    }
    let paths = &inlined(&api())["paths"];
    assert_eq!(
        keys(&paths["/api/rooms/{room}"]["get"]["responses"]),
        ["101", "400", "401", "403", "426", "default"]
    );
    assert_eq!(
        keys(&paths["/api/pairs"]["get"]["responses"]),
        ["101", "426", "default"]
    );
    assert!(
        paths["/api/rooms/{room}"]["get"]["x-messages"]["receives"]
            .to_string()
            .contains(r#""maxLength":200"#)
    );
    assert!(!api().openapi_3_0().to_string().contains("prefixItems"));
}

#[actix_web::test]
async fn the_asyncapi_document_has_each_socket_and_nothing_else() {
    let document = api().asyncapi();
    assert_eq!(
        Client::new(api())
            .await
            .get("/api/docs/asyncapi.json")
            .await
            .json(),
        document
    );
    assert_eq!(keys(&document["channels"]), ["Rooms.join", "Rooms.pairs"]);
    assert_eq!(
        keys(&document["components"]["schemas"]),
        ["Command", "Event", "Fault", "Problem"]
    );

    let join = &document["channels"]["Rooms.join"];
    assert_eq!(
        (&join["address"], &join["summary"]),
        (&json!("/api/rooms/{room}"), &json!("Join a room."))
    );
    assert_eq!(
        join["parameters"],
        json!({ "room": { "description": "Its number." } })
    );
    let query = &join["bindings"]["ws"]["query"];
    assert_eq!(
        (
            &query["required"],
            &query["properties"]["history"]["maximum"]
        ),
        (&json!(["history"]), &json!(50))
    );

    let receive = &document["operations"]["Rooms.join.receive"];
    assert_eq!(
        receive["messages"],
        json!([{ "$ref": "#/channels/Rooms.join/messages/receives" }])
    );
    let scheme = json!({ "type": "httpApiKey", "in": "query", "name": "token", "description": "It needs the scope `chat`." });
    assert_eq!(receive["security"], json!([scheme]));
    assert_eq!(
        document["operations"]["Rooms.pairs.send"].get("security"),
        None
    );
    assert_eq!(
        document["channels"]["Rooms.pairs"]["messages"]["sends"]["payload"]["items"][0]["type"],
        "integer"
    );
}
