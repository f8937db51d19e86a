//! Lists, blanks, checkboxes, and the serde shapes that lose their types.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tests::{JSON, XML};

use crate::outcome::Outcome::{Binds, Fault};
use crate::outcome::{assert_bodies, assert_refused, assert_text, send_as_text};
use crate::support::{client, faults, ok};

#[derive(Deserialize, Serialize)]
struct Signup {
    name: String,
    topics: Vec<String>,
    age: Option<u8>,
}

#[derive(Deserialize, Serialize)]
struct Search {
    q: String,
    #[serde(flatten)]
    paging: Paging,
}

#[derive(Deserialize, Serialize)]
struct Paging {
    page: u32,
    tag: String,
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "op")]
enum Command {
    Move { to: u32 },
    Label { to: String, bold: bool },
}

struct Values;

#[controller]
impl Values {
    #[route("/ids", method = "GET", method = "POST")]
    fn ids(ids: Vec<u32>) -> Vec<u32> {
        ids
    }

    #[route("/floor", method = "GET", method = "POST")]
    fn floor(floor: Option<Vec<i32>>) -> Value {
        json!(floor)
    }

    #[route("/title", method = "GET", method = "POST")]
    fn title(title: Vec<String>) -> Vec<String> {
        title
    }

    #[route("/signup", method = "GET", method = "POST")]
    fn signup(signup: Signup) -> Signup {
        signup
    }

    #[route("/price", method = "GET", method = "POST")]
    fn price(max_price: Option<i32>) -> Value {
        json!(max_price)
    }

    #[route("/quantity", method = "GET", method = "POST")]
    fn quantity(quantity: i32) -> i32 {
        quantity
    }

    #[route("/public", method = "GET", method = "POST")]
    fn public(public: bool) -> bool {
        public
    }

    #[route("/search", method = "GET", method = "POST")]
    fn search(search: Search) -> Search {
        search
    }

    #[route("/command", method = "GET", method = "POST")]
    fn command(command: Command) -> Command {
        command
    }

    #[route("/since/jiff", method = "GET", method = "POST")]
    fn since_jiff(since: jiff::Timestamp) -> i64 {
        since.as_second()
    }

    #[route("/since/chrono", method = "GET", method = "POST")]
    fn since_chrono(since: chrono::DateTime<chrono::FixedOffset>) -> i64 {
        since.timestamp()
    }

    #[route("/since/seconds", method = "GET", method = "POST")]
    fn since_seconds(#[bind(timestamp)] since: i64) -> i64 {
        since
    }

    #[get("/head/{title}")]
    fn head(
        title: Vec<String>,
        #[header] x_title: Vec<String>,
        #[cookie] seen: Vec<String>,
    ) -> Value {
        json!([title, x_title, seen])
    }

    #[get("/blank")]
    fn blank(#[header] x_size: Option<u8>, #[cookie] size: Option<u8>) -> Value {
        json!([x_size, size])
    }

    #[get("/needed")]
    fn needed(#[header] x_size: u8, #[cookie] size: u8) -> (u8, u8) {
        (x_size, size)
    }

    #[put("/lists/{id}")]
    fn rename(id: i64, title: String) -> (i64, String) {
        (id, title)
    }
}

#[actix_web::test]
async fn every_list_spelling_gives_the_same_list() {
    let client = client(Values).await;
    let spellings = [
        "ids=4&ids=9",
        "ids[]=4&ids[]=9",
        "ids%5B%5D=4&ids%5b%5d=9",
        "ids[1]=9&ids[0]=4",
        "ids%5B10%5D=9&ids%5B2%5D=4",
        "ids=4&other=1&ids=9",
    ];
    assert_text(
        &client,
        "/ids",
        &spellings.map(|pairs| (pairs, Binds(json!([4, 9])))),
    )
    .await;
    let xml = [
        "<r><ids>4</ids><ids>9</ids></r>",
        "<r><ids><id>4</id><id>9</id></ids></r>",
    ];
    assert_bodies(
        &client,
        "/ids",
        XML,
        &xml.map(|body| (body, Binds(json!([4, 9])))),
    )
    .await;
}

