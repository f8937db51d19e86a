//! The AsyncAPI 3.0 document of an API's sockets. It is made from the OpenAPI document, so the two always agree.

use serde_json::{Map, Value, json};

use super::components::reachable;
use super::schemas::{explain, keywords, list, members, plain_name, set_required};
use super::walk::{MESSAGES, each_schema};

pub(crate) fn asyncapi(mut openapi: Value) -> Value {
    each_schema(&mut openapi, &mut to_draft_7);
    let mut document = json!({
        "asyncapi": "3.0.0",
        "info": { "title": openapi["info"]["title"], "version": openapi["info"]["version"] },
        "defaultContentType": "application/json",
        "channels": {},
        "operations": {},
        "components": {},
    });
    for (path, item) in members(&openapi["paths"]) {
        if item["get"].get(MESSAGES).is_some() {
            add_socket(&mut document, path, &item["get"], &openapi);
        }
    }
    document["components"]["schemas"] =
        reachable(&document["channels"], &openapi["components"]["schemas"]).into();
    document
}

fn add_socket(document: &mut Value, path: &str, operation: &Value, openapi: &Value) {
    let id = plain_name(operation["operationId"].as_str().unwrap_or_default());
    document["channels"][&id] = channel(path, operation);
    let security = operation.get("security").unwrap_or(&openapi["security"]);
    let security = alternatives(security, &openapi["components"]["securitySchemes"]);
    let sent = ["sends", "failure"].into_iter();
    let sent: Vec<_> = sent
        .filter(|name| document["channels"][&id]["messages"].get(name).is_some())
        .collect();
    for (action, names) in [("receive", &["receives"][..]), ("send", &sent)] {
        let reference = |name| json!({ "$ref": format!("#/channels/{id}/messages/{name}") });
        let mut entry = json!({
            "action": action,
            "channel": { "$ref": format!("#/channels/{id}") },
            "messages": names.iter().map(reference).collect::<Vec<_>>(),
        });
        if !security.is_empty() {
            entry["security"] = security.clone().into();
        }
        document["operations"][format!("{id}.{action}")] = entry;
    }
}

fn channel(path: &str, operation: &Value) -> Value {
    let mut channel = json!({
        "address": path,
        "summary": operation["summary"],
        "messages": {
            "receives": { "summary": "What the client sends.", "payload": operation[MESSAGES]["receives"] },
            "sends": { "summary": "What the server sends.", "payload": operation[MESSAGES]["sends"] },
        },
        "bindings": { "ws": { "method": "GET", "bindingVersion": "0.1.0" } },
    });
    explain(
        &mut channel,
        operation["description"].as_str().unwrap_or_default(),
    );
    // Under `always_ok`, the 200 is the failure.
    let responses = &operation["responses"];
    let failure = responses.get("default").unwrap_or(&responses["200"]);
    if let Some((_, content)) =
        members(&failure["content"]).find(|(_, content)| content.get("schema").is_some())
    {
        channel["messages"]["failure"] = json!({ "summary": "A failure, such as a message with faults.", "payload": content["schema"] });
    }
    for parameter in list(&operation["parameters"]) {
        let name = parameter["name"].as_str().unwrap_or_default();
        let description = parameter["description"].as_str().unwrap_or_default();
        let part = match parameter["in"].as_str() {
            Some("query") => "query",
            Some("header") => "headers",
            Some("path") => {
                // AsyncAPI has no place for a variable's schema.
                channel["parameters"][name] = json!({});
                explain(&mut channel["parameters"][name], description);
                continue;
            }
            _ => {
                explain(&mut channel, &format!("It reads the cookie `{name}`."));
                continue;
            }
        };
        let mut schema = parameter.get("schema").cloned().unwrap_or(json!({}));
        explain(&mut schema, description);
        let object = &mut channel["bindings"]["ws"][part];
        (object["type"], object["properties"][name]) = ("object".into(), schema);
        set_required(object, name, parameter["required"] == true);
    }
    channel
}

/// AsyncAPI lists single schemes, of which one is enough. What a list cannot say is in each scheme's description.
fn alternatives(security: &Value, schemes: &Value) -> Vec<Value> {
    let is_optional = list(security).contains(&json!({}));
    let mut all = Vec::new();
    for needed in list(security) {
        for (name, scopes) in members(needed) {
            let mut scheme = security_scheme(&schemes[name], scopes);
            for (other, _) in members(needed).filter(|(other, _)| *other != name) {
                explain(
                    &mut scheme,
                    &format!("It is needed together with `{other}`."),
                );
            }
            if is_optional {
                explain(&mut scheme, "Signing in is optional.");
            }
            all.push(scheme);
        }
    }
    all
}

fn security_scheme(original: &Value, scopes: &Value) -> Value {
    let mut scheme = original.clone();
    let flows = scheme.get_mut("flows").and_then(Value::as_object_mut);
    for flow in flows.into_iter().flat_map(Map::values_mut) {
        flow["availableScopes"] = keywords(flow).remove("scopes").unwrap_or(json!({}));
    }
    match original["type"].as_str() {
        Some("apiKey") => scheme["type"] = "httpApiKey".into(),
        Some("mutualTLS") => scheme["type"] = "X509".into(),
        Some("oauth2" | "openIdConnect") => {
            scheme["scopes"] = scopes.clone();
            return scheme;
        }
        _ => {}
    }
    for scope in list(scopes).iter().filter_map(Value::as_str) {
        explain(&mut scheme, &format!("It needs the scope `{scope}`."));
    }
    scheme
}

/// AsyncAPI's schemas build on draft 7, which spells a tuple differently.
fn to_draft_7(schema: &mut Value) {
    let keywords = keywords(schema);
    keywords.remove("discriminator");
    if let Some(first) = keywords.remove("prefixItems")
        && let Some(rest) = keywords.insert("items".into(), first)
    {
        keywords.insert("additionalItems".into(), rest);
    }
}
