// Uses the docs page as a reader would. Arguments: the example's address, the browser, and
// optionally where to save a screenshot.

import assert from "node:assert/strict";
import http from "node:http";
import net from "node:net";
import { chromium } from "playwright-core";

const [url, executablePath, screenshot] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const complaints = [];

/** Opens the page, and notes anything that it asks of another origin or that its policy blocks. */
async function open(changeDocument) {
  const page = await browser.newPage({ viewport: { width: 1100, height: 1000 } });
  page.setDefaultTimeout(30_000);
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (line) => line.type() === "error" && complaints.push(line.text()));
  await page.route("**/*", async (route) => {
    const address = new URL(route.request().url());
    if (address.origin !== url) {
      complaints.push(`outside request: ${address}`);
      return route.abort();
    }
    if (!changeDocument || address.pathname !== "/docs/openapi.json") return route.continue();
    const json = await (await route.fetch()).json();
    changeDocument(json);
    return route.fulfill({ json });
  });
  await page.goto(`${url}/docs`);
  return page;
}

/** Opens the operation that has this HTTP method and path. */
async function expand(page, method, path = "/books") {
  const operation = page.locator(`.opblock-${method}`, { has: page.locator(`[data-path="${path}"]`) });
  await operation.locator(".opblock-summary-control").click();
  await operation.locator(".responses-wrapper").waitFor();
  return operation;
}

async function theRootLeadsToThePage() {
  const reply = await fetch(url, { redirect: "manual" });
  assert.equal(reply.headers.get("location"), "/docs");
}

async function tryItOutCreatesABookWithACover() {
  const page = await open();
  const list = await expand(page, "get");
  await list.getByText("Default value: 10", { exact: true }).waitFor();
  if (screenshot) {
    await page.evaluate(() => document.activeElement.blur());
    await page.mouse.move(0, 0);
    await page.screenshot({ path: screenshot, animations: "disabled" });
  }
  const cover = await list.locator(".opblock-summary-method").screenshot();

  const create = await expand(page, "post");
  await create.getByRole("button", { name: "Try it out" }).click();
  await create.getByLabel("Request content type").selectOption("multipart/form-data");
  const field = (name) => create.locator(`tr[data-property-name="${name}"] input`).first();
  await field("cover").setInputFiles({ name: "cover.png", mimeType: "image/png", buffer: cover });
  const sent = { title: "Cranford", author: "Elizabeth Gaskell", priceCents: 650, year: 1853 };
  for (const [name, value] of Object.entries(sent)) {
    await field(name).fill(String(value));
    // The page takes a field's text only after a pause in typing, or when it loses the focus.
    await field(name).blur();
  }
  await create.getByRole("button", { name: "Execute" }).click();

  const shown = create.locator(".live-responses-table tbody");
  assert.equal(await shown.locator(".response-col_status").innerText(), "201", await shown.innerText());
  const book = JSON.parse(await shown.locator(".highlight-code pre").innerText());
  assert.deepEqual(book, { ...book, ...sent, hasCover: true });
  const stored = await fetch(`${url}/books/${book.id}/cover`);
  assert.deepEqual(Buffer.from(await stored.arrayBuffer()), cover);
  console.log(`Created book ${book.id} with a cover of ${cover.length} bytes.`);
}

async function authorizeTakesAToken() {
  const body = new URLSearchParams({ email: "page@example.com", name: "Page", password: "correct-horse" });
  await fetch(`${url}/users`, { method: "POST", body });
  const { data } = await (await fetch(`${url}/users/tokens`, { method: "POST", body })).json();

  const page = await open();
  await page.getByRole("button", { name: "Authorize", exact: true }).click();
  const scheme = page.locator(".auth-container", { hasText: "Session_token" });
  await scheme.locator("input").fill(data.token);
  await scheme.locator("button.authorize").click();
  await scheme.locator("button.btn-done").click();

  const me = await expand(page, "get", "/users/me");
  await me.getByRole("button", { name: "Try it out" }).click();
  await me.getByRole("button", { name: "Execute" }).click();
  const shown = await me.locator(".live-responses-table .highlight-code pre").innerText();
  assert.equal(JSON.parse(shown).data.email, "page@example.com");
}

