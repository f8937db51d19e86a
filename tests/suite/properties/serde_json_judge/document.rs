//! JSON that keeps its numbers as they were written and its keys in order, repeated ones too.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::value::RawValue;

#[derive(Clone, Debug, PartialEq)]
pub enum Document {
    Leaf(String),
    List(Vec<Document>),
    Object(Vec<(String, Document)>),
}

/// The way to a value: its place in each container, from the outermost.
pub type Place = Vec<usize>;

impl Document {
    pub fn parse(json: &str) -> Self {
        let parse = |raw: &RawValue| Self::parse(raw.get());
        if let Ok(items) = serde_json::from_str::<Vec<&RawValue>>(json) {
            Self::List(items.into_iter().map(parse).collect())
        } else if let Ok(members) = serde_json::from_str::<BTreeMap<String, &RawValue>>(json) {
            let members = members.into_iter();
            Self::Object(members.map(|(key, raw)| (key, parse(raw))).collect())
        } else {
            Self::Leaf(json.into())
        }
    }

    fn children(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Leaf(_) => Vec::new(),
            Self::List(items) => items.iter_mut().collect(),
            Self::Object(members) => members.iter_mut().map(|(_, value)| value).collect(),
        }
    }

    /// The places of all values inside it.
    pub fn places(&self) -> Vec<Place> {
        let mut places = Vec::new();
        for (at, child) in self.clone().children().into_iter().enumerate() {
            places.push(vec![at]);
            places.extend(
                child
                    .places()
                    .iter()
                    .map(|rest| [&[at], &rest[..]].concat()),
            );
        }
        places
    }

    fn at_mut(&mut self, place: &[usize]) -> &mut Self {
        place
            .iter()
            .fold(self, |value, at| value.children().swap_remove(*at))
    }

    pub fn at(&self, place: &[usize]) -> Self {
        self.clone().at_mut(place).clone()
    }

    pub fn with(&self, place: &[usize], value: Self) -> Self {
        let mut changed = self.clone();
        *changed.at_mut(place) = value;
        changed
    }

    pub fn without(&self, place: &[usize]) -> Self {
        let (at, parent) = place.split_last().unwrap();
        let mut changed = self.clone();
        match changed.at_mut(parent) {
            Self::List(items) => drop(items.remove(*at)),
            Self::Object(members) => drop(members.remove(*at)),
            Self::Leaf(_) => unreachable!(),
        }
        changed
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Leaf(json) => f.write_str(json),
            Self::List(items) => {
                let items: Vec<_> = items.iter().map(Self::to_string).collect();
                write!(f, "[{}]", items.join(","))
            }
            Self::Object(members) => {
                let member = |(key, value): &(String, Self)| format!("\"{key}\":{value}");
                let members: Vec<_> = members.iter().map(member).collect();
                write!(f, "{{{}}}", members.join(","))
            }
        }
    }
}
