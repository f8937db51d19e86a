//! The arguments that get the whole body as it was sent.
//!
//! The library reads the body for them, because actix's own decoder takes a cut stream for a whole one.

use std::any::Any;

use actix_web::dev::Payload;
use actix_web::error::{ErrorBadRequest, PayloadError};
use actix_web::web::{Bytes, Data, PayloadConfig};
use actix_web::{Error, FromRequest, HttpMessage, HttpRequest};

use crate::assumptions::TypeKey;
use crate::error::ApiError;

/// The app's `PayloadConfig`, looked up as actix does.
pub(crate) fn payload_config(request: &HttpRequest) -> Option<&PayloadConfig> {
    let in_data = || request.app_data::<Data<PayloadConfig>>().map(Data::get_ref);
    request.app_data().or_else(in_data)
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RawArgument {
    Bytes,
    OptionalBytes,
    ResultOfBytes,
    /// `#[inject] String`.
    Text,
}

impl RawArgument {
    /// What an injected argument of this type is, if it is raw.
    pub fn of(ty: TypeKey) -> Option<Self> {
        let all = [
            (TypeKey::of::<Bytes>(), Self::Bytes),
            (TypeKey::of::<Option<Bytes>>(), Self::OptionalBytes),
            (TypeKey::of::<Result<Bytes, Error>>(), Self::ResultOfBytes),
            (TypeKey::of::<String>(), Self::Text),
        ];
        all.into_iter()
            .find_map(|(key, raw)| (key == ty).then_some(raw))
    }

    /// The argument's value. `read` is not awaited for a request whose `Content-Type` actix refuses.
    pub async fn value(
        self,
        request: &HttpRequest,
        read: impl Future<Output = Result<Bytes, ApiError>>,
    ) -> Result<Box<dyn Any>, Error> {
        let bytes = match (self.check_content_type(request).await, self) {
            (Ok(()), _) => read.await.map_err(Error::from),
            (Err(_), Self::OptionalBytes) => return Ok(Box::new(None::<Bytes>)),
            (Err(refusal), _) => Err(refusal),
        };
        Ok(match self {
            Self::Bytes => Box::new(bytes?),
            // A body that is too large or damaged must not look like none.
            Self::OptionalBytes => Box::new(Some(bytes?)),
            Self::ResultOfBytes => Box::new(bytes),
            Self::Text => Box::new(text(&bytes?, request)?),
        })
    }

    /// Lets actix apply `PayloadConfig::mimetype`, and look the charset up, on an empty payload.
    async fn check_content_type(self, request: &HttpRequest) -> Result<(), Error> {
        let refusal = match self {
            Self::Text => String::from_request(request, &mut Payload::None)
                .await
                .err(),
            _ if payload_config(request).is_some() => {
                Bytes::from_request(request, &mut Payload::None).await.err()
            }
            _ => None,
        };
        let is_about_headers = |error: &Error| error.as_error::<PayloadError>().is_none();
        refusal.filter(is_about_headers).map_or(Ok(()), Err)
    }
}

fn text(bytes: &[u8], request: &HttpRequest) -> Result<String, Error> {
    let text = request
        .encoding()?
        .decode_without_bom_handling_and_without_replacement(bytes);
    Ok(text
        .ok_or_else(|| ErrorBadRequest("Can not decode body"))?
        .into_owned())
}
