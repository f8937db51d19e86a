//! Where the return value and the outputs stand in a success, worked out once per route.

use actix_web::http::StatusCode;
use actix_web::http::header::HeaderValue;
use serde::Serialize;

use super::media_type::{is_json, is_json_lines, is_raw, with_charset};
use super::writer::Writer;
use super::{Envelope, Member};
use crate::error::Catalogs;

/// A value that can be written as JSON, without its type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written to a response",
    label = "neither `Serialize` nor, as a return type, `Responder`",
    note = "add `#[derive(Serialize)]` to it; to send a stream, wrap it in `Events` or `JsonLines`"
)]
pub trait Json {
    /// Appends the JSON.
    ///
    /// # Errors
    /// Those of the value's `Serialize`.
    fn write(&self, body: &mut Vec<u8>) -> serde_json::Result<()>;
}

#[diagnostic::do_not_recommend]
impl<T: Serialize> Json for T {
    fn write(&self, body: &mut Vec<u8>) -> serde_json::Result<()> {
        self.serialize(Writer::<false>(body))
    }
}

/// The body of a success.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Tree {
    Member(Member),
    /// The body output at this place among the method's.
    Output(usize),
    Object(Vec<(String, Tree)>),
}

enum Piece {
    Text(Vec<u8>),
    Member(Member),
    Output(usize),
}

/// How one route writes a success.
pub struct ReplyLayout {
    pub(crate) envelope: Envelope,
    pub(crate) tree: Tree,
    pub(crate) status: Option<StatusCode>,
    pub(super) catalogs: Catalogs,
    /// The one type that the route `produces`, if that is not JSON.
    pub(super) raw_type: Option<HeaderValue>,
    /// `raw_type` with the charset of a string.
    pub(super) text_type: Option<HeaderValue>,
    /// The type that the route `produces` for JSON Lines.
    pub(super) lines_type: Option<HeaderValue>,
    /// The one type that the route `produces`, if that is JSON, such as `application/geo+json`.
    pub(super) json_type: Option<HeaderValue>,
    pieces: Vec<Piece>,
}

impl Tree {
    /// Puts `leaf` at a dotted name, unless something is in the way.
    fn insert(members: &mut Vec<(String, Self)>, name: &str, leaf: Self) -> bool {
        let (key, rest) = name
            .split_once('.')
            .map_or((name, None), |(key, rest)| (key, Some(rest)));
        let at = members.iter().position(|(name, _)| name == key);
        match (at.map(|at| &mut members[at].1), rest) {
            (Some(Self::Object(inner)), Some(rest)) => return Self::insert(inner, rest, leaf),
            (Some(_), _) => return false,
            (None, None) => members.push((key.into(), leaf)),
            (None, Some(rest)) => {
                let mut inner = Vec::new();
                Self::insert(&mut inner, rest, leaf);
                members.push((key.into(), Self::Object(inner)));
            }
        }
        true
    }

    fn flatten(&self, pieces: &mut Vec<Piece>) {
        fn text(pieces: &mut Vec<Piece>, text: &str) {
            match pieces.last_mut() {
                Some(Piece::Text(last)) => last.extend_from_slice(text.as_bytes()),
                _ => pieces.push(Piece::Text(text.into())),
            }
        }
        match self {
            Self::Member(Member::Value(value)) => text(pieces, &value.to_string()),
            Self::Member(member) => pieces.push(Piece::Member(member.clone())),
            Self::Output(index) => pieces.push(Piece::Output(*index)),
            Self::Object(members) => {
                for (at, (key, tree)) in members.iter().enumerate() {
                    text(
                        pieces,
                        &format!(
                            "{}{}:",
                            if at == 0 { '{' } else { ',' },
                            serde_json::Value::from(key.as_str())
                        ),
                    );
                    tree.flatten(pieces);
                }
                text(pieces, "}");
            }
        }
    }
}

