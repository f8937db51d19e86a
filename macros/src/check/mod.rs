//! Mistakes that show in the model. What has one is taken out, so that the rest still expands.

mod action;
mod rules;

use crate::errors::Errors;
use crate::model::{Container, Controller, Rule, RuleKind, Value};

pub fn controller(controller: &mut Controller, errors: &mut Errors) {
    for action in std::mem::take(&mut controller.actions) {
        let before = errors.count();
        action::action(&action, controller, errors);
        errors.limit_to(before, &action.cfgs);
        if errors.count() == before {
            controller.actions.push(action);
        }
    }
}

pub fn container(container: &mut Container, errors: &mut Errors) {
    container.rules.retain(|rule| {
        let is_whole = matches!(rule.kind, RuleKind::Function(_));
        if !is_whole {
            errors.on(
                &rule.name,
                format!(
                    "`{}` goes on a field; a whole type takes only `check` and `map`",
                    rule.name
                ),
            );
        }
        is_whole
    });
    for variant in &mut container.variants {
        let before = errors.count();
        let values: Vec<&Value> = variant.fields.iter().map(|field| &field.value).collect();
        for field in &variant.fields {
            let value = &field.value;
            rules::value(value, &values, errors);
            if value.source.is_some()
                && (container.tagging.is_some()
                    || field.names.is_empty()
                    || field.flatten
                    || variant.transparent)
            {
                errors.at(
                    value.span,
                    "only a named field of a struct can name its source",
                );
            } else if (container.is_opaque || variant.is_opaque)
                && (value.source.is_some() || value.reading.converts() || value.reading.raw)
            {
                errors.at(value.span, "`#[bind]` cannot work here, because serde does not read this type field by field");
            } else if let Some(rule) = value
                .rules
                .iter()
                .find(|rule| matches!(rule.kind, RuleKind::Presence))
                .filter(|_| container.is_opaque || variant.is_opaque)
            {
                errors.on(&rule.name, format!("`{}` cannot work here, because serde does not read this type field by field", rule.name));
            } else if let Some(rule) = value.rule_named("required") {
                if field.default.is_some() {
                    errors.on(&rule.name, "a field with a default is never missing; remove `required`, or serde's `default`");
                } else if field.names.is_empty() || field.flatten || variant.transparent {
                    errors.on(&rule.name, "`required` asks for a key, so it goes on a named field that is not flattened");
                }
            }
        }
        if errors.count() > before {
            variant
                .fields
                .iter_mut()
                .for_each(|field| field.value.rules = Vec::<Rule>::new());
        }
    }
}
