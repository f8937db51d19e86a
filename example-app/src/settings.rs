//! The settings, read from the environment.

use std::env::{self, VarError};
use std::path::PathBuf;

pub struct Settings {
    /// `PORT`. With 0 the system picks a free one.
    pub port: u16,
    /// `DATABASE`: the SQLite file.
    pub database: PathBuf,
    /// `PARTNER_SECRET`. It has no default, as a published secret would let anybody in.
    pub partner_secret: Option<String>,
}

impl Settings {
    pub fn from_env() -> Result<Self, String> {
        let port = variable("PORT")?.unwrap_or_else(|| "8080".into());
        Ok(Self {
            port: port
                .trim()
                .parse()
                .map_err(|_| format!("PORT must be a number from 0 to 65535, not {port:?}"))?,
            database: variable("DATABASE")?.map_or("bookshop.db".into(), PathBuf::from),
            partner_secret: variable("PARTNER_SECRET")?,
        })
    }
}

/// An empty variable counts as unset.
fn variable(name: &str) -> Result<Option<String>, String> {
    match env::var(name) {
        Ok(value) => Ok(Some(value).filter(|value| !value.is_empty())),
        Err(VarError::NotPresent) => Ok(None),
        Err(VarError::NotUnicode(_)) => Err(format!("{name} is not valid Unicode")),
    }
}
