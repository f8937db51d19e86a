//! The manual: a [`tutorial`], small [`examples`], and a page for each topic.

/// A page links to a file by a label that it defines at its end. The first definition of a label holds,
/// so these come first, and lead to what rustdoc has made of each file.
macro_rules! links {
    () => {
        "
[access.md]: crate::manual::access
[corner-cases.md]: crate::manual::corner_cases
[errors.md]: crate::manual::errors
[examples.md]: crate::manual::examples
[extending.md]: crate::manual::extending
[inputs.md]: crate::manual::inputs
[limits.md]: crate::manual::limits
[mcp.md]: crate::manual::mcp
[migrating.md]: crate::manual::migrating
[migrating-from-php.md]: crate::manual::migrating_from_php
[outputs.md]: crate::manual::outputs
[performance.md]: crate::manual::performance
[routing.md]: crate::manual::routing
[rules.md]: crate::manual::rules
[streamed-bodies.md]: crate::manual::streamed_bodies
[websockets.md]: crate::manual::websockets
[tutorial.md]: crate::manual::tutorial
[whole-api.md]: crate::manual::whole_api
[openapi.md]: crate::manual::openapi
[api-error.md]: macro@crate::ApiError
[controller.md]: macro@crate::controller
[extractor.md]: macro@crate::extractor
[validate.md]: macro@crate::Validate
[chat]: crate::manual::examples::chat
[database]: crate::manual::examples::database
[etags]: crate::manual::examples::etags
[events]: crate::manual::examples::events
[idempotency]: crate::manual::examples::idempotency
[import]: crate::manual::examples::import
[jwt]: crate::manual::examples::jwt
[middleware]: crate::manual::examples::middleware
[modules]: crate::manual::examples::modules
[pagination]: crate::manual::examples::pagination
[patch]: crate::manual::examples::patch
[rate_limit]: crate::manual::examples::rate_limit
[rooms]: crate::manual::examples::rooms
[session]: crate::manual::examples::session
[spreadsheet]: crate::manual::examples::spreadsheet
[uploads]: crate::manual::examples::uploads
[webhook]: crate::manual::examples::webhook
"
    };
}

macro_rules! page {
    ($file:literal) => {
        concat!(links!(), "\n", include_str!(concat!("../docs/", $file)))
    };
}

macro_rules! pages {
    ($($(#[$condition:meta])* $name:ident $file:literal)*) => {$(
        $(#[$condition])*
        #[doc = page!($file)]
        pub mod $name {}
    )*};
}

/// Shows the source of each example. Cargo builds and tests the examples, so rustdoc does not.
macro_rules! examples {
    ($($name:ident: $($file:literal)*;)*) => {$(
        $(#[doc = concat!(
            "`examples/", $file, "`\n\n````ignore\n", include_str!(concat!("../examples/", $file)), "````"
        )])*
        pub mod $name {}
    )*};
}

pages! {
    // These two are always shown, but their code compiles only with this feature.
    #[cfg(any(feature = "docs-ui", not(doctest)))]
    tutorial "tutorial.md"
    #[cfg(any(feature = "docs-ui", not(doctest)))]
    openapi "openapi.md"
    routing "routing.md"
    inputs "inputs.md"
    rules "rules.md"
    outputs "outputs.md"
    streamed_bodies "streamed-bodies.md"
    #[cfg(any(feature = "ws", not(doctest)))]
    websockets "websockets.md"
    errors "errors.md"
    access "access.md"
    whole_api "whole-api.md"
    extending "extending.md"
    corner_cases "corner-cases.md"
    #[cfg(any(feature = "mcp", not(doctest)))]
    mcp "mcp.md"
    testing "testing.md"
    limits "limits.md"
    performance "performance.md"
    migrating "migrating.md"
    migrating_from_php "migrating-from-php.md"
    glossary "glossary.md"
    architecture "architecture.md"
}

#[doc = page!("examples.md")]
#[cfg(not(doctest))]
pub mod examples {
    examples! {
        chat: "chat.rs";
        database: "database.rs";
        etags: "etags.rs";
        events: "events.rs";
        idempotency: "idempotency.rs";
        import: "import.rs";
        jwt: "jwt.rs";
        middleware: "middleware.rs";
        modules: "modules/main.rs" "modules/v1.rs" "modules/v2.rs" "modules/health.rs" "modules/store.rs";
        pagination: "pagination.rs";
        patch: "patch.rs";
        rate_limit: "rate_limit.rs";
        rooms: "rooms.rs";
        session: "session.rs";
        spreadsheet: "spreadsheet.rs";
        uploads: "uploads.rs";
        webhook: "webhook.rs";
    }
}
