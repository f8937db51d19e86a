//! What the mount decides once for the endpoint, and the mistakes that it finds.

use std::sync::Arc;

use serde_json::Value;

use super::gate::gate;
use super::oauth::OAuth;
use super::tool::Tool;
use crate::route::{Pattern, Route, Settings};
use crate::router::Table;

/// What is settled once for all workers.
pub(super) struct EndpointPlan {
    pub pattern: Pattern,
    pub settings: Arc<Settings>,
    pub tools: Vec<Tool>,
    /// The JSON of all tools.
    pub listing: String,
    pub gate: Option<Arc<Route>>,
    pub instructions: Option<String>,
    pub oauth: Option<OAuth>,
}

impl EndpointPlan {
    pub fn new(
        table: &Table,
        path: &str,
        instructions: Option<String>,
        oauth: Option<OAuth>,
        problems: &mut Vec<String>,
    ) -> Self {
        let settings = Arc::clone(&table.settings);
        let pattern = Pattern::join(&[&settings.prefix, path]);
        problems.extend(
            pattern
                .flaw()
                .map(|flaw| format!("the path of `mcp` {flaw}")),
        );
        let service = settings.service_endpoint.iter();
        let service = service.map(|path| {
            (
                "the service endpoint".into(),
                Pattern::join(&[&settings.prefix, path]),
            )
        });
        let others = table
            .routes
            .iter()
            .map(|route| (route.rust_name(), route.pattern.clone()))
            .chain(service);
        for (rival, _) in others.filter(|(_, other)| other.outline == pattern.outline) {
            problems.push(format!(
                "{rival} and `mcp` both serve {}; change a path",
                pattern.shown()
            ));
        }
        problems.extend(oauth.iter().flat_map(OAuth::problems));
        let mut tools = Tool::all_of(table, problems);
        Self {
            listing: Value::from_iter(tools.iter_mut().map(|tool| tool.listing.take())).to_string(),
            gate: gate(&settings, problems),
            pattern,
            settings,
            tools,
            instructions,
            oauth,
        }
    }
}
