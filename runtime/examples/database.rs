//! A database with sqlx: an extractor loads a row, a method runs a transaction, and rows are streamed.
//!
//! Start it with `cargo run --example database`, and try:
//!
//! ```console
//! $ curl localhost:8080/accounts/1/transfers --json '{"to": 2, "cents": 300}'
//! {"id":1,"cents":700}
//! $ curl localhost:8080/accounts/1/transfers --json '{"to": 9, "cents": 300}'
//! {"type":"about:blank","title":"Unprocessable Entity","status":422,"kind":"no_payee",…}
//! $ curl localhost:8080/accounts/1
//! {"id":1,"cents":700}
//! $ curl localhost:8080/accounts
//! {"id":1,"cents":700}
//! {"id":2,"cents":300}
//! ```

use std::path::Path;

use actix_controller::{JsonLines, prelude::*};
use actix_web::web::Data;
use actix_web::{App, HttpServer};
use serde::Serialize;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePool};

#[derive(Debug, thiserror::Error, ApiError)]
enum TransferError {
    #[error("The account has too little money")]
    #[api_error(status = 409)]
    TooLittle,

    #[error("There is no account to pay into")]
    #[api_error(status = 422)]
    NoPayee,

    /// A variant without `#[api_error]` is a 500. Its text is logged, and is not sent.
    #[error(transparent)]
    Database(#[from] sqlx::Error),
}

#[derive(Serialize)]
struct Account {
    id: i64,
    cents: i64,
}

#[extractor]
impl Account {
    /// `None` is a 404, so no method has to handle an account that does not exist.
    async fn load(#[path] id: i64, pool: Data<SqlitePool>) -> sqlx::Result<Option<Self>> {
        let query = sqlx::query_scalar("SELECT cents FROM accounts WHERE id = ?").bind(id);
        let cents = query.fetch_optional(&**pool).await?;
        Ok(cents.map(|cents| Self { id, cents }))
    }
}

struct Accounts {
    pool: SqlitePool,
}

#[controller("/accounts")]
impl Accounts {
    /// The stream outlives this call, so it owns a clone of the pool. It also holds a connection until
    /// the client has read every row.
    #[get]
    fn export(&self) -> JsonLines<Account> {
        let pool = self.pool.clone();
        JsonLines::try_new(async_stream::stream! {
            let rows = sqlx::query_as("SELECT id, cents FROM accounts ORDER BY id").fetch(&pool);
            for await row in rows {
                yield row.map(|(id, cents)| Account { id, cents }).map_err(ApiError::internal);
            }
        })
    }

    #[get("/{id}")]
    fn show(account: Account) -> Account {
        account
    }

    /// The transaction begins here, and not in an extractor. The body has arrived and has passed its
    /// rules by now, so a slow client or a bad request never holds a connection.
    #[post("/{id}/transfers")]
    async fn transfer(
        &self,
        from: Account,
        #[body] to: i64,
        #[body]
        #[rule(min = 1)]
        cents: u32,
    ) -> Result<Account, TransferError> {
        // An early return drops the transaction, which rolls it back.
        let mut transaction = self.pool.begin().await?;
        let credit = sqlx::query("UPDATE accounts SET cents = cents + ? WHERE id = ?");
        let credited = credit.bind(cents).bind(to).execute(&mut *transaction);
        if credited.await?.rows_affected() == 0 {
            return Err(TransferError::NoPayee);
        }
        let debit = "UPDATE accounts SET cents = cents - ? WHERE id = ? RETURNING cents";
        let debit = sqlx::query_scalar(debit).bind(cents).bind(from.id);
        let left: i64 = debit.fetch_one(&mut *transaction).await?;
        if left < 0 {
            return Err(TransferError::TooLittle);
        }
        transaction.commit().await?;
        Ok(Account {
            cents: left,
            ..from
        })
    }
}

/// The database is a file. One in memory would vanish with its connection, which the pool closes if a
/// client leaves at the wrong moment.
async fn api(folder: &Path) -> sqlx::Result<Api> {
    let options = SqliteConnectOptions::new()
        .filename(folder.join("bank.db"))
        .create_if_missing(true)
        // In this mode, a slow reader of the export does not hold up a transfer.
        .journal_mode(SqliteJournalMode::Wal);
    let pool = SqlitePool::connect_with(options).await?;
    let schema = "CREATE TABLE accounts (id INTEGER PRIMARY KEY, cents INTEGER NOT NULL);
                  INSERT INTO accounts VALUES (1, 1000), (2, 0)";
    sqlx::raw_sql(schema).execute(&pool).await?;
    // An extractor has no `self`, so it gets the pool as `Data`.
    Ok(Api::new().data(pool.clone()).controller(Accounts { pool }))
}

#[actix_web::main]
async fn main() -> anyhow::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    // Without a logger, nobody would see the cause of a 500.
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .init();
    // A real service keeps its folder, and runs migrations in it.
    let folder = tempfile::tempdir()?;
    let api = api(folder.path()).await?;
    let server = HttpServer::new(move || App::new().service(api.clone()));
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    Ok(server.run().await?)
}

#[actix_web::test]
async fn a_transfer_happens_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let client = actix_controller::testing::Client::new(api(folder.path()).await.unwrap()).await;
    for (to, cents, status) in [(2, 300, 200), (2, 701, 409), (9, 1, 422), (2, 0, 400)] {
        let transfer = serde_json::json!({ "to": to, "cents": cents });
        let reply = client.post("/accounts/1/transfers").json(&transfer).await;
        assert_eq!(reply.status(), status);
    }
    assert_eq!(client.get("/accounts/1").await.json()["cents"], 700);
    assert_eq!(client.get("/accounts/2").await.json()["cents"], 300);
    assert_eq!(client.get("/accounts/9").await.status(), 404);
}

#[actix_web::test]
async fn clients_that_leave_early_do_no_harm() {
    use futures_util::FutureExt;

    let folder = tempfile::tempdir().unwrap();
    let client = actix_controller::testing::Client::new(api(folder.path()).await.unwrap()).await;
    for _ in 0..20 {
        // The pause lets the last connection return to the pool.
        actix_web::rt::time::sleep(std::time::Duration::from_millis(5)).await;
        client.get("/accounts/1").into_future().now_or_never();
    }
    assert_eq!(client.get("/accounts/1").await.json()["cents"], 1000);
}
