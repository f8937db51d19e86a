// Rewrites ../recorded.json with what real clients send to a server on loopback.
//
// Needs curl, chromium and a python3 with requests and httpx on PATH:
//   npm install --no-save axios jquery@3 openapi-fetch playwright-core qs && node record.mjs
import { execFile, execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { promisify } from "node:util";
import axios from "axios";
import createClient from "openapi-fetch";
import { chromium } from "playwright-core";
import qs from "qs";

const title = "Salt & Sea + 1% é 北";
const flat = { title, count: 3, gift: true, tags: ["a,b", "c"] };
const lines = [{ sku: "x", qty: 1 }, { sku: "y", qty: 2 }];
const nested = { title, address: { city: "Köln" }, lines };
const fileName = 'menü "1"; 50%.txt';
const fileText = "one\r\n--two\n";

// The client's name is the first path segment; the rest is the request to replay.
const recorded = [];
const server = createServer(async (request, response) => {
  const body = Buffer.concat(await request.toArray()).toString();
  const [, client, uri] = request.url.match(/^\/([^/]*)(.*)$/);
  const contentType = request.headers["content-type"];
  if (uri) recorded.push({ client, method: request.method, uri, contentType, body });
  response.writeHead(200, { "content-type": "text/html; charset=utf-8" }).end("<body></body>");
});
await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
const base = `http://127.0.0.1:${server.address().port}`;
const run = promisify(execFile);
const folder = mkdtempSync(`${tmpdir()}/record-`);
const file = `${folder}/${fileName}`;
writeFileSync(file, fileText);

const pairs = [["title", title], ["count", "3"], ["gift", "true"], ["tags", "a,b"], ["tags", "c"]];
const curl = (path, ...options) => run("curl", ["--noproxy", "*", ...options, `${base}/curl/${path}`]);
const each = (option) => pairs.flatMap(([key, value]) => [option, `${key}=${value}`]);
await curl("flat", "-G", ...each("--data-urlencode"));
await curl("flat", ...each("--data-urlencode"));
await curl("flat", ...each("-F"));
await curl("nested", "--json", JSON.stringify(nested));
await curl("nested", "-F", `title=${title}`, "-F", 'address={"city":"Köln"};type=application/json',
  "-F", `lines=${JSON.stringify(lines)};type=application/json`);
await curl("file", "-F", `title=${title}`, "-F", `doc=@${JSON.stringify(file)}`);

const formData = (entries) => entries.reduce((form, entry) => (form.append(...entry), form), new FormData());
const doc = new File([fileText], fileName, { type: "text/plain" });
const post = (path, body) => fetch(`${base}/node-fetch/${path}`, { method: "POST", body });
await post("flat", new URLSearchParams(pairs));
await post("flat", formData(pairs));
await post("file", formData([["title", title], ["doc", doc]]));

const http = axios.create({ baseURL: `${base}/axios`, proxy: false });
for (const [path, data] of Object.entries({ flat, nested })) {
  await http.get(path, { params: data });
  await http.post(path, data);
  await http.post(path, data, { headers: { "content-type": "application/x-www-form-urlencoded" } });
  await http.postForm(path, data);
}
await http.postForm("nested", { title, "address{}": nested.address, "lines{}": lines });
await http.post("file", formData([["title", title], ["doc", doc]]));

for (const arrayFormat of ["indices", "brackets", "repeat"]) {
  await fetch(`${base}/qs/flat?${qs.stringify(flat, { arrayFormat })}`);
}
for (const options of [{}, { allowDots: true }, { arrayFormat: "brackets" }, { encodeValuesOnly: true }]) {
  await fetch(`${base}/qs/nested?${qs.stringify(nested, options)}`);
}
const openapi = createClient({ baseUrl: `${base}/openapi-fetch` });
await openapi.GET("/flat", { params: { query: flat }, parseAs: "text" });

await run("python3", ["-c", `
import json, sys, httpx, requests
base, flat, nested, name, text = json.loads(sys.argv[1])
session = requests.Session()
session.trust_env = False
for label, client in ("python-requests", session), ("httpx", httpx.Client(trust_env=False)):
    url = f"{base}/{label}"
    client.get(url + "/flat", params=flat)
    client.post(url + "/flat", data=flat)
    client.post(url + "/nested", json=nested)
    client.post(url + "/file", data={"title": flat["title"]}, files={"doc": (name, text.encode())})
`, JSON.stringify([base, flat, nested, fileName, fileText])]);

const browser = await chromium.launch({
  executablePath: execSync("command -v chromium").toString().trim(),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
const page = await browser.newPage();
const submit = async (attributes, fields, chosenFile) => {
  await page.goto(base);
  await page.setContent(`<form ${attributes}><input name=title value="${title}">${fields}<button>`);
  if (chosenFile) await page.setInputFiles("[type=file]", chosenFile);
  await Promise.all([page.waitForURL(/chromium/), page.click("button")]);
};
const controls = `<input name=count type=number value=3>
  <input name=gift type=hidden value=0><input name=gift type=checkbox checked>
  <select name=tags multiple><option selected>a,b<option>b<option selected>c</select>`;
const multipart = "method=post enctype=multipart/form-data";
for (const how of ["", "method=post", multipart]) await submit(`action=/chromium/flat ${how}`, controls);
await submit(`action=/chromium/file ${multipart}`, "<input name=doc type=file>", file);
await submit(`action=/chromium/no-file ${multipart}`, "<input name=doc type=file>");
await page.addScriptTag({ content: readFileSync("node_modules/jquery/dist/jquery.js", "utf8") });
await page.evaluate(async ({ flat, nested, pairs }) => {
  for (const [path, data] of Object.entries({ flat, nested })) {
    await $.ajax(`/jquery/${path}`, { data });
    await $.ajax(`/jquery/${path}`, { data, method: "POST" });
  }
  await $.ajax("/jquery/flat", { data: flat, method: "POST", traditional: true });
  await fetch("/chromium/flat", { method: "POST", body: new URLSearchParams(pairs) });
  const body = new FormData();
  body.append("title", nested.title);
  for (const key of ["address", "lines"]) {
    body.append(key, new Blob([JSON.stringify(nested[key])], { type: "application/json" }));
  }
  await fetch("/chromium/nested", { method: "POST", body });
}, { flat, nested, pairs });
await browser.close();

server.close();
rmSync(folder, { recursive: true });
const rows = recorded.map((request) => JSON.stringify(request)).join(",\n");
writeFileSync(new URL("../recorded.json", import.meta.url), `[\n${rows}\n]\n`);
