//! Routes as MCP tools.

mod access;
mod around;
mod calls;
mod listing;
mod mount;
mod protocol;
mod results;

use actix_controller::testing::{Client, Request};
use actix_controller::{Api, Controller};
use serde_json::{Value, json};

pub fn message(method: &str, params: Value) -> Value {
    json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params })
}

pub fn tool_call(name: &str, arguments: Value) -> Value {
    message(
        "tools/call",
        json!({ "name": name, "arguments": arguments }),
    )
}

async fn client(controller: impl Controller) -> Client {
    Client::new(Api::new().mcp("/mcp").controller(controller)).await
}

/// The result of a call, which has to be a 200.
async fn result(request: Request<'_>, name: &str, arguments: Value) -> Value {
    let reply = request.json(&tool_call(name, arguments)).await;
    assert_eq!(reply.status(), 200, "{}", reply.text());
    reply.json()["result"].take()
}

async fn call(client: &Client, name: &str, arguments: Value) -> Value {
    outcome(&result(client.post("/mcp"), name, arguments).await)
}

/// The structured content of a success. For a failure it is the status, and then each fault as `name code`.
pub fn outcome(result: &Value) -> Value {
    if result["isError"] != true {
        return result["structuredContent"].clone();
    }
    assert_eq!(result.get("structuredContent"), None);
    let problem = problem(result);
    let faults = problem["errors"].as_array().unwrap().iter();
    let faults = faults.map(|fault| {
        format!(
            ", {} {}",
            fault["name"].as_str().unwrap(),
            fault["code"].as_str().unwrap()
        )
    });
    format!("{}{}", problem["status"], String::from_iter(faults)).into()
}

fn problem(result: &Value) -> Value {
    serde_json::from_str(result["content"][0]["text"].as_str().unwrap()).unwrap()
}

/// The entries of `tools/list`, by name.
async fn tools(client: &Client) -> Value {
    let listed = client
        .post("/mcp")
        .json(&message("tools/list", json!({})))
        .await
        .json();
    let tools = listed["result"]["tools"].as_array().unwrap().iter();
    Value::Object(
        tools
            .map(|tool| (tool["name"].as_str().unwrap().into(), tool.clone()))
            .collect(),
    )
}
