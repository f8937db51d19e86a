//! The items of an attribute: `word`, `name = value`, `name(…)`, and a leading string.

use darling::FromMeta;
use darling::ast::NestedMeta;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Expr, Ident, Lit, LitStr, Meta, Result, Token};

use super::attributes::ROUTE_ATTRIBUTES;
use crate::errors::{Errors, unknown};
use crate::syntax;

pub struct Item {
    pub name: Ident,
    meta: Meta,
}

#[derive(Default)]
pub struct Items {
    pub text: Option<LitStr>,
    pub named: Vec<Item>,
}

impl Items {
    pub fn of(attribute: &Attribute, errors: &mut Errors) -> Self {
        match &attribute.meta {
            Meta::Path(_) => Self::default(),
            Meta::List(list) => {
                let is_named = |name: &&str| list.path.is_ident(name);
                let takes_status = is_named(&"api_error") || ROUTE_ATTRIBUTES.iter().any(is_named);
                Self::parse_with(list.tokens.clone(), takes_status, errors)
            }
            Meta::NameValue(pair) => {
                let (name, value) = (pair.path.to_token_stream(), pair.value.to_token_stream());
                errors.on(
                    pair,
                    format!("this attribute takes parentheses: `#[{name}({value})]`"),
                );
                Self::default()
            }
        }
    }

    pub fn parse(tokens: TokenStream, errors: &mut Errors) -> Self {
        Self::parse_with(tokens, false, errors)
    }

    fn parse_with(tokens: TokenStream, takes_status: bool, errors: &mut Errors) -> Self {
        let mut items = Self::default();
        for (at, nested) in errors
            .take(NestedMeta::parse_meta_list(tokens))
            .into_iter()
            .flatten()
            .enumerate()
        {
            match nested {
                NestedMeta::Lit(Lit::Str(text)) if at == 0 => items.text = Some(text),
                NestedMeta::Lit(Lit::Str(text)) => {
                    errors.on(text, "a string without a name has to come first")
                }
                NestedMeta::Lit(Lit::Int(number)) if takes_status => {
                    errors.on(
                        &number,
                        format!("a number needs a name here, as in `status = {number}`"),
                    );
                    // Read as it was meant, it spares the options beside it an error of their own.
                    let name = Ident::new("status", number.span());
                    let meta = syn::parse_quote!(#name = #number);
                    items.named.push(Item { name, meta });
                }
                NestedMeta::Lit(other) => {
                    errors.on(other, "expected an option, as in `name = value`")
                }
                NestedMeta::NameValueInvalidExpr(invalid) => errors.on(
                    &invalid,
                    "the value is not an expression; write a generic type as `Name::<T>`",
                ),
                NestedMeta::Meta(meta) => match meta.path().get_ident() {
                    Some(name) => items.named.push(Item {
                        name: name.clone(),
                        meta,
                    }),
                    None => errors.on(meta.path(), "expected the name of an option"),
                },
            }
        }
        items
    }

    /// The named items, where no leading string belongs. `hint` says what to write instead.
    pub fn without_text(self, hint: &str, errors: &mut Errors) -> Vec<Item> {
        if let Some(text) = self.text {
            errors.on(
                &text,
                format!(
                    "a string needs a name here, as in `{hint} = {:?}`",
                    text.value()
                ),
            );
        }
        self.named
    }
}

/// Reports an item that is given twice, unless it is `repeatable`.
pub fn once(items: &[Item], repeatable: &[&str], errors: &mut Errors) {
    for (at, item) in items.iter().enumerate() {
        if !repeatable.iter().any(|name| item.name == name)
            && items[..at].iter().any(|earlier| earlier.name == item.name)
        {
            errors.on(
                &item.name,
                format!("`{}` is given twice; remove one", item.name),
            );
        }
    }
}

impl Item {
    pub fn key(&self) -> String {
        self.name.to_string()
    }

    pub fn is_word(&self) -> bool {
        matches!(self.meta, Meta::Path(_))
    }

    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new_spanned(&self.meta, message)
    }

