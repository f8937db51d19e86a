//! The bounds of integer types.

use serde_json::Value;

use crate::assumptions::IntegerType;

/// Adds the bounds that a schema's `format` implies, where no rule has set one. Few generators know a
/// format such as `uint32`, and without bounds some take it for 32 bits with a sign.
pub(super) fn add_bounds(schema: &mut Value) {
    let Some((min, max)) = schema["format"].as_str().and_then(bounds) else {
        return;
    };
    for (bound, exclusive, value) in [
        ("minimum", "exclusiveMinimum", min),
        ("maximum", "exclusiveMaximum", max),
    ] {
        if [bound, exclusive, "enum", "const"]
            .iter()
            .all(|keyword| schema.get(keyword).is_none())
        {
            schema[bound] = value;
        }
    }
}

/// `None` for 128 bits, which a JSON number in this document cannot hold.
fn bounds(format: &str) -> Option<(Value, Value)> {
    let (sign, bits) = match format.split_once("int")? {
        ("", bits) => ("i", bits),
        (sign, bits) => (sign, bits),
    };
    let bits = if bits.is_empty() { "size" } else { bits };
    let IntegerType { is_signed, bits } = IntegerType::named(&format!("{sign}{bits}"))?;
    let unused = u64::BITS.checked_sub(bits)?;
    Some(if is_signed {
        ((i64::MIN >> unused).into(), (i64::MAX >> unused).into())
    } else {
        (0.into(), (u64::MAX >> unused).into())
    })
}
