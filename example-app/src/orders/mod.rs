//! Orders: one method that reads the query, two headers, a nested body and a file.

mod checkout;
mod error;
mod model;
mod own_order;
mod store;

use actix_controller::prelude::*;

use self::checkout::Checkout;
use self::error::OrderError;
use self::model::{NewOrder, Order};
use self::own_order::OwnOrder;
use crate::database::Database;
use crate::server_error::ServerError;
use crate::stored_file::StoredFile;
use crate::users::Session;

pub struct Orders {
    database: Database,
}

/// The orders of the signed-in user.
#[controller("/orders", require(Session))]
impl Orders {
    pub fn new(database: Database) -> Self {
        Self { database }
    }

    /// Place an order, at the catalogue's prices.
    #[post(status = 201)]
    async fn place(
        &self,
        session: Session,
        /// A discount code, such as `WELCOME10`.
        #[query]
        #[rule(trim, uppercase, alphanumeric, length = ..=32)]
        coupon: Option<String>,
        /// Your own name for this order. A repeat gets 409, so a retry never orders twice.
        #[header]
        #[rule(ascii, length = 1..=64)]
        x_request_id: String,
        /// Where the order was taken.
        #[header(default = "web")]
        #[rule(lowercase, one_of("web", "app", "phone"))]
        x_sales_channel: String,
        #[body] order: NewOrder,
        /// Proof of payment: a PDF, PNG or JPEG file of up to 5 MiB.
        #[rule(size = ..=5_242_880, mime("application/pdf", "image/png", "image/jpeg"))]
        receipt: Option<Upload>,
    ) -> Result<Order, OrderError> {
        let checkout = Checkout {
            user_id: session.user.id,
            request_id: x_request_id,
            channel: x_sales_channel,
            // A form with its coupon box left empty sends `coupon=`.
            coupon: coupon.filter(|code| !code.is_empty()),
            order,
            receipt: StoredFile::read_optional(receipt).await?,
        };
        self.database.run(move |db| checkout.complete(db)).await?
    }

    /// Show one of your orders.
    #[get("/{id}", tool)]
    fn show(order: OwnOrder) -> Order {
        order.0
    }

    /// Download the receipt of one of your orders.
    #[get(
        "/{id}/receipt",
        produces = "application/pdf",
        produces = "image/png",
        produces = "image/jpeg",
        produces = "application/octet-stream"
    )]
    async fn receipt(&self, order: OwnOrder) -> Result<Option<StoredFile>, ServerError> {
        self.database
            .run(move |db| store::receipt(db, order.0.id))
            .await
    }
}