    pub fn unknown(&self, kind: &str, known: &[&str]) -> Error {
        Error::new_spanned(&self.name, unknown(kind, &self.key(), known))
    }

    pub fn word(&self) -> Result<bool> {
        if self.is_word() {
            Ok(true)
        } else {
            Err(self.error(format!("`{0}` takes no value; write just `{0}`", self.name)))
        }
    }

    /// `example` shows the value that belongs here.
    pub fn expr(&self, example: &str) -> Result<Expr> {
        match &self.meta {
            Meta::NameValue(pair) => Ok(pair.value.clone()),
            _ => Err(self.error(format!(
                "`{0}` needs a value, as in `{0} = {example}`",
                self.name
            ))),
        }
    }

    /// An expression that is not a string, which other crates' attributes often want instead.
    pub fn code(&self, example: &str) -> Result<Expr> {
        let value = self.expr(example)?;
        if syntax::string(&value).is_none() {
            return Ok(value);
        }
        let message = format!(
            "`{0}` takes code without quotes, as in `{0} = {example}`",
            self.name
        );
        Err(Error::new_spanned(value, message))
    }

    pub fn string(&self, example: &str) -> Result<LitStr> {
        let value = self.expr(&format!("{example:?}"))?;
        let text = syntax::string(&value).cloned();
        text.ok_or_else(|| {
            Error::new_spanned(
                value,
                format!(
                    "`{0}` takes a string literal, as in `{0} = {example:?}`",
                    self.name
                ),
            )
        })
    }

    /// A string that is not empty.
    pub fn name_string(&self, example: &str) -> Result<LitStr> {
        let text = self.string(example)?;
        if text.value().is_empty() {
            return Err(self.error(format!("`{}` cannot be empty", self.name)));
        }
        Ok(text)
    }

    /// A string that has to be one of `choices`.
    pub fn choice(&self, choices: &[&str]) -> Result<LitStr> {
        let text = self.string(choices[0])?;
        if choices.contains(&text.value().as_str()) {
            return Ok(text);
        }
        Err(Error::new_spanned(
            &text,
            unknown(&format!("`{}` value", self.name), &text.value(), choices),
        ))
    }

    /// A value that darling can read, such as a number or a path in a string.
    pub fn value<T: FromMeta>(&self) -> Result<T> {
        Ok(T::from_meta(&self.meta)?)
    }

    pub fn tokens(&self, example: &str) -> Result<TokenStream> {
        match &self.meta {
            Meta::List(list) => Ok(list.tokens.clone()),
            _ => Err(self.error(format!(
                "`{0}` takes a list, as in `{0}({example})`",
                self.name
            ))),
        }
    }

    /// A list that is not empty.
    pub fn list(&self, example: &str) -> Result<Vec<Expr>> {
        let list = syn::parse::Parser::parse2(
            Punctuated::<Expr, Token![,]>::parse_terminated,
            self.tokens(example)?,
        )?;
        if list.is_empty() {
            return Err(self.error(format!(
                "`{0}` needs at least one item, as in `{0}({example})`",
                self.name
            )));
        }
        Ok(list.into_iter().collect())
    }
}

/// Whether HTTP allows `text` as the name of a method, header or cookie.
pub fn is_token(text: &str) -> bool {
    !text.is_empty()
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte))
}

pub fn token(name: LitStr, kind: &str) -> Result<LitStr> {
    if is_token(&name.value()) {
        return Ok(name);
    }
    Err(Error::new_spanned(
        &name,
        format!(
            "{:?} is not a valid {kind} name; use ASCII letters, digits, `-` and `_`",
            name.value()
        ),
    ))
}

/// A name in a response body, whose dots nest.
pub fn dotted(name: LitStr) -> Result<LitStr> {
    if name.value().split('.').any(str::is_empty) {
        return Err(Error::new_spanned(
            name,
            "expected a name such as \"total\" or \"page.total\"",
        ));
    }
    Ok(name)
}
