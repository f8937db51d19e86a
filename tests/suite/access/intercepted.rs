//! No interceptor runs for a caller whom a requirement refuses, by any way into a route.

use actix_controller::testing::Client;
use actix_controller::{Call, prelude::*};
use actix_web::middleware::DefaultHeaders;
use actix_web::test::TestRequest;
use actix_web::{App, HttpResponse, Result, web};

use super::{Me, Shelf, note, ran, summary};
use crate::site::Site;

/// Stands for a cache, which answers without the method.
async fn replay(_: Call<'_>) -> Result<HttpResponse> {
    note("interceptor");
    Ok(HttpResponse::Ok().body("secret"))
}

/// Reads `shelf` under another spelling than [`Shelf`] does, so the two can disagree.
struct Rack;

#[extractor]
impl Rack {
    fn load(
        #[query(default = 1, alias = "rack")] shelf: u8,
        #[header] x_rack: Option<&str>,
    ) -> Result<Self, ApiError> {
        match (shelf, x_rack) {
            (_, Some("locked")) => Err(ApiError::forbidden("Locked")),
            (_, Some("panic")) => panic!("a requirement panics"),
            _ => Ok(Self),
        }
    }
}

macro_rules! vaults {
    ($($name:ident [$($of_controller:tt)*] [$($of_route:tt)*];)*) => {$(
        struct $name;

        #[controller("/vault", name = "Vault", auto, require(Me, "admin"), require(Shelf), require(Rack), $($of_controller)*)]
        impl $name {
            #[route("/{id}", method = "GET", method = "POST", method = "OPTIONS", $($of_route)*)]
            fn show(_id: u8) {}

            #[get("/tail/of", tail = "pairs", open, wrap = DefaultHeaders::new(), $($of_route)*)]
            fn tail(_id: u8) {}
        }
    )*};
}

vaults! {
    Plain [] [];
    OnController [intercept = replay] [];
    OnRoutes [] [intercept = replay];
}

const WAYS: [(&str, &str); 8] = [
    ("GET", "/vault/1?"),
    ("HEAD", "/vault/1?"),
    ("OPTIONS", "/vault/1?"),
    ("POST", "/vault/1/?"),
    ("GET", "/v%61ult/%31?"),
    ("GET", "/vault/tail/of/id/1?"),
    ("GET", "/rpc?s=Vault.Tail&id=1&"),
    ("POST", "/rpc?s=Vault.Show&id=1&"),
];

/// The token, the query string, a further header, and the status.
const CALLERS: [(&str, &str, (&str, &str), u16); 13] = [
    ("", "", ("x-none", ""), 401),
    ("forged", "", ("x-none", ""), 401),
    ("expired", "", ("x-none", ""), 401),
    ("down", "", ("x-none", ""), 500),
    ("ada", "", ("x-none", ""), 403),
    ("admin", "shelf=0", ("x-none", ""), 404),
    ("admin", "shelf=99", ("x-none", ""), 400),
    ("admin", "shelf=x", ("x-none", ""), 400),
    ("admin", "rack=2", ("x-none", ""), 400),
    ("admin", "", ("x-rack", "locked"), 403),
    ("admin", "", ("x-rack", "panic"), 500),
    ("admin", "", ("upgrade", "websocket"), 403),
    ("admin", "", ("x-none", ""), 200),
];

#[actix_web::test]
async fn no_interceptor_runs_for_a_refused_caller() {
    let apis = [
        Api::new().intercept(replay).controller(Plain),
        Api::new().controller(OnController),
        Api::new().controller(OnRoutes),
    ];
    for api in apis.map(|api| api.service_endpoint("/rpc").same_origin()) {
        let sites = [
            ("", Site::new(App::new().service(api.clone())).await),
            (
                "/v1",
                Site::new(App::new().service(web::scope("/v1").service(api.clone()))).await,
            ),
            (
                "",
                Site::new(App::new().service(api.filter(async |_| Ok(())))).await,
            ),
        ];
        for (base, site) in &sites {
            for ((method, uri), (token, query, header, status)) in WAYS
                .into_iter()
                .flat_map(|way| CALLERS.map(|caller| (way, caller)))
            {
                let uri = format!("{base}{uri}{query}");
                let mut request = TestRequest::with_uri(&uri)
                    .method(method.parse().unwrap())
                    .insert_header(header);
                if !token.is_empty() {
                    request = request.insert_header(("authorization", format!("Bearer {token}")));
                }
                if header.0 == "upgrade" {
                    request = request.insert_header(("origin", "https://other.example"));
                }
                let (answer, case) = (
                    site.send(request).await,
                    format!("{method} {uri} {token} {header:?}"),
                );
                assert_eq!(answer.status, status, "{case}: {}", answer.text());
                assert_eq!(ran().contains("interceptor"), status == 200, "{case}");
            }
        }
    }
}

async fn identify(call: Call<'_>) -> Result<HttpResponse> {
    let me = match call.request().query_string() {
        "needed" => Some(call.extract::<Me>().await?),
        _ => call.extract::<Option<Me>>().await?,
    };
    note(if me.is_some() { "somebody" } else { "nobody" });
    Ok(call.run().await)
}

struct Lobby;

#[controller(intercept = identify)]
impl Lobby {
    #[get("/public")]
    fn public(_shelf: Shelf) -> u8 {
        1
    }

    #[get("/private")]
    fn private(_shelf: Shelf, me: Me) -> String {
        me.0
    }
}

#[actix_web::test]
async fn an_interceptor_extracts_as_an_argument_would() {
    let client = Client::new(Api::new().controller(Lobby)).await;
    let rows = [
        ("/public", "", "1", "nobody shelf"),
        ("/public", "Bearer ada", "1", "me somebody shelf"),
        ("/public", "Bearer forged", "401 invalid_credential", "me"),
        ("/public", "Bearer expired", "401 expired", "me"),
        ("/public?needed", "", "401 missing_credential", ""),
        (
            "/private?needed",
            "Bearer ada",
            "\"ada\"",
            "me somebody shelf",
        ),
        ("/private", "", "401 missing_credential", ""),
    ];
    for (uri, authorization, outcome, functions) in rows {
        let reply = client.get(uri).header("authorization", authorization).await;
        assert_eq!(
            (&*summary(&reply), &*ran()),
            (outcome, functions),
            "{uri} {authorization}"
        );
        assert_eq!(
            reply.header("www-authenticate").is_some(),
            reply.status() == 401
        );
    }
    client.get("/public").given(Me("ada".into())).await;
    assert_eq!(ran(), "somebody shelf");
}
