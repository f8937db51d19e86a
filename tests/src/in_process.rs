//! Calls an `Api` without a socket, with the body cut wherever the caller likes.

use std::rc::Rc;

use actix_controller::Api;
use actix_http::{BoxedPayloadStream, Payload};
use actix_web::dev::Service;
use actix_web::rt::{System, SystemRunner, task};
use actix_web::test::{TestRequest, init_service};
use actix_web::web::{Bytes, ServiceConfig};
use actix_web::{App, HttpResponse, body};
use futures_util::future::LocalBoxFuture;
use futures_util::{FutureExt, StreamExt, stream};

use crate::{Answer, Request};

/// A mounted `Api` with a runtime of its own, for callers that are not async.
pub struct InProcess {
    call: Box<dyn Fn(actix_http::Request) -> LocalBoxFuture<'static, HttpResponse>>,
    system: SystemRunner,
}

impl InProcess {
    /// Mounts `api` at the root of an app.
    pub fn new(api: Api) -> Self {
        Self::configured(|config| api.configure(config))
    }

    /// Serves whatever `configure` registers.
    pub fn configured(configure: impl FnOnce(&mut ServiceConfig)) -> Self {
        let system = System::new();
        let app = Rc::new(system.block_on(init_service(App::new().configure(configure))));
        let call = Box::new(move |request| {
            let app = Rc::clone(&app);
            async move {
                match app.call(request).await {
                    Ok(response) => response.into_parts().1,
                    Err(error) => error.error_response(),
                }
            }
            .boxed_local()
        });
        Self { call, system }
    }

    /// Sends the body in one piece.
    pub fn send(&self, request: &Request) -> Answer {
        self.answer(head(request).set_payload(request.body.clone()).to_request())
    }

    /// Sends the body in chunks of these sizes, over and over, with no `Content-Length`.
    pub fn send_in_chunks(&self, request: &Request, sizes: &[usize]) -> Answer {
        let mut rest = Bytes::from(request.body.clone());
        let cut = |&size: &usize| (!rest.is_empty()).then(|| rest.split_to(size.min(rest.len())));
        let chunks: Vec<Bytes> = sizes.iter().cycle().map_while(cut).collect();
        // Without the pause, a reader that gathers all that is ready would never see a cut.
        let paced = stream::iter(chunks).then(|chunk| task::yield_now().map(|()| Ok(chunk)));
        let payload: BoxedPayloadStream = Box::pin(paced);
        let head = head(request).insert_header(("transfer-encoding", "chunked"));
        self.answer(head.to_request().replace_payload(Payload::from(payload)).0)
    }

    fn answer(&self, request: actix_http::Request) -> Answer {
        self.system.block_on(async {
            let (head, content) = (self.call)(request).await.into_parts();
            let text = |bytes: &[u8]| String::from_utf8(bytes.into()).expect("a reply is UTF-8");
            let headers = head.headers().iter();
            let mut headers: Vec<_> = headers
                .map(|(name, value)| (name.to_string(), text(value.as_bytes())))
                .collect();
            headers.sort();
            let content = body::to_bytes(content)
                .await
                .expect("a reply has a whole body");
            Answer {
                status: head.status().as_u16(),
                headers,
                body: text(&content),
            }
        })
    }
}

fn head(request: &Request) -> TestRequest {
    let method = request.method.parse().expect("a valid method");
    let start = TestRequest::with_uri(&request.uri).method(method);
    let headers = request.headers.iter();
    headers.fold(start, |head, (name, value)| {
        head.append_header((*name, value.as_slice()))
    })
}
