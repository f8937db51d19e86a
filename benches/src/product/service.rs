//! The usual routes of a service.

use actix_controller::{Api, controller, extractor};
use actix_web::web::Data;

use crate::model::{Item, Ledger, Member, Order, Receipt, TOKEN, Tokens};

pub fn whole() -> Api {
    Api::new()
        .data(Tokens { valid: TOKEN })
        .data(Ledger { balance: 100 })
        .controller(Service)
}

#[extractor]
impl Member {
    fn signed_in(#[credential(bearer)] token: &str, tokens: Data<Tokens>) -> Option<Self> {
        tokens.member(token)
    }
}

struct Service;

#[controller]
impl Service {
    #[get("/account")]
    async fn account(member: Member, ledger: Data<Ledger>) -> Item {
        ledger.account(&member)
    }

    #[post("/orders")]
    async fn place(member: Member, ledger: Data<Ledger>, order: Order) -> Receipt {
        ledger.place(&member, order)
    }
}
