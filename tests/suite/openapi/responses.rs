//! Return types, outputs, envelopes and failures.

use actix_controller::Member;
use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::{HttpResponse, Responder, web};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Value, json};

use super::{document, inlined, json_reply, keys};

#[derive(Serialize)]
struct Opaque;

type Outcome<T> = Result<Option<T>, ApiError>;

struct Returns;

#[controller]
impl Returns {
    #[get("/unit")]
    fn unit() {}

    #[get("/text")]
    fn text(&self) -> &str {
        "hi"
    }

    #[get("/alias")]
    async fn alias() -> Outcome<bool> {
        Ok(Some(true))
    }

    #[get("/created", status = 201)]
    fn created() -> bool {
        true
    }

    #[get("/reply")]
    fn reply() -> Reply<bool> {
        Reply::new(true)
    }

    #[get("/bounded")]
    async fn bounded() -> Result<impl Serialize + JsonSchema, ApiError> {
        Ok(true)
    }

    #[get("/unbounded")]
    fn unbounded() -> impl Serialize {
        true
    }

    #[get("/list")]
    fn list() -> Vec<Opaque> {
        vec![Opaque]
    }

    #[get("/json", envelope = Envelope::status())]
    fn plain_json() -> web::Json<bool> {
        web::Json(true)
    }

    #[get("/responder")]
    fn responder() -> impl Responder {
        HttpResponse::Ok().body("raw")
    }
}

#[actix_web::test]
async fn each_return_type_has_its_statuses_and_schema() {
    let (paths, client) = (
        &document(Returns)["paths"],
        crate::support::client(Returns).await,
    );
    let boolean = json!({"type": "boolean"});
    for (path, statuses, schema) in [
        ("/unit", &["204"][..], Value::Null),
        ("/text", &["200"], json!({"type": "string"})),
        ("/alias", &["200", "404"], boolean.clone()),
        ("/created", &["201"], boolean.clone()),
        ("/reply", &["200", "2XX"], boolean.clone()),
        ("/bounded", &["200"], boolean.clone()),
        ("/unbounded", &["200"], json!({})),
        ("/list", &["200"], json!({"type": "array", "items": {}})),
        ("/json", &["200"], boolean.clone()),
        ("/responder", &["200"], Value::Null),
    ] {
        let operation = &paths[path]["get"];
        assert_eq!(
            keys(&operation["responses"]),
            [statuses, &["default"]].concat(),
            "{path}"
        );
        assert_eq!(*json_reply(operation, statuses[0]), schema, "{path}");
        assert_eq!(
            client.get(path).await.status().as_str(),
            statuses[0],
            "{path}"
        );
    }
    assert_eq!(
        keys(&paths["/responder"]["get"]["responses"]["200"]["content"]),
        ["*/*"]
    );
}

struct Pages;

#[controller]
impl Pages {
    #[post(returns = "page.items")]
    fn list(
        size: u16,
        /// How many there are.
        #[out(name = "page.total")]
        total: &mut bool,
        /// What is left.
        #[out(header = "X-Left")]
        left: &mut Option<u32>,
        #[out(cookie = "sid")] sid: &mut String,
    ) -> Vec<u16> {
        (*total, *left, *sid) = (true, Some(1), "s".into());
        vec![size]
    }
}

#[test]
fn outputs_are_fields_and_headers() {
    let operation = &document(Pages)["paths"]["/"]["post"];
    assert_eq!(
        keys(&operation["responses"]),
        ["200", "400", "413", "415", "default"]
    );
    let page = &json_reply(operation, "200")["properties"]["page"];
    assert_eq!(page["required"], json!(["total", "items"]));
    assert_eq!(
        page["properties"]["total"],
        json!({"type": "boolean", "description": "How many there are."})
    );
    assert_eq!(
        operation["responses"]["200"]["headers"],
        json!({
            "X-Left": {"schema": {"type": "integer"}, "description": "What is left."},
            "Set-Cookie": {"schema": {"type": "string"}, "description": "Sets the cookie `sid`."},
        })
    );
}

/// Whether `value` has the schema's type, and as an object exactly its required members.
fn fits(value: &Value, schema: &Value) -> bool {
    if let Some(choices) = schema["anyOf"].as_array() {
        return choices.iter().any(|choice| fits(value, choice));
    }
    match (value, schema["type"].as_str()) {
        (_, None) => schema.get("const") == Some(value),
        (Value::Object(members), Some("object")) => {
            members.len() == schema["required"].as_array().map_or(0, Vec::len)
                && (members.iter()).all(|(key, member)| fits(member, &schema["properties"][key]))
        }
        (Value::Array(items), Some("array")) => {
            items.iter().all(|item| fits(item, &schema["items"]))
        }
        (Value::String(_), Some("string"))
        | (Value::Number(_), Some("integer"))
        | (Value::Bool(_), Some("boolean"))
        | (Value::Null, Some("null")) => true,
        _ => false,
    }
}

#[actix_web::test]
async fn real_replies_fit_the_document_in_every_envelope() {
    let own = Envelope::custom(
        [("ok", Member::value(true)), ("result", Member::Data)],
        [
            ("result", Member::Data),
            ("status", Member::Status),
            ("why", Member::Message),
        ],
    );
    let envelopes = [
        Envelope::bare(),
        Envelope::status(),
        Envelope::ret(),
        Envelope::code(),
        own,
    ];
    let always_ok = envelopes.clone().map(Envelope::always_ok);
    for envelope in envelopes.into_iter().chain(always_ok) {
        let api = Api::new().envelope(envelope).controller(Pages);
        let responses = &inlined(&api)["paths"]["/"]["post"]["responses"];
        let client = Client::new(api).await;
        for reply in [
            client.post("/?size=1").await,
            client.post("/?size=many").await,
            client.post("/").body("text/plain", "size").await,
        ] {
            let media_type = reply.header("content-type").unwrap();
            let schema = &responses[reply.status().as_str()]["content"][media_type]["schema"];
            assert!(
                fits(&reply.json(), schema),
                "{} against {schema}",
                reply.text()
            );
        }
    }
}

#[test]
fn always_ok_has_no_other_status() {
    let api = Api::new()
        .envelope(Envelope::ret().always_ok())
        .controller(Pages);
    assert_eq!(
        keys(&api.openapi()["paths"]["/"]["post"]["responses"]),
        ["200"]
    );
}
