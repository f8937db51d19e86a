// Holds the example `rooms` to Chromium, to the types that openapi-typescript has made, and to AsyncAPI's parser.
// Argument: the example's address. CHROMIUM names the browser.

import assert from "node:assert/strict";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { Parser } from "@asyncapi/parser";
import { chromium, type Browser } from "playwright-core";
import type { components } from "./rooms.d.js";

type Command = components["schemas"]["Command"];
type Event = components["schemas"]["Event"];

const url = process.argv[2];

/** Opens a socket from a page, and sends each command after a message has come. Gives the messages and the close code. */
async function talk(browser: Browser, pageUrl: string, commands: Command[]) {
  const page = await browser.newPage();
  await page.goto(pageUrl);
  const run = ({ address, commands }: { address: string; commands: unknown[] }) =>
    new Promise<{ events: unknown[]; code: number }>((resolve) => {
      const [socket, events] = [new WebSocket(address), [] as unknown[]];
      socket.onmessage = ({ data }) => socket.send(JSON.stringify(commands[events.push(JSON.parse(data)) - 1]));
      socket.onclose = ({ code }) => resolve({ events, code });
    });
  return page.evaluate(run, { address: `${url.replace("http", "ws")}/rooms/2?token=ada`, commands });
}

async function onlyAPageOfTheSameOriginTalks(browser: Browser) {
  // @ts-expect-error The generated type knows the commands.
  const unknown: Command = { type: "shout" };
  const events: Event[] = [
    { type: "joined", name: "ada" },
    { type: "said", name: "ada", text: "Hello" },
  ];
  const talked = await talk(browser, `${url}/docs/openapi.json`, [{ type: "say", text: "Hello" }, unknown, { type: "leave" }]);
  assert.deepEqual(talked.events.slice(0, 2), events);
  assert.equal((talked.events[2] as components["schemas"]["Problem"]).status, 400);
  assert.equal(talked.code, 1000);

  const site = http.createServer((_, reply) => reply.end("Another site"));
  await new Promise<void>((listening) => site.listen(0, "127.0.0.1", listening));
  try {
    const other = `http://127.0.0.1:${(site.address() as AddressInfo).port}`;
    assert.deepEqual(await talk(browser, other, []), { events: [], code: 1006 });
  } finally {
    site.close();
    site.closeAllConnections();
  }
}

async function theDocsPageShowsTheMessages(browser: Browser) {
  const page = await browser.newPage();
  page.on("pageerror", (error) => assert.fail(error));
  await page.goto(`${url}/docs`);
  await page.locator(".opblock-summary-control").click();
  for (const [part, variant, doc] of [["receives", "say", "What a member does."], ["sends", "joined", "What happens in a room."]]) {
    const section = page.locator(`.socket-${part}`);
    await section.getByText(`"${variant}"`).waitFor();
    await section.getByRole("tab", { name: "Schema" }).click();
    await section.getByText(doc).waitFor();
  }
}

async function theAsyncApiParserAcceptsTheDocument() {
  const { document, diagnostics } = await new Parser().parse(await (await fetch(`${url}/docs/asyncapi.json`)).text());
  // The severities 0 and 1 are errors and warnings.
  assert.deepEqual(diagnostics.filter(({ severity }) => severity < 2), []);
  const [receive] = document!.operations().filterByReceive();
  assert.equal(receive.channels().all()[0].address(), "/rooms/{room}");
  assert.equal(receive.messages().all()[0].payload()!.oneOf()!.length, 2);
  assert.equal(receive.security()[0].all()[0].scheme().type(), "httpApiKey");
}

await theAsyncApiParserAcceptsTheDocument();
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
try {
  await onlyAPageOfTheSameOriginTalks(browser);
  await theDocsPageShowsTheMessages(browser);
} finally {
  await browser.close();
}
console.log("Chromium, the generated types and the AsyncAPI parser agree with the server.");
