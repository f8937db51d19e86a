//! Text, numbers, booleans and enums, from every format alike.

use serde::{Deserialize, Serialize};

use crate::support::{client, ok};
use crate::table::{echo_controller, expect, expect_from_all_text};

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Format {
    Hardback,
    AudioBook,
}

#[derive(Deserialize, Serialize)]
enum Unit {
    #[serde(rename = "mb")]
    Millibit,
    #[serde(rename = "MB")]
    Megabyte,
}

#[derive(Deserialize, Serialize)]
struct Id(u32);

type Count = u32;

echo_controller!(Scalars {
    "/u8" => byte(u8),
    "/i8" => signed_byte(i8),
    "/u32" => count(Count),
    "/u64" => long(u64),
    "/i64" => signed_long(i64),
    "/u128" => huge(u128),
    "/i128" => signed_huge(i128),
    "/f32" => single(f32),
    "/f64" => double(f64),
    "/char" => letter(char),
    "/newtype" => newtype(Id),
    "/string" => string(String),
    "/bool" => flag(bool),
    "/checkbox" => checkbox(#[bind(default)] bool),
    "/format" => format(Format),
    "/unit" => unit(Unit),
    "/default" => defaulted(#[bind(default = 7)] u32),
    "/option" => optional(Option<u32>),
    "/option-default" => optional_default(#[bind(default = Some(7))] Option<u32>),
    "/option-string" => optional_string(Option<String>),
    "/option-format" => optional_format(Option<Format>),
});

struct Special;

#[actix_controller::controller]
impl Special {
    #[route("/patch", method = "GET", method = "POST")]
    fn patch(v: Option<Option<u32>>) -> String {
        format!("{v:?}")
    }

    #[route("/str", method = "GET", method = "POST")]
    async fn borrowed(v: &str, w: Option<&str>) -> String {
        format!("{v}|{}", w.unwrap_or("none"))
    }
}

const MISSING: &str = "400 query v missing";
const INVALID: &str = "400 query v invalid";
const BODY_MISSING: &str = "400 body v missing";
const BODY_INVALID: &str = "400 body v invalid";

#[actix_web::test]
async fn absent_or_null_is_the_default_then_none_then_missing() {
    let client = client(Scalars).await;
    let rows = [
        ("/default?w=1", "7"),
        ("/default?v=1", "1"),
        ("/option-default?w=1", "7"),
        ("/option?w=1", "null"),
        ("/u32?w=1", MISSING),
        ("/string?w=1", MISSING),
        ("/string?v=null", r#""null""#),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        ("POST /default", "7"),
        ("POST /default {}", "7"),
        (r#"POST /default {"v":null}"#, "7"),
        (r#"POST /option-default {"v":null}"#, "7"),
        (r#"POST /option {"v":null}"#, "null"),
        (r#"POST /u32 {"v":null}"#, BODY_MISSING),
        (r#"POST /string {"v":null}"#, BODY_MISSING),
    ];
    expect(&client, &rows).await;
}

#[actix_web::test]
async fn a_double_option_tells_null_from_absent() {
    let rows = [
        ("POST /patch {}", r#""None""#),
        (r#"POST /patch {"v":null}"#, r#""Some(None)""#),
        (r#"POST /patch {"v":3}"#, r#""Some(Some(3))""#),
        ("GET /patch", r#""None""#),
        ("GET /patch?v=3", r#""Some(Some(3))""#),
    ];
    expect(&client(Special).await, &rows).await;
}

#[actix_web::test]
async fn empty_text_is_a_string_and_otherwise_absent() {
    let client = client(Scalars).await;
    let rows = [
        ("/string?v=", r#""""#),
        ("/option-string?v=", r#""""#),
        ("/u32?v=", MISSING),
        ("/f64?v=", MISSING),
        ("/format?v=", MISSING),
        ("/newtype?v=", MISSING),
        ("/option?v=", "null"),
        ("/option-format?v=", "null"),
        ("/default?v=", "7"),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        (r#"POST /string {"v":""}"#, r#""""#),
        (r#"POST /u32 {"v":""}"#, BODY_MISSING),
        (r#"POST /option {"v":""}"#, "null"),
        (r#"POST /default {"v":""}"#, "7"),
    ];
    expect(&client, &rows).await;
}

#[actix_web::test]
async fn a_bad_value_never_becomes_none_or_the_default() {
    let rows = [
        ("/option?v=x", INVALID),
        ("/default?v=x", INVALID),
        ("/option-format?v=x", INVALID),
    ];
    expect_from_all_text(&client(Scalars).await, &rows).await;
}

#[actix_web::test]
async fn integers_are_exact_to_the_ends_of_their_width() {
    let client = client(Scalars).await;
    for (path, last, beyond) in [
        ("/u8", "255", "256"),
        ("/u8", "0", "-1"),
        ("/i8", "127", "128"),
        ("/i8", "-128", "-129"),
        ("/u64", "18446744073709551615", "18446744073709551616"),
        ("/i64", "-9223372036854775808", "-9223372036854775809"),
        (
            "/u128",
            "340282366920938463463374607431768211455",
            "340282366920938463463374607431768211456",
        ),
        (
            "/i128",
            "-170141183460469231731687303715884105728",
            "-170141183460469231731687303715884105729",
        ),
    ] {
        let rows = [
            (&*format!("{path}?v={last}"), last),
            (&*format!("{path}?v={beyond}"), INVALID),
        ];
        expect_from_all_text(&client, &rows).await;
        let rows = [
            (&*format!(r#"POST {path} {{"v":{last}}}"#), last),
            (&*format!(r#"POST {path} {{"v":"{last}"}}"#), last),
            (&*format!(r#"POST {path} {{"v":{beyond}}}"#), BODY_INVALID),
        ];
        expect(&client, &rows).await;
    }
}

#[actix_web::test]
async fn numbers_in_text_may_have_spaces_around_and_nothing_else() {
    let rows = [
        ("/u32?v=%2025+", "25"),
        ("/f64?v=+-1.5e2+", "-150.0"),
        ("/f64?v=0.1", "0.1"),
        ("/newtype?v=25", "25"),
        ("/u32?v=2+5", INVALID),
        ("/u32?v=25px", INVALID),
        ("/u32?v=0x19", INVALID),
        ("/u32?v=1.5", INVALID),
        ("/f64?v=NaN", INVALID),
        ("/f64?v=inf", INVALID),
        ("/f64?v=-infinity", INVALID),
        ("/f64?v=1e999", INVALID),
        ("/f32?v=1e39", INVALID),
    ];
    expect_from_all_text(&client(Scalars).await, &rows).await;
}

#[actix_web::test]
async fn json_converts_where_nothing_is_lost() {
    let rows = [
        (r#"POST /u32 {"v":"25"}"#, "25"),
        (r#"POST /u32 {"v":" 25 "}"#, "25"),
        (r#"POST /u32 {"v":25.0}"#, "25"),
        (r#"POST /u64 {"v":9007199254740993.0}"#, "9007199254740993"),
        (r#"POST /f64 {"v":25}"#, "25.0"),
        (r#"POST /f64 {"v":"2.5"}"#, "2.5"),
        (r#"POST /string {"v":25}"#, r#""25""#),
        (r#"POST /u32 {"v":1.5}"#, BODY_INVALID),
        (r#"POST /u32 {"v":true}"#, BODY_INVALID),
        (r#"POST /f64 {"v":"NaN"}"#, BODY_INVALID),
        (r#"POST /f32 {"v":1e39}"#, BODY_INVALID),
        (r#"POST /string {"v":{"a":1}}"#, BODY_INVALID),
    ];
    expect(&client(Scalars).await, &rows).await;
}

#[actix_web::test]
async fn text_is_kept_as_sent() {
    let rows = [
        ("/string?v=+a%26b+", r#"" a&b ""#),
        ("/string?v=007", r#""007""#),
        ("/char?v=%C3%A9", r#""é""#),
        ("/char?v=ab", INVALID),
    ];
    expect_from_all_text(&client(Scalars).await, &rows).await;
}

#[actix_web::test]
async fn a_borrowed_string_binds_even_when_it_needs_decoding() {
    let client = client(Special).await;
    let rows = [
        ("/str?v=plain", r#""plain|none""#),
        ("/str?v=a%20b&w=c+d", r#""a b|c d""#),
        ("/str?w=x", MISSING),
    ];
    expect_from_all_text(&client, &rows).await;
    expect(
        &client,
        &[(r#"POST /str {"v":"caf\u00e9","w":25}"#, r#""café|25""#)],
    )
    .await;
}

#[actix_web::test]
async fn booleans_have_many_spellings_in_any_case() {
    let client = client(Scalars).await;
    for (words, expected) in [
        ("true 1 on yes ok success", "true"),
        ("false 0 off no", "false"),
    ] {
        for word in words
            .split(' ')
            .flat_map(|word| [word.to_owned(), word.to_uppercase()])
        {
            expect_from_all_text(&client, &[(&format!("/bool?v={word}"), expected)]).await;
            expect(
                &client,
                &[(&format!(r#"POST /bool {{"v":"{word}"}}"#), expected)],
            )
            .await;
        }
    }
    let rows = [
        (r#"POST /bool {"v":true}"#, "true"),
        (r#"POST /bool {"v":1}"#, "true"),
        (r#"POST /bool {"v":0}"#, "false"),
        (r#"POST /bool {"v":2}"#, BODY_INVALID),
    ];
    expect(&client, &rows).await;
}

#[actix_web::test]
async fn a_boolean_is_never_guessed() {
    let client = client(Scalars).await;
    let rows = [
        ("/bool?w=1", MISSING),
        ("/bool?v=", MISSING),
        ("/checkbox?w=1", "false"),
        ("/checkbox?v=on", "true"),
        ("/bool?v=0&v=1", "true"),
        ("/bool?v=1&v=0", "true"),
        ("/bool?v=0&v=off", "false"),
        ("/bool?v=maybe", INVALID),
        ("/bool?v=2", INVALID),
        ("/bool?v=1&v=maybe", INVALID),
    ];
    expect_from_all_text(&client, &rows).await;
    assert_eq!(ok(&client.get("/bool?v").await), true);
    assert_eq!(ok(&client.get("/checkbox?v&w=1").await), true);
}

#[actix_web::test]
async fn enums_take_the_names_of_serde_in_any_unambiguous_case() {
    let client = client(Scalars).await;
    let rows = [
        ("/format?v=audio-book", r#""audio-book""#),
        ("/format?v=HardBack", r#""hardback""#),
        ("/format?v=AudioBook", INVALID),
        ("/format?v=0", INVALID),
        ("/unit?v=mb", r#""mb""#),
        ("/unit?v=MB", r#""MB""#),
        ("/unit?v=Mb", INVALID),
    ];
    expect_from_all_text(&client, &rows).await;
    expect(
        &client,
        &[(r#"POST /format {"v":"HARDBACK"}"#, r#""hardback""#)],
    )
    .await;
}

#[actix_web::test]
async fn the_fault_of_an_enum_lists_the_choices_and_not_the_value() {
    let reply = client(Scalars).await.get("/format?v=scroll").await.json();
    assert_eq!(
        reply["errors"][0]["message"],
        "v must be one of: hardback, audio-book"
    );
}

#[actix_web::test]
async fn a_scalar_sent_twice_must_agree() {
    let client = client(Scalars).await;
    let rows = [
        ("/u32?v=1&v=1", "1"),
        ("/string?v=a+b&v=a%20b", r#""a b""#),
        ("/u32?v=1&v=2", "400 query v duplicate"),
        ("/option?v=1&v=1&v=2", "400 query v duplicate"),
        ("/string?v=a&v=A", "400 query v duplicate"),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        (r#"POST /u32 {"v":1,"v":1}"#, "1"),
        (r#"POST /u32 {"v":1,"v":2}"#, "400 body v duplicate"),
    ];
    expect(&client, &rows).await;
}
