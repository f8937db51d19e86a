//! A random table of routes, mounted in any way, is routed as plain actix resources would be.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::time::Duration;

use actix_controller::Api;
use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse, Url};
use actix_web::middleware::{Next, from_fn};
use actix_web::rt::{System, time::timeout};
use actix_web::test::TestRequest;
use actix_web::web::{self, ServiceConfig};
use actix_web::{App, Error};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use tests::route_pool::{Entry, POOL, reference};

use super::check_cases;
use crate::site::Site;

#[derive(Debug, Clone, Copy)]
struct Mount {
    /// The enclosing scopes, from the outermost.
    scopes: &'static [&'static str],
    prefix: &'static str,
    /// How many routes go into each `Api`.
    routes_per_api: usize,
    language: Language,
}

/// How middleware hides a leading `/en` from the router, though not from the URI.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Language {
    NotSent,
    Replaced,
    Skipped,
}

fn mounts() -> impl Strategy<Value = Mount> {
    let scopes: &[&[&str]] = &[
        &[],
        &[],
        &[""],
        &["/v1"],
        &["/a"],
        &["/a", "/b"],
        &["/{town}"],
    ];
    let languages = [Language::NotSent, Language::Replaced, Language::Skipped];
    (
        select(scopes),
        select(&["", "", "", "/a", "/{_shop}", "/{_v:v[0-9]}/b"][..]),
        select(&[usize::MAX, usize::MAX, 12, 1][..]),
        prop_oneof![3 => Just(Language::NotSent), 2 => select(languages.to_vec())],
    )
        .prop_map(|(scopes, prefix, routes_per_api, language)| {
            // `/en` would fit a leading variable, and then no guard can know that it was stripped.
            let base = scopes.concat() + prefix;
            Mount {
                scopes,
                prefix,
                routes_per_api,
                language: if base.starts_with("/{") {
                    Language::NotSent
                } else {
                    language
                },
            }
        })
}

async fn site(mount: Mount, routes: &dyn Fn(&mut ServiceConfig)) -> Site {
    fn nest(scopes: &[&str], routes: &dyn Fn(&mut ServiceConfig), config: &mut ServiceConfig) {
        match scopes {
            [outer, inner @ ..] => {
                config.service(web::scope(outer).configure(|config| nest(inner, routes, config)));
            }
            [] => {
                routes(config);
                let later = web::resource(["/{one}/{two}/{three}", "/{one}/{two}"]).name("later");
                config.service(later.to(async || "later"));
            }
        }
    }
    let around = move |mut request: ServiceRequest, next: Next<BoxBody>| async move {
        match mount.language {
            Language::NotSent => {}
            Language::Skipped => request.match_info_mut().skip_bytes("/en".len()),
            Language::Replaced => {
                let rest = request.path()["/en".len()..].parse().unwrap();
                request.match_info_mut().set(Url::new(rest));
            }
        }
        Ok::<_, Error>(with_match(next.call(request).await?))
    };
    let app = App::new()
        .configure(|config| nest(mount.scopes, routes, config))
        .default_service(web::to(async || "default"));
    Site::new(app.wrap(from_fn(around))).await
}

/// Adds what actix has matched to a reply of a route, or of the later handler.
fn with_match(mut response: ServiceResponse) -> ServiceResponse {
    let request = response.request();
    let variables: Vec<_> = request.match_info().iter().collect();
    let matched = (
        request.match_pattern(),
        request.match_name(),
        variables,
        request.match_info().unprocessed(),
    );
    let text = format!("{matched:?}").escape_default().to_string();
    let name = "x-match".parse().unwrap();
    response.headers_mut().insert(name, text.parse().unwrap());
    response
}

/// The status and `Allow`, and for a request that a handler took, its reply and what was matched.
async fn outcome(site: &Site, method: &str, uri: &str, beta: &str) -> [String; 3] {
    let request = TestRequest::with_uri(uri)
        .method(method.parse().unwrap())
        .insert_header(("x-beta", beta));
    let answer = timeout(Duration::from_secs(30), site.send(request))
        .await
        .unwrap_or_else(|_| panic!("{method} {uri} got no reply"));
    let is_taken = answer.status == 200 && answer.text() != "default";
    [
        Some(answer.summary()),
        answer.header("allow"),
        answer.header("x-match").filter(|_| is_taken),
    ]
    .map(|text| text.unwrap_or_default().to_owned())
}

fn segments() -> impl Strategy<Value = String> {
    let odd = [
        "", "", "v1", "x.txt", ".txt", "%61", "%62", "a%2Fb", "%C3%A9", "%FF", "%", "%20%3F",
    ];
    prop_oneof![
        10 => select(&["a", "b", "c", "7"][..]).prop_map(String::from),
        3 => select(odd.to_vec()).prop_map(String::from),
        1 => (0..128_u8).prop_map(|byte| format!("%{byte:02X}")),
    ]
}

