//! Streamed bodies and a socket on actix-controller.

use actix_controller::{ApiError, JsonLines, StreamedBody, controller, ws::WebSocket};
use actix_web::HttpResponse;
use futures_util::StreamExt;

use crate::intake::Row;

pub(super) struct Intake;

#[controller(upload_limit = 1 << 30)]
impl Intake {
    #[post("/bytes")]
    async fn bytes(mut body: StreamedBody) -> Result<usize, ApiError> {
        let mut length = 0;
        while let Some(chunk) = body.next().await {
            length += chunk?.len();
        }
        Ok(length)
    }

    #[post("/rows")]
    #[post("/rows/tuned")]
    async fn rows(mut rows: JsonLines<Row>) -> Result<u32, ApiError> {
        let mut copies = 0;
        while let Some(row) = rows.next().await {
            copies += row?.copies;
        }
        Ok(copies)
    }

    #[get("/echo")]
    fn echo(socket: WebSocket<Row, Row>) -> HttpResponse {
        socket.accept(async |mut rows, echoes| {
            while let Some(row) = rows.next().await {
                echoes.send(&row?).await?;
            }
            Ok(())
        })
    }
}
