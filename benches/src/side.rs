//! One side of a comparison: an in-process service and the request that it is sent.

use std::{
    hint::black_box,
    pin::Pin,
    rc::Rc,
    time::{Duration, Instant},
};

use actix_http::{Request, h1};
use actix_web::{
    App,
    http::{
        Uri,
        header::{HeaderMap, HeaderName, HeaderValue},
    },
    rt::SystemRunner,
    test,
    web::{Bytes, ServiceConfig},
};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region};

use crate::sample::Sample;

/// So few requests that, while they wait, they fit actix's pools and the processor's cache.
pub const LARGEST_BATCH: usize = 32;

/// What the sides must agree on.
#[derive(Debug, Default, PartialEq)]
pub struct Answer {
    /// The HTTP status.
    pub status: u16,
    /// The whole body.
    pub body: Bytes,
}

/// Requests that are built and not yet sent, so that building them is never measured.
pub struct Batch(Pin<Box<dyn Future<Output = Option<Answer>>>>);

impl Batch {
    /// Sends the requests one by one, reads each reply to its end, and says how long that took.
    // Never inlined, because scripts/instructions.sh tells callgrind to count inside it.
    #[inline(never)]
    pub fn measure(self, runtime: &SystemRunner) -> Duration {
        runtime.block_on(async {
            let start = Instant::now();
            self.0.await;
            start.elapsed()
        })
    }
}

/// A service of any framework, with its request.
pub struct Side(Box<dyn Fn(usize) -> Batch>);

impl Side {
    /// A side that makes each request with `build`, unmeasured, and answers it with `call`.
    pub fn new<R: 'static>(
        build: impl Fn() -> R + 'static,
        call: impl AsyncFn(R) -> Answer + 'static,
    ) -> Self {
        let call = Rc::new(call);
        Self(Box::new(move |count| {
            let requests: Vec<R> = (0..count).map(|_| build()).collect();
            let call = Rc::clone(&call);
            Batch(Box::pin(async move {
                let mut last = None;
                for request in requests {
                    last = Some(black_box(call(request).await));
                }
                last
            }))
        }))
    }

    /// An actix app that holds only what `mount` registers.
    pub fn actix(
        runtime: &SystemRunner,
        mount: &dyn Fn(&mut ServiceConfig),
        sample: &Sample,
    ) -> Self {
        let app = runtime.block_on(test::init_service(App::new().configure(mount)));
        Self::new(actix_requests(sample.clone()), async move |request| {
            let response = test::call_service(&app, request).await;
            Answer {
                status: response.status().as_u16(),
                body: test::read_body(response).await,
            }
        })
    }

    /// A side whose work is to build, and then drop, an app that holds what `mount` registers.
    pub fn building(mount: impl Fn(&mut ServiceConfig) + 'static) -> Self {
        Self::new(
            || (),
            async move |()| {
                black_box(test::init_service(App::new().configure(&mount)).await);
                Answer::default()
            },
        )
    }

    /// Builds `count` requests.
    pub fn batch(&self, count: usize) -> Batch {
        self.0(count)
    }

    /// Sends one request.
    pub fn answer(&self, runtime: &SystemRunner) -> Answer {
        runtime
            .block_on(self.batch(1).0)
            .expect("a request was sent")
    }

    /// The fewest allocations that one request needs, on all threads, reallocations included.
    ///
    /// Taking the fewest leaves out the first requests, which fill actix's pools. The count is 0
    /// unless [`INSTRUMENTED_SYSTEM`] is the global allocator.
    pub fn allocations(&self, runtime: &SystemRunner) -> usize {
        let one_request = |_| {
            let batch = self.batch(1);
            runtime.block_on(async {
                let region = Region::new(&INSTRUMENTED_SYSTEM);
                batch.0.await;
                let change = region.change();
                change.allocations + change.reallocations
            })
        };
        (0..10).map(one_request).min().expect("requests were sent")
    }
}

/// Makes requests as actix's HTTP/1 dispatcher does.
fn actix_requests(sample: Sample) -> impl Fn() -> Request {
    let uri: Uri = sample.uri.parse().expect("a sample's URI is valid");
    let mut headers = HeaderMap::new();
    for (name, value) in &sample.headers {
        let value = HeaderValue::from_str(value).expect("a sample's headers are valid");
        headers.append(HeaderName::from_static(name), value);
    }
    move || {
        let mut request = Request::new();
        let head = request.head_mut();
        head.method = sample.method.clone();
        head.uri = uri.clone();
        for (name, value) in &headers {
            head.headers.append(name.clone(), value.clone());
        }
        if !sample.body.is_empty() {
            let (mut sender, payload) = h1::Payload::create(false);
            sample.chunks().for_each(|chunk| sender.feed_data(chunk));
            sender.feed_eof();
            *request.payload() = payload.into();
        }
        request
    }
}
