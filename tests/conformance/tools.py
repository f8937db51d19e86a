"""Lists and calls the tools of `tools.rs` with the installed official client. Arguments: the endpoint, and the file of calls."""

import asyncio
import contextlib
import json
import logging
import sys
import warnings
from importlib.metadata import version

import jsonschema
import mcp
from mcp.client.streamable_http import streamable_http_client

url, file = sys.argv[1:]
HEADERS = {"authorization": "Bearer t0ken"}
IS_OLD = version("mcp").startswith("1.")


@contextlib.asynccontextmanager
async def connect():
    if IS_OLD:
        import httpx

        async with httpx.AsyncClient(headers=HEADERS, trust_env=False) as http:
            async with streamable_http_client(url, http_client=http) as (read, write, _):
                async with mcp.ClientSession(read, write) as session:
                    yield session, (await session.initialize()).protocolVersion
    else:
        import httpx2

        async with httpx2.AsyncClient(headers=HEADERS, trust_env=False) as http:
            async with mcp.Client(streamable_http_client(url, http_client=http)) as client:
                yield client, client.protocol_version


class Complaints(logging.Handler):
    lines = []

    def emit(self, record):
        self.lines.append(record.getMessage())


async def main():
    async with connect() as (client, revision):
        assert revision == ("2025-11-25" if IS_OLD else "2026-07-28"), revision
        listed = (await client.list_tools()).model_dump(by_alias=True)["tools"]
        schemas = {tool["name"]: tool["inputSchema"] for tool in listed}
        assert len(schemas) == 13
        for schema in schemas.values():
            jsonschema.Draft202012Validator.check_schema(schema)
        for call in json.load(open(file)):
            result = (await client.call_tool(call["name"], call["arguments"])).model_dump(by_alias=True)
            assert bool(result["isError"]) == ("error" in call), result
            assert result["structuredContent"] == call.get("structured"), result
            assert call.get("text", call.get("error", "")) in result["content"][0]["text"], result
            # A call that the server takes fits the schema that the model was shown.
            assert "error" in call or jsonschema.Draft202012Validator(schemas[call["name"]]).is_valid(call["arguments"]), call
    return revision


logging.getLogger().addHandler(Complaints(logging.WARNING))
with warnings.catch_warnings(record=True) as warned:
    revision = asyncio.run(main())
assert (Complaints.lines, [str(warning.message) for warning in warned]) == ([], [])
print(f"Python mcp {version('mcp')} listed and called every tool, in {revision}.")
