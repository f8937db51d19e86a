//! Generates the client.

use std::{env, fs, path::Path};

fn main() {
    let document = serde_json::from_value(api::api().openapi_3_0()).expect("a 3.0 document");
    let client = progenitor_impl::Generator::default().generate_tokens(&document);
    let file = Path::new(&env::var("OUT_DIR").unwrap()).join("client.rs");
    fs::write(
        file,
        client
            .expect("a document that progenitor takes")
            .to_string(),
    )
    .unwrap();
}
