//! Rules on uploads.

use actix_controller::prelude::*;
use serde::Deserialize;

use crate::support::{client, faults, ok};

pub const PNG: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR";
const JPEG: &[u8] = b"\xff\xd8\xff\xe0\0\x10JFIF\0";
const PDF: &[u8] = b"%PDF-1.7\n";

#[derive(Deserialize, Validate)]
struct Profile {
    #[rule(length = 2..)]
    name: String,
    #[rule(ext("png"), mime("image/png"))]
    avatar: Upload,
}

pub struct Files;

#[controller]
impl Files {
    #[post("/files")]
    fn upload(
        #[rule(size = 2..=100_000)] sized: Option<Upload>,
        #[rule(ext("png", "JPG"))] named: Option<Upload>,
        #[rule(mime("image/*"))] image: Option<Upload>,
        #[rule(mime("Application/PDF", "text/csv"))] report: Option<Upload>,
        #[rule(mime("application/vnd.ms-excel"))] sheet: Option<Upload>,
        #[rule(mime("audio/*"))] sound: Option<Upload>,
    ) -> u64 {
        [sized, named, image, report, sheet, sound]
            .iter()
            .flatten()
            .map(Upload::size)
            .sum()
    }

    #[post("/album")]
    fn album(
        #[rule(length = 1..=3, size = ..=16, ext("png"), mime("image/png"))] photos: Vec<Upload>,
    ) -> usize {
        photos.len()
    }

    #[post("/profile")]
    fn profile(profile: Profile) -> String {
        format!("{} {}", profile.name, profile.avatar.size())
    }
}

/// The faults of one file, which are none if it reached the method whole.
async fn judge(name: &str, file_name: &str, content_type: &str, bytes: &[u8]) -> Vec<String> {
    let reply = client(Files)
        .await
        .post("/files")
        .file(name, file_name, content_type, bytes)
        .await;
    if reply.status() != 200 {
        return faults(&reply);
    }
    assert_eq!(reply.json(), bytes.len());
    Vec::new()
}

#[actix_web::test]
async fn size_counts_bytes_in_memory_and_on_disk() {
    for (size, passes) in [
        (0, false),
        (1, false),
        (2, true),
        (100_000, true),
        (100_001, false),
    ] {
        let expected = if passes {
            vec![]
        } else {
            vec!["body sized size"]
        };
        assert_eq!(
            judge("sized", "a.bin", "text/plain", &vec![b'x'; size]).await,
            expected,
            "{size}"
        );
    }
}

#[actix_web::test]
async fn ext_reads_the_last_extension_in_any_case() {
    for file_name in ["a.png", "a.PNG", "a.jpg", "a.php.png"] {
        assert!(
            judge("named", file_name, "image/png", PNG).await.is_empty(),
            "{file_name}"
        );
    }
    for file_name in ["a.png.php", "a.pngx", "apng", "png", "a.", "a.png/b"] {
        assert_eq!(
            judge("named", file_name, "image/png", PNG).await,
            ["body named ext"],
            "{file_name}"
        );
    }
}

#[actix_web::test]
async fn mime_believes_the_content_over_the_label() {
    let large = [PNG, &[0; 100_000]].concat();
    for (label, bytes) in [
        ("image/png", PNG),
        ("IMAGE/JPEG", JPEG),
        ("application/octet-stream", PNG),
        ("image/png", &large),
    ] {
        assert!(
            judge("image", "a.png", label, bytes).await.is_empty(),
            "{label}"
        );
    }
    for bytes in [
        b"#!/bin/sh\necho hi\n",
        &b"<?php echo 1;"[..],
        b"alert(1)",
        b"",
        PDF,
    ] {
        assert_eq!(
            judge("image", "a.png", "image/png", bytes).await,
            ["body image mime"],
            "{bytes:?}"
        );
    }
}

#[actix_web::test]
async fn a_made_up_image_label_does_not_pass_a_wildcard() {
    assert_eq!(
        judge("image", "a.png", "image/x-anything", b"<?php echo 1;").await,
        ["body image mime"]
    );
}

#[actix_web::test]
async fn svg_does_not_pass_a_wildcard() {
    for bytes in [&b"<svg/>"[..], b"<?xml version='1.0'?><svg/>"] {
        assert_eq!(
            judge("image", "a.svg", "image/svg+xml", bytes).await,
            ["body image mime"]
        );
    }
}

#[actix_web::test]
async fn mime_believes_the_label_of_a_type_without_a_signature() {
    for (label, bytes) in [
        ("application/pdf", PDF),
        ("text/csv", b"a,b\n"),
        ("Text/CSV; charset=utf-8", b"a,b\n"),
    ] {
        assert!(
            judge("report", "a", label, bytes).await.is_empty(),
            "{label}"
        );
    }
    for (label, bytes) in [
        ("text/csv", PNG),
        ("text/plain", b"a,b\n"),
        ("application/pdf", b"a,b\n"),
    ] {
        assert_eq!(
            judge("report", "a", label, bytes).await,
            ["body report mime"],
            "{label}"
        );
    }
}

