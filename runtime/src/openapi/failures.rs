//! How a route fails: its statuses, their causes, and the envelope's body.

use std::collections::BTreeMap;

use actix_web::http::StatusCode;
use serde_json::{Value, json};

use super::additions::Additions;
use super::media_types::JSON;
use super::responses::{complete, described, member};
use super::schemas::{Schemas, explain};
use super::traced;
use crate::describe::{FailureInfo, Source};
use crate::request::carries_body;
use crate::response::{Envelope, Member};
use crate::route::{OriginCheck, Planned, Route, Use};

/// The reasons for one status.
#[derive(Default)]
struct Causes<'r> {
    plain: Vec<&'r str>,
    variants: Vec<&'r FailureInfo>,
}

/// A response for each status that the route's description shows, and the default.
pub(super) fn responses(route: &Route, additions: &Additions<'_>, schemas: &mut Schemas) -> Value {
    let id = route.info.operation_id();
    let envelope = &route.layout.envelope;
    let (media_type, body) = body(envelope, schemas);
    let response = |schema: Value| json!({ "content": { media_type: { "schema": schema } } });
    let mut responses = json!({ "default": response(body.clone()) });
    responses["default"]["description"] = "Any other failure".into();
    for (status, causes) in causes(route, additions) {
        let schema = with_data(&body, &causes.variants, envelope, schemas);
        let mut response = response(schemas.name(id, &format!("Failure{status}"), schema));
        for why in causes.plain {
            explain(&mut response, why);
        }
        for FailureInfo {
            kind, doc, headers, ..
        } in causes.variants
        {
            for name in *headers {
                response["headers"][name]["schema"] = json!({ "type": "string" });
                explain(
                    &mut response["headers"][name],
                    &format!("Sent with `{kind}`."),
                );
            }
            explain(
                &mut response,
                format!("`{kind}`: {doc}").trim_end_matches([':', ' ']),
            );
        }
        if response.get("description").is_none() {
            let status = StatusCode::from_u16(status).ok();
            let reason = status.and_then(|status| status.canonical_reason());
            explain(&mut response, reason.unwrap_or("A failure"));
        }
        responses[status.to_string()] = response;
    }
    responses
}

fn causes<'r>(route: &'r Route, additions: &'r Additions<'_>) -> BTreeMap<u16, Causes<'r>> {
    let (answer, extractors) = (&route.action().answer, &route.extractors);
    let bindings = route.plans().flat_map(|plan| &plan.bindings);
    let mut sources = bindings.flat_map(|binding| &binding.sources);
    let binds = route.function.plan.is_strict || sources.any(|source| *source != Source::Server);
    let fault_status = route.layout.envelope.fault_status;
    let is_picky = route.reads_body()
        || (carries_body(&route.method) && !route.read_settings.consumes.is_empty());
    let any = |test: fn(&Planned) -> bool| extractors.all.iter().any(test);
    let any_use = |test: fn(Use, &Planned) -> bool| {
        let inner = extractors
            .all
            .iter()
            .flat_map(|extractor| extractor.function.uses());
        let mut uses = inner.chain(extractors.roots.iter().copied());
        uses.any(|wanted| test(wanted, &extractors.all[wanted.extractor]))
    };
    let may_find_nothing = any_use(|wanted, Planned { spec, .. }| {
        !(wanted.is_optional() || spec.signs_in()) && spec.answer.may_be_missing
    });
    let may_refuse_caller = any_use(|wanted, Planned { spec, .. }| {
        spec.signs_in() && !(spec.is_auth && wanted.is_optional())
    });
    let is_socket = additions.all().any(|added| added.messages.is_some());
    let plain = [
        (
            may_refuse_caller,
            401,
            "A credential is missing or not valid",
        ),
        (
            any(|extractor| !extractor.scoped.is_empty()),
            403,
            "The credential lacks a scope",
        ),
        (
            route.origin_check == OriginCheck::All
                || (is_socket && route.origin_check != OriginCheck::None),
            403,
            "The request came from a page of another site",
        ),
        (
            binds,
            fault_status.map_or(400, u16::from),
            "A value is missing or not valid",
        ),
        (
            binds && fault_status.is_some(),
            400,
            "The request is malformed",
        ),
        (
            answer.may_be_missing || may_find_nothing || route.is_guarded(),
            404,
            "Not found",
        ),
        (
            route.reads_body() || route.takes_raw_body(),
            413,
            "The body is too large",
        ),
        (is_picky, 415, "The body's format is not accepted"),
    ];
    let mut all = BTreeMap::<_, Causes<'_>>::new();
    for (_, status, why) in plain.into_iter().filter(|(applies, ..)| *applies) {
        all.entry(status).or_default().plain.push(why);
    }
    for (status, why) in additions.all().flat_map(|added| &added.failures) {
        all.entry(*status).or_default().plain.push(why);
    }
    let listed = route.spec().errors;
    for status in listed.into_iter().flatten() {
        all.entry(*status).or_default();
    }
    let is_shown = |variant: &&FailureInfo| {
        listed.map_or(variant.status < 500 || variant.is_exposed, |listed| {
            listed.contains(&variant.status)
        })
    };
    let of_extractors = extractors
        .all
        .iter()
        .flat_map(|extractor| &extractor.spec.answer.failures);
    let of_extractors = of_extractors.filter(|variant| variant.status < 500 || variant.is_exposed);
    for variant in answer.failures.iter().filter(is_shown).chain(of_extractors) {
        all.entry(variant.status)
            .or_default()
            .variants
            .push(variant);
    }
    all
}

