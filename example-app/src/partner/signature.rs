//! The signature on a partner's call.
//!
//! `X-Signature` holds, in hex, the HMAC-SHA256 of these four parts joined by line feeds: the
//! method, the path and query as sent, the `Content-Type` (empty if there is none) and the body.
//! HTTP allows no line feed in the first three, so no two calls share a signed text.

use std::time::{SystemTime, UNIX_EPOCH};

use actix_controller::{ApiError, Params};
use actix_web::http::header::CONTENT_TYPE;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

/// How far a call's `timestamp` may be from our clock, either way.
const WINDOW_SECONDS: u64 = 300;

#[derive(Debug, thiserror::Error, ApiError)]
enum SignatureError {
    #[error("A multipart body cannot be signed: send JSON, XML or a form")]
    #[api_error(status = 415)]
    UnsignedMultipart,

    #[error("X-Signature is missing or wrong")]
    #[api_error(status = 401)]
    WrongSignature,

    #[error("timestamp must be within {WINDOW_SECONDS} seconds of the server's time")]
    #[api_error(status = 401)]
    StaleTimestamp,
}

/// Checks calls against the shared secret.
pub struct Verifier {
    keyed: Hmac<Sha256>,
}

impl Verifier {
    pub fn new(secret: &str) -> Self {
        let keyed = Hmac::new_from_slice(secret.as_bytes()).expect("HMAC takes any key length");
        Self { keyed }
    }

    /// Passes a call that is unchanged since it was signed, and recent.
    pub fn verify(&self, params: &Params) -> Result<(), ApiError> {
        self.check_signature(params)?;
        Ok(check_timestamp(params)?)
    }

    fn check_signature(&self, params: &Params) -> Result<(), SignatureError> {
        let request = params.request();
        let header = |name: &str| {
            let value = request.headers().get(name);
            value.map(|value| value.as_bytes()).unwrap_or_default()
        };
        let content_type = header(CONTENT_TYPE.as_str());
        // A multipart body is streamed and `Params::body` is empty, so its parts would go unsigned.
        if content_type.to_ascii_lowercase().starts_with(b"multipart/") {
            return Err(SignatureError::UnsignedMultipart);
        }

        let target = request.uri().path_and_query();
        let parts = [
            request.method().as_str().as_bytes(),
            target.map_or("", |target| target.as_str()).as_bytes(),
            content_type,
            params.body(),
        ];
        let expected = self.keyed.clone().chain_update(parts.join(&b'\n'));
        let sent = hex::decode(header("x-signature")).unwrap_or_default();
        // `verify_slice` compares in constant time; `==` would leak how much of a guess is right.
        expected
            .verify_slice(&sent)
            .map_err(|_| SignatureError::WrongSignature)
    }
}

fn check_timestamp(params: &Params) -> Result<(), SignatureError> {
    let sent = params.get("timestamp").map(str::parse::<i64>);
    match sent {
        Some(Ok(sent)) if sent.abs_diff(now()) <= WINDOW_SECONDS => Ok(()),
        _ => Err(SignatureError::StaleTimestamp),
    }
}

/// The time in Unix seconds.
pub fn now() -> i64 {
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH);
    elapsed.unwrap_or_default().as_secs().cast_signed()
}
