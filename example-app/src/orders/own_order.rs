//! Loading an order by the id in the path.

use actix_controller::extractor;
use actix_web::web::Data;

use super::model::Order;
use super::store;
use crate::database::Database;
use crate::server_error::ServerError;
use crate::users::Session;

/// An order of the signed-in user. Another user's is a 404, as an unknown one is.
pub struct OwnOrder(pub Order);

#[extractor]
impl OwnOrder {
    async fn load(
        /// The order's id.
        #[path]
        id: i64,
        session: Session,
        database: Data<Database>,
    ) -> Result<Option<Self>, ServerError> {
        let order = database
            .run(move |db| store::find(db, session.user.id, id))
            .await?;
        Ok(order.map(Self))
    }
}
