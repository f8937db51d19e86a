//! One signature serves several types, and then the client's word decides among those.

use actix_controller::prelude::*;

use crate::support::client;

struct Files;

#[controller]
impl Files {
    #[post("/xls")]
    fn xls(#[rule(mime("application/vnd.ms-excel"))] _file: Upload) {}

    #[post("/jar")]
    fn jar(#[rule(mime("application/java-archive"))] _file: Upload) {}

    #[post("/audio")]
    fn audio(#[rule(mime("audio/webm", "audio/mp4"))] _file: Upload) {}

    #[post("/ogv")]
    fn ogv(#[rule(mime("video/ogg"))] _file: Upload) {}
}

#[actix_web::test]
async fn a_container_passes_as_each_of_its_types_and_no_other() {
    let ole: &[u8] = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";
    let zip: &[u8] = b"PK\x03\x04";
    let webm: &[u8] = b"\x1A\x45\xDF\xA3";
    let mp4: &[u8] = b"\0\0\0\x18ftypisom";
    let ogg: &[u8] = b"OggS";
    let rows = [
        ("/xls", ole, "application/vnd.ms-excel", true),
        ("/xls", ole, "application/octet-stream", true),
        ("/xls", ole, "application/msword", false),
        ("/xls", zip, "application/vnd.ms-excel", false),
        ("/jar", zip, "application/java-archive", true),
        ("/jar", ole, "application/java-archive", false),
        ("/audio", webm, "audio/webm;codecs=opus", true),
        ("/audio", mp4, "audio/mp4", true),
        ("/audio", mp4, "video/mp4", false),
        ("/audio", ogg, "audio/webm", false),
        ("/ogv", ogg, "video/ogg", true),
    ];
    let client = client(Files).await;
    for (path, signature, claimed, passes) in rows {
        let content = [signature, &[0; 600]].concat();
        let reply = client.post(path).file("file", "a", claimed, content).await;
        assert_eq!(reply.status().is_success(), passes, "{path} {claimed}");
    }
}
