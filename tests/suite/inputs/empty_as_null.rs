//! A form clears a value.

use actix_controller::prelude::*;
use serde::Deserialize;

use crate::support::client;
use crate::table::{expect, expect_from_all_text};

#[derive(Debug, Deserialize, Validate)]
struct Address {
    city: Option<String>,
}

#[derive(Debug, Deserialize)]
struct Changes {
    title: Option<Option<String>>,
    tags: Option<Option<Vec<u8>>>,
    address: Option<Option<Address>>,
}

#[derive(Deserialize, Validate)]
struct Marked {
    #[bind(empty_as_null)]
    year: Option<Option<u16>>,
    title: Option<Option<String>>,
    #[bind(empty_as_null)]
    #[rule(not_null)]
    author: Option<String>,
}

struct Books;

#[controller]
impl Books {
    #[route("/argument", method = "GET", method = "POST")]
    fn argument(
        #[bind(empty_as_null)] year: Option<Option<u16>>,
        #[bind(empty_as_null)] title: Option<String>,
    ) -> String {
        format!("{year:?} {title:?}")
    }

    #[route("/whole", method = "GET", method = "POST")]
    fn whole(#[bind(empty_as_null)] changes: Changes) -> String {
        let Changes {
            title,
            tags,
            address,
        } = changes;
        format!("{title:?} {tags:?} {address:?}").replace('"', "'")
    }

    #[route("/fields", method = "GET", method = "POST")]
    fn fields(marked: Marked) -> String {
        format!("{:?} {:?}", marked.year, marked.title).replace('"', "'")
    }
}

#[actix_web::test]
async fn empty_text_is_null_where_the_option_says_so() {
    let client = client(Books).await;
    #[rustfmt::skip]
    expect_from_all_text(&client, &[
        ("/argument?year=&title=", r#""Some(None) None""#),
        ("/argument?year=1999", r#""Some(Some(1999)) None""#),
        ("/argument?other=", r#""None None""#),
        ("/whole?title=&tags=&address=", r#""Some(None) Some(None) Some(None)""#),
        ("/whole?changes[title]=", r#""Some(None) None None""#),
        ("/whole?tags=1&address[city]=", r#""None Some(Some([1])) Some(Some(Address { city: Some('') }))""#),
        ("/fields?year=&title=", r#""Some(None) Some(Some(''))""#),
        ("/fields?author=", "400 query author not_null"),
    ])
    .await;
    expect(
        &client,
        &[(
            r#"POST /whole {"title":""}"#,
            r#""Some(Some('')) None None""#,
        )],
    )
    .await;
}

#[test]
fn the_document_says_so() {
    let api = Api::new().controller(Books);
    for document in [api.openapi(), api.openapi_3_0()] {
        let year = &document["paths"]["/argument"]["get"]["parameters"][0];
        assert_eq!(
            year["description"],
            "In a query string or a form, empty text is read as `null`."
        );
    }
}
