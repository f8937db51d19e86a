//! The less usual ways to declare a type or a method.

#![deny(warnings)]

use std::borrow::Cow;
use std::marker::PhantomData;

use actix_controller::prelude::*;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::support::{client, faults, ok};

#[derive(Deserialize, Validate)]
struct Category<'a> {
    #[rule(not_blank)]
    name: Cow<'a, str>,
    #[serde(default)]
    children: Vec<Self>,
}

#[derive(Deserialize, Validate)]
enum Tree<T> {
    Leaf(T),
    Pair(Box<Self>, Box<Tree<T>>),
}

#[derive(Deserialize, Validate)]
struct Borrowed<'a> {
    #[rule(length = ..=3)]
    r#type: &'a str,
    #[rule(differs = r#type)]
    r#ref: &'a str,
}

#[derive(Deserialize, Validate)]
#[serde(bound = "")]
struct AtMost<const N: usize, Unit = ()>
where
    Unit: Send,
{
    #[rule(length = ..=N)]
    text: String,
    #[rule(max = N)]
    count: usize,
    #[serde(skip)]
    unit: PhantomData<Unit>,
}

#[derive(Deserialize, Validate)]
struct Stars(#[rule(max = 5)] u8);

#[derive(Deserialize, Validate)]
struct Point(#[rule(min = 0)] i8, #[rule(min = 0)] i8);

#[derive(Deserialize, Validate)]
struct Unit;

#[derive(Deserialize, Validate)]
struct Braces {}

#[derive(Deserialize, Validate)]
enum Never {}

#[derive(Deserialize, Validate)]
struct Old {
    #[deprecated]
    #[rule(min = 1)]
    page: u32,
}

#[derive(Deserialize, Validate)]
struct Shapes {
    #[rule(max = 5)]
    level: Option<u8>,
}

#[controller]
impl Shapes {
    #[post("/category")]
    fn category(#[body] value: Category<'_>) -> usize {
        value.children.len()
    }

    #[post("/tree")]
    fn tree(#[body] value: Tree<Stars>) -> bool {
        matches!(value, Tree::Pair(..))
    }

    #[post("/at-most")]
    fn at_most(#[body] value: AtMost<2>) -> String {
        value.text
    }

    #[post("/point")]
    fn point(#[body(name = "value")] Point(x, y): Point) -> i8 {
        x + y
    }

    #[post("/empty")]
    fn empty(#[body] value: (Unit, Braces, Option<Never>)) -> bool {
        value.2.is_none()
    }

    #[post("/own")]
    fn own(&self, #[body] value: Self) -> Option<u8> {
        value.level.or(self.level)
    }

    #[post("/old")]
    #[deprecated]
    fn old(#[body] _value: Old) -> bool {
        true
    }

    #[get("/raw/{type}")]
    fn r#match<'a>(#[path] r#type: &'a str, r#in: Borrowed<'a>, mut r#loop: u8) -> [&'a str; 2] {
        r#loop += 1;
        [&r#type[..r#loop.into()], r#in.r#ref]
    }

    #[get("/never")]
    fn never() -> Result<Never, ApiError> {
        Err(ApiError::conflict("never"))
    }
}

impl serde::Serialize for Never {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        match *self {}
    }
}

#[actix_web::test]
async fn each_shape_binds_and_keeps_its_rules() {
    let client = client(Shapes { level: None }).await;
    let post =
        async |path: &str, value: &Value| client.post(path).json(&json!({"value": value})).await;
    let category = |name| json!({"name": "a", "children": [{"name": name}]});
    let tree = |stars| json!({"Pair": [{"Leaf": 1}, {"Leaf": stars}]});
    let at_most = |text, count| json!({"text": text, "count": count});
    for (path, good, reply, bad, fault) in [
        (
            "/category",
            category("b"),
            json!(1),
            category(" "),
            "body value.children[0].name not_blank",
        ),
        (
            "/tree",
            tree(5),
            json!(true),
            tree(6),
            "body value.Pair[1].Leaf max",
        ),
        (
            "/at-most",
            at_most("ab", 2),
            json!("ab"),
            at_most("abc", 2),
            "body value.text length",
        ),
        (
            "/at-most",
            at_most("", 0),
            json!(""),
            at_most("", 3),
            "body value.count max",
        ),
        (
            "/point",
            json!([1, 2]),
            json!(3),
            json!([1, -2]),
            "body value[1] min",
        ),
        (
            "/empty",
            json!([null, {}, null]),
            json!(true),
            json!([null, {}, "A"]),
            "body value[2] invalid",
        ),
        (
            "/own",
            json!({"level": 5}),
            json!(5),
            json!({"level": 6}),
            "body value.level max",
        ),
        (
            "/old",
            json!({"page": 1}),
            json!(true),
            json!({"page": 0}),
            "body value.page min",
        ),
    ] {
        assert_eq!(ok(&post(path, &good).await), reply, "{path}");
        assert_eq!(faults(&post(path, &bad).await), [fault], "{path}");
    }
    assert_eq!(client.get("/never").await.status(), 409);
}

#[actix_web::test]
async fn raw_identifiers_lose_their_prefix() {
    let client = client(Shapes { level: None }).await;
    let reply = client.get("/raw/epub?in.type=a&in.ref=b&loop=1").await;
    assert_eq!(ok(&reply), json!(["ep", "b"]));
    let reply = client.get("/raw/epub?in.type=a&in.ref=a&loop=1").await;
    assert_eq!(faults(&reply), ["query in.ref differs"]);
    let routes = Api::new().controller(Shapes { level: None }).routes();
    assert!(routes.iter().any(|route| route.action() == "match"));
}

struct Motto<'a, const N: usize>(&'a str);

#[controller("/motto")]
impl<const N: usize> Motto<'_, N> {
    const LEAST: usize = 1;

    #[get]
    fn show(
        &self,
        #[query(default = N)]
        #[rule(min = Self::LEAST, max = N)]
        words: usize,
    ) -> Vec<&str> {
        self.0.split(' ').take(words).collect()
    }
}

struct Title<'a>(&'a str);

#[controller("/title")]
impl Title<'_> {
    #[get]
    fn show(&self) -> impl serde::Serialize {
        self.0
    }
}

#[actix_web::test]
async fn a_controller_may_have_lifetimes_and_constants() {
    let motto = client(Motto::<2>("read more books")).await;
    assert_eq!(ok(&motto.get("/motto").await), json!(["read", "more"]));
    assert_eq!(
        faults(&motto.get("/motto?words=3").await),
        ["query words max"]
    );
    assert_eq!(ok(&client(Title("Emma")).await.get("/title").await), "Emma");
}