#[actix_web::test]
async fn csv_passes_under_the_labels_that_systems_give_it() {
    const EXCEL: &str = "application/vnd.ms-excel";
    let csv: &[u8] = b"BMI,age\r\n21,40\r\n";
    for (name, file_name, label, bytes, passes) in [
        ("report", "a.csv", EXCEL, csv, true),
        ("sheet", "A.CSV", EXCEL, csv, true),
        ("report", "a.csv", "text/comma-separated-values", csv, true),
        ("report", "a.csv", "application/csv", csv, true),
        ("report", "a.csv", EXCEL, PNG, false),
        ("sheet", "a.csv", EXCEL, PNG, false),
        ("sheet", "a.xls", EXCEL, b"<?php echo 1;", false),
        ("image", "a.csv", EXCEL, b"a,b\n", false),
    ] {
        let fault = (!passes).then(|| format!("body {name} mime"));
        let found = judge(name, file_name, label, bytes).await;
        assert_eq!(found, fault.as_slice(), "{name} {file_name} {label}");
    }
}

#[actix_web::test]
async fn a_recording_is_sound_whatever_its_brand_of_iso_media() {
    for brand in ["3gp4", "3g2a", "M4B ", "isom", "mp42"] {
        let bytes = format!("\0\0\0\x18ftyp{brand}\0\0\0\0isom3gp4");
        for (label, passes) in [
            ("audio/mp4", true),
            ("audio/x-m4a", true),
            ("audio/3gpp", true),
            ("audio/mpeg", true),
            ("application/octet-stream", true),
            ("video/mp4", false),
        ] {
            let fault = (!passes).then_some("body sound mime");
            let found = judge("sound", "a.m4a", label, bytes.as_bytes()).await;
            assert_eq!(found, fault.as_slice(), "{brand} {label}");
        }
    }
    let script = judge("sound", "a.m4a", "audio/mp4", b"<?  ftyp3gp4 echo 1;").await;
    assert_eq!(script, ["body sound mime"]);
}

#[actix_web::test]
async fn file_rules_judge_each_file_of_a_list_and_length_counts_them() {
    let client = client(Files).await;
    let album = |files: &[(&str, &[u8])]| {
        let request = client.post("/album").text("title", "x");
        files.iter().fold(request, |request, (name, bytes)| {
            request.file("photos", name, "image/png", bytes)
        })
    };
    let good = ("a.png", PNG);
    assert_eq!(ok(&album(&[good; 3]).await), 3);
    assert_eq!(faults(&album(&[good; 4]).await), ["body photos length"]);
    assert_eq!(faults(&album(&[]).await), ["body photos length"]);
    assert_eq!(
        faults(&album(&[good, ("b.gif", PNG), ("c.gif", PNG)]).await),
        ["body photos[1] ext", "body photos[2] ext"]
    );

    let mut found = faults(&album(&[("a.png", &[0; 17]), ("b.gif", PNG), ("c.png", PDF)]).await);
    found.sort();
    assert_eq!(
        found,
        [
            "body photos[0] size",
            "body photos[1] ext",
            "body photos[2] mime"
        ]
    );
}

#[actix_web::test]
async fn a_file_field_is_judged_with_its_neighbours() {
    let client = client(Files).await;
    let send = |name, bytes: &[u8]| {
        client
            .post("/profile")
            .text("name", name)
            .file("avatar", "a.png", "image/png", bytes)
    };
    assert_eq!(ok(&send("Ann", PNG).await), "Ann 16");
    assert_eq!(
        faults(&send("A", PDF).await),
        ["body name length", "body avatar mime"]
    );

    let without_name = client
        .post("/profile")
        .file("avatar", "a.gif", "image/png", PNG)
        .await;
    assert_eq!(
        faults(&without_name),
        ["body name missing", "body avatar ext"]
    );
}

struct Detector;

#[controller]
impl Detector {
    #[post("/detected")]
    fn detected(file: Upload) -> [Option<String>; 2] {
        [file.detected_type(), file.content_type()].map(|name| name.map(String::from))
    }
}

#[actix_web::test]
async fn the_detected_type_ignores_the_label() {
    let client = crate::support::client(Detector).await;
    for (content, detected) in [
        (&b"\x89PNG\r\n\x1a\n"[..], Some("image/png")),
        (b"a,b", None),
    ] {
        let reply = client
            .post("/detected")
            .file("file", "a.html", "text/html", content)
            .await;
        assert_eq!(reply.json(), serde_json::json!([detected, "text/html"]));
    }
}
