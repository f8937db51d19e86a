//! An `#[extractor]` block. Its function is read as a controller's method is.

use proc_macro2::TokenStream;
use syn::{FnArg, ImplItem, ImplItemFn, ItemImpl, Result, ReturnType};

use super::attributes::{ROUTE_ATTRIBUTES, take_attributes};
use super::items::{self, Item, Items};
use super::{conditions, controller, misplaced};
use crate::errors::Errors;
use crate::model::Extractor;
use crate::syntax;

pub const OPTIONS: [&str; 3] = ["auth", "security", "crate"];

pub fn extractor(options: TokenStream, block: &mut ItemImpl, errors: &mut Errors) -> Extractor {
    let mut extractor = Extractor {
        block: controller::block(block, "extractor", errors),
        security: None,
        is_auth: false,
        can_refuse: false,
    };
    let items = Items::parse(options, errors).without_text("security", errors);
    items::once(&items, &[], errors);
    for item in &items {
        errors.take(take(&mut extractor, item));
    }
    let mut count = 0;
    for item in std::mem::take(&mut block.items) {
        let ImplItem::Fn(mut function) = item else {
            block.items.push(item);
            continue;
        };
        count += 1;
        if count > 1 {
            errors.on(&function.sig.ident, "an `#[extractor]` block has exactly one function; move this one to another impl block");
            misplaced::strip_arguments(&mut function.sig);
            block.items.push(ImplItem::Fn(function));
            continue;
        }
        for mut function in conditions::outcomes(function) {
            let before = errors.count();
            add_function(&mut extractor, &mut function, errors);
            errors.limit_to(before, &controller::cfgs(&function));
            block.items.push(ImplItem::Fn(function));
        }
    }
    // An item with a syntax error may be the function.
    let is_unread = |item: &ImplItem| matches!(item, ImplItem::Verbatim(_));
    if count == 0 && !block.items.iter().any(is_unread) {
        errors.on(&block.self_ty, "an `#[extractor]` block needs the function that makes it, as in `async fn load(id: u64) -> Option<Self>`");
    }
    extractor
}

fn take(extractor: &mut Extractor, item: &Item) -> Result<()> {
    match item.key().as_str() {
        "auth" => extractor.is_auth = item.word()?,
        "crate" => extractor.block.krate = item.value()?,
        "security" => extractor.security = Some(item.name_string("oauth")?),
        _ => return Err(item.unknown("extractor option", &OPTIONS)),
    }
    Ok(())
}

fn add_function(extractor: &mut Extractor, function: &mut ImplItemFn, errors: &mut Errors) {
    let before = errors.count();
    for (name, attribute) in take_attributes(&mut function.attrs, &ROUTE_ATTRIBUTES) {
        errors.on(
            attribute,
            format!("`#[{name}]` goes on a method of a `#[controller]`, not on an extractor"),
        );
    }
    if let Some(FnArg::Receiver(receiver)) = function.sig.inputs.first() {
        errors.on(receiver, "an extractor's function makes the value, so it has no `self`; take shared state as `web::Data<T>`");
        misplaced::strip_arguments(&mut function.sig);
        return;
    }
    extractor.can_refuse |= !returns_self(function, &extractor.block.ident);
    let action = controller::action(function, Vec::new(), &extractor.block, errors);
    if let Some(output) = action.outputs().next() {
        errors.on(
            &output.ty,
            "an extractor has no outputs; return the value in `Self`, and let the method write it",
        );
    }
    if errors.count() == before {
        extractor.block.actions.push(action);
    }
}

fn returns_self(function: &ImplItemFn, own_name: &str) -> bool {
    let ReturnType::Type(_, ty) = &function.sig.output else {
        return false;
    };
    syntax::last_segment(ty).is_some_and(|(name, _)| name == "Self" || name == own_name)
}