/** Goes through a proxy of its own, which can cut the connection. */
async function eventSourceReadsTheFeedAndResumes() {
  const sockets = [];
  const proxy = net.createServer((client) => {
    const server = net.connect(new URL(url).port, "127.0.0.1");
    sockets.push(client, server);
    for (const socket of [client, server]) socket.on("error", () => {});
    client.pipe(server).pipe(client);
  });
  await new Promise((listening) => proxy.listen(0, "127.0.0.1", listening));
  const cut = () => sockets.splice(0).forEach((socket) => socket.destroy());
  const add = (title) =>
    fetch(`${url}/books`, { method: "POST", body: new URLSearchParams({ title, author: "Anon", priceCents: 1 }) });
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${proxy.address().port}/books`);
    await page.evaluate(async () => {
      const feed = new EventSource("/books/feed");
      window.titles = [];
      feed.addEventListener("book", (event) => titles.push(JSON.parse(event.data).title));
      await new Promise((opened) => (feed.onopen = opened));
    });
    await add("Live");
    await page.waitForFunction(() => titles.length === 1);
    cut();
    await add("Missed");
    await page.waitForFunction(() => titles.length === 2);
    assert.deepEqual(await page.evaluate(() => titles), ["Live", "Missed"]);
    await page.close();
  } finally {
    cut();
    proxy.close();
  }
}

/** The browser sends `Origin: http://localhost:…`, which has to count as the page's own. */
async function thePageWorksAsLocalhost() {
  const page = await browser.newPage();
  await page.goto(`${url.replace("127.0.0.1", "localhost")}/docs`);
  const signOut = await expand(page, "post", "/users/sign-out");
  await signOut.getByRole("button", { name: "Try it out" }).click();
  await signOut.getByRole("button", { name: "Execute" }).click();
  assert.equal(await signOut.locator(".live-responses-table tbody .response-col_status").innerText(), "401");
  await page.close();
}

async function tryItOutWorksBehindAProxyThatStripsAPrefix() {
  const proxy = http.createServer((request, reply) => {
    if (!request.url.startsWith("/shop/")) return reply.writeHead(502).end();
    const { method, headers } = request;
    const inner = http.request(url + request.url.slice("/shop".length), { method, headers }, (answer) =>
      answer.pipe(reply.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(inner);
  });
  await new Promise((listening) => proxy.listen(0, "127.0.0.1", listening));
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${proxy.address().port}/shop/docs`);
    const list = await expand(page, "get");
    await list.getByRole("button", { name: "Try it out" }).click();
    await list.getByRole("button", { name: "Execute" }).click();
    assert.equal(await list.locator(".live-responses-table tbody .response-col_status").innerText(), "200");
    assert.match(await list.locator(".request-url pre").innerText(), /\/shop\/books/);
    await page.close();
  } finally {
    proxy.close();
    proxy.closeAllConnections();
  }
}

async function aPageOfAnotherOriginChangesNothing() {
  const form = `<form method="post" action="${url}/books">
    <input name="title" value="Forged"><input name="author" value="Anon"><input name="priceCents" value="1">
    <button>Send</button></form>`;
  const site = http.createServer((_, reply) => reply.setHeader("content-type", "text/html").end(form));
  await new Promise((listening) => site.listen(0, "127.0.0.1", listening));
  const count = async () => (await (await fetch(`${url}/books`)).json()).total;
  const before = await count();
  try {
    // The first is another origin of the same site, and the second is another site.
    for (const host of ["127.0.0.1", "localhost"]) {
      const page = await browser.newPage();
      await page.goto(`http://${host}:${site.address().port}/`);
      const byFetch = () =>
        page.evaluate(async () => {
          const [form] = document.forms;
          await fetch(form.action, { method: "POST", mode: "no-cors", body: new URLSearchParams(new FormData(form)) });
        });
      for (const send of [byFetch, () => page.getByRole("button").click()]) {
        const [reply] = await Promise.all([page.waitForResponse(`${url}/books`), send()]);
        assert.equal(reply.status(), 403);
      }
      await page.close();
    }
  } finally {
    site.close();
    site.closeAllConnections();
  }
  assert.ok(before > 0);
  assert.equal(await count(), before);
}

async function docCommentsStayText() {
  const markup = `Vec<Book> <b id="planted">b</b> <img id="planted" src="/planted"> ![a](/planted)`;
  const page = await open((document) => {
    const list = document.paths["/books"].get;
    const field = document.components.schemas.Book.properties.title;
    list.summary = `summary: ${markup}`;
    const subjects = { tag: document.tags[0], operation: list, parameter: list.parameters[0], field };
    for (const [name, subject] of Object.entries(subjects)) subject.description = `${name}: ${markup}`;
  });
  await expand(page, "get");
  const book = page.locator(".models article", { has: page.getByText("Book", { exact: true }) });
  await book.first().getByRole("button", { name: "Expand all" }).first().click();
  for (const name of ["summary", "tag", "operation", "parameter", "field"]) {
    await page.getByText(`${name}: ${markup}`, { exact: true }).waitFor();
  }
  assert.equal(await page.locator('[id$="planted"], [src="/planted"]').count(), 0);
}

try {
  await theRootLeadsToThePage();
  await tryItOutCreatesABookWithACover();
  await authorizeTakesAToken();
  await eventSourceReadsTheFeedAndResumes();
  await thePageWorksAsLocalhost();
  await tryItOutWorksBehindAProxyThatStripsAPrefix();
  await aPageOfAnotherOriginChangesNothing();
  await docCommentsStayText();
  assert.deepEqual(complaints, []);
} finally {
  complaints.forEach((complaint) => console.error(complaint));
  await browser.close();
}
