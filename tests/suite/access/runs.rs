//! How often an extractor runs, and which run each argument gets, whatever else the route has.

use std::cell::Cell;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::{Error, HttpRequest, web::Data};

thread_local! {
    static RUNS: Cell<u32> = const { Cell::new(0) };
}

/// The number of this run, from 1.
fn next_run() -> u32 {
    RUNS.set(RUNS.get() + 1);
    RUNS.get()
}

/// Every way to ask for a `Counted`, in methods that also take an `$other`.
macro_rules! askers {
    ($name:ident $prefix:literal $other:ty) => {
        pub struct $name;

        #[controller($prefix)]
        impl $name {
            #[get("/one")]
            #[post("/one")]
            fn one(_other: $other, only: Counted) -> [u32; 1] {
                [only.0]
            }

            #[get("/optional")]
            #[post("/optional")]
            fn optional(_other: $other, only: Option<Counted>) -> [Option<u32>; 1] {
                [only.map(|only| only.0)]
            }

            #[get("/required", require(Counted))]
            #[post("/required", require(Counted))]
            async fn required(_other: $other, only: Counted) -> [u32; 1] {
                [only.0]
            }

            #[get("/two")]
            #[post("/two")]
            fn two(first: Counted, _other: $other, second: Counted) -> [u32; 2] {
                [first.0, second.0]
            }

            #[get("/nested")]
            #[post("/nested")]
            fn nested(first: Outer, _other: $other, second: Counted) -> [u32; 2] {
                [first.0, second.0]
            }

            #[get("/wrapped")]
            #[post("/wrapped")]
            fn wrapped(
                first: Result<Counted, Error>,
                _other: $other,
                second: Counted,
            ) -> Result<[u32; 2], Error> {
                Ok([first?.0, second.0])
            }
        }
    };
}

macro_rules! kinds {
    ($($kind:ident $(#[$derive:meta])? ($($input:tt)*);)*) => {$(
        mod $kind {
            use super::*;

            $(#[$derive])?
            pub struct Counted(u32);

            #[extractor]
            impl Counted {
                fn count($($input)*) -> Self {
                    Self(next_run())
                }
            }

            pub struct Outer(u32);

            #[extractor]
            impl Outer {
                fn around(counted: Counted) -> Self {
                    Self(counted.0)
                }
            }

            askers!(WithData "/data" Data<u8>);
            askers!(WithRequest "/request" HttpRequest);

            pub fn api() -> Api {
                Api::new().data(0_u8).controller(WithData).controller(WithRequest)
            }
        }
    )*};
}

kinds! {
    cloned_sign_in #[derive(Clone)] (#[credential(bearer)] _token: &str);
    moved_sign_in (#[credential(bearer)] _token: &str);
    cloned #[derive(Clone)] ();
    moved ();
}

#[actix_web::test]
async fn one_that_is_clone_runs_once_and_any_other_runs_for_each_argument() {
    let kinds = [
        ("cloned_sign_in", cloned_sign_in::api(), ("[1,1]", 1)),
        ("moved_sign_in", moved_sign_in::api(), ("[1,2]", 2)),
        ("cloned", cloned::api(), ("[1,1]", 1)),
        ("moved", moved::api(), ("[1,2]", 2)),
    ];
    for (kind, api, for_two) in kinds {
        let client = Client::new(api).await;
        let shapes = [
            ("one", ("[1]", 1)),
            ("optional", ("[1]", 1)),
            ("required", ("[1]", 1)),
            ("two", for_two),
            ("nested", for_two),
            ("wrapped", for_two),
        ];
        for (shape, expected) in shapes {
            for uri in [format!("/data/{shape}"), format!("/request/{shape}")] {
                for request in [client.get(&uri), client.post(&uri)] {
                    let reply = request.header("authorization", "Bearer ada").await;
                    assert_eq!((reply.text(), RUNS.take()), expected, "{kind} {uri}");
                }
            }
        }
    }
}
