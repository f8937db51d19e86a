//! Choosing a language, and finding a message's text in it.

use std::collections::HashMap;
use std::sync::Arc;

use actix_web::http::header::{ACCEPT_LANGUAGE, HeaderMap};

use super::Message;
use super::catalog::built_in;

const MOST_SUBTAGS: usize = 4;

type Catalog = HashMap<String, String>;

/// The app's own texts, by lowercase language tag.
#[derive(Debug, Clone, Default)]
pub(crate) struct Catalogs(Arc<HashMap<String, Catalog>>);

/// The texts for one reply. The default is built-in English.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Language<'c> {
    /// The catalogs that suit the tag, best first, such as `zh-hant-tw`, `zh-hant`, `zh-hk` and `zh`.
    suitable: [Option<&'c Catalog>; 4],
    chinese: bool,
    english: Option<&'c Catalog>,
    /// All that it was chosen from. `None` if the request had no say.
    choices: Option<&'c Catalogs>,
}

impl Catalogs {
    pub fn add(&mut self, tag: &str, texts: impl Iterator<Item = (String, String)>) {
        Arc::make_mut(&mut self.0)
            .entry(normal(tag))
            .or_default()
            .extend(texts);
    }

    /// The language that the client likes best among those that have texts.
    pub fn choose(&self, headers: &HeaderMap) -> Language<'_> {
        let mut best = (0.0, Language::default());
        for value in headers.get_all(ACCEPT_LANGUAGE) {
            best = self.best_in(value.to_str().unwrap_or_default(), best);
        }
        Language {
            english: self.0.get("en"),
            choices: Some(self),
            ..best.1
        }
    }

    /// The language with the highest weight among `best` and those that `ranges` names.
    fn best_in<'c>(&'c self, ranges: &str, mut best: (f32, Language<'c>)) -> (f32, Language<'c>) {
        for range in ranges.split_terminator(',') {
            let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
            let weight = weight
                .split_once('=')
                .and_then(|(_, q)| q.trim().parse::<f32>().ok());
            if let Some(weight) = weight.filter(|weight| *weight > best.0)
                && let Some(language) = self.find(&normal(tag))
            {
                best = (weight, language);
            }
        }
        best
    }

    fn find(&self, tag: &str) -> Option<Language<'_>> {
        let base = primary(tag);
        let (general, relative) = (self.0.get(base), self.relative_of(tag));
        // A tag has few parts, and a header may hold thousands.
        let ends = tag
            .match_indices('-')
            .map(|(at, _)| at)
            .skip(1)
            .take(MOST_SUBTAGS);
        let between = ends.filter_map(|end| self.0.get(&tag[..end])).last();
        // Plain `zh` is written in the simplified script.
        let suitable = if is_traditional_chinese(tag) {
            [self.0.get(tag), between, relative, general]
        } else {
            [self.0.get(tag), between, general.or(relative), None]
        };
        let known = matches!(base, "en" | "zh") || suitable.iter().any(Option::is_some);
        known.then_some(Language {
            suitable,
            chinese: base == "zh",
            ..Language::default()
        })
    }

    /// Another catalog that the reader of `tag` can use. A bare language takes any of its regions,
    /// and Chinese takes any region that has the same script.
    fn relative_of(&self, tag: &str) -> Option<&Catalog> {
        let base = primary(tag);
        if tag != base && base != "zh" {
            return None;
        }
        let is_traditional = is_traditional_chinese(tag);
        let relatives = self.0.iter().filter(|(other, _)| {
            *other != tag
                && primary(other) == base
                && is_traditional_chinese(other) == is_traditional
        });
        let region = tag.rsplit('-').next();
        let nearest =
            relatives.min_by_key(|(other, _)| (other.rsplit('-').next() != region, *other));
        nearest.map(|(_, texts)| texts)
    }
}

impl Language<'_> {
    pub fn say(&self, message: &Message, name: Option<&str>) -> String {
        let template = match &message.custom {
            Some(custom) => self.own_text(custom).unwrap_or(custom),
            None => self.template(message),
        };
        message.fill(template, name)
    }

    /// Whether another request could get another text for it. The library's own are all translated.
    pub fn translates(&self, message: &Message) -> bool {
        match &message.custom {
            Some(custom) => self.has_texts_for(custom),
            None => self.choices.is_some(),
        }
    }

    /// Whether the app has a text under `key` in any language.
    pub fn has_texts_for(&self, key: &str) -> bool {
        let mut catalogs = self.choices.iter().flat_map(|all| all.0.values());
        catalogs.any(|texts| texts.contains_key(key))
    }

    /// The app's text under `key`.
    pub fn own_text(&self, key: &str) -> Option<&str> {
        let mut catalogs = self.suitable.iter().chain([&self.english]).flatten();
        catalogs
            .find_map(|texts| texts.get(key))
            .map(String::as_str)
    }

    fn template<'t>(&'t self, message: &Message) -> &'t str {
        let find = |texts: &'t Catalog| {
            let mut keys = message
                .custom_code
                .into_iter()
                .chain([message.key, message.built_in_code()]);
            keys.find_map(|key| texts.get(key)).map(String::as_str)
        };
        let [english, chinese] = built_in(message.key).unwrap_or([message.key; 2]);
        let translated = self.suitable.into_iter().flatten().find_map(find);
        translated
            .or(self.chinese.then_some(chinese))
            .or_else(|| self.english.and_then(find))
            .unwrap_or(english)
    }
}

fn normal(tag: &str) -> String {
    tag.trim().to_ascii_lowercase().replace('_', "-")
}

fn primary(tag: &str) -> &str {
    tag.split_once('-').map_or(tag, |(language, _)| language)
}

/// A script in the tag decides. Without one, the region does.
fn is_traditional_chinese(tag: &str) -> bool {
    let mut subtags = tag.split('-');
    subtags.next() == Some("zh") && matches!(subtags.next(), Some("hant" | "tw" | "hk" | "mo"))
}
