//! Rules and defaults as schema keywords, or in words where JSON Schema has none.

use serde_json::{Value, json};

use super::schemas::{Schemas, explain, keywords, list, without_null};
use crate::describe::{Reading, Rule};
use crate::error::{Language, Message};

/// Adds what the attributes of an argument or field say to the schema of its type.
pub(super) fn constrain(schema: &mut Value, reading: &Reading, rules: &[Rule], schemas: &Schemas) {
    let kind = schemas.kind(schema);
    // Rules after a `map` judge another value than the one that was sent.
    let judging_what_is_sent = rules.iter().take_while(|rule| rule.key != "map");
    for rule in judging_what_is_sent.filter(|rule| !matches!(rule.key, "not_null" | "required")) {
        match keywords_of(rule, &kind, schema, schemas) {
            Some(Value::Object(added)) => {
                added
                    .into_iter()
                    .for_each(|(name, value)| tighten(schema, name, value));
            }
            _ => explain(schema, &in_words(rule)),
        }
    }
    if reading.not_null.is_some() {
        *schema = without_null(schema.take());
    }
    if reading.empty_as_null {
        explain(
            schema,
            "In a query string or a form, empty text is read as `null`.",
        );
    }
    if let Some(zone) = reading.timestamp {
        let moment = match schema.get_mut("items") {
            Some(item) => item,
            None => &mut *schema,
        };
        let mut kinds = vec!["integer", "string"];
        kinds.extend(allows_null(moment).then_some("null"));
        keywords(moment).insert("type".into(), kinds.into());
        keywords(moment).remove("format");
        let text = format!("Unix seconds, or a date and time (in {zone} unless it has an offset).");
        explain(schema, &text);
    }
}

/// Whether a rule refuses a value that is absent, although its type does not.
pub(super) fn refuses_absence(rules: &[Rule], is_plain_list: bool) -> bool {
    rules.iter().any(|rule| match code(rule) {
        "accepted" | "required" => true,
        "length" => is_plain_list && parameter(rule, "min").as_u64() > Some(0),
        "contains" => is_plain_list,
        _ => false,
    })
}

fn code(rule: &Rule) -> &'static str {
    rule.key.split_once('.').map_or(rule.key, |(code, _)| code)
}

fn parameter<'r>(rule: &'r Rule, name: &str) -> &'r Value {
    let found = rule.parameters.iter().find(|(key, _)| *key == name);
    found.map_or(&Value::Null, |(_, value)| value)
}

fn allows_null(schema: &Value) -> bool {
    list(&schema["type"]).contains(&json!("null"))
        || list(&schema["anyOf"]).contains(&json!({ "type": "null" }))
}

