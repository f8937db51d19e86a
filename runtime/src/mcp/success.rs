//! The content of a result, from the body of a route's success.

use actix_web::http::StatusCode;
use actix_web::http::header::{HeaderMap, LOCATION};
use actix_web::web::Bytes;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

use super::members::{Members, checked, object, quoted_between};
use crate::describe::{Format, SentAs};
use crate::request::{Media, document_text};
use crate::response::media_type::is_json_lines;
use crate::response::{Member, Tree};
use crate::route::Route;

/// The key of a value that is not always an object.
pub(super) const WRAPPER: &str = "result";

/// The members of a `tools/call` result, each as JSON.
pub(super) type ResultMembers = Vec<(&'static str, String)>;

pub(super) fn text_content(text: &str) -> ResultMembers {
    vec![text_block(text)]
}

fn text_block(text: &str) -> (&'static str, String) {
    (
        "content",
        quoted_between(r#"[{"type":"text","text":"#, text, "}]"),
    )
}

/// How a route's JSON becomes a result.
pub(super) struct SuccessShape {
    /// Each key of a success in an envelope, and whether the key is only the envelope's. It is empty without an envelope.
    keys: Vec<(String, bool)>,
    /// The result is the return value alone, with no `returns` and no outputs around it.
    is_value_alone: bool,
    is_unit: bool,
    pub is_always_wrapped: bool,
    /// The library has written the JSON, so it needs no check. The check would cost a call of 100 rows about 15% more CPU time.
    pub is_always_json: bool,
}

impl SuccessShape {
    /// With the shape comes what is left of a success without its envelope.
    pub fn of(route: &Route) -> (Self, Tree) {
        let (layout, sides) = (&route.layout, &route.action().answer.sides);
        let is_enveloped = sides
            .iter()
            .any(|(sent_as, _)| matches!(sent_as, SentAs::Data | SentAs::Unit));
        let is_of_envelope =
            |tree: &Tree| matches!(tree, Tree::Member(member) if *member != Member::Data);
        let (mut keys, mut tree) = (Vec::new(), layout.tree.clone());
        if let Tree::Object(members) = &mut tree
            && is_enveloped
            && !layout.envelope.success.is_empty()
        {
            keys.extend(
                members
                    .iter()
                    .map(|(key, tree)| (key.clone(), is_of_envelope(tree))),
            );
            members.retain(|(_, tree)| !is_of_envelope(tree));
            if members.len() == 1 && route.spec().returns.is_none() {
                tree = Tree::Member(Member::Data);
            }
        }
        let is_value_alone = matches!(tree, Tree::Member(_));
        let shape = Self {
            is_unit: is_value_alone && matches!(sides[..], [(SentAs::Unit, _)]),
            is_always_wrapped: false,
            is_always_json: false,
            is_value_alone,
            keys,
        };
        (shape, tree)
    }

    /// `path` names a body that is neither JSON, text, an image nor audio.
    pub fn content(
        &self,
        status: StatusCode,
        headers: &HeaderMap,
        body: &Bytes,
        path: &str,
    ) -> ResultMembers {
        if self.is_always_json
            && let Ok(json) = str::from_utf8(body)
        {
            return self.structured(json);
        }
        let media = Media::of(headers);
        if body.is_empty() && !media.is_of_kind("text") {
            return match headers
                .get(LOCATION)
                .and_then(|location| location.to_str().ok())
            {
                Some(location) => text_content(&format!("{status}: {location}")),
                None => done(),
            };
        }
        if media.format == Some(Format::Json)
            && let Ok(text) = document_text(body, None)
            && let Ok(json) = checked(&text)
        {
            return self.structured(json);
        }
        let data = || BASE64_STANDARD.encode(body);
        let block = if let Some(kind) = ["image", "audio"]
            .into_iter()
            .find(|kind| media.is_of_kind(kind))
        {
            json!({ "type": kind, "data": data(), "mimeType": media.essence })
        } else if let Some(text) = text(&media, body) {
            return text_content(&text);
        } else {
            let media_type = Some(media.essence)
                .filter(|name| !name.is_empty())
                .unwrap_or("application/octet-stream");
            json!({ "type": "resource", "resource": { "uri": format!("route:{path}"), "mimeType": media_type, "blob": data() } })
        };
        vec![("content", format!("[{block}]"))]
    }

    fn structured(&self, json: &str) -> ResultMembers {
        let unwrapped = self.without_envelope(json);
        let json = unwrapped.as_deref().unwrap_or(json);
        if self.is_unit && json == "null" {
            return done();
        }
        let json = if self.is_always_wrapped || !json.starts_with('{') {
            String::with_capacity(json.len() + 16) + "{\"" + WRAPPER + "\":" + json + "}"
        } else {
            json.into()
        };
        vec![text_block(&json), ("structuredContent", json)]
    }

    /// `None` for JSON that is not in the route's envelope, such as an interceptor's own.
    fn without_envelope(&self, json: &str) -> Option<String> {
        self.keys.first()?;
        let Members(members) = Members::of(json)?;
        if members.len() != self.keys.len() {
            return None;
        }
        let mut kept = Vec::new();
        for (key, value) in &members {
            let (_, is_of_envelope) = self.keys.iter().find(|(known, _)| known == key)?;
            kept.extend((!is_of_envelope).then_some((&**key, *value)));
        }
        Some(match kept[..] {
            [(_, value)] if self.is_value_alone => value.into(),
            _ => object(kept),
        })
    }
}

fn done() -> ResultMembers {
    text_content("Done.")
}

/// The text of a body whose type is a textual one.
pub(super) fn text(media: &Media<'_>, body: &[u8]) -> Option<String> {
    let subtype = media
        .essence
        .rsplit(['/', '+'])
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();
    let is_textual = matches!(&*subtype, "json" | "xml" | "yaml" | "toml" | "javascript")
        || is_json_lines(media.essence);
    let encoding = media
        .charset()
        .ok()?
        .map_or(encoding_rs::UTF_8, |label| label.encoding_of(body));
    let text = encoding.decode_without_bom_handling_and_without_replacement(body);
    text.filter(|_| is_textual || media.is_of_kind("text"))
        .map(Into::into)
}