/// The failure's body, with the `data` that these variants send.
fn with_data(
    body: &Value,
    variants: &[&FailureInfo],
    envelope: &Envelope,
    schemas: &mut Schemas,
) -> Value {
    let own_key = envelope
        .failure
        .iter()
        .find(|(_, member)| *member == Member::Data);
    let key = match own_key {
        _ if envelope.failure_function.is_some() => None,
        _ if envelope.is_built_in || envelope.failure.is_empty() => Some("data"),
        declared => declared.map(|(key, _)| key.as_str()),
    };
    let with_fields = variants.iter().filter(|variant| !variant.data.is_empty());
    let mut choices: Vec<_> = with_fields.map(|variant| data(variant, schemas)).collect();
    choices.dedup();
    let Some(key) = key.filter(|_| !choices.is_empty()) else {
        return body.clone();
    };
    // These send the key even for a failure of this status that has no data.
    if own_key.is_some() {
        choices.push(json!({ "type": "null" }));
    } else if envelope.failure.iter().any(|(name, _)| name == key) {
        choices.push(json!({ "type": "object", "maxProperties": 0 }));
    }
    let data = match choices.len() {
        1 => choices.remove(0),
        _ => json!({ "anyOf": choices }),
    };
    json!({ "allOf": [body, { "type": "object", "properties": { key: data } }] })
}

fn data(variant: &FailureInfo, schemas: &mut Schemas) -> Value {
    let mut data = complete(variant.data.iter().map(|(name, doc, described)| {
        let mut schema = traced::schema(*described, schemas);
        explain(&mut schema, doc);
        (*name, schema)
    }));
    explain(&mut data, &format!("The data of `{}`.", variant.kind));
    data
}

/// The media type and the schema of a failure.
pub(super) fn body(envelope: &Envelope, schemas: &mut Schemas) -> (&'static str, Value) {
    let is_problem = envelope.failure.is_empty() && envelope.failure_function.is_none();
    let schema = match envelope.failure_schema {
        Some(declared) => traced::schema(declared.described, schemas),
        None if envelope.failure_function.is_some() => json!({}),
        None if is_problem => schemas.define("a problem", "Problem", problem),
        None => {
            let identity = format!("{:?} {}", envelope.failure, envelope.is_built_in);
            schemas.define(&identity, "Failure", |schemas| {
                let mut failure = members(&envelope.failure, schemas);
                if envelope.is_built_in {
                    add_details(&mut failure);
                }
                failure
            })
        }
    };
    (
        if is_problem {
            "application/problem+json"
        } else {
            JSON
        },
        schema,
    )
}

fn problem(schemas: &mut Schemas) -> Value {
    let always = [
        ("type", Member::value("about:blank")),
        ("title", Member::Reason),
        ("status", Member::Status),
        ("detail", Member::Message),
        ("errors", Member::Errors),
    ];
    let mut problem = members(&always.map(|(key, value)| (key.into(), value)), schemas);
    problem["properties"]["code"] = described("integer", "A business code.");
    add_details(&mut problem);
    problem
}

fn members(members: &[(String, Member)], schemas: &mut Schemas) -> Value {
    let data = json!({ "anyOf": [{ "type": "null" }, details()] });
    let schema = |value: &Member, schemas: &mut Schemas| member(value, &data, schemas);
    complete(
        members
            .iter()
            .map(|(key, value)| (key.as_str(), schema(value, schemas))),
    )
}

fn add_details(failure: &mut Value) {
    failure["properties"]["kind"] = described("string", "A stable name of the failure.");
    let data = &mut failure["properties"]["data"];
    *data = match data.take() {
        Value::Null => details(),
        without => json!({ "anyOf": [without, details()] }),
    };
}

fn details() -> Value {
    json!({ "description": "Details that depend on the kind." })
}