/// A path that is near a route's: its variables are filled, and it may be cut or extended.
#[derive(Debug, Clone)]
struct Sent {
    near: Index,
    values: Vec<String>,
    /// How many segments are dropped, or if it is negative, put in front.
    shift: i8,
    extra: Vec<String>,
    end: &'static str,
}

fn paths() -> impl Strategy<Value = Sent> {
    (
        any::<Index>(),
        vec(segments(), 4),
        select(&[0, 0, 0, 0, 1, -1][..]),
        prop_oneof![3 => Just(Vec::new()), 1 => vec(segments(), 1..=2)],
        select(&["", "", "", "/", "/", "//"][..]),
    )
        .prop_map(|(near, values, shift, extra, end)| Sent {
            near,
            values,
            shift,
            extra,
            end,
        })
}

impl Sent {
    fn uri(&self, mount: Mount, table: &[Entry]) -> String {
        let mut values = self.values.iter().cycle();
        let mut fill = |pattern: &str| -> Vec<String> {
            let segments = pattern.split('/').filter(|segment| !segment.is_empty());
            segments
                .map(|segment| match segment {
                    "é" => "%C3%A9".into(),
                    "{_v:v[0-9]}" => "v1".into(),
                    _ if segment.contains(['{', '}']) => values.next().unwrap().clone(),
                    _ => segment.into(),
                })
                .collect()
        };
        let base = fill(&(mount.scopes.concat() + mount.prefix));
        let mut own = fill(self.near.get(table).pattern);
        match self.shift {
            1 => drop(own.pop()),
            -1 => own.splice(..0, own.first().cloned()).for_each(drop),
            _ => {}
        }
        let language = if mount.language == Language::NotSent {
            ""
        } else {
            "/en"
        };
        let segments = [base, own, self.extra.clone()].concat();
        format!("{language}/{}{}", segments.join("/"), self.end)
    }
}

async fn both_sites(mount: Mount, table: &[Entry]) -> (Site, Site) {
    let apis = || table.chunks(mount.routes_per_api);
    let ours = site(mount, &|config| {
        for entries in apis() {
            let api = Api::new().prefix(mount.prefix);
            let api = entries.iter().fold(api, |api, entry| (entry.add_to)(api));
            api.configure(config);
        }
    })
    .await;
    let plain = site(mount, &|config| {
        for entries in apis() {
            reference::register(mount.prefix, entries, mount.scopes.is_empty(), config);
        }
    })
    .await;
    (ours, plain)
}

#[test]
fn every_mount_routes_as_plain_resources_do() {
    let tables = subsequence(POOL, 1..POOL.len()).prop_shuffle();
    let cases = (tables, mounts(), vec(paths(), 40), select(&["0", "1"][..]));
    let reached = RefCell::new(BTreeSet::new());
    let system = System::new();
    // Building two apps is slow, so there are fewer tables than other properties have cases.
    check_cases(
        ProptestConfig::default().cases / 2,
        cases,
        |(table, mount, paths, beta)| {
            system.block_on(async {
                let (ours, plain) = both_sites(mount, &table).await;
                for uri in paths.iter().map(|path| path.uri(mount, &table)) {
                    for method in ["GET", "HEAD", "POST", "PUT", "OPTIONS"] {
                        let got = outcome(&ours, method, &uri, beta).await;
                        let expected = outcome(&plain, method, &uri, beta).await;
                        prop_assert_eq!(&got, &expected, "{} {}", method, uri);
                        let [reply, ..] = got;
                        reached.borrow_mut().insert(reply.replace('"', ""));
                    }
                }
                Ok(())
            })
        },
    );
    let reached = reached.into_inner();
    let others = ["later", "default", "204", "404", "405"];
    let mut unreached: Vec<_> = POOL.iter().map(|entry| entry.name).chain(others).collect();
    unreached.retain(|reply| !reached.contains(*reply));
    assert_eq!(unreached, [""; 0], "the generated requests are too narrow");
}

#[actix_web::test]
async fn the_escape_of_every_byte_is_routed_as_by_plain_resources() {
    for scopes in [&[][..], &["/v1"]] {
        let mount = Mount {
            scopes,
            prefix: "",
            routes_per_api: usize::MAX,
            language: Language::NotSent,
        };
        let (ours, plain) = both_sites(mount, POOL).await;
        for byte in 0..=u8::MAX {
            for shape in ["/~", "/~/b", "/a/~", "/a~/b", "/b/c/~/", "/%20~", "/c/~/~"] {
                let uri = scopes.concat() + &shape.replace('~', &format!("%{byte:02X}"));
                let got = outcome(&ours, "POST", &uri, "1").await;
                assert_eq!(got, outcome(&plain, "POST", &uri, "1").await, "{uri}");
            }
        }
    }
}
