//! What an XML element with attributes or children means to a scalar and to a list.

use serde::{Deserialize, Serialize};
use tests::XML;

use crate::support::client;
use crate::table::{Report, echo_controller, summary};

#[derive(Deserialize, Serialize)]
enum Size {
    Small,
    Large,
}

#[derive(Deserialize, Serialize, actix_controller::Validate)]
struct Line {
    id: u8,
    qty: Option<u8>,
}

#[derive(Deserialize, Serialize)]
struct Order {
    kept: Vec<Line>,
    sent: Vec<Line>,
}

echo_controller!(Elements {
    "/text" => text(String),
    "/number" => number(Option<u32>),
    "/size" => size(Option<Size>),
    "/numbers" => numbers(Vec<u32>),
    "/gaps" => gaps(Vec<Option<u32>>),
    "/names" => names(Vec<String>),
    "/sizes" => sizes(Vec<Size>),
    "/lines" => lines(Vec<Line>),
    "/order" => order(Order),
});

/// Checks each `(path, content of the root element, reply)` row.
async fn expect(rows: &[(&str, &str, &str)]) {
    let (client, mut report) = (client(Elements).await, Report::default());
    for (path, xml, expected) in rows {
        let reply = client.post(path).body(XML, format!("<r>{xml}</r>")).await;
        report.compare(&format!("{path} {xml}"), &summary(&reply), expected);
    }
    report.finish();
}

#[actix_web::test]
async fn text_around_children_is_no_scalar() {
    #[rustfmt::skip]
    expect(&[
        ("/text", "<v>Keep <em>dry</em> always</v>", "400 body v invalid"),
        ("/number", "<v>4<i>5</i>6</v>", "400 body v invalid"),
        ("/size", "<v>Sm<br/>all</v>", "400 body v invalid"),
        ("/names", "<v>a<br/>b</v>", "400 body v[0] invalid"),
        ("/names", "<v><i>a<br/>b</i></v>", "400 body v[0] invalid"),
    ])
    .await;
}

#[actix_web::test]
async fn a_scalar_ignores_attributes_even_if_it_is_empty() {
    #[rustfmt::skip]
    expect(&[
        ("/text", "<v lang='fr'>oui</v>", r#""oui""#),
        ("/text", "<v lang='fr'></v>", r#""""#),
        ("/text", "<v lang='fr'> </v>", r#"" ""#),
        ("/number", "<v unit='kg'>5</v>", "5"),
        ("/number", "<v unit='kg'/>", "null"),
        ("/size", "<v system='eu'>small</v>", r#""Small""#),
        ("/size", "<v system='eu'/>", "null"),
        ("/names", "<v lang='fr'/><v lang='en'>a</v>", r#"["","a"]"#),
        ("/gaps", "<v unit='kg'/><v unit='kg'>5</v>", "[null,5]"),
        ("/lines", "<v><id>1</id><qty unit='kg'/></v>", r#"[{"id":1,"qty":null}]"#),
        ("/lines", "<v><id type='integer'/></v>", "400 body v[0].id missing"),
    ])
    .await;
}

#[actix_web::test]
async fn an_attribute_is_never_an_item() {
    for path in ["/numbers", "/gaps", "/names", "/sizes", "/lines"] {
        for xml in ["<v total='0'/>", "<v type='array' total='0'>\n</v>"] {
            expect(&[(path, xml, "[]")]).await;
        }
    }
    let line = r#"[{"id":1,"qty":null}]"#;
    #[rustfmt::skip]
    expect(&[
        ("/numbers", "<v total='1'><n>7</n></v>", "[7]"),
        ("/numbers", "<v n='2'><n>7</n><n>8</n></v>", "[7,8]"),
        ("/numbers", "<v unit='kg'>7</v>", "[7]"),
        ("/names", "<v type='array'><n>a</n><n>b</n></v>", r#"["a","b"]"#),
        ("/sizes", "<v><size>small</size></v>", r#"["Small"]"#),
        ("/sizes", "<v total='2'><s>small</s><s>large</s></v>", r#"["Small","Large"]"#),
        ("/lines", "<v total='1'><line id='1'/></v>", line),
        ("/lines", "<v id='9'><line id='1'/></v>", line),
        ("/lines", "<v total='2'><line/><line id='x'/></v>", "400 body v[0] missing, body v[1].id invalid"),
    ])
    .await;
}

#[actix_web::test]
async fn an_element_whose_attributes_are_fields_is_an_item() {
    #[rustfmt::skip]
    expect(&[
        ("/lines", "<v id='1'><note>a</note></v>", r#"[{"id":1,"qty":null}]"#),
        ("/lines", "<v id='x' qty='y'/>", "400 body v[0].id invalid, body v[0].qty invalid"),
        ("/lines", "<v id='x'><qty>y</qty></v>", "400 body v[0].id invalid, body v[0].qty invalid"),
        ("/order", "<kept total='0'/><sent id='1'/>", r#"{"kept":[],"sent":[{"id":1,"qty":null}]}"#),
    ])
    .await;
}
