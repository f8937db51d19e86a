//! What the manual says of matching, built from nothing but plain actix resources.

use actix_web::guard::{self, GuardContext};
use actix_web::http::Method;
use actix_web::web::{self, ServiceConfig};
use actix_web::{HttpMessage, HttpRequest, HttpResponse, Resource};

use super::{Entry, beta};

/// The methods of the routes that had the path, and did not take the request.
#[derive(Default)]
struct Passed(Vec<&'static str>);

fn answers(own: &str, asked: &Method) -> bool {
    asked == own || (own == "GET" && asked == Method::HEAD)
}

/// Literals beat mixed segments, then constrained variables, plain ones, and the rest.
fn rank(entry: &Entry) -> (Vec<u8>, bool, bool) {
    let of_segment = |segment: &str| match segment {
        _ if !segment.contains('{') => 0,
        _ if segment.ends_with('*') => 4,
        _ if segment.contains(':') => 2,
        _ if !segment.ends_with('}') => 1,
        _ => 3,
    };
    let pattern = entry.pattern.replace("]/[", "");
    let segments = pattern.split('/').filter(|segment| !segment.is_empty());
    (
        segments.map(of_segment).collect(),
        !entry.is_guarded,
        entry.method != "HEAD",
    )
}

fn resource(prefix: &str, entry: &Entry, is_root: bool) -> Resource {
    let pattern = format!("{prefix}{}", entry.pattern.trim_end_matches('/'));
    match pattern.as_str() {
        "" if is_root => web::resource("/"),
        _ if pattern.ends_with('*') => web::resource(pattern),
        _ => web::resource([pattern.clone(), pattern + "/"]),
    }
}

/// Registers what one `Api` with this prefix and these routes should amount to.
pub fn register(prefix: &str, entries: &[Entry], is_root: bool, config: &mut ServiceConfig) {
    let mut entries = entries.to_vec();
    entries.sort_by_key(rank);
    for entry in entries.iter().copied() {
        let takes = guard::fn_guard(move |request: &GuardContext<'_>| {
            let mut data = request.req_data_mut();
            data.get_or_insert_with(Passed::default)
                .0
                .push(entry.method);
            drop(data);
            answers(entry.method, &request.head().method)
                && (!entry.is_guarded || guard::Guard::check(&beta(), request))
        });
        let route = resource(prefix, &entry, is_root)
            .name(&format!("{}.run", entry.name))
            .guard(takes)
            .to(move || async move { web::Json(entry.name) });
        config.service(route);
    }
    for entry in &entries {
        config.service(resource(prefix, entry, is_root).to(refuse));
    }
}

async fn refuse(request: HttpRequest) -> HttpResponse {
    let Passed(passed) = request.extensions_mut().remove().unwrap();
    let has = |method: &Method| passed.iter().any(|own| answers(own, method));
    if has(request.method()) {
        return HttpResponse::NotFound().finish();
    }
    let allowed: Vec<_> = ["GET", "HEAD", "POST", "PUT"]
        .into_iter()
        .filter(|method| has(&method.parse().unwrap()))
        .chain(["OPTIONS"])
        .collect();
    let mut response = match *request.method() {
        Method::OPTIONS => HttpResponse::NoContent(),
        _ => HttpResponse::MethodNotAllowed(),
    };
    response
        .insert_header(("allow", allowed.join(", ")))
        .finish()
}
