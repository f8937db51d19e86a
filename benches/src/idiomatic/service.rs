//! The usual routes of a service.

use std::future::{Ready, ready};

use actix_web::{
    Error, FromRequest, HttpRequest, Result,
    dev::Payload,
    error::ErrorUnauthorized,
    get,
    http::header::AUTHORIZATION,
    post,
    web::{Data, Json, ServiceConfig},
};

use crate::model::{Item, Ledger, Member, Order, Receipt, TOKEN, Tokens};

pub fn whole(config: &mut ServiceConfig) {
    config
        .app_data(Data::new(Tokens { valid: TOKEN }))
        .app_data(Data::new(Ledger { balance: 100 }))
        .service((account, place));
}

struct SignedIn(Member);

impl FromRequest for SignedIn {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let member = || {
            let line = request.headers().get(AUTHORIZATION)?.to_str().ok()?;
            let tokens = request.app_data::<Data<Tokens>>()?;
            tokens.member(line.strip_prefix("Bearer ")?)
        };
        ready(
            member()
                .map(Self)
                .ok_or_else(|| ErrorUnauthorized("Sign in")),
        )
    }
}

#[get("/account")]
async fn account(SignedIn(member): SignedIn, ledger: Data<Ledger>) -> Json<Item> {
    Json(ledger.account(&member))
}

#[post("/orders")]
async fn place(
    SignedIn(member): SignedIn,
    ledger: Data<Ledger>,
    order: Json<Order>,
) -> Json<Receipt> {
    Json(ledger.place(&member, order.into_inner()))
}