impl ReplyLayout {
    /// Any clash of names is added to `problems`.
    pub(crate) fn new(
        envelope: Envelope,
        catalogs: Catalogs,
        produces: &[&'static str],
        returns: Option<&str>,
        outputs: &[&str],
        status: Option<StatusCode>,
        problems: &mut Vec<String>,
    ) -> Self {
        let data = Tree::Member(Member::Data);
        let mut members = Vec::new();
        let other_members: Vec<_> = envelope
            .success
            .iter()
            .filter(|(_, member)| *member != Member::Data)
            .collect();
        if !envelope.success.is_empty() && envelope.success.len() != other_members.len() + 1 {
            problems.push("the success of its envelope must hold `Member::Data` once".into());
        }
        if envelope
            .fault_status
            .is_some_and(|status| !status.is_client_error())
        {
            problems.push("the `fault_status` of its envelope must be a 4xx".into());
        }
        let mut add = |members: &mut Vec<(String, Tree)>, name: &str, leaf| {
            let first = name.split('.').next().unwrap_or(name);
            if other_members.iter().any(|(key, _)| key == first)
                || !Tree::insert(members, name, leaf)
            {
                problems.push(format!("the output `{name}` clashes with another key of the response; rename it with `#[out(name = \"…\")]` or `returns`"));
            }
        };
        let bare = [("data".to_owned(), Member::Data)];
        for (key, member) in if envelope.success.is_empty() {
            &bare[..]
        } else {
            &envelope.success
        } {
            if *member != Member::Data {
                members.push((key.clone(), Tree::Member(member.clone())));
                continue;
            }
            for (index, name) in outputs.iter().enumerate() {
                add(&mut members, name, Tree::Output(index));
            }
            add(&mut members, returns.unwrap_or(key), data.clone());
        }
        let is_bare = envelope.success.is_empty() && outputs.is_empty() && returns.is_none();
        let tree = if is_bare { data } else { Tree::Object(members) };
        let mut pieces = Vec::new();
        tree.flatten(&mut pieces);
        let only = |is_it: fn(&str) -> bool| match produces {
            [only] if is_it(only) => Some(*only),
            _ => None,
        };
        let header = |media_type: &str| HeaderValue::from_str(media_type).ok();
        let lines_type = produces.iter().copied().find(|name| is_json_lines(name));
        let raw_type = only(is_raw);
        if raw_type.is_some() && !(outputs.is_empty() && returns.is_none()) {
            problems.push("what it `produces` is not JSON, so there is no place for `returns` or a body output".into());
        }
        Self {
            json_type: only(is_json).and_then(header),
            text_type: raw_type.and_then(|raw_type| header(&with_charset(raw_type))),
            lines_type: lines_type.or(raw_type).and_then(header),
            raw_type: raw_type.and_then(header),
            catalogs,
            envelope,
            tree,
            status,
            pieces,
        }
    }

    /// Whether the body is the return value alone.
    pub(crate) fn is_bare(&self) -> bool {
        matches!(self.tree, Tree::Member(_))
    }

    pub(super) fn write(
        &self,
        data: &dyn Json,
        outputs: &[&dyn Json],
        status: StatusCode,
        message: Option<&str>,
    ) -> serde_json::Result<Vec<u8>> {
        let mut body = Vec::with_capacity(128);
        for piece in &self.pieces {
            match piece {
                Piece::Text(text) => body.extend_from_slice(text),
                Piece::Output(index) => outputs
                    .get(*index)
                    .map_or(Ok(()), |output| output.write(&mut body))?,
                Piece::Member(Member::Data) => data.write(&mut body)?,
                Piece::Member(Member::Status | Member::Code) => {
                    body.extend_from_slice(status.as_str().as_bytes())
                }
                Piece::Member(Member::Message) => message
                    .unwrap_or(&self.envelope.default_message)
                    .write(&mut body)?,
                Piece::Member(Member::Reason) => status
                    .canonical_reason()
                    .unwrap_or_default()
                    .write(&mut body)?,
                Piece::Member(Member::Kind) => body.extend_from_slice(b"null"),
                Piece::Member(_) => body.extend_from_slice(b"[]"),
            }
        }
        Ok(body)
    }
}
