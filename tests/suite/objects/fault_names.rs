//! A fault never names an argument that no client has seen.

use actix_controller::prelude::*;
use serde::Deserialize;
use serde_json::json;

use crate::support::client;

#[derive(Deserialize)]
struct Paging {
    page: u32,
}

#[derive(Deserialize)]
struct Filter {
    #[serde(flatten)]
    paging: Paging,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Login {
    Mail { mail: String },
    Phone { phone: String },
}

struct Search;

#[controller]
impl Search {
    #[get("/filter")]
    fn filter(params: Filter) -> u32 {
        params.paging.page
    }

    #[route("/login", method = "GET", method = "POST")]
    fn login(params: Login) -> String {
        match params {
            Login::Mail { mail: name } | Login::Phone { phone: name } => name,
        }
    }
}

#[actix_web::test]
async fn a_flat_object_is_named_by_its_field_or_its_source() {
    let client = client(Search).await;
    let rows = [
        (client.get("/filter"), "page is required"),
        (client.get("/filter?page=x"), "page must be a whole number"),
        (client.get("/login?fax=1"), "the query is not valid"),
        (
            client.post("/login").json(&json!({"fax": 1})),
            "the body is not valid",
        ),
    ];
    for (request, detail) in rows {
        let reply = request.await.json();
        assert!(
            reply["detail"].as_str().unwrap().starts_with(detail),
            "{reply}"
        );
        assert_ne!(reply["errors"][0]["name"], "params");
    }
}
