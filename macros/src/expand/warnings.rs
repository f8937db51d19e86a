//! A stable macro cannot warn, so each warning is the use of something deprecated.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use crate::model::Warning;

/// A statement for a method of the type.
pub fn warning(warning: &Warning) -> Option<TokenStream> {
    match warning {
        Warning::Source(name) => {
            let note = format!("a field names its source with `#[bind({name})]`");
            let used = quote_spanned!(name.span()=> SOURCE_ON_A_FIELD);
            Some(quote!({
                #[deprecated(note = #note)]
                const #used: () = ();
                let () = #used;
            }))
        }
        // Only the compiler knows whether the type is `JsonSchema`.
        Warning::Unchecked(name) => cfg!(feature = "openapi").then(|| {
            let method = quote_spanned!(name.span()=> constraint);
            quote!(__ac::Unchecked::<Self>::NEW.#method();)
        }),
    }
}
