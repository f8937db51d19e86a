//! A multipart body gives the same parts in every form that RFC 2046, 5.1.1 allows.

use actix_controller::prelude::*;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};
use tests::{InProcess, Request};

use super::check;

struct Parts;

#[controller]
impl Parts {
    #[post("/")]
    async fn read(note: Vec<String>, doc: Vec<Upload>) -> std::io::Result<Value> {
        let mut files = Vec::new();
        for file in doc {
            let content = file.bytes().await?;
            files.push(json!([file.file_name(), String::from_utf8_lossy(&content)]));
        }
        Ok(json!([note, files]))
    }
}

#[derive(Debug, Clone)]
struct Part {
    is_file: bool,
    /// The spaces and tabs after the boundary.
    padding: String,
    /// A space, or a line break that folds the header.
    gap: &'static str,
    other_header: &'static str,
    /// With `None`, the empty line after the headers is left out too.
    content: Option<String>,
}

#[derive(Debug)]
struct Body {
    boundary: String,
    preamble: Option<String>,
    parts: Vec<Part>,
    closing_padding: String,
    epilogue: Option<String>,
}

impl Body {
    fn request(&self) -> Request {
        let boundary = &self.boundary;
        let mut text = self
            .preamble
            .iter()
            .map(|text| format!("{text}\r\n"))
            .collect::<String>();
        for (index, part) in self.parts.iter().enumerate() {
            let Part {
                padding,
                gap,
                other_header,
                ..
            } = part;
            let parameters = match part.is_file {
                true => format!("name=\"doc[]\";{gap}filename=\"{index}\""),
                false => "name=\"note[]\"".to_owned(),
            };
            text += &format!("--{boundary}{padding}\r\n");
            text += &format!("Content-Disposition: form-data;{gap}{parameters}\r\n{other_header}");
            text.extend(part.content.iter().map(|content| format!("\r\n{content}")));
            text += "\r\n";
        }
        text += &format!("--{boundary}--{}", self.closing_padding);
        text.extend(self.epilogue.iter().map(|text| format!("\r\n{text}")));
        let content_type = format!("multipart/form-data; boundary=\"{boundary}\"");
        Request::post("/", &content_type, text)
    }

    fn reply(&self) -> Value {
        let (mut notes, mut files) = (Vec::new(), Vec::new());
        for (index, part) in self.parts.iter().enumerate() {
            let content = part.content.as_deref().unwrap_or_default();
            match part.is_file {
                true => files.push(json!([index.to_string(), content])),
                false => notes.push(content),
            }
        }
        json!([notes, files])
    }
}

/// Text that comes close to the boundary, although none of its lines starts with it.
fn filler(boundary: &str) -> impl Strategy<Value = String> + use<> {
    let dashed = format!("--{boundary}");
    let almost = &dashed[..dashed.len() - 1];
    let pieces = [
        "\r\n", "\r", "\n", "-", "--", " ", "é", "A: b", almost, &dashed,
    ];
    vec(select(pieces.map(str::to_owned).to_vec()), 0..6).prop_map(move |pieces| {
        let text = format!("\n{}", pieces.concat());
        text.replace(&format!("\n{dashed}"), &format!("\n!{dashed}"))[1..].to_owned()
    })
}

fn bodies() -> impl Strategy<Value = Body> {
    const PADDING: &str = "[ \t]{0,2}";
    let boundaries = prop_oneof![
        "[-ab]{1,3}",
        "[-0-9a-zA-Z'()+_,./:=? ]{0,69}[-0-9a-zA-Z'()+_,./:=?]",
    ];
    boundaries.prop_flat_map(|boundary| {
        let text = || option::of(filler(&boundary));
        let gaps = select(&[" ", "\r\n ", "\r\n\t"][..]);
        let headers = select(&["", "Content-Type: text/plain\r\n", "Content-Length: 1\r\n"][..]);
        let part = (any::<bool>(), PADDING, gaps, headers, text()).prop_map(
            |(is_file, padding, gap, other_header, content)| Part {
                is_file,
                padding,
                gap,
                other_header,
                content,
            },
        );
        (text(), vec(part, 1..5), PADDING, text()).prop_map(
            move |(preamble, parts, closing_padding, epilogue)| Body {
                boundary: boundary.clone(),
                preamble,
                parts,
                closing_padding,
                epilogue,
            },
        )
    })
}

#[test]
fn the_parts_that_were_written_are_read_back_however_the_body_is_cut() {
    let app = InProcess::new(Api::new().controller(Parts));
    check((bodies(), vec(1..90_usize, 1..6)), |(body, sizes)| {
        let request = body.request();
        for sizes in [&[usize::MAX][..], &[1], &sizes] {
            let answer = app.send_in_chunks(&request, sizes);
            prop_assert_eq!(answer.json(), body.reply(), "in chunks of {:?}", sizes);
        }
        Ok(())
    });
}
