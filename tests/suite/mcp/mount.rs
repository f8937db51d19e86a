//! A route that cannot be a tool is a mount error.

use actix_controller::ws::WebSocket;
use actix_controller::{Events, JsonLines, Mcp, StreamedBody, prelude::*};
use actix_web::{Either, web};
use serde::Deserialize;

#[derive(Deserialize)]
struct Login {
    _name: String,
}

struct Key;

#[extractor]
impl Key {
    fn sent(#[credential(query = "key")] _key: &str) -> Self {
        Self
    }
}

macro_rules! problems {
    ($(#[$($route:tt)*] ($($arguments:tt)*) -> $returned:ty => $problem:literal;)*) => {$({
        struct Wrong;

        #[controller]
        impl Wrong {
            #[$($route)*]
            fn run($($arguments)*) -> Option<$returned> {
                None
            }

            #[get("/other", tool = "taken")]
            fn other() {}
        }

        assert!(Api::new().controller(Wrong).check().is_ok(), $problem);
        let found = Api::new().mcp("/mcp").controller(Wrong).check().unwrap_err().to_string();
        assert!(found.contains($problem), "{found}");
    })*};
}

#[test]
fn of_a_tool() {
    problems! {
        #[get(tool = "books.find")] () -> u8 => "Wrong::run cannot be the tool `books.find`: a name is 1 to 64";
        #[get(tool = "")] () -> u8 => "a name is 1 to 64";
        #[get(tool = "a_name_of_sixty_five_characters_is_one_more_than_real_hosts_allow")] () -> u8 => "a name is 1 to 64";
        #[get(tool = "taken")] () -> u8 => "Wrong::run has that name too";
        #[route(method = "GET", method = "POST", tool)] () -> u8 => "it has several HTTP methods";
        #[post("/{id}", tool)] (#[path] _id: u8, #[body(name = "id")] _other: u8) -> u8 => "`id` names an input in the path and another in the body";
        #[post(tool)] (_cover: Upload) -> u8 => "`cover` needs an upload";
        #[post(tool)] (_bytes: web::Bytes) -> u8 => "`bytes` is a raw or streamed body";
        #[post(tool)] (_payload: web::Payload) -> u8 => "`payload` is a raw or streamed body";
        #[post(tool)] (_body: StreamedBody) -> u8 => "`body` is a raw or streamed body";
        #[post(tool)] (_rows: JsonLines<u8>) -> u8 => "`rows` is a raw or streamed body";
        #[post(tool)] (_form: web::Form<Login>) -> u8 => "its body cannot be JSON";
        #[post(tool, consumes = "form")] (_name: String) -> u8 => "its body cannot be JSON";
        #[get(tool)] () -> Events<u8> => "its reply is a stream";
        #[get(tool)] () -> Either<u8, JsonLines<u8>> => "its reply is a stream";
        #[get(tool)] (_socket: WebSocket<u8, u8>) -> u8 => "`socket` is a WebSocket";
        #[get(tool, tail = "pairs")] (#[path] _id: u8) -> u8 => "`id` is no variable of the path";
        #[get(tool, require(Key))] (_key: Option<String>) -> u8 => "`key` is a credential";
        #[get("/mcp")] () -> u8 => "Wrong::run and `mcp` both serve /mcp";
    }
}

macro_rules! requirement {
    ($($arguments:tt)*) => {{
        struct Check;

        #[extractor]
        impl Check {
            fn read($($arguments)*) -> Self {
                Self
            }
        }

        Api::new().prefix("/{tenant}").require::<Check>().mcp("/mcp").check().map_err(|error| error.to_string())
    }};
}

#[test]
fn of_a_requirement_that_the_handshake_cannot_meet() {
    let refused = [
        requirement!(#[query] _team: u8),
        requirement!(#[body] _team: u8),
        requirement!(#[path] _team: u8),
        requirement!(_team: web::Bytes),
    ];
    for problem in refused.map(Result::unwrap_err) {
        assert!(
            problem.contains("`team`")
                && problem.contains("move that requirement to the controllers"),
            "{problem}"
        );
    }
    assert_eq!(
        requirement!(#[path] _tenant: u8, #[header] _x_team: u8, _page: Option<u8>, _key: Key),
        Ok(())
    );
}

#[test]
fn of_the_endpoint() {
    let problem = |api: Api| api.check().unwrap_err().to_string();
    assert!(
        problem(Api::new().mcp(Mcp::at("/mcp").oauth("/mcp", "https://a.example")))
            .contains("takes whole URLs")
    );
    assert!(
        problem(Api::new().mcp("/rpc").service_endpoint("/rpc"))
            .contains("the service endpoint and `mcp` both serve /rpc")
    );
}
