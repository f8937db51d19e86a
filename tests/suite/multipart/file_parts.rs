//! File parts, their names, and JSON beside them.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tests::{MULTIPART, Multipart};

use crate::outcome::Outcome::{Binds, Fault};
use crate::outcome::assert_bodies;
use crate::support::client;

#[derive(Deserialize, Serialize)]
struct Meta {
    pages: u32,
}

#[derive(Deserialize)]
struct Profile {
    photo: Option<Upload>,
}

struct Files;

#[controller]
impl Files {
    #[post("/photo")]
    fn photo(photo: Option<Upload>) -> Value {
        json!(photo.as_ref().map(Upload::size))
    }

    #[post("/profile")]
    fn profile(profile: Profile) -> Value {
        Self::photo(profile.photo)
    }

    #[post("/album")]
    fn album(photo: Vec<Upload>) -> usize {
        photo.len()
    }

    #[post("/doc")]
    fn doc(doc: Upload) -> Value {
        json!(doc.file_name())
    }

    #[post("/described")]
    fn described(meta: Meta, doc: Upload) -> (Meta, u64) {
        (meta, doc.size())
    }

    #[post("/content")]
    async fn content(doc: Upload) -> std::io::Result<Value> {
        Ok(json!(doc.bytes().await?.to_vec()))
    }
}

fn file(name: &str, file_name: &str, content: &str) -> Vec<u8> {
    Multipart::default().file(name, file_name, content).finish()
}

/// Asserts the file name that each list of `Content-Disposition` parameters gives.
async fn assert_names(rows: &[(&[u8], Option<&str>)]) {
    let row = |(parameters, name): &(&[u8], Option<&str>)| {
        let body = Multipart::default().part([b"name=\"doc\"; ", *parameters].concat(), "x");
        (body.finish(), Binds(json!(name)))
    };
    let rows: Vec<_> = rows.iter().map(row).collect();
    assert_bodies(&client(Files).await, "/doc", MULTIPART, &rows).await;
}

#[actix_web::test]
async fn an_untouched_file_input_is_no_upload_but_a_named_empty_file_is() {
    let client = client(Files).await;
    let rows = [
        (file("photo", "", ""), Binds(json!(null))),
        (
            Multipart::default().text("photo", "").finish(),
            Binds(json!(null)),
        ),
        (file("photo", "empty.png", ""), Binds(json!(0))),
        (file("photo", "", "abc"), Binds(json!(3))),
    ];
    assert_bodies(&client, "/photo", MULTIPART, &rows).await;
    assert_bodies(&client, "/profile", MULTIPART, &rows).await;
    assert_bodies(
        &client,
        "/album",
        MULTIPART,
        &[(file("photo", "", ""), Binds(json!(0)))],
    )
    .await;
    assert_bodies(
        &client,
        "/doc",
        MULTIPART,
        &[(file("doc", "", ""), Fault("doc missing"))],
    )
    .await;
}

#[actix_web::test]
async fn untouched_inputs_among_several_of_one_name_are_left_out() {
    let rows = ["photo", "photo[]"].map(|name| {
        let parts = Multipart::default()
            .file(name, "", "")
            .file(name, "a.png", "x")
            .file(name, "", "");
        (parts.finish(), Binds(json!(1)))
    });
    assert_bodies(&client(Files).await, "/album", MULTIPART, &rows).await;
}

#[actix_web::test]
async fn a_file_name_keeps_its_letters() {
    assert_names(&[
        (b"filename*=utf-8''men%C3%BC.txt", Some("menü.txt")),
        (b"filename*=ISO-8859-1'de'men%FC.txt", Some("menü.txt")),
        (b"filename=\"men\xC3\xBC.txt\"", Some("menü.txt")),
        (
            b"filename=\"menu.txt\"; filename*=UTF-8''men%C3%BC.txt",
            Some("menü.txt"),
        ),
        (
            b"filename*=UTF-8''men%C3%BC.txt; filename=\"menu.txt\"",
            Some("menü.txt"),
        ),
        (b"FileName=plain.txt", Some("plain.txt")),
        (b"filename=\"a; name=b.txt\"", Some("a; name=b.txt")),
        (b"filename=\"50%25 a+b.txt\"", Some("50%25 a+b.txt")),
    ])
    .await;
}

#[actix_web::test]
async fn a_file_name_cannot_leave_its_folder() {
    assert_names(&[
        (br#"filename="D:\scans\p1.png""#, Some("p1.png")),
        (br#"filename="D:\\scans\\p1.png""#, Some("p1.png")),
        (br#"filename="\\host\share\p1.png""#, Some("p1.png")),
        (br#"filename="D:p1.png""#, Some("p1.png")),
        (br#"filename="../../p1.png""#, Some("p1.png")),
        (br#"filename="/srv/p1.png""#, Some("p1.png")),
        (b"filename*=utf-8''..%2F..%5Cp1.png", Some("p1.png")),
        (br#"filename="..""#, None),
        (br#"filename="scans/.""#, None),
        (b"filename*=utf-8''.%00.", Some("._.")),
    ])
    .await;
}

#[actix_web::test]
async fn a_json_part_binds_beside_a_file_however_it_is_labelled() {
    let labels = [
        "name=\"meta\"",
        "name=\"meta\"\r\nContent-Type: application/json",
        "name=\"meta\"; filename=\"blob\"\r\nContent-Type: application/json",
        "name=\"meta\"; filename=\"blob\"\r\nContent-Type: application/octet-stream",
    ];
    // Padded, the part is as large as a file that goes to disk.
    let texts = [
        r#"{"pages":2}"#.to_owned(),
        format!(r#"{{"pages":2{}}}"#, " ".repeat(70_000)),
    ];
    let client = client(Files).await;
    for text in texts {
        for label in labels {
            let body = Multipart::default()
                .part(label, &text)
                .file("doc", "a.txt", "abc")
                .finish();
            let reply = client.post("/described").body(MULTIPART, body).await;
            assert_eq!(
                reply.json(),
                json!([{"pages": 2}, 3]),
                "{label}, {} bytes",
                text.len()
            );
        }
    }
}

#[actix_web::test]
async fn file_content_that_resembles_a_boundary_is_kept() {
    let contents = [
        "\r\n",
        "\r",
        "--frontier",
        "x\r\n--",
        "x\r\n--frontie",
        "x\n--frontier\n",
        "\r\n\r\n--",
    ];
    let rows = contents.map(|text| (file("doc", "a", text), Binds(json!(text.as_bytes()))));
    assert_bodies(&client(Files).await, "/content", MULTIPART, &rows).await;
}

#[actix_web::test]
async fn what_surrounds_the_parts_is_ignored() {
    let body = file("doc", "a.txt", "x");
    let bodies = [
        [b"a preamble\r\n", &body[..]].concat(),
        [b"\r\n", &body[..], b"an epilogue"].concat(),
        body.trim_ascii_end().to_vec(),
    ];
    let rows = bodies.map(|body| (body, Binds(json!("a.txt"))));
    assert_bodies(&client(Files).await, "/doc", MULTIPART, &rows).await;
}
