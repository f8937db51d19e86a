//! A whole actix `App` called in-process, for tests that need more around an `Api` than a `Client`.

use std::rc::Rc;

use actix_web::body::MessageBody;
use actix_web::dev::{ServiceFactory, ServiceRequest, ServiceResponse};
use actix_web::http::StatusCode;
use actix_web::http::header::HeaderMap;
use actix_web::test::{self, TestRequest};
use actix_web::web::Bytes;
use actix_web::{App, Error};
use futures_util::future::LocalBoxFuture;
use serde_json::Value;

pub struct Site(Box<dyn Fn(TestRequest) -> LocalBoxFuture<'static, ServiceResponse>>);

impl Site {
    pub async fn new<T, B>(app: App<T>) -> Self
    where
        T: ServiceFactory<
                ServiceRequest,
                Config = (),
                Response = ServiceResponse<B>,
                Error = Error,
                InitError = (),
            > + 'static,
        B: MessageBody + 'static,
    {
        let service = Rc::new(test::init_service(app).await);
        Self(Box::new(move |request| {
            let service = Rc::clone(&service);
            Box::pin(async move { request.send_request(&*service).await.map_into_boxed_body() })
        }))
    }

    pub async fn get(&self, uri: &str) -> Answer {
        self.send(TestRequest::get().uri(uri)).await
    }

    pub async fn send(&self, request: TestRequest) -> Answer {
        let response = (self.0)(request).await;
        Answer {
            status: response.status(),
            headers: response.headers().clone(),
            error: response.response().error().map(Error::to_string),
            body: test::read_body(response).await,
        }
    }
}

pub struct Answer {
    pub status: StatusCode,
    /// The error that middleware finds on the response.
    pub error: Option<String>,
    pub body: Bytes,
    headers: HeaderMap,
}

impl Answer {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.body).unwrap()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }

    /// The body of a 200, or else the status.
    pub fn summary(&self) -> &str {
        match self.status {
            StatusCode::OK => self.text(),
            _ => self.status.as_str(),
        }
    }
}