#[actix_web::test]
async fn one_value_is_a_list_of_one() {
    let client = client(Values).await;
    assert_text(
        &client,
        "/floor",
        &[("floor=7", Binds(json!([7]))), ("x=1", Binds(json!(null)))],
    )
    .await;
    assert_bodies(
        &client,
        "/floor",
        JSON,
        &[(r#"{"floor":7}"#, Binds(json!([7])))],
    )
    .await;
    assert_bodies(
        &client,
        "/floor",
        XML,
        &[("<r><floor>7</floor></r>", Binds(json!([7])))],
    )
    .await;
}

#[actix_web::test]
async fn a_comma_does_not_cut_text() {
    let client = client(Values).await;
    let whole = || Binds(json!(["Salt, Sea"]));
    assert_text(
        &client,
        "/title",
        &[
            ("title=Salt%2C%20Sea", whole()),
            ("title=Salt,+Sea", whole()),
        ],
    )
    .await;
    assert_bodies(
        &client,
        "/title",
        JSON,
        &[(r#"{"title":"Salt, Sea"}"#, whole())],
    )
    .await;
    assert_bodies(
        &client,
        "/title",
        XML,
        &[("<r title='Salt, Sea'/>", whole())],
    )
    .await;
    let reply = client
        .get("/head/a,b")
        .header("x-title", "c, d")
        .header("cookie", "seen=e,f")
        .await;
    assert_eq!(ok(&reply), json!([["a,b"], ["c", "d"], ["e,f"]]));
}

#[actix_web::test]
async fn nothing_ticked_is_an_empty_list() {
    let client = client(Values).await;
    let unticked = || Binds(json!({"name": "Ada", "topics": [], "age": null}));
    assert_text(
        &client,
        "/signup",
        &[("name=Ada", unticked()), ("name=Ada&age=", unticked())],
    )
    .await;
    let bodies = [
        r#"{"name":"Ada"}"#,
        r#"{"name":"Ada","topics":null,"age":""}"#,
    ];
    assert_bodies(
        &client,
        "/signup",
        JSON,
        &bodies.map(|body| (body, unticked())),
    )
    .await;
    assert_bodies(
        &client,
        "/signup",
        XML,
        &[("<r><name>Ada</name><age/></r>", unticked())],
    )
    .await;
}

#[actix_web::test]
async fn a_blank_optional_number_is_none() {
    let client = client(Values).await;
    let none = || Binds(json!(null));
    assert_text(
        &client,
        "/price",
        &[("max_price=", none()), ("max_price", none())],
    )
    .await;
    assert_bodies(&client, "/price", JSON, &[(r#"{"max_price":""}"#, none())]).await;
    assert_bodies(&client, "/price", XML, &[("<r><max_price/></r>", none())]).await;
    let reply = client
        .get("/blank")
        .header("x-size", "")
        .header("cookie", "size=")
        .await;
    assert_eq!(ok(&reply), json!([null, null]));
}

#[actix_web::test]
async fn a_blank_required_number_is_missing_and_never_zero() {
    let client = client(Values).await;
    let missing = || Fault("quantity missing");
    assert_text(&client, "/quantity", &[("quantity=", missing())]).await;
    assert_text(&client, "/ids", &[("ids=4&ids=", Fault("ids[1] missing"))]).await;
    assert_bodies(
        &client,
        "/quantity",
        JSON,
        &[(r#"{"quantity":""}"#, missing())],
    )
    .await;
    assert_bodies(
        &client,
        "/quantity",
        XML,
        &[("<r><quantity/></r>", missing())],
    )
    .await;
    let reply = client
        .get("/needed")
        .header("x-size", "")
        .header("cookie", "size=")
        .await;
    assert_eq!(
        faults(&reply),
        ["header X-Size missing", "cookie size missing"]
    );
}

#[actix_web::test]
async fn a_ticked_checkbox_beats_its_hidden_twin() {
    let rows = [
        ("public=false&public=true", Binds(json!(true))),
        ("public=true&public=false", Binds(json!(true))),
        ("public=0&public=on", Binds(json!(true))),
        ("public=false&public=0", Binds(json!(false))),
        ("public=true&public=maybe", Fault("public invalid")),
    ];
    assert_text(&client(Values).await, "/public", &rows).await;
}

#[actix_web::test]
async fn a_flattened_struct_keeps_numbers_and_digits_apart() {
    let client = client(Values).await;
    let found = |tag| Binds(json!({"q": "x", "page": 3, "tag": tag}));
    let rows = [
        ("q=x&page=3&tag=3", found("3")),
        ("tag=3&page=3&q=x", found("3")),
        ("q=x&page=3&tag=007", found("007")),
        ("q=x&page=3&tag=true", found("true")),
    ];
    assert_text(&client, "/search", &rows).await;
    assert_bodies(
        &client,
        "/search",
        JSON,
        &[(r#"{"q":"x","page":"3","tag":"3"}"#, found("3"))],
    )
    .await;
    assert_bodies(
        &client,
        "/search",
        XML,
        &[("<r q='x' page='3' tag='3'/>", found("3"))],
    )
    .await;
}

#[actix_web::test]
async fn a_tagged_enum_binds_from_text() {
    let client = client(Values).await;
    let moved = || Binds(json!({"op": "Move", "to": 4}));
    let rows = [
        ("op=Move&to=4", moved()),
        ("to=4&op=Move", moved()),
        ("command[op]=Move&command[to]=4", moved()),
        (
            "op=Label&to=4&bold=true",
            Binds(json!({"op": "Label", "to": "4", "bold": true})),
        ),
    ];
    assert_text(&client, "/command", &rows).await;
    assert_bodies(
        &client,
        "/command",
        JSON,
        &[(r#"{"op":"Move","to":"4"}"#, moved())],
    )
    .await;
    assert_bodies(
        &client,
        "/command",
        XML,
        &[("<r op='Move'><to>4</to></r>", moved())],
    )
    .await;
}

#[actix_web::test]
async fn an_unescaped_plus_in_an_offset_is_never_misread() {
    const INSTANT: i64 = 1_709_949_600;
    let client = client(Values).await;
    for path in ["/since/jiff", "/since/chrono", "/since/seconds"] {
        assert_text(
            &client,
            path,
            &[("since=2024-03-09T10:00:00%2B08:00", Binds(json!(INSTANT)))],
        )
        .await;
        let [query, form, _] = send_as_text(&client, path, "since=2024-03-09T10:00:00+08:00").await;
        for (_, reply) in [query, form] {
            if reply.status() == 200 {
                assert_eq!(reply.json(), INSTANT, "{path}");
            } else {
                assert_refused(&reply, 400, &["%2B"]);
            }
        }
    }
}

#[actix_web::test]
async fn the_path_keeps_its_id_whatever_else_is_sent() {
    let client = client(Values).await;
    let replies = [
        client
            .put("/lists/5")
            .json(&json!({"id": 8, "title": "x"}))
            .await,
        client
            .put("/lists/5")
            .form(&[("id", "8"), ("title", "x")])
            .await,
        client
            .put("/lists/5")
            .text("id", "8")
            .text("title", "x")
            .await,
        client
            .put("/lists/5")
            .body(XML, "<r id='8' title='x'/>")
            .await,
        client.put("/lists/5?id=8&title=x").await,
    ];
    for reply in replies {
        assert_eq!(ok(&reply), json!([5, "x"]));
    }
}
