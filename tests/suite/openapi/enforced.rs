//! A type's rules are shown where they run, and nowhere else.

use actix_controller::prelude::*;
use actix_web::web;
use serde_json::{Value, json};

use super::{document, json_body, keys, parameter};
use crate::support::{client, faults};

/// The same routes and tests, for types with the given derives.
macro_rules! cases {
    ($module:ident: $($derive:path),*) => {
        mod $module {
            use super::*;

            #[derive($($derive,)* Validate)]
            struct Note {
                #[rule(length = ..=3)]
                text: String,
            }

            #[derive($($derive,)* Validate)]
            struct Folder {
                checked: Note,
                #[rule(skip)]
                skipped: Note,
                tags: Vec<String>,
            }

            #[derive($($derive),*)]
            #[expect(dead_code, reason = "it is only bound")]
            struct Draft {
                note: Note,
            }

            #[derive($($derive,)* Validate)]
            struct Thread {
                #[rule(length = ..=3)]
                title: String,
                replies: Vec<Thread>,
            }

            struct Notes;

            #[controller(consumes = "json")]
            impl Notes {
                #[post("/json")]
                fn json(_note: web::Json<Note>) {}

                #[post("/bound")]
                fn bound(_note: Note) {}

                #[post("/draft")]
                fn draft(_draft: Draft) {}

                #[post("/skip")]
                fn skip(#[rule(skip)] _note: Note) {}

                #[get("/query")]
                fn query(_note: web::Query<Note>) {}

                #[post("/folder")]
                fn folder(_folder: Folder) {}

                #[post("/folder/json")]
                fn folder_as_json(_folder: web::Json<Folder>) {}

                #[post("/thread")]
                fn thread(_thread: Thread) {}

                #[post("/thread/json")]
                fn thread_as_json(_thread: web::Json<Thread>) {}
            }

            #[actix_web::test]
            async fn a_rule_is_shown_only_where_it_runs() {
                let (paths, client) = (&Api::new().controller(Notes).openapi(), client(Notes).await);
                let (long, short) = (json!({"text": "long"}), json!({"text": "ok"}));
                let reply = json!({"title": "long", "replies": []});
                let thread = json!({"title": "ok", "replies": [reply]});
                for (path, field, body, runs) in [
                    ("/bound", "text", long.clone(), true),
                    ("/json", "text", long.clone(), false),
                    ("/skip", "text", long.clone(), false),
                    ("/draft", "note.text", json!({"note": long}), false),
                    ("/folder", "checked.text", json!({"checked": long, "skipped": short}), true),
                    ("/folder", "skipped.text", json!({"checked": short, "skipped": long}), false),
                    ("/thread", "replies[0].title", thread.clone(), true),
                    ("/thread/json", "replies[0].title", thread, false),
                ] {
                    let schema = schema_of(paths, path, field);
                    assert_eq!(schema["type"], "string", "{path} {field}");
                    assert_eq!(schema["maxLength"] == 3, runs, "{path} {field}");
                    let reply = client.post(path).json(&body).await;
                    if runs {
                        assert_eq!(faults(&reply), [format!("body {field} length")]);
                    } else {
                        assert_eq!(reply.status(), 204, "{path} {field}");
                    }
                }
                let query = &paths["paths"]["/query"]["get"];
                assert_eq!(parameter(query, "text")["schema"], json!({"type": "string"}));
                assert_eq!(client.get("/query?text=long").await.status(), 204);
            }

            #[actix_web::test]
            async fn only_plain_serde_needs_a_list() {
                let (document, client) = (Api::new().controller(Notes).openapi(), client(Notes).await);
                let body = json!({"checked": {"text": ""}, "skipped": {"text": ""}});
                for (path, required, status) in [
                    ("/folder", json!(["checked", "skipped"]), 204),
                    ("/folder/json", json!(["checked", "skipped", "tags"]), 400),
                ] {
                    assert_eq!(schema_of(&document, path, "")["required"], required);
                    assert_eq!(client.post(path).json(&body).await.status(), status);
                }
            }

            #[test]
            fn the_component_with_the_rules_has_the_types_name() {
                let document = Api::new().controller(Notes).openapi();
                let schemas = &document["components"]["schemas"];
                assert_eq!(schemas["Note"]["properties"]["text"]["maxLength"], 3);
                let mut names = keys(schemas);
                names.retain(|name| name.starts_with("Note"));
                assert_eq!(names, ["Note", "NotePlain"]);
            }
        }
    };
}

cases!(with_a_schema: serde::Deserialize, schemars::JsonSchema);
cases!(traced: serde::Deserialize);

/// The schema of a field of a JSON body, which is named as a fault names it.
fn schema_of<'d>(document: &'d Value, path: &str, field: &str) -> &'d Value {
    let follow = |schema: &'d Value| match schema["$ref"].as_str() {
        Some(reference) => document.pointer(&reference[1..]).expect("a component"),
        None => schema,
    };
    let body = follow(json_body(&document["paths"][path]["post"]));
    let steps = field.split(['.', '[']).filter(|step| !step.is_empty());
    steps.fold(body, |schema, step| match step {
        "0]" => follow(&schema["items"]),
        name => follow(&schema["properties"][name]),
    })
}

#[derive(serde::Deserialize, Validate, schemars::JsonSchema)]
struct Profile {
    #[rule(not_null, length = 2..)]
    name: Option<String>,
}

struct Profiles;

#[controller]
impl Profiles {
    #[post]
    fn change(#[rule(skip)] _profile: Profile) {}
}

#[actix_web::test]
async fn not_null_is_a_way_of_reading_and_so_holds_under_skip() {
    let document = document(Profiles);
    let name = &json_body(&document["paths"]["/"]["post"])["properties"]["name"];
    assert_eq!(*name, json!({"type": "string"}));
    let client = client(Profiles).await;
    let reply = client.post("/").json(&json!({"name": null})).await;
    assert_eq!(faults(&reply), ["body name not_null"]);
}
