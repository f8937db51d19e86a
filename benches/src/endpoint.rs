//! The apps that every side implements.

/// An app that every side implements.
#[derive(Clone, Copy)]
pub enum Endpoint {
    /// Every way of binding and replying, in one app of 21 routes.
    Shop,
    /// The shop's search, after three other routes.
    FourRoutes,
    /// One route for the bearer of a token.
    Bearer,
    /// The same, where the product too has a hand-written `FromRequest`.
    BearerByHand,
    /// The usual routes of a service: signing in needs state, and so does the method.
    Service,
    /// Server-sent events and JSON Lines.
    Streams,
    /// Bodies that are read while they arrive, and a WebSocket.
    Intake,
    /// A route that is also an MCP tool. Only the product has it.
    Tools,
    /// Three routes, each with a variable.
    ThreeRoutes,
    /// This many controllers, and after them a plain actix handler.
    Groups(usize, Mount),
}

/// How the controllers of [`Endpoint::Groups`] are mounted. Unless it says otherwise, each has ten
/// routes such as `/group0/kind0/{id}`, and all are in one `Api` at the app's root.
#[derive(Clone, Copy, PartialEq)]
pub enum Mount {
    /// Nothing else.
    Root,
    /// Inside `web::scope("/v1")`.
    Scope,
    /// Each controller by itself.
    Configure,
    /// The last controller has a guard.
    Guard,
    /// The last controller has middleware.
    Wrap,
    /// After them comes a controller of one route, which has middleware.
    WrapOne,
    /// The routes are `/group0/{id}/part0` and so on, which no literal scope tells apart.
    VariableFirst,
    /// Each controller by itself, with only five routes.
    ConfigureSmall,
}
