//! An upload with rules, and a download whose name is not ASCII.
//!
//! Start it with `cargo run --example uploads`, and try:
//!
//! ```console
//! $ echo 'Dear reader' > résumé.txt
//! $ curl localhost:8080/files -F file=@résumé.txt
//! {"id":0,"size":12}
//! $ curl -i localhost:8080/files/0
//! HTTP/1.1 200 OK
//! content-disposition: attachment; filename*=UTF-8''r%C3%A9sum%C3%A9.txt
//!
//! Dear reader
//! ```

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use actix_controller::prelude::*;
use actix_files::NamedFile;
use actix_web::http::header::{
    Charset, ContentDisposition, DispositionParam, DispositionType, ExtendedValue,
};
use actix_web::{App, HttpServer};
use serde::Serialize;

#[derive(Serialize)]
struct Stored {
    id: u64,
    size: u64,
}

#[derive(Default)]
struct Files {
    folder: PathBuf,
    next_id: AtomicU64,
    names: Mutex<HashMap<u64, String>>,
}

#[controller("/files")]
impl Files {
    /// The file is stored under a number, because two clients may send the same name.
    #[post(status = 201, upload_limit = 10 * 1024 * 1024)]
    async fn upload(&self, #[rule(ext("txt", "pdf"))] file: Upload) -> Result<Stored, ApiError> {
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        // With a plain `?`, actix would answer 404 for a folder that does not exist.
        file.save(self.path(id)).await.map_err(ApiError::internal)?;
        let name = file.file_name().unwrap_or("unnamed").to_owned();
        self.names.lock().unwrap().insert(id, name);
        Ok(Stored {
            id,
            size: file.size(),
        })
    }

    /// `NamedFile` streams the file, and answers range requests.
    #[get("/{id}", produces = "application/octet-stream")]
    async fn download(&self, id: u64) -> Result<Option<NamedFile>, ApiError> {
        let Some(name) = self.names.lock().unwrap().get(&id).cloned() else {
            return Ok(None);
        };
        let file = NamedFile::open(self.path(id)).map_err(ApiError::internal)?;
        Ok(Some(file.set_content_disposition(attachment(name))))
    }

    fn path(&self, id: u64) -> PathBuf {
        self.folder.join(id.to_string())
    }
}

/// A plain `filename` can hold only ASCII. `filename*` names its encoding (RFC 6266).
fn attachment(name: String) -> ContentDisposition {
    ContentDisposition {
        disposition: DispositionType::Attachment,
        parameters: vec![DispositionParam::FilenameExt(ExtendedValue {
            charset: Charset::Ext("UTF-8".into()),
            language_tag: None,
            value: name.into_bytes(),
        })],
    }
}

fn api(folder: PathBuf) -> Api {
    Api::new().controller(Files {
        folder,
        ..Files::default()
    })
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    let folder = tempfile::tempdir()?;
    let api = api(folder.path().into());
    let server = HttpServer::new(move || App::new().service(api.clone()));
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}

#[actix_web::test]
async fn a_file_comes_back_under_its_own_name() {
    let folder = tempfile::tempdir().unwrap();
    let client = actix_controller::testing::Client::new(api(folder.path().into())).await;
    for (name, status) in [("résumé.txt", 201), ("run.exe", 400)] {
        let upload = client
            .post("/files")
            .file("file", name, "text/plain", "Dear reader");
        assert_eq!(upload.await.status(), status);
    }

    let reply = client.get("/files/0").await;
    assert_eq!(reply.text(), "Dear reader");
    let disposition = "attachment; filename*=UTF-8''r%C3%A9sum%C3%A9.txt";
    assert_eq!(reply.header("content-disposition"), Some(disposition));
    assert_eq!(client.get("/files/1").await.status(), 404);
}
