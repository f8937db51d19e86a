//! XML bodies. The root element is the object; attributes and children are its keys.

use actix_web::web::Bytes;
use bumpalo::Bump;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::name::{NamespaceResolver, ResolveResult};
use quick_xml::{NsReader, Reader, XmlVersion};

use crate::error::{ApiError, Message};
use crate::request::charset::Label;
use crate::request::element::Element;
use crate::request::node::{Entry, Node, Origin, merged};

/// The key of the text inside an element that also has attributes or children.
const TEXT_KEY: &str = "$text";

const XML: &str = "http://www.w3.org/XML/1998/namespace";
const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// The encoding that the XML declaration names.
pub(crate) fn declared_label(bytes: &Bytes) -> Result<Option<Label>, ApiError> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let Ok(Event::Decl(declaration)) = Reader::from_str(start.trim_start()).read_event() else {
        return Ok(None);
    };
    let label = declaration.encoding().and_then(Result::ok);
    label.map(|label| Label::new(label.as_bytes())).transpose()
}

/// An element whose end has not come yet.
struct Open<'r> {
    name: &'r str,
    /// The attributes, and then the children.
    entries: Vec<Entry<'r>>,
    attribute_count: usize,
    text: String,
    nil: bool,
}

/// The root element, under its name.
pub(crate) fn document<'r>(
    text: &'r str,
    arena: &'r Bump,
    depth_limit: usize,
) -> Result<Entry<'r>, ApiError> {
    let mut reader = NsReader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut root) = (Vec::<Open<'r>>::new(), None);
    loop {
        let event = reader.read_event();
        // The parser's own messages quote the input, so only the place is told.
        let flaw = |what: &str| {
            let before = text
                .bytes()
                .take(usize::try_from(reader.buffer_position()).unwrap_or(usize::MAX));
            let line = before.filter(|byte| *byte == b'\n').count() + 1;
            ApiError::malformed(
                Message::new("malformed.xml").with("reason", format_args!("{what} at line {line}")),
            )
        };
        let piece = match event.map_err(|_| flaw("a broken or mismatched tag"))? {
            Event::Start(_) if root.is_some() => return Err(flaw("a second root element")),
            Event::Start(_) if open.len() > depth_limit => {
                return Err(ApiError::past_limit("depth_limit", depth_limit));
            }
            Event::Start(tag) if !is_allowed(&tag) => {
                return Err(flaw("a character that XML forbids"));
            }
            Event::Start(tag) => {
                open.push(
                    Open::new(&tag, reader.resolver(), arena)
                        .ok_or_else(|| flaw("a broken attribute"))?,
                );
                continue;
            }
            Event::End(_) => {
                let closed = open.pop().map(|element| element.close(arena));
                match open.last_mut() {
                    Some(parent) => parent.entries.extend(closed),
                    None => root = closed,
                }
                continue;
            }
            Event::Text(text) => text.xml10_content(),
            Event::CData(text) => text.xml10_content(),
            Event::GeneralRef(name) => entity(&name)
                .ok_or_else(|| flaw("an unknown entity"))?
                .into(),
            Event::DocType(_) => return Err(flaw("a DOCTYPE, which is not allowed,")),
            Event::Eof => return root.ok_or_else(|| flaw("an early end")),
            Event::Comment(text) if !is_allowed(&text) => {
                return Err(flaw("a character that XML forbids"));
            }
            _ => continue,
        };
        if !is_allowed(&piece) {
            return Err(flaw("a character that XML forbids"));
        }
        match open.last_mut() {
            Some(element) => element.text.push_str(&piece),
            None if piece.trim().is_empty() => {}
            None => return Err(flaw("text outside the root element")),
        }
    }
}

/// XML 1.0 has no control characters but white space, written or as a reference.
fn is_allowed(text: &str) -> bool {
    !text.contains(|letter| matches!(letter, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}'))
}

fn entity(name: &BytesRef<'_>) -> Option<String> {
    match name.resolve_char_ref().ok()? {
        Some(character) => Some(character.into()),
        None => quick_xml::escape::resolve_xml_entity(name).map(Into::into),
    }
}

impl<'r> Open<'r> {
    fn new(tag: &BytesStart<'_>, namespaces: &NamespaceResolver, arena: &'r Bump) -> Option<Self> {
        let (mut entries, mut nil) = (Vec::new(), false);
        // The parser's check for repeated attributes is quadratic; binding finds them instead.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.ok()?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).ok()?;
            if !is_allowed(&value) {
                return None;
            }
            let (namespace, name) = namespaces.resolve_attribute(attribute.key);
            let name = name.into_inner();
            let namespace = match namespace {
                ResolveResult::Bound(uri) => uri.into_inner(),
                // Hand-written documents often leave out its declaration.
                ResolveResult::Unknown(prefix) if prefix == "xsi" => XSI,
                _ => "",
            };
            if namespace == XSI && name == "nil" {
                nil = matches!(value.trim(), "true" | "1");
            } else if attribute.key.as_namespace_binding().is_none()
                && !matches!(namespace, XML | XSI)
            {
                entries.push(Entry::new(
                    arena.alloc_str(name),
                    Node::Text(arena.alloc_str(&value)),
                    Origin::Body,
                ));
            }
        }
        let name = arena.alloc_str(tag.local_name().into_inner());
        Some(Self {
            name,
            attribute_count: entries.len(),
            entries,
            text: String::new(),
            nil,
        })
    }

    fn close(mut self, arena: &'r Bump) -> Entry<'r> {
        // One byte more gives even empty text an address of its own.
        self.text.push(' ');
        let text = &arena.alloc_str(&self.text)[..self.text.len() - 1];
        let node = if self.nil {
            Node::Json("null")
        } else if self.entries.is_empty() {
            Node::Text(text)
        } else {
            let keep = |entries: &[Entry<'r>]| &*arena.alloc_slice_copy(&merged(entries, arena));
            let children = keep(&self.entries[self.attribute_count..]);
            let has_text = !text.trim().is_empty();
            if has_text {
                self.entries
                    .push(Entry::new(TEXT_KEY, Node::Text(text), Origin::Body));
            }
            let members = if has_text || self.attribute_count > 0 {
                keep(&self.entries)
            } else {
                children
            };
            Node::Element(arena.alloc(Element {
                members,
                children,
                text,
            }))
        };
        Entry::new(self.name, node, Origin::Body)
    }
}
