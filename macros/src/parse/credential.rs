//! `#[credential(…)]`.

use syn::{Attribute, Error, LitStr, Result};

use super::items::{self, Item};
use crate::model::Supply;

pub const PLACES: [&str; 6] = ["bearer", "scheme", "basic", "header", "cookie", "query"];

pub fn credential(attribute: &Attribute, items: &[Item]) -> Result<Supply> {
    let [item] = items else {
        let message = "`#[credential]` names one place, as in `#[credential(bearer)]`; use another argument for another";
        return Err(Error::new_spanned(attribute, message));
    };
    let token = |example, kind| items::token(item.string(example)?, kind).map(Some);
    let (variant, name) = match item.key().as_str() {
        "bearer" => (
            "Scheme",
            item.word()?
                .then(|| LitStr::new("Bearer", item.name.span())),
        ),
        "scheme" => ("Scheme", token("Token", "scheme")?),
        "basic" => ("Basic", item.word().map(|_| None)?),
        "header" => ("Header", token("X-Api-Key", "header")?),
        "cookie" => ("Cookie", token("session", "cookie")?),
        "query" => ("Query", Some(item.name_string("key")?)),
        _ => return Err(item.unknown("credential", &PLACES)),
    };
    Ok(Supply::Credential(variant, name))
}
