//! Serves the docs page, its files and the document.

use std::cell::LazyCell;
use std::rc::Rc;
use std::sync::Arc;

use actix_web::dev::{AppService, HttpServiceFactory};
use actix_web::http::Method;
use actix_web::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, X_CONTENT_TYPE_OPTIONS};
use actix_web::web::{self, Bytes};
use actix_web::{HttpRequest, HttpResponse, guard};
use serde_json::json;

use crate::bind::Takes;
use crate::error::ApiError;
use crate::openapi::page::{self, ASSETS};
use crate::openapi::{self, Docs};
use crate::route::Pattern;
use crate::router::Table;

const DOCUMENT: &str = "openapi.json";
const ASYNC_DOCUMENT: &str = "asyncapi.json";

fn has_sockets(table: &Table) -> bool {
    let mut bindings = table.routes.iter().flat_map(|route| route.bindings());
    bindings.any(|binding| binding.takes(Takes::Connection))
}

/// The whole path of the page, or of a file beside it.
fn pattern(table: &Table, docs: &Docs, file: &str) -> Option<Pattern> {
    Some(Pattern::join(&[
        &table.settings.prefix,
        docs.path.as_ref()?,
        file,
    ]))
}

/// What keeps the docs from being mounted.
pub(super) fn problems(table: &Table, docs: &Docs) -> Vec<String> {
    let mut problems = Vec::new();
    let Some(page) = pattern(table, docs, "") else {
        return problems;
    };
    if let Some(flaw) = pattern(table, docs, DOCUMENT).and_then(|pattern| pattern.flaw()) {
        problems.push(format!("the path `{}` of the docs {flaw}", page.shown()));
    }
    let endpoint = table.settings.service_endpoint.as_ref();
    let endpoint = endpoint.map(|path| Pattern::join(&[&table.settings.prefix, path]));
    let files = ["", DOCUMENT]
        .into_iter()
        .chain(has_sockets(table).then_some(ASYNC_DOCUMENT))
        .chain(ASSETS.iter().map(|asset| asset.name));
    for file_pattern in files.filter_map(|file| pattern(table, docs, file)) {
        let routes = table
            .routes
            .iter()
            .filter(|route| route.answers(&Method::HEAD));
        let rivals = routes.map(|route| (route.rust_name(), &route.pattern));
        let rivals = rivals.chain(
            endpoint
                .iter()
                .map(|at| ("the service endpoint".into(), at)),
        );
        for (rival, _) in rivals.filter(|(_, pattern)| pattern.outline == file_pattern.outline) {
            problems.push(format!(
                "{rival} and the docs both serve GET {}; change a path",
                file_pattern.shown()
            ));
        }
    }
    problems
}

/// Each path is a resource of its own, which costs other requests a comparison of two texts.
pub(super) fn register(table: &Arc<Table>, docs: &Arc<Docs>, config: &mut AppService) {
    let Some(page) = pattern(table, docs, "") else {
        return;
    };
    #[cfg(feature = "ws")]
    let has_sockets = has_sockets(table);
    let (table, docs) = (Arc::clone(table), Arc::clone(docs));
    let document = Rc::new(LazyCell::new(move || {
        openapi::document(&table.routes, &docs)
    }));
    let page_document = Rc::clone(&document);
    let html = move |request: &HttpRequest| {
        let title = page_document["info"]["title"].as_str().unwrap_or_default();
        Ok(page::html(title, request.path()).into())
    };
    if !(config.is_root() && page.text.is_empty()) {
        serve(config, &page.text, page::HTML, html.clone());
    }
    let beside = |name: &str| format!("{}/{name}", page.text);
    serve(config, &beside(""), page::HTML, html);

    // An API without sockets has no such document, so a route of its own may have that path.
    #[cfg(feature = "ws")]
    if has_sockets {
        let document = Rc::clone(&document);
        serve(
            config,
            &beside(ASYNC_DOCUMENT),
            "application/json",
            move |_| Ok(openapi::asyncapi((**document).clone()).to_string().into()),
        );
    }

    let own_segments = page.segments.len() + 1;
    serve(
        config,
        &beside(DOCUMENT),
        "application/json",
        move |request| {
            let mut document = (**document).clone();
            // Only a request shows which scope the API is mounted in.
            let scope = request.path().rsplitn(own_segments + 1, '/').last();
            if let Some(scope) = scope.filter(|scope| !scope.is_empty())
                && document["servers"] == openapi::root_server()
            {
                document["servers"] = json!([{ "url": scope }]);
            }
            Ok(document.to_string().into())
        },
    );
    for asset in &ASSETS {
        serve(config, &beside(asset.name), asset.content_type, |_| {
            asset.content()
        });
    }
}

fn serve(
    config: &mut AppService,
    path: &str,
    content_type: &'static str,
    content: impl Fn(&HttpRequest) -> Result<Bytes, String> + Clone + 'static,
) {
    let answer = move |request: HttpRequest| {
        std::future::ready(
            content(&request)
                .map_err(ApiError::internal)
                .map(|content| {
                    HttpResponse::Ok()
                        .content_type(content_type)
                        .insert_header((CONTENT_SECURITY_POLICY, page::POLICY))
                        .insert_header((X_CONTENT_TYPE_OPTIONS, "nosniff"))
                        .insert_header((CACHE_CONTROL, "no-cache"))
                        .body(content)
                }),
        )
    };
    let reads = guard::Any(guard::Get()).or(guard::Head());
    web::resource(path).guard(reads).to(answer).register(config);
}
