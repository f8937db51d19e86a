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
//! ```

use actix_controller::prelude::*;
use actix_session::storage::CookieSessionStore;
use actix_session::{Session, SessionGetError, SessionMiddleware};
use actix_web::cookie::Key;
use actix_web::{App, HttpServer};

struct User(String);

/// With `auth`, `None` means that nobody is signed in. That is a 401 where a `User` is needed, and
/// `None` where an `Option<User>` is.
#[extractor(auth)]
impl User {
    fn current(session: Session) -> Result<Option<Self>, SessionGetError> {
        Ok(session.get("name")?.map(Self))
    }
}

struct Site;

#[controller]
impl Site {
    #[get("/")]
    fn home(user: Option<User>) -> String {
        let name = user.map_or("stranger".into(), |user| user.0);
        format!("Hello, {name}")
    }

    #[post("/session")]
    fn sign_in(
        #[body] name: &str,
        #[body] password: &str,
        session: Session,
    ) -> Result<(), ApiError> {
        // A real service looks the user up, and checks a hash of the password.
        if (name, password) != ("reader", "secret") {
            return Err(ApiError::unauthorized("The name or the password is wrong"));
        }
        session.renew();
        session.insert("name", name).map_err(ApiError::internal)
    }

    #[delete("/session", require(User))]
    fn sign_out(session: Session) {
        session.purge();
    }
}

/// Any web page can make a browser post a form with its cookies. `same_origin` refuses that.
fn api() -> Api {
    Api::new().same_origin().controller(Site)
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
        (sign_out().cookie(cookie), 204),
    ] {
        assert_eq!(
            call_service(&app, request.to_request()).await.status(),
            status
        );
    }
}
