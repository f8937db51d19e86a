//! Mistakes that only the whole `Api` shows: `check` reports them and mounting panics.

use std::panic::{AssertUnwindSafe, catch_unwind};

use actix_controller::Member;
use actix_controller::prelude::*;
use actix_web::rt::System;
use actix_web::{App, HttpRequest, guard, web};
use serde::Deserialize;

use crate::site::Site;

/// Asserts that `check` refuses the API with a text that holds each of `words`.
#[track_caller]
fn refused(api: Api, words: &[&str]) {
    let text = api.check().expect_err("the API has a mistake").to_string();
    for word in words {
        assert!(text.contains(word), "`{word}` is not in: {text}");
    }
}

/// Declares a controller with one method, `act`.
macro_rules! one_route {
    ($name:ident, #[$($route:tt)*] ($($arguments:tt)*)) => {
        struct $name;

        #[controller]
        impl $name {
            #[$($route)*]
            fn act($($arguments)*) {}
        }
    };
}

one_route!(Show, #[get("/books/{id}")] (_id: u32));
one_route!(SamePath, #[get("/books/{id}")] (_id: u32));
one_route!(OtherVariable, #[get("/books/{key}")] (_key: u32));
one_route!(TrailingSlash, #[get("/books/{id}/")] (_id: u32));
one_route!(OtherMethod, #[put("/books/{id}")] (_id: u32));
one_route!(Guarded, #[get("/books/{id}", guard = guard::Header("x-beta", "1"))] (_id: u32));

#[test]
fn two_routes_cannot_share_a_method_and_a_path() {
    let api = || Api::new().controller(Show);
    refused(
        api().controller(SamePath),
        &["Show::act", "SamePath::act", "GET", "/books/{id}"],
    );
    refused(
        api().controller(OtherVariable),
        &["Show::act", "OtherVariable::act"],
    );
    refused(
        api().controller(TrailingSlash),
        &["Show::act", "TrailingSlash::act"],
    );
    refused(api().controller(Show), &["Show::act"]);
}

#[test]
fn another_method_or_a_guard_tells_routes_apart() {
    let api = Api::new()
        .controller(Guarded)
        .controller(Show)
        .controller(OtherMethod);
    api.check().unwrap();
}

#[derive(Deserialize)]
struct Shelf {
    #[serde(rename = "shelf")]
    _shelf: u32,
}

one_route!(Untaken, #[get("/a/{isbn}")] (_id: u32));
one_route!(UntakenByStruct, #[get("/b/{isbn}")] (_place: Shelf));
one_route!(UntakenByQuery, #[get("/c/{isbn}")] (#[query] _isbn: u32));
one_route!(
    Ignored,
    #[get("/d/{_slug}")]
    ()
);
one_route!(TakenByField, #[get("/e/{shelf}")] (_place: Shelf));
one_route!(TakenByExtractor, #[get("/f/{isbn}")] (_path: web::Path<u32>));
one_route!(TakenByRequest, #[get("/g/{isbn}")] (_request: HttpRequest));
one_route!(TakenByAlias, #[get("/h/{isbn}")] (#[bind(alias = "isbn")] _id: u32));
one_route!(TakenInCamelCase, #[get("/i/{bookId}")] (_book_id: u32));

#[test]
fn a_variable_that_nothing_can_take_is_refused() {
    refused(Api::new().controller(Untaken), &["Untaken::act", "isbn"]);
    refused(
        Api::new().controller(UntakenByStruct),
        &["UntakenByStruct::act", "isbn"],
    );
    refused(
        Api::new().controller(UntakenByQuery),
        &["UntakenByQuery::act", "isbn"],
    );
}

#[test]
fn a_variable_may_be_ignored_or_taken_indirectly() {
    let api = Api::new()
        .controller(Ignored)
        .controller(TakenByField)
        .controller(TakenByExtractor)
        .controller(TakenByRequest)
        .controller(TakenByAlias)
        .controller(TakenInCamelCase);
    api.check().unwrap();
}

one_route!(Session, #[get("/session")] (#[source("session")] _user: String));

#[test]
fn a_source_must_be_registered() {
    let api = Api::new().controller(Session);
    refused(api.clone(), &["Session::act", "session"]);
    api.source("session", |_: &HttpRequest, _: &str| None)
        .check()
        .unwrap();
}

#[derive(Deserialize, Validate)]
struct Visitor {
    #[bind(server)]
    #[serde(rename = "remote_host")]
    _host: String,
}

one_route!(UnknownFact, #[get("/visit")] (_visitor: Visitor));

#[test]
fn a_field_must_name_a_known_server_value() {
    refused(
        Api::new().controller(UnknownFact),
        &["UnknownFact::act", "`remote_host` is not a server value"],
    );
}

one_route!(BadDefault, #[get("/default")] (#[query(default = "ten")] _limit: u32));
one_route!(BadItem, #[get("/item")] (#[query(split, default = "4,x")] _ids: Vec<u32>));

#[test]
fn a_default_in_text_must_parse() {
    refused(
        Api::new().controller(BadDefault),
        &["BadDefault::act", "limit"],
    );
    refused(Api::new().controller(BadItem), &["BadItem::act", "ids"]);
}

#[derive(Deserialize, Validate)]
struct Caller {
    #[bind(header)]
    #[serde(rename = "token")]
    _token: String,
}

#[derive(Deserialize, Validate)]
struct Order {
    #[serde(rename = "caller")]
    _caller: Caller,
}

one_route!(NestedSource, #[post("/nested")] (_order: Order));
one_route!(ListedSource, #[post("/listed")] (_callers: Vec<Caller>));

#[test]
fn a_type_whose_fields_name_sources_binds_only_at_the_top_level() {
    refused(
        Api::new().controller(NestedSource),
        &["NestedSource::act", "token"],
    );
    refused(
        Api::new().controller(ListedSource),
        &["ListedSource::act", "token"],
    );
}

one_route!(Clash, #[get("/clash")] (_message: &mut String));
one_route!(
    ReturnsClash,
    #[get("/returns", returns = "success")]
    ()
);

#[test]
fn an_output_cannot_take_a_key_of_the_envelope() {
    let api = Api::new().controller(Clash);
    api.check().unwrap();
    api.clone().envelope(Envelope::ret()).check().unwrap();
    refused(api.envelope(Envelope::status()), &["Clash::act", "message"]);

    let api = Api::new()
        .controller(ReturnsClash)
        .envelope(Envelope::status());
    refused(api, &["ReturnsClash::act", "success"]);
}

#[derive(Deserialize, Validate)]
struct Signed {
    #[serde(rename = "sign")]
    _sign: String,
}

one_route!(
    SkipsNothing,
    #[get("/typo", skip(sing))]
    ()
);
one_route!(ReadsSkipped, #[get("/skipped", skip(sign))] (#[common] _signed: Signed));
one_route!(ReadsCommon, #[get("/common")] (#[common] _signed: Signed));

#[test]
fn common_parameters_must_be_there_to_skip_or_read() {
    let api = || Api::new().common::<Signed>();
    refused(
        api().controller(SkipsNothing),
        &["SkipsNothing::act", "sing"],
    );
    refused(
        api().controller(ReadsSkipped),
        &["ReadsSkipped::act", "sign"],
    );
    refused(
        Api::new().controller(ReadsCommon),
        &["ReadsCommon::act", "Signed"],
    );
    api().controller(ReadsCommon).check().unwrap();
}

one_route!(ReadsWhenOpen, #[get("/open", open)] (#[common] _signed: Signed));

#[test]
fn an_open_route_cannot_require_common_parameters() {
    let api = Api::new().common::<Signed>().controller(ReadsWhenOpen);
    refused(api, &["ReadsWhenOpen::act", "Option"]);
}

#[test]
fn common_parameters_are_a_struct() {
    refused(
        Api::new().common::<u32>().controller(Show),
        &["Show::act", "u32", "struct"],
    );
}

#[derive(Deserialize, Validate)]
struct Peer {
    #[bind(server)]
    #[serde(rename = "remote_port")]
    _port: u16,
}

one_route!(NoSuchFact, #[get("/fact")] (_peer: Peer));
one_route!(SplitScalar, #[get("/split")] (#[query(split)] _page: u32));
one_route!(MergedScalar, #[get("/merge")] (#[bind(merge)] _page: u32));
one_route!(FlatScalar, #[get("/flat")] (#[query(flat)] _page: u32));
one_route!(Nameless, #[get("/nameless")] (_: u32));
one_route!(UploadInQuery, #[post("/query")] (#[query] _cover: Upload));
one_route!(UploadOnGet, #[get("/get")] (_cover: Upload));
one_route!(NoSuchVariable, #[get("/{_slug}")] (#[path] _page: Option<u32>));

#[test]
fn a_source_and_its_options_must_fit_the_argument() {
    refused(
        Api::new().controller(NoSuchFact),
        &["NoSuchFact::act", "remote_port", "remote_addr"],
    );
    refused(
        Api::new().controller(SplitScalar),
        &["SplitScalar::act", "page", "not a list"],
    );
    refused(
        Api::new().controller(MergedScalar),
        &["MergedScalar::act", "page", "not a list"],
    );
    refused(
        Api::new().controller(FlatScalar),
        &["FlatScalar::act", "page", "`flat`"],
    );
    refused(
        Api::new().controller(Nameless),
        &["Nameless::act", "by name"],
    );
    refused(
        Api::new().controller(UploadInQuery),
        &["UploadInQuery::act", "cover", "body"],
    );
    refused(
        Api::new().controller(UploadOnGet),
        &["UploadOnGet::act", "cover", "GET"],
    );
    refused(
        Api::new().controller(NoSuchVariable),
        &["NoSuchVariable::act", "page", "no such variable"],
    );
}

one_route!(
    TailAfterRest,
    #[get("/{_rest}*", tail = "pairs")]
    ()
);

#[test]
fn the_whole_path_must_be_one_that_actix_can_match() {
    let crowded: String = (0..16).map(|n| format!("/{{v{n}}}")).collect();
    for (prefix, reason) in [
        ("/{shop", "not a valid pattern"),
        ("/{id}", "twice"),
        ("/{all}*", "takes the rest"),
        (&*crowded, "16 variables"),
    ] {
        refused(
            Api::new().prefix(prefix).controller(Show),
            &["Show::act", reason],
        );
    }
    refused(
        Api::new().controller(TailAfterRest),
        &["TailAfterRest::act", "`tail`"],
    );
}

#[test]
fn a_regular_expression_in_the_prefix_must_compile() {
    refused(
        Api::new().prefix("/{shop:(}").controller(Show),
        &["Show::act", "pattern"],
    );
}

one_route!(InsideData, #[get("/inside")] (#[out(name = "data.total")] _total: &mut u32));

#[test]
fn the_return_value_needs_a_place_of_its_own() {
    refused(
        Api::new().controller(InsideData),
        &["InsideData::act", "`data`"],
    );
    let no_data = Envelope::custom([("ok", Member::value(true))], [("why", Member::Message)]);
    refused(
        Api::new().envelope(no_data).controller(Show),
        &["Show::act", "Member::Data"],
    );
}

mod second {
    use actix_controller::controller;

    one_route!(
        Show,
        #[get("/authors")]
        ()
    );

    pub fn add_to(api: super::Api) -> super::Api {
        api.controller(Show)
    }
}

#[test]
fn the_settings_of_the_api_must_be_usable() {
    let api = || Api::new().controller(Show);
    refused(api().depth_limit(257), &["depth_limit", "256"]);
    refused(api().precedence([]), &["precedence"]);
    second::add_to(api()).check().unwrap();
    refused(
        second::add_to(api()).service_endpoint("/"),
        &["Show::act", "Show.act"],
    );
}

fn three_mistakes() -> Api {
    Api::new()
        .controller(Show)
        .controller(SamePath)
        .controller(Untaken)
        .controller(Session)
}

#[test]
fn every_mistake_is_listed_at_once() {
    refused(
        three_mistakes(),
        &["SamePath::act", "Untaken::act", "Session::act"],
    );
}

#[test]
fn mounting_panics_with_the_text_of_check() {
    let api = three_mistakes();
    let expected = api.check().unwrap_err().to_string();
    let mounts: [&dyn Fn(&mut web::ServiceConfig); 3] = [
        &|config| {
            config.service(api.clone());
        },
        &|config| {
            config.service(web::scope("/v1").service(api.clone()));
        },
        &|config| {
            api.configure(config);
        },
    ];
    for mount in mounts {
        let start = || drop(System::new().block_on(Site::new(App::new().configure(mount))));
        let panic = catch_unwind(AssertUnwindSafe(start)).unwrap_err();
        assert_eq!(panic.downcast_ref::<String>(), Some(&expected));
    }
}
