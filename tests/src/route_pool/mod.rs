//! Controllers of one route each, from which tables of routes are drawn.

pub mod reference;

use actix_controller::prelude::*;
use actix_web::{HttpRequest, guard};

/// One route.
#[derive(Debug, Clone, Copy)]
pub struct Entry {
    /// Its controller's name, which is also its reply.
    pub name: &'static str,
    /// Its HTTP method.
    pub method: &'static str,
    /// Its path.
    pub pattern: &'static str,
    /// It needs the header `X-Beta: 1`.
    pub is_guarded: bool,
    /// Adds its controller.
    pub add_to: fn(Api) -> Api,
}

fn beta() -> impl guard::Guard {
    guard::Header("x-beta", "1")
}

macro_rules! pool {
    ($($name:ident $method:tt $pattern:tt $($guard:ident)?;)*) => {
        $(
            struct $name;

            #[controller]
            impl $name {
                #[route($pattern, method = $method $(, guard = $guard())?)]
                fn run(_request: HttpRequest) -> &'static str {
                    stringify!($name)
                }
            }
        )*

        /// Every route.
        pub const POOL: &[Entry] = &[$(Entry {
            name: stringify!($name),
            method: $method,
            pattern: $pattern,
            is_guarded: !stringify!($($guard)?).is_empty(),
            add_to: |api| api.controller($name),
        }),*];
    };
}

pool! {
    Home "GET" "/";
    A "GET" "/a";
    APost "POST" "/a";
    AHead "HEAD" "/a";
    Aa "GET" "/a/a";
    Ab "POST" "/a/b";
    AbGuarded "GET" "/a/b" beta;
    Abc "GET" "/a/b/c";
    Abx "GET" "/a/b/{x}";
    Acx "PUT" "/a/c/{x}";
    Acb "GET" "/a/c/b";
    Ax "GET" "/a/{x}";
    AxPut "PUT" "/a/{y}";
    Axb "GET" "/a/{x}/b";
    ADigits "GET" r"/a/{n:\d+}";
    B "PUT" "/b";
    Ba "GET" "/b/a";
    Bax "GET" "/b/a/{x}";
    BaxOptions "OPTIONS" "/b/a/{x}";
    BaRest "POST" "/b/a/{rest}*";
    Bb "GET" "/b/b";
    BbRest "GET" "/b/b/{rest}*";
    BcText "GET" "/b/c/{stem}.txt";
    BcMaybe "GET" r"/b/c/{n:\d*}";
    BcGuarded "POST" "/b/c/{x}" beta;
    BcTwo "PUT" "/b/c/{two:[ab]/[ab]}";
    Cxa "GET" "/c/{x}/a";
    CxaPost "POST" "/c/{x}/a";
    Cxay "GET" "/c/{x}/a/{y}";
    Cxb "GET" "/c/{x}/b";
    Cxba "PUT" "/c/{x}/b/a";
    Cxc "GET" "/c/{x}/c" beta;
    CxcPut "PUT" "/c/{x}/c";
    Cx "GET" "/c/{x}";
    Accent "GET" "/é/{x}";
    Version "GET" "/v1/a";
    X "POST" "/{x}";
    Xb "GET" "/{x}/b";
    XyGuarded "PUT" "/{x}/{y}" beta;
    Rest "GET" "/{rest}*";
}
