//! Many ways to declare the name `team_id`, each as an extractor and as a method.

use std::cell::RefCell;
use std::collections::HashMap;

use actix_controller::prelude::*;
use actix_web::FromRequest;
use serde::Deserialize;
use serde_json::{Value, json};

/// The default of the declarations that have one. No request sends it.
pub const DEFAULT: &str = "9";

thread_local! {
    /// For each function that has run, a list of all that it got for the name.
    pub static SEEN: RefCell<Vec<Value>> = const { RefCell::new(Vec::new()) };
}

fn see(values: Value) {
    SEEN.with_borrow_mut(|seen| seen.push(values));
}

/// A map reads only the keys that it is given.
fn of_map(map: Value) -> Vec<Value> {
    let keys = ["team_id", "teamId"].into_iter();
    keys.filter_map(|key| map.get(key).cloned()).collect()
}

#[derive(Deserialize)]
struct Plain {
    team_id: Option<u32>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Camel {
    team_id: Option<u32>,
}

#[derive(Deserialize, Validate)]
struct Aliased {
    #[serde(alias = "team")]
    team_id: Option<u32>,
}

#[derive(Deserialize, Validate)]
struct Pinned {
    #[bind(query)]
    team_id: Option<u32>,
}

#[derive(Deserialize, Validate)]
struct Flattened {
    #[serde(flatten)]
    inner: Aliased,
}

#[derive(Deserialize)]
struct Newtype(Value);

/// Reaches a `T` only through `from_request`, so that no mount check can see it.
pub struct Hidden<T>(std::marker::PhantomData<T>);

#[extractor]
impl<T: FromRequest<Error = actix_web::Error> + 'static> Hidden<T> {
    fn reach(#[inject] inner: Result<T, actix_web::Error>) -> actix_web::Result<Self> {
        inner.map(|_| Self(std::marker::PhantomData))
    }
}

type Add = fn(Api) -> Api;

#[derive(Clone, Copy)]
pub struct Declaration {
    pub name: &'static str,
    /// The source that it names, or `any`. With `merge` it is `all`.
    pub source: &'static str,
    /// Each requires an extractor of another type.
    pub first: Add,
    pub second: Add,
    pub hidden: Add,
    /// Each adds the route `/x`, which is the service `C.x`. With `post` it is also the tool `c_x`.
    pub get: Add,
    pub post: Add,
    pub pairs: Add,
    pub positional: Add,
}

macro_rules! declarations {
    ($($name:ident $source:ident $get:ident ($($argument:tt)*) => $seen:expr;)*) => {
        $(mod $name {
            use super::*;

            pub struct Check<const N: usize>;

            #[extractor]
            impl<const N: usize> Check<N> {
                fn read($($argument)*) -> Self {
                    see(json!($seen));
                    Self
                }
            }

            declarations!(@controller Get [$get("/x")] ($($argument)*) $seen);
            declarations!(@controller Post [post("/x", tool)] ($($argument)*) $seen);
            declarations!(@controller Pairs [post("/x", tail = "pairs")] ($($argument)*) $seen);
            declarations!(@controller Positional [post("/x", tail = "positional")] ($($argument)*) $seen);
        })*

        pub const ALL: &[Declaration] = &[$(Declaration {
            name: stringify!($name),
            source: stringify!($source),
            first: |api| api.require::<$name::Check<0>>(),
            second: |api| api.require::<$name::Check<1>>(),
            hidden: |api| api.require::<Hidden<$name::Check<0>>>(),
            get: |api| api.controller($name::Get),
            post: |api| api.controller($name::Post),
            pairs: |api| api.controller($name::Pairs),
            positional: |api| api.controller($name::Positional),
        }),*];
    };
    (@controller $type:ident [$route:meta] ($($argument:tt)*) $seen:expr) => {
        pub struct $type;

        #[controller(name = "C")]
        impl $type {
            #[$route]
            fn x($($argument)*) {
                see(json!($seen));
            }
        }
    };
}

// A GET route cannot have a `#[body]` argument, so those declarations stand on a PUT route instead.
declarations! {
    nothing any get () => [0; 0];
    required any get (team_id: u32) => [team_id];
    optional any get (team_id: Option<u32>) => [team_id];
    text any get (team_id: Option<String>) => [team_id];
    defaulted any get (#[bind(default = 9)] team_id: u32) => [team_id];
    in_query query get (#[query] team_id: Option<u32>) => [team_id];
    in_body body put (#[body] team_id: Option<u32>) => [team_id];
    named_snake any get (#[bind(name = "team_id")] id: Option<u32>) => [id];
    named_camel any get (#[bind(name = "teamId")] id: Option<u32>) => [id];
    aliased any get (#[bind(alias = "team")] team_id: Option<u32>) => [team_id];
    list any get (team_id: Vec<u32>) => [team_id];
    two_lists any get (team_id: Vec<u32>, _others: Vec<u32>) => [team_id];
    merged all get (#[bind(merge)] team_id: Vec<u32>) => [team_id];
    object any get (filter: Plain) => [filter.team_id];
    flat any get (#[bind(flat)] filter: Plain) => [filter.team_id];
    flat_optional any get (#[bind(flat)] filter: Option<Plain>) => [filter.and_then(|filter| filter.team_id)];
    flat_in_body body put (#[body(flat)] filter: Plain) => [filter.team_id];
    flat_camel any get (#[bind(flat)] filter: Camel) => [filter.team_id];
    flat_aliased any get (#[bind(flat)] filter: Aliased) => [filter.team_id];
    pinned query get (filter: Pinned) => [filter.team_id];
    flattened any get (#[bind(flat)] filter: Flattened) => [filter.inner.team_id];
    beside any get (team_id: Option<u32>, #[bind(flat)] filter: Plain) => [team_id, filter.team_id];
    map any get (all: HashMap<String, Value>) => of_map(json!(all));
    value_in_body body put (#[body] all: Value) => of_map(all);
    newtype_in_body body put (#[body] all: Newtype) => of_map(all.0);
}

/// Methods that take the whole body, which an extractor cannot. Each adds the route `/x`, and reports the name.
pub const WHOLE_BODIES: [(&str, Add); 3] = [
    ("whole_struct", |api| api.controller(WholeStruct)),
    ("whole_aliased", |api| api.controller(WholeAliased)),
    ("whole_value", |api| api.controller(WholeValue)),
];

declarations!(@controller WholeStruct [post("/x")] (#[body(whole)] all: Plain) [all.team_id]);
declarations!(@controller WholeAliased [post("/x")] (#[body(whole)] all: Aliased) [all.team_id]);
declarations!(@controller WholeValue [post("/x")] (#[body(whole)] all: Value) of_map(all));
