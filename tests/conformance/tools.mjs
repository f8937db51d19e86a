// Lists and calls the tools of `tools.rs` with the official TypeScript clients. Arguments: the endpoint, and the file of calls.

import assert from "node:assert/strict";
import fs from "node:fs";
import * as current from "@modelcontextprotocol/client";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";

const [url, file] = process.argv.slice(2);
const calls = JSON.parse(fs.readFileSync(file));
const warnings = [];
console.warn = console.error = (...words) => warnings.push(words.join(" "));

const clients = [
  ["sdk 1", { Client, StreamableHTTPClientTransport }, {}, "2025-11-25"],
  ["client 2", current, {}, "2025-11-25"],
  ["client 2, negotiating", current, { versionNegotiation: { mode: "auto" } }, "2026-07-28"],
];
for (const [label, sdk, options, version] of clients) {
  const connect = async (headers) => {
    const client = new sdk.Client({ name: "conformance", version: "1" }, options);
    const transport = new sdk.StreamableHTTPClientTransport(new URL(url), { requestInit: { headers } });
    await client.connect(transport);
    assert.equal(transport.protocolVersion, version, label);
    return client;
  };
  const client = await connect({ authorization: "Bearer t0ken" });
  const { tools } = await client.listTools();
  assert.equal(tools.length, 13, label);
  for (const { name, arguments: given, structured, text, error } of calls) {
    const result = await client.callTool({ name, arguments: given });
    assert.equal(Boolean(result.isError), Boolean(error), `${label}: ${JSON.stringify(result)}`);
    assert.deepEqual(result.structuredContent, structured, `${label}: ${name}`);
    assert.ok(result.content[0].text.includes(text ?? error ?? ""), `${label}: ${result.content[0].text}`);
    // The client has then held the result to that schema.
    assert.ok(!structured || tools.find((tool) => tool.name === name).outputSchema, name);
  }
  await client.close();

  const anonymous = await connect({});
  await assert.rejects(anonymous.callTool({ name: "types_private" }), /credential is required|Unauthorized/i);
  await anonymous.close();
  assert.deepEqual(warnings, [], label);
  console.log(`TypeScript ${label} listed and called every tool, in ${version}.`);
}
