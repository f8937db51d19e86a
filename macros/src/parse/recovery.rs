//! Reads an impl block that has a syntax error, as one does while it is being typed.
//!
//! What does not parse is passed on as it is, for the compiler to report and the editor to complete.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::{Expr, ImplItem, ImplItemFn, ItemImpl, Stmt};

use super::attributes::{OTHERS, ROUTE_ATTRIBUTES, SOURCES};

/// `None` if the error is not inside the braces of an impl block.
pub fn impl_block(item: TokenStream) -> Option<ItemImpl> {
    let (header, content) = without_content(item)?;
    let mut block: ItemImpl = syn::parse2(header).ok()?;
    block.items = split_items(content).into_iter().map(impl_item).collect();
    Some(block)
}

/// Empties the braces at the end of `tokens`, and also gives what they held.
fn without_content(tokens: TokenStream) -> Option<(TokenStream, TokenStream)> {
    let mut tokens: Vec<_> = tokens.into_iter().collect();
    let braces = group(&tokens.pop()?, Delimiter::Brace)?.clone();
    tokens.push(refilled(&braces, TokenStream::new()));
    Some((tokens.into_iter().collect(), braces.stream()))
}

fn split_items(content: TokenStream) -> Vec<TokenStream> {
    let (mut items, mut item) = (Vec::new(), TokenStream::new());
    let mut tokens = content.into_iter().peekable();
    while let Some(token) = tokens.next() {
        // Braces before an operator are part of a constant or of a generic argument.
        let goes_on =
            matches!(tokens.peek(), Some(TokenTree::Punct(next)) if next.as_char() != '#');
        let is_end =
            is_punct(&token, ';') || (group(&token, Delimiter::Brace).is_some() && !goes_on);
        item.extend([token]);
        if is_end || tokens.peek().is_none() {
            items.push(std::mem::take(&mut item));
        }
    }
    items
}

fn impl_item(tokens: TokenStream) -> ImplItem {
    syn::parse2(tokens.clone())
        .ok()
        .or_else(|| with_unread_body(tokens.clone()).map(ImplItem::Fn))
        .unwrap_or_else(|| ImplItem::Verbatim(without_our_attributes(tokens)))
}

/// A route needs only its signature, so an error in the body takes nothing from it.
fn with_unread_body(tokens: TokenStream) -> Option<ImplItemFn> {
    let (head, body) = without_content(tokens)?;
    let mut method: ImplItemFn = syn::parse2(head).ok()?;
    method.block.stmts = vec![Stmt::Expr(Expr::Verbatim(body), None)];
    Some(method)
}

/// Takes them off a method and its arguments, because rustc would report each as unknown.
fn without_our_attributes(tokens: TokenStream) -> TokenStream {
    let is_ours = |token: &TokenTree| {
        let first = group(token, Delimiter::Bracket)
            .and_then(|brackets| brackets.stream().into_iter().next());
        let mut ours = ROUTE_ATTRIBUTES.iter().chain(&SOURCES).chain(&OTHERS);
        matches!(first, Some(TokenTree::Ident(name)) if name == "no_route" || ours.any(|known| name == known))
    };
    let (mut kept, mut tokens) = (TokenStream::new(), tokens.into_iter().peekable());
    while let Some(token) = tokens.next() {
        if let Some(arguments) = group(&token, Delimiter::Parenthesis) {
            kept.extend([refilled(
                arguments,
                without_our_attributes(arguments.stream()),
            )]);
        } else if !is_punct(&token, '#') || tokens.next_if(is_ours).is_none() {
            kept.extend([token]);
        }
    }
    kept
}

fn group(token: &TokenTree, delimiter: Delimiter) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

fn refilled(group: &Group, content: TokenStream) -> TokenTree {
    let mut refilled = Group::new(group.delimiter(), content);
    refilled.set_span(group.span());
    refilled.into()
}

fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}
