//! Finds every fault of a struct or an enum that derives `Validate`.

use super::diagnose::{FirstFault, Read};
use super::fields::Fields;
use super::traits::Validate;
use super::untagged::only_variant_for;
use crate::decode::{self, DecodeError, Input, SentVariant, shape};
use crate::describe::{Shape, Tagging};
use crate::error::Step;
use crate::request::Node;
use crate::rules::Report;

/// Generated code that reads each field alone, and runs the rules of those that bind.
type ReadFields<'r> = fn(&Fields<'_, 'r>, &mut Report);

/// Checks the value whole if it binds, and else field by field. `read` is `None` for a type that is
/// not known to be `Deserialize`.
pub fn diagnose_derived<'r, T: Validate>(
    input: Input<'_, 'r>,
    read: Option<Read<'r, T>>,
    first_fault: FirstFault<'_>,
    report: &mut Report,
    read_fields: ReadFields<'r>,
) {
    let (mut error, mut audited) = (None, Vec::new());
    if let (Some(read), None) = (read, first_fault) {
        let outcome = read(input.with_shape(T::__shape()));
        audited = input.take_audited();
        match outcome {
            Ok(mut value) => {
                report.extend(audited);
                return value.__check(report);
            }
            Err(read_error) => error = Some(read_error),
        }
    }
    let mark = report.mark();
    let steps = first_fault.or(error.as_ref().map(DecodeError::steps));
    let outcome = diagnose_fields(input, T::__shape(), steps, report, read_fields);
    // A caller that knows the first fault reports it itself.
    if report.mark() == mark
        && first_fault.is_none()
        && let Some(error) = error.or(outcome.err())
    {
        report.push(error.into_finding());
    }
    report.extend(audited);
}

fn diagnose_fields<'r>(
    input: Input<'_, 'r>,
    shape: Shape,
    mut first_fault: FirstFault<'_>,
    report: &mut Report,
    read_fields: ReadFields<'r>,
) -> Result<(), DecodeError> {
    let invalid = || DecodeError::of("invalid");
    let mut content = input.converted().map_err(|_| invalid())?;
    // The member that holds the tag, and the one that holds the variant's fields.
    let mut tag = None;
    let mut content_key = None;
    let (variants, place) = match shape {
        Shape::Struct(object) => (std::slice::from_ref(object), Some(0)),
        Shape::Enum(Tagging::External, variants) => {
            let sent = SentVariant::new(content, &[])?;
            content = sent.content;
            content_key = Some(sent.name);
            (variants, shape::variant_named(variants, sent.name))
        }
        Shape::Enum(&Tagging::Internal(name), variants) => {
            tag = Some(name);
            let entries = decode::entries(&content)?;
            (variants, shape::variant_tagged(variants, name, &entries))
        }
        Shape::Enum(&Tagging::Adjacent(name, key), variants) => {
            let entries = decode::entries(&content)?;
            content = match entries.iter().find(|entry| entry.key == key) {
                Some(entry) => content.member(entry),
                None => content.child(Node::Absent),
            };
            content_key = Some(key);
            (variants, shape::variant_tagged(variants, name, &entries))
        }
        Shape::Enum(Tagging::Untagged, variants) => {
            let Some(place) = only_variant_for(content.node(), variants) else {
                return Ok(());
            };
            // serde has kept no fault of a variant.
            first_fault = None;
            (variants, Some(place))
        }
        _ => return Ok(()),
    };
    let place = place.ok_or_else(invalid)?;
    if content_key.is_some() {
        first_fault = first_fault.and_then(|steps| Some(steps.split_last()?.1));
    }
    let fields = Fields::new(content, place, &variants[place], tag, first_fault)?;
    let mark = report.mark();
    read_fields(&fields, report);
    fields.finish(mark, report);
    if let Some(key) = content_key {
        report.nest(mark, || Step::Key(key.into()));
    }
    Ok(())
}
