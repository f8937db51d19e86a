//! Sign-in by cookie with actix-session, and a defence against requests from other sites.
//!
//! Start it with `cargo run --example session`, and try:
//!
//! ```console
//! $ curl localhost:8080/
//! "Hello, stranger"
//! $ curl localhost:8080/session -c cookies.txt -d name=reader -d password=secret
//! $ curl localhost:8080/ -b cookies.txt
//! "Hello, reader"
//! $ curl localhost:8080/session -b cookies.txt -X DELETE -H 'Origin: https://other.example'
//! {"type":"about:blank","title":"Forbidden","status":403,"kind":"cross_origin",…}
//! $ curl localhost:8080/session -b cookies.txt -X DELETE
//! $ curl localhost:8080/ -b cookies.txt
//! "Hello, stranger"
//! ```

use std::collections::HashMap;
use std::sync::Mutex;

use actix_controller::prelude::*;
use actix_session::storage::{CookieSessionStore, generate_session_key};
use actix_session::{Session, SessionGetError, SessionMiddleware};
use actix_web::cookie::Key;
use actix_web::web::Data;
use actix_web::{App, HttpServer};

/// Who is signed in, by the random id in their cookie. If the cookie held the name, a copy of it would
/// still sign in after signing out.
///
/// A real service keeps this table in its database, and lets the rows expire.
type SignIns = Mutex<HashMap<String, String>>;

struct User {
    sign_in_id: String,
    name: String,
}

/// With `auth`, `None` means that nobody is signed in. That is a 401 where a `User` is needed, and
/// `None` where an `Option<User>` is.
#[extractor(auth)]
impl User {
    fn current(session: Session, sign_ins: Data<SignIns>) -> Result<Option<Self>, SessionGetError> {
        let Some(sign_in_id) = session.get::<String>("id")? else {
            return Ok(None);
        };
        let name = sign_ins.lock().unwrap().get(&sign_in_id).cloned();
        Ok(name.map(|name| Self { sign_in_id, name }))
    }
}

struct Site;

#[controller]
impl Site {
    #[get("/")]
    fn home(user: Option<User>) -> String {
        let name = user.map_or("stranger".into(), |user| user.name);
        format!("Hello, {name}")
    }

    #[post("/session")]
    fn sign_in(
        #[body] name: &str,
        #[body] password: &str,
        session: Session,
        sign_ins: Data<SignIns>,
    ) -> Result<(), ApiError> {
        // A real service looks the user up, and checks a hash of the password.
        if (name, password) != ("reader", "secret") {
            return Err(ApiError::unauthorized("The name or the password is wrong"));
        }
        let id = String::from(generate_session_key());
        sign_ins.lock().unwrap().insert(id.clone(), name.into());
        session.renew();
        session.insert("id", id).map_err(ApiError::internal)
    }

    #[delete("/session")]
    fn sign_out(user: User, session: Session, sign_ins: Data<SignIns>) {
        sign_ins.lock().unwrap().remove(&user.sign_in_id);
        session.purge();
    }
}

/// Any web page can make a browser post a form with its cookies. `same_origin` refuses that.
fn api() -> Api {
    Api::new()
        .same_origin()
        .data(SignIns::default())
        .controller(Site)
}

fn sessions(key: &Key) -> SessionMiddleware<CookieSessionStore> {
    SessionMiddleware::builder(CookieSessionStore::default(), key.clone())
        // This example speaks plain HTTP. Remove this line when you serve HTTPS.
        .cookie_secure(false)
        .build()
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    // A real service keeps its key, so that sessions outlive a restart.
    let (api, key) = (api(), Key::generate());
    let server = HttpServer::new(move || App::new().wrap(sessions(&key)).service(api.clone()));
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}

/// The middleware is on the `App`, so this test uses actix's own test functions.
#[actix_web::test]
async fn only_our_own_pages_can_end_a_session() {
    use actix_web::test::{TestRequest, call_service, init_service};

    let app = init_service(App::new().wrap(sessions(&Key::generate())).service(api())).await;
    let login = [("name", "reader"), ("password", "secret")];
    let sign_in = TestRequest::post().uri("/session").set_form(login);
    let reply = call_service(&app, sign_in.to_request()).await;
    let cookie = reply.response().cookies().next().unwrap();

    let sign_out = || TestRequest::delete().uri("/session");
    let other_site = ("sec-fetch-site", "cross-site");
    for (request, status) in [
        (sign_out(), 401),
        (
            sign_out().cookie(cookie.clone()).insert_header(other_site),
            403,
        ),
        (sign_out().cookie(cookie.clone()), 204),
        (sign_out().cookie(cookie), 401),
    ] {
        assert_eq!(
            call_service(&app, request.to_request()).await.status(),
            status
        );
    }
}