/// `None` if no keyword says what the rule does to a value of this kind.
fn keywords_of(rule: &Rule, kind: &str, schema: &mut Value, schemas: &Schemas) -> Option<Value> {
    let number = |name| Some(parameter(rule, name)).filter(|value| value.is_number());
    let range = |min: &str, max: &str| {
        let bounds = [(min, number("min")), (max, number("max"))].into_iter();
        let bounds = bounds.filter_map(|(name, bound)| Some((name.to_owned(), bound?.clone())));
        Value::Object(bounds.collect())
    };
    let pattern = |pattern: &str| json!({ "pattern": pattern });
    let choices = list(parameter(rule, "choices"));
    Some(match (code(rule), kind) {
        ("trim" | "lowercase" | "uppercase" | "dedup" | "escape_html", _) => json!({}),
        ("check", _) if rule.message.is_none() => json!({}),
        ("min", "integer" | "number") => json!({ "minimum": number("min")? }),
        ("max", "integer" | "number") => json!({ "maximum": number("max")? }),
        ("gt", "integer" | "number") => json!({ "exclusiveMinimum": number("gt")? }),
        ("lt", "integer" | "number") => json!({ "exclusiveMaximum": number("lt")? }),
        ("not_between", "integer" | "number") => {
            json!({"not": {"type": "number", "minimum": number("min")?, "maximum": number("max")?}})
        }
        ("length", "string") => range("minLength", "maxLength"),
        ("length", "array") => range("minItems", "maxItems"),
        ("length", "object") => range("minProperties", "maxProperties"),
        ("one_of", _) => {
            let null = allows_null(schema).then_some(&Value::Null);
            json!({ "enum": choices.iter().chain(null).collect::<Vec<_>>() })
        }
        ("none_of", _) => json!({ "not": { "enum": choices } }),
        ("accepted", _) => json!({ "const": true }),
        ("unique", "array") => json!({ "uniqueItems": true }),
        ("contains", "array") => json!({ "contains": { "const": parameter(rule, "part") } }),
        ("contains", "string") => pattern(&literally(parameter(rule, "part").as_str()?)),
        ("regex", "string") => pattern(portable(parameter(rule, "pattern").as_str()?)?),
        ("not_blank", "string") => pattern(r"\S"),
        ("ascii", "string") => pattern(r"^[\x00-\x7F]*$"),
        ("alpha", "string") => pattern("^[A-Za-z]*$"),
        ("alphanumeric", "string") => pattern("^[A-Za-z0-9]*$"),
        ("numeric", "string") => pattern("^[0-9]*$"),
        ("slug", "string") => pattern("^[a-z0-9]+(-[a-z0-9]+)*$"),
        ("cn_mobile", "string") => pattern("^1[3-9][0-9]{9}$"),
        ("url", "string") => json!({ "format": "uri", "pattern": "^[Hh][Tt][Tt][Pp][Ss]?://" }),
        (format @ ("email" | "ipv4" | "ipv6"), "string") => json!({ "format": format }),
        ("date", "string") if parameter(rule, "format") == "%Y-%m-%d" => json!({"format": "date"}),
        ("each", "array" | "object") => {
            let place = if kind == "array" {
                "items"
            } else {
                "additionalProperties"
            };
            let mut item = schemas.resolved(schema)[place].clone();
            constrain(&mut item, &Reading::PLAIN, &rule.items, schemas);
            keywords(schema).insert(place.into(), item);
            json!({})
        }
        _ => return None,
    })
}

/// Adds a keyword without losing one of the same name.
fn tighten(schema: &mut Value, name: String, value: Value) {
    let is_lower_bound = name.starts_with("min") || name == "exclusiveMinimum";
    let keywords = keywords(schema);
    match keywords.get(&name).map(|old| (old, old.as_f64())) {
        Some((old, _)) if *old == value => {}
        Some((_, Some(old))) if (value.as_f64() > Some(old)) != is_lower_bound => {}
        Some((_, None)) => {
            let added = json!({ name: value });
            if let Value::Array(all) = keywords.entry("allOf").or_insert_with(|| json!([]))
                && !all.contains(&added)
            {
                all.push(added);
            }
        }
        _ => _ = keywords.insert(name, value),
    }
}

/// The rule's own message.
fn in_words(rule: &Rule) -> String {
    if code(rule) == "each" {
        let all: Vec<_> = rule.items.iter().map(in_words).collect();
        return all.join(" ").replace("It must", "Each item must");
    }
    let text = Language::default().say(&Message::from(rule.clone()), Some("It"));
    format!("{}.", text.trim_end_matches('.'))
}

fn literally(text: &str) -> String {
    let escape = |letter| r"\^$.|?*+()[]{}".contains(letter).then_some('\\');
    text.chars()
        .flat_map(|letter| escape(letter).into_iter().chain([letter]))
        .collect()
}

/// The expression, unless it has syntax that JSON Schema's dialect lacks or reads otherwise.
pub(super) fn portable(regex: &str) -> Option<&str> {
    const RUST_ONLY: &[&str] = &[
        "(?", r"\A", r"\z", r"\p", r"\P", r"\x{", r"\u{", r"\<", r"\>", "[:", "&&", "--", "~~",
    ];
    let plain = regex.replace("(?:", "(");
    (!RUST_ONLY.iter().any(|syntax| plain.contains(syntax))).then_some(regex)
}
