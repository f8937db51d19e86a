//! Route paths, checked here because actix would panic on a bad one at run time.

use proc_macro2::Span;
use syn::LitStr;

use crate::errors::Errors;
use crate::model::RoutePath;

impl RoutePath {
    pub fn literal(text: String, span: Span) -> Self {
        Self {
            outline: text.clone(),
            text,
            span,
            variables: Vec::new(),
            is_broken: false,
        }
    }

    pub fn parse(literal: &LitStr, errors: &mut Errors) -> Self {
        let text = literal.value();
        let mut path = Self::literal(text.clone(), literal.span());
        path.outline.clear();
        if let Err(problem) = path.scan(&text) {
            errors.on(literal, problem);
            path.is_broken = true;
        }
        path
    }

    fn scan(&mut self, text: &str) -> Result<(), String> {
        if !text.is_empty() && !text.starts_with('/') {
            return Err(format!("a path starts with a slash: \"/{text}\""));
        }
        let mut rest = text;
        while let Some((before, after)) = rest.split_once('{') {
            self.literal_part(before)?;
            let end = closing_brace(after)
                .ok_or("a `{` in this path is never closed; a variable is written `{id}`")?;
            rest = self.variable(&after[..end], &after[end + 1..])?;
        }
        self.literal_part(rest)
    }

    fn literal_part(&mut self, text: &str) -> Result<(), String> {
        let problem = match text.chars().find(|letter| "}?#*".contains(*letter)) {
            Some('}') => "a `}` in this path has no `{`; a variable is written `{id}`",
            Some('*') => "a `*` has to follow a last variable, as in `/{rest}*`",
            Some(_) => "a path has no query or fragment; take query values as arguments",
            None if text.contains("/:") || text.contains("/<") => {
                "a variable is written in braces, as in `/{id}`"
            }
            None if text.contains("//") => "this path has an empty segment; remove a slash",
            None => {
                self.outline.push_str(text);
                return Ok(());
            }
        };
        Err(problem.into())
    }

    /// Notes a variable, and returns what is left of `after`.
    fn variable<'t>(&mut self, inside: &str, after: &'t str) -> Result<&'t str, String> {
        let (name, regex) = inside.split_once(':').unwrap_or((inside, ""));
        let is_name = name.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && name
                .chars()
                .all(|letter| letter.is_alphanumeric() || letter == '_');
        if !is_name {
            return Err(format!(
                "`{{{name}}}` is not a variable's name; use letters, digits and `_`, as in `{{book_id}}`"
            ));
        }
        if self.variables.iter().any(|earlier| earlier == name) {
            return Err(format!(
                "the variable `{{{name}}}` is in this path twice; rename one"
            ));
        }
        if let Some(fix) = instead_of_converter(name, regex) {
            return Err(format!(
                "`{regex}` is read as a regular expression here, and matches only the text \"{regex}\"; {fix}"
            ));
        }
        super::rule::check_regex(regex)
            .map_err(|reason| format!("the pattern of `{{{name}}}` is not valid: {reason}"))?;
        self.variables.push(name.into());
        self.outline.extend(["{", regex, "}"]);
        match after.strip_prefix('*') {
            Some("") if regex.is_empty() => self.outline.push('*'),
            Some("") => {
                return Err(format!(
                    "`{{{name}}}*` takes the rest of the path, so it cannot have a pattern"
                ));
            }
            Some(_) => {
                return Err(format!(
                    "`{{{name}}}*` takes the rest of the path, so it has to come last"
                ));
            }
            None => return Ok(after),
        }
        Ok("")
    }
}

/// What to write if `pattern` is a type, which other frameworks take after the colon.
fn instead_of_converter(name: &str, pattern: &str) -> Option<String> {
    let ty = match pattern {
        "path" => return Some(format!("write `{{{name}}}*` for the rest of the path")),
        "int" | "integer" | "long" => "i64",
        "float" | "double" | "decimal" | "number" => "f64",
        "str" | "string" | "slug" => "String",
        "uuid" | "guid" => "Uuid",
        "u8" | "u16" | "u32" | "u64" | "usize" | "i8" | "i16" | "i32" | "i64" | "f32" | "f64"
        | "bool" | "String" | "Uuid" => pattern,
        _ => return None,
    };
    Some(format!(
        "write `{{{name}}}`, and give the argument the type, as in `{name}: {ty}`"
    ))
}

fn closing_brace(text: &str) -> Option<usize> {
    let mut depth = 1;
    text.find(|letter| {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        depth == 0
    })
}
