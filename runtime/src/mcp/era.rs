//! The two eras of the protocol, which share one URL. Neither needs any state.

use actix_web::http::header::{HeaderMap, HeaderName};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

use super::fields::{CAPABILITIES, VERSION};
use super::message::{INVALID_PARAMS, RpcError, RpcRequest, is_object};
use crate::request::json;

pub(super) const MODERN: &str = "2026-07-28";
/// The newest first.
pub(super) const LEGACY: [&str; 2] = ["2025-11-25", "2025-06-18"];
pub(super) const ALL: [&str; 3] = [MODERN, LEGACY[0], LEGACY[1]];

static VERSION_HEADER: Header = Header {
    name: HeaderName::from_static("mcp-protocol-version"),
    shown: "MCP-Protocol-Version",
    may_be_base64: false,
};
static METHOD_HEADER: Header = Header {
    name: HeaderName::from_static("mcp-method"),
    shown: "Mcp-Method",
    may_be_base64: false,
};
static NAME_HEADER: Header = Header {
    name: HeaderName::from_static("mcp-name"),
    shown: "Mcp-Name",
    may_be_base64: true,
};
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
        let fields = request.fields;
        let has_legacy_header = || {
            let sent = VERSION_HEADER.value(headers);
            sent.is_some_and(|version| LEGACY.contains(&version))
                || !headers.contains_key(&VERSION_HEADER.name)
        };
        if fields.meta_version.is_none() && has_legacy_header() {
            return Ok(Self::Legacy);
        }
        let version = fields
            .meta_version
            .filter(|_| is_object(fields.capabilities));
        let Some(version) = version.and_then(json::string) else {
            let message = format!(
                "`params._meta` must have `{VERSION}` and `{CAPABILITIES}`, unless the header {} is one of: {}",
                VERSION_HEADER.shown,
                LEGACY.join(", ")
            );
            return Err(RpcError::bad_request(INVALID_PARAMS, message));
        };
        VERSION_HEADER.check(headers, &version)?;
        if version != MODERN {
            let data = json!({ "supported": ALL, "requested": version });
            return Err(RpcError::bad_request(
                UNSUPPORTED_VERSION,
                "This version of the protocol is not supported",
            )
            .with_data(data));
        }
        METHOD_HEADER.check(headers, &request.method)?;
        if let Some(name) = &request.name
            && request.method == "tools/call"
        {
            NAME_HEADER.check(headers, name)?;
        }
        Ok(Self::Modern)
    }
}

/// A header that repeats a value of the body.
struct Header {
    name: HeaderName,
    /// The name as an error message spells it.
    shown: &'static str,
    may_be_base64: bool,
}

impl Header {
    /// `None` also if the header was sent twice.
    fn value<'h>(&self, headers: &'h HeaderMap) -> Option<&'h str> {
        let mut values = headers.get_all(&self.name);
        let only = values.next().filter(|_| values.next().is_none())?;
        only.to_str().ok().map(str::trim_ascii)
    }

    fn check(&self, headers: &HeaderMap, in_body: &str) -> Result<(), RpcError> {
        let agrees = |sent: &str| match base64_part(sent).filter(|_| self.may_be_base64) {
            Some(encoded) => BASE64_STANDARD
                .decode(encoded)
                .is_ok_and(|bytes| bytes == in_body.as_bytes()),
            None => sent == in_body,
        };
        if self.value(headers).is_some_and(agrees) {
            return Ok(());
        }
        Err(RpcError::bad_request(
            HEADER_MISMATCH,
            format!(
                "The header {} must be sent once, with the value that the body has",
                self.shown
            ),
        ))
    }
}

fn base64_part(value: &str) -> Option<&str> {
    value.strip_prefix("=?base64?")?.strip_suffix("?=")
}
