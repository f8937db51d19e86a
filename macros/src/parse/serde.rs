//! serde's attributes, as far as they decide names, defaults and structure. serde itself reports
//! any mistake in them.

use syn::{Attribute, Expr, LitStr, Token};

#[derive(Default)]
pub struct Serde(Vec<(String, Option<LitStr>)>);

impl Serde {
    pub fn of(attributes: &[Attribute]) -> Self {
        let mut found = Vec::new();
        for attribute in attributes
            .iter()
            .filter(|attribute| attribute.path().is_ident("serde"))
        {
            let _ = attribute.parse_nested_meta(|meta| {
                let name = meta
                    .path
                    .get_ident()
                    .map(ToString::to_string)
                    .unwrap_or_default();
                let mut value = None;
                if meta.input.peek(Token![=]) {
                    value = crate::syntax::string(&meta.value()?.parse()?).cloned();
                } else if meta.input.peek(syn::token::Paren) {
                    meta.parse_nested_meta(|side| {
                        let text: LitStr = side.value()?.parse()?;
                        value = value
                            .take()
                            .or(side.path.is_ident("deserialize").then_some(text));
                        Ok(())
                    })?;
                }
                found.push((name, value));
                Ok(())
            });
        }
        Self(found)
    }

    pub fn has(&self, names: &[&str]) -> bool {
        self.0
            .iter()
            .any(|(name, _)| names.contains(&name.as_str()))
    }

    fn literals(&self, wanted: &str) -> impl Iterator<Item = &LitStr> {
        self.0
            .iter()
            .filter(move |(name, _)| name == wanted)
            .filter_map(|(_, value)| value.as_ref())
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.literals(name).next().map(LitStr::value)
    }

    pub fn function(&self, name: &str) -> Option<Expr> {
        self.literals(name).next()?.parse().ok()
    }

    /// The name that serde reads, then the aliases. `renamed` is the name without a `rename`.
    pub fn names(&self, renamed: String) -> Vec<String> {
        [self.text("rename").unwrap_or(renamed)]
            .into_iter()
            .chain(self.literals("alias").map(LitStr::value))
            .collect()
    }
}

/// Applies `rename_all` to a snake_case field.
pub fn rename_field(name: &str, style: Option<&str>) -> String {
    let pascal = || {
        name.split('_')
            .map(|word| with_first(word, str::to_ascii_uppercase))
            .collect::<String>()
    };
    match style {
        Some("UPPERCASE" | "SCREAMING_SNAKE_CASE") => name.to_ascii_uppercase(),
        Some("PascalCase") => pascal(),
        Some("camelCase") => with_first(&pascal(), str::to_ascii_lowercase),
        Some("kebab-case") => name.replace('_', "-"),
        Some("SCREAMING-KEBAB-CASE") => name.replace('_', "-").to_ascii_uppercase(),
        _ => name.into(),
    }
}

/// Applies `rename_all` to a PascalCase variant.
pub fn rename_variant(name: &str, style: Option<&str>) -> String {
    match style {
        None | Some("PascalCase") => name.into(),
        Some("lowercase") => name.to_ascii_lowercase(),
        Some("UPPERCASE") => name.to_ascii_uppercase(),
        Some("camelCase") => with_first(name, str::to_ascii_lowercase),
        snake_based => {
            let mut snake = String::new();
            for letter in name.chars() {
                if letter.is_uppercase() && !snake.is_empty() {
                    snake.push('_');
                }
                snake.push(letter.to_ascii_lowercase());
            }
            rename_field(&snake, snake_based)
        }
    }
}

fn with_first(word: &str, change: fn(&str) -> String) -> String {
    word.split_at_checked(1)
        .map_or_else(|| word.into(), |(first, rest)| change(first) + rest)
}
