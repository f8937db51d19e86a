//! The manual. Its examples run as tests.

/// A page links to another by a label that it defines as a file name. The first definition of a
/// label holds, so these come first and lead to the modules instead.
macro_rules! pages {
    ($($(#[$condition:meta])* $name:ident $file:literal)*) => {
        pages!(@each [$(concat!("[", $file, "]: ../", stringify!($name), "/index.html\n")),*] $($(#[$condition])* $name $file)*);
    };
    (@each $links:tt $($(#[$condition:meta])* $name:ident $file:literal)*) => {
        $(pages!(@one $links $(#[$condition])* $name $file);)*
    };
    (@one [$($link:expr),*] $(#[$condition:meta])* $name:ident $file:literal) => {
        $(#[$condition])*
        #[doc = concat!($($link,)* "\n", include_str!(concat!("../docs/", $file)))]
        pub mod $name {}
    };
}

pages! {
    routing "routing.md"
    inputs "inputs.md"
    rules "rules.md"
    outputs "outputs.md"
    errors "errors.md"
    access "access.md"
    whole_api "whole-api.md"
    #[cfg(feature = "openapi")]
    openapi "openapi.md"
    testing "testing.md"
    limits "limits.md"
    performance "performance.md"
    migrating "migrating.md"
    architecture "architecture.md"
}
