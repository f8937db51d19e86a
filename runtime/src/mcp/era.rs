//! The two eras of the protocol, which share one URL. Neither needs any state.

use std::borrow::Cow;

use actix_web::http::header::{HeaderMap, HeaderName};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

use super::members::Picked;
use super::message::{INVALID_PARAMS, RpcError, RpcRequest};
use crate::request::json;

pub(super) const MODERN: &str = "2026-07-28";
/// The newest first.
pub(super) const LEGACY: [&str; 2] = ["2025-11-25", "2025-06-18"];
pub(super) const ALL: [&str; 3] = [MODERN, LEGACY[0], LEGACY[1]];

/// The name of the version header, as an error message spells it.
const VERSION_HEADER_SHOWN: &str = "MCP-Protocol-Version";
static VERSION_HEADER: HeaderName = HeaderName::from_static("mcp-protocol-version");
static METHOD_HEADER: HeaderName = HeaderName::from_static("mcp-method");
static NAME_HEADER: HeaderName = HeaderName::from_static("mcp-name");
const VERSION: &str = "io.modelcontextprotocol/protocolVersion";
const CAPABILITIES: &str = "io.modelcontextprotocol/clientCapabilities";
const HEADER_MISMATCH: i32 = -32020;
const UNSUPPORTED_VERSION: i32 = -32022;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Era {
    /// A client starts with `initialize`.
    Legacy,
    /// Each request carries its version, and repeats its method in a header.
    Modern,
}

impl Era {
    /// The era of a request, which has to keep that era's rules.
    ///
    /// The `protocolVersion` of `initialize` decides nothing, because rmcp's client asks for the modern revision there.
    pub fn of(request: &RpcRequest<'_>, headers: &HeaderMap) -> Result<Self, RpcError> {
        let meta = Picked::of(request.meta, [VERSION, CAPABILITIES]);
        let [version, capabilities] = meta.map(|meta| meta.values).unwrap_or_default();
        let sent_version = header(headers, &VERSION_HEADER);
        let is_legacy_header = sent_version.is_some_and(|version| LEGACY.contains(&version));
        if version.is_none() && (is_legacy_header || !headers.contains_key(&VERSION_HEADER)) {
            return Ok(Self::Legacy);
        }
        let has_capabilities = capabilities.is_some_and(|json| json.starts_with('{'));
        let Some(version) = version.and_then(json::string).filter(|_| has_capabilities) else {
            let message = format!(
                "`params._meta` must have `{VERSION}` and `{CAPABILITIES}`, unless the header {VERSION_HEADER_SHOWN} is one of: {}",
                LEGACY.join(", ")
            );
            return Err(RpcError::bad_request(INVALID_PARAMS, message));
        };
        agree(VERSION_HEADER_SHOWN, sent_version, &version)?;
        if version != MODERN {
            let data = json!({ "supported": ALL, "requested": version });
            return Err(RpcError::bad_request(
                UNSUPPORTED_VERSION,
                "This version of the protocol is not supported",
            )
            .with_data(data));
        }
        agree(
            "Mcp-Method",
            header(headers, &METHOD_HEADER),
            &request.method,
        )?;
        if let Some(name) = request
            .name
            .as_ref()
            .filter(|_| request.method == "tools/call")
        {
            agree(
                "Mcp-Name",
                header(headers, &NAME_HEADER).and_then(decoded).as_deref(),
                name,
            )?;
        }
        Ok(Self::Modern)
    }
}

/// `None` also if the header was sent twice.
fn header<'h>(headers: &'h HeaderMap, name: &HeaderName) -> Option<&'h str> {
    let mut values = headers.get_all(name);
    let only = values.next().filter(|_| values.next().is_none())?;
    only.to_str().ok().map(str::trim_ascii)
}

fn decoded(value: &str) -> Option<Cow<'_, str>> {
    match value
        .strip_prefix("=?base64?")
        .and_then(|rest| rest.strip_suffix("?="))
    {
        Some(encoded) => String::from_utf8(BASE64_STANDARD.decode(encoded).ok()?)
            .ok()
            .map(Cow::Owned),
        None => Some(value.into()),
    }
}

fn agree(name: &str, sent: Option<&str>, in_body: &str) -> Result<(), RpcError> {
    if sent == Some(in_body) {
        return Ok(());
    }
    Err(RpcError::bad_request(
        HEADER_MISMATCH,
        format!("The header {name} must be sent once, with the value that the body has"),
    ))
}
