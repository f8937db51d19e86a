//! Sorts a call's arguments into the path, the query string and the body of its route.

use std::borrow::Cow;

use actix_web::dev::ServiceRequest;

use super::members::{Members, object};
use super::query::{self, Pairs, Refusal};
use super::tool::{Tool, query_credentials};
use crate::bind::Name;
use crate::describe::{Reading, Source};
use crate::error::{FaultName, Faults, Message, PendingFault, Step};
use crate::openapi::standalone::{Argument, Form, Placement};
use crate::request::{CHARSET_FIELD, keys};

pub(super) struct Values<'t> {
    /// The text of each of the route's own path variables that was given.
    pub path: Vec<(&'t str, Cow<'t, str>)>,
    pub pairs: Pairs,
    members: Vec<(String, &'t str)>,
    whole_body: Option<&'t str>,
    /// The values that could not be placed unchanged.
    pub faults: Faults,
    tool: &'t Tool,
}

impl<'t> Values<'t> {
    pub fn of(tool: &'t Tool, sent: &Members<'t>, request: &ServiceRequest) -> Self {
        let mut values = Self {
            path: Vec::new(),
            pairs: Pairs::new(tool.route.read_settings.limits.depth),
            members: Vec::new(),
            whole_body: None,
            faults: Faults::default(),
            tool,
        };
        let mut seen = Vec::with_capacity(tool.arguments.all.len());
        for (name, value) in &sent.0 {
            let place = tool
                .arguments
                .all
                .iter()
                .position(|argument| argument.name == *name);
            let argument = place.map(|place| &tool.arguments.all[place]);
            let source = argument
                .map(|argument| argument.source)
                .or(tool.arguments.rest);
            let is_repeated = place.is_some_and(|place| seen.contains(&place));
            seen.extend(place.filter(|_| !is_repeated));
            let placed = match (argument, source) {
                (Some(argument), _) if is_repeated || is_overruled(argument, value, request) => {
                    Err((name.to_string(), Message::new("duplicate")))
                }
                (Some(argument), _) => values.place(argument, value),
                (None, Some(source)) => values.place_other(source, "", name, value),
                (None, None) => Err(unknown("", name)),
            };
            if let Err((name, message)) = placed {
                values.fail(source.unwrap_or(Source::Body), name, message);
            }
        }
        values
    }

    pub fn fail(&mut self, source: Source, name: String, message: Message) {
        self.faults
            .extend([PendingFault::new(source, name, message)]);
    }

    /// Blames the longest value for a URL that is too long.
    pub fn fail_longest(&mut self) {
        let (key, length) = self.pairs.longest();
        let in_path = self.path.iter().max_by_key(|(_, text)| text.len());
        let (source, name) = match in_path {
            Some((name, text)) if text.len() > length => (Source::Path, (*name).into()),
            _ => (Source::Query, key),
        };
        self.fail(source, name, Message::new("invalid.url_length"));
    }

    /// The JSON body, if the route has one.
    pub fn body(&self) -> Option<String> {
        let has_members = |argument: &Argument| {
            argument.source == Source::Body && argument.placement != Placement::Whole
        };
        if self.tool.arguments.all.iter().any(has_members) || !self.members.is_empty() {
            return Some(object(
                self.members.iter().map(|(key, json)| (key.as_str(), *json)),
            ));
        }
        self.whole_body.map(Into::into)
    }

    fn place(&mut self, argument: &'t Argument, json: &'t str) -> Result<(), Refusal> {
        let Argument {
            name,
            source,
            form,
            reading,
            ..
        } = argument;
        match (argument.placement, source) {
            (Placement::Whole, _) => self.whole_body = Some(json),
            (Placement::Members | Placement::Named, Source::Path | Source::Query)
            | (Placement::Members, _)
                if json == "null" => {}
            (Placement::Members, _) => {
                let members = Members::of(json)
                    .ok_or_else(|| (name.clone(), Message::new("invalid.object")))?;
                for (key, value) in &members.0 {
                    self.place_other(*source, name, key, value)?;
                }
            }
            (Placement::Named, Source::Path) => {
                let text = query::text(name, json, form, reading)?;
                self.path.push((
                    name,
                    text.ok_or_else(|| (name.clone(), Message::new("invalid.url")))?,
                ));
            }
            (Placement::Named, Source::Query) => self.pairs.add(name, json, form, reading)?,
            (Placement::Named, _) => self.members.push((name.clone(), json)),
        }
        Ok(())
    }

    /// Places a key that the tool does not list, which must not reach another input or a credential.
    fn place_other(
        &mut self,
        source: Source,
        owner: &str,
        key: &str,
        json: &'t str,
    ) -> Result<(), Refusal> {
        let named = self
            .tool
            .arguments
            .all
            .iter()
            .filter(|argument| argument.placement == Placement::Named);
        let mut taken = named
            .map(|argument| argument.name.as_str())
            .chain(query_credentials(&self.tool.route).map(|key| key as &str));
        let is_read_by_another = |(reader, name): &(String, Name)| {
            reader != owner && name.sources.contains(&source) && name.is_led_to_by(key)
        };
        if taken.any(|name| name == key)
            || self.tool.read_names.iter().any(is_read_by_another)
            || (source == Source::Query && key == CHARSET_FIELD)
        {
            return Err((member_name(owner, key), Message::new("invalid.reserved")));
        }
        match source {
            Source::Query if json == "null" || key.is_empty() || !keys::is_plain(key) => {
                Err((member_name(owner, key), Message::new("invalid.url")))
            }
            Source::Query => {
                let added = self.pairs.add(key, json, &Form::Unknown, &Reading::PLAIN);
                added.map_err(|(name, message)| (member_name(owner, &name), message))
            }
            _ => {
                self.members.push((key.into(), json));
                Ok(())
            }
        }
    }
}

/// Whether a variable of an enclosing actix scope has the argument's name, and so would win over another value.
fn is_overruled(argument: &Argument, json: &str, request: &ServiceRequest) -> bool {
    let outer = request
        .match_info()
        .get(&argument.name)
        .filter(|_| argument.source != Source::Path && json != "null");
    let sent = || {
        query::text("", json, &Form::Unknown, &Reading::PLAIN)
            .ok()
            .flatten()
    };
    outer.is_some_and(|outer| {
        sent().is_none_or(|text| crate::router::variable_value(&text) != outer)
    })
}

fn member_name(owner: &str, key: &str) -> String {
    let mut name = FaultName(owner.into());
    name.push(&Step::Key(key.into()));
    name.0
}

fn unknown(owner: &str, key: &str) -> Refusal {
    (member_name(owner, key), Message::new("unknown_field"))
}
