//! The members of a message that the endpoint reads, which are all found in one pass over its text.
//!
//! Reading each level from the text of the level above would scan the arguments of a call three times.

use super::cursor::Cursor;
use super::members::Members;

pub(super) const VERSION: &str = "io.modelcontextprotocol/protocolVersion";
pub(super) const CAPABILITIES: &str = "io.modelcontextprotocol/clientCapabilities";

/// Each value is JSON of any type. A repeated key has its first value, except in `argument_members`, which keeps all.
#[derive(Default)]
pub(super) struct Fields<'t> {
    pub jsonrpc: Option<&'t str>,
    pub id: Option<&'t str>,
    pub method: Option<&'t str>,
    pub result: Option<&'t str>,
    pub error: Option<&'t str>,
    pub params: Option<&'t str>,

    // The members of `params`.
    pub name: Option<&'t str>,
    pub arguments: Option<&'t str>,
    pub argument_members: Members<'t>,
    pub protocol_version: Option<&'t str>,
    pub page_cursor: Option<&'t str>,
    meta: Option<&'t str>,

    // The members of `params._meta`.
    pub meta_version: Option<&'t str>,
    pub capabilities: Option<&'t str>,

    pub has_repeated_key: bool,
}

impl<'t> Fields<'t> {
    /// `None` if `text` is not one JSON object, or if a key that has to be read has half a surrogate pair.
    pub fn of(text: &'t str) -> Option<Self> {
        let mut fields = Self::default();
        let read = |at: &mut Cursor<'t>| at.object(&mut |key, at| fields.read_member(&key, at));
        let json = Cursor::read_all(text, read)?;
        json.starts_with('{').then_some(fields)
    }

    fn read_member(&mut self, key: &str, at: &mut Cursor<'t>) -> Option<()> {
        let value = match key {
            "params" => at.object(&mut |key, at| self.read_param(&key, at))?,
            _ => at.value()?,
        };
        let field = match key {
            "jsonrpc" => &mut self.jsonrpc,
            "id" => &mut self.id,
            "method" => &mut self.method,
            "params" => &mut self.params,
            "result" => &mut self.result,
            "error" => &mut self.error,
            _ => return Some(()),
        };
        self.has_repeated_key |= keep_first(field, value);
        Some(())
    }

    fn read_param(&mut self, key: &str, at: &mut Cursor<'t>) -> Option<()> {
        let value = match key {
            "arguments" => self.argument_members.read(at)?,
            "_meta" => at.object(&mut |key, at| self.read_meta(&key, at))?,
            _ => at.value()?,
        };
        let field = match key {
            "name" => &mut self.name,
            "arguments" => &mut self.arguments,
            "protocolVersion" => &mut self.protocol_version,
            "cursor" => &mut self.page_cursor,
            "_meta" => &mut self.meta,
            _ => return Some(()),
        };
        self.has_repeated_key |= keep_first(field, value);
        Some(())
    }

    fn read_meta(&mut self, key: &str, at: &mut Cursor<'t>) -> Option<()> {
        let value = at.value()?;
        let field = match key {
            VERSION => &mut self.meta_version,
            CAPABILITIES => &mut self.capabilities,
            _ => return Some(()),
        };
        self.has_repeated_key |= keep_first(field, value);
        Some(())
    }
}

/// Stores `value` unless `field` has a value already, and tells whether it had one.
fn keep_first<'t>(field: &mut Option<&'t str>, value: &'t str) -> bool {
    let is_repeated = field.is_some();
    field.get_or_insert(value);
    is_repeated
}
