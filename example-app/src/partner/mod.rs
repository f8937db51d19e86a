//! The API for suppliers: signed calls, in the `ret` envelope.
//!
//! Routes come from the methods' names. `Catalog::search` answers at `/partner/catalog/search`
//! and at `/partner?s=Catalog.Search`.

mod controllers;
mod model;
mod signature;
mod store;

use std::future::ready;

use actix_controller::prelude::*;

use self::controllers::{Catalog, Offers, Site};
use self::model::Caller;
use self::signature::Verifier;
use crate::database::Database;

/// The partner API, for callers who know `secret`.
pub fn api(database: &Database, secret: &str) -> Api {
    let verifier = Verifier::new(secret);
    Api::new()
        .envelope(Envelope::ret())
        .common::<Caller>()
        .filter(move |params: Params| ready(verifier.verify(&params)))
        .service_endpoint("/partner")
        .controller(Site)
        .controller(Catalog {
            database: database.clone(),
        })
        .controller(Offers {
            database: database.clone(),
        })
}
