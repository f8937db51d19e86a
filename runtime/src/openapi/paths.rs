//! A route's path as an OpenAPI template.

use serde_json::json;

use super::constraints::portable;
use super::schemas::{Schemas, explain, keywords};
use super::shown_input::ShownInput;
use crate::describe::{Reading, Source};
use crate::request::Tail;
use crate::route::Route;

pub(super) struct Template {
    pub text: String,
    /// The text without the variables' names.
    pub outline: String,
    pub variables: Vec<String>,
}

impl Template {
    /// Leaves `inputs` with exactly one path input for each variable of the template.
    pub fn of(route: &Route, inputs: &mut Vec<ShownInput>, schemas: &Schemas) -> Self {
        let mut template = Self {
            text: String::new(),
            outline: String::new(),
            variables: Vec::new(),
        };
        let mut rest = route.pattern.text.as_str();
        while let Some((literal, inside)) = rest.split_once('{') {
            let mut depth = 1;
            let end = inside.find(|letter| {
                depth += i32::from(letter == '{') - i32::from(letter == '}');
                depth == 0
            });
            let (variable, after) = inside.split_at(end.unwrap_or(inside.len()));
            let (name, regex) = variable.split_once(':').unwrap_or((variable, ""));
            let schema = &mut template.push(literal, name, inputs).schema;
            if after == "}*" {
                explain(schema, "The rest of the path, which may hold slashes.");
            } else if portable(regex).is_some_and(|regex| !regex.is_empty())
                && schemas.kind(schema) == "string"
                && schema.get("pattern").is_none()
            {
                keywords(schema).insert("pattern".into(), format!("^(?:{regex})$").into());
            } else if !regex.is_empty() {
                explain(schema, &format!("It must match `{regex}`."));
            }
            rest = after
                .strip_prefix("}*")
                .or(after.strip_prefix('}'))
                .unwrap_or(after);
        }
        template.text.push_str(rest);
        template.outline.push_str(rest);
        template.add_tail(route, inputs);
        if template.text.is_empty() {
            template.text.push('/');
        }
        inputs.retain(|input| {
            input.source != Source::Path
                || (!input.is_flat && template.variables.contains(&input.name))
        });
        template
    }

    /// A value that only the tail can hold becomes a variable.
    fn add_tail(&mut self, route: &Route, inputs: &mut Vec<ShownInput>) {
        let is_left = |input: &&ShownInput| {
            input.source == Source::Path && !input.is_flat && !self.variables.contains(&input.name)
        };
        let left = inputs
            .iter()
            .filter(is_left)
            .map(|input| input.name.clone());
        let left: Vec<_> = left.collect();
        let segments: Vec<_> = match &route.read_settings.tail {
            None => return,
            Some(Tail::Pairs) => left
                .iter()
                .map(|name| (format!("/{name}/"), name))
                .collect(),
            Some(Tail::Positional(names)) => {
                let needed = names.iter().rposition(|name| left.contains(name));
                let names = &names[..needed.map_or(0, |last| last + 1)];
                names.iter().map(|name| ("/".to_owned(), name)).collect()
            }
        };
        for (literal, name) in segments {
            if let Some(input) = inputs.iter_mut().find(|input| input.name == *name) {
                input.source = Source::Path;
            }
            self.push(&literal, name, inputs);
        }
    }

    /// Adds a variable, and gives its input. One that no argument takes is text.
    fn push<'i>(
        &mut self,
        literal: &str,
        name: &str,
        inputs: &'i mut Vec<ShownInput>,
    ) -> &'i mut ShownInput {
        self.text.extend([literal, "{", name, "}"]);
        self.outline.extend([literal, "{}"]);
        self.variables.push(name.into());
        let is_it = |input: &ShownInput| {
            input.source == Source::Path && !input.is_flat && input.name == name
        };
        let at = inputs.iter().position(is_it).unwrap_or_else(|| {
            inputs.push(ShownInput {
                name: name.into(),
                source: Source::Path,
                schema: json!({ "type": "string" }),
                required: true,
                reading: Reading::PLAIN,
                is_flat: false,
                is_whole: false,
            });
            inputs.len() - 1
        });
        &mut inputs[at]
    }
}
