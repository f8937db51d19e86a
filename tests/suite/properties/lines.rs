//! A body of lines gives the same rows wherever it is cut into chunks, and never a clean end if it is cut short.

use actix_controller::Api;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};
use tests::{InProcess, Request};

use super::check;
use crate::streamed::{CODINGS, JSONL, Streams, compressed};

/// A file of numbers, each of which starts like a shorter one, or of contacts. With it come its route and its items.
fn file() -> impl Strategy<Value = (&'static str, Vec<u8>, Vec<String>)> {
    let numbers = vec(any::<u64>().prop_map(Value::from), 0..8).prop_map(|rows| ("/numbers", rows));
    let contact = ("[a-zé上😀]{1,9}", any::<u8>())
        .prop_map(|(name, age)| json!({ "name": name, "age": age }));
    let contacts = vec(contact, 0..8).prop_map(|rows| ("/contacts", rows));
    let ends = vec(select(&["\n", "\r\n", "\n\n", " \r\n\t\n"][..]), 8);
    (prop_oneof![numbers, contacts], ends, any::<[bool; 3]>()).prop_map(
        |((uri, rows), ends, [has_mark, has_last_end, is_utf_16])| {
            let lines = rows
                .iter()
                .zip(ends)
                .map(|(row, end)| format!("{row}{end}"));
            let text: String = has_mark
                .then(|| "\u{feff}".into())
                .into_iter()
                .chain(lines)
                .collect();
            let text = if has_last_end { &text } else { text.trim_end() };
            let bytes = if is_utf_16 {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            } else {
                text.into()
            };
            (uri, bytes, rows.iter().map(Value::to_string).collect())
        },
    )
}

fn coding() -> impl Strategy<Value = &'static str> {
    prop_oneof![Just("identity"), select(&CODINGS[..])]
}

/// A row is shown as `Value` shows it, whatever the order of its keys.
fn items(server: &InProcess, request: &Request, sizes: &[usize]) -> Vec<String> {
    let items: Vec<String> =
        serde_json::from_value(server.send_in_chunks(request, sizes).json()).unwrap();
    let normal =
        |item: String| serde_json::from_str::<Value>(&item).map_or(item, |row| row.to_string());
    items.into_iter().map(normal).collect()
}

#[test]
fn the_cuts_between_chunks_change_no_row() {
    let server = InProcess::new(Api::new().controller(Streams));
    check(
        (file(), coding(), vec(1..30_usize, 1..5)),
        |((uri, bytes, rows), coding, sizes)| {
            let (name, bytes) = compressed(coding, &bytes);
            let request = Request::post(uri, JSONL, bytes).header("content-encoding", name);
            prop_assert_eq!(items(&server, &request, &sizes), rows);
            Ok(())
        },
    );
}

#[test]
fn a_body_that_is_cut_short_never_ends_cleanly() {
    let server = InProcess::new(Api::new().controller(Streams));
    let cases = (
        file(),
        coding(),
        vec(1..30_usize, 1..5),
        any::<Index>(),
        any::<bool>(),
    );
    check(
        cases,
        |((uri, bytes, rows), coding, sizes, cut, is_announced)| {
            let (name, bytes) = compressed(coding, &bytes);
            prop_assume!(bytes.len() > 1);
            let sent = &bytes[..=cut.index(bytes.len() - 1)];
            let mut request = Request::post(uri, JSONL, sent).header("content-encoding", name);
            // Without a length, only its compression shows that a body is not whole.
            if is_announced || coding == "identity" {
                request = request.header("content-length", bytes.len().to_string());
            }
            let mut items = items(&server, &request, &sizes);
            let last = items.pop().unwrap_or_default();
            prop_assert!(last.starts_with("400 The body"), "{last}");
            prop_assert!(rows.starts_with(&items), "{items:?}");
            Ok(())
        },
    );
}
