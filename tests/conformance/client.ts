// Calls the example through the types that openapi-typescript made of its document.

import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import type { paths } from "./bookshop.js";

const shop = createClient<paths>({ baseUrl: process.argv[2] });

const created = await shop.POST("/books", {
  body: { title: "Middlemarch, typed", author: "George Eliot", priceCents: 1250 },
});
assert.equal(created.response.status, 201);
assert.ok(created.data);
const id: number = created.data.id;

const listed = await shop.GET("/books", { params: { query: { q: "Middlemarch, typed" } } });
assert.ok(listed.data);
const total: number = listed.data.total;
assert.equal(total, 1);
assert.deepEqual(listed.data.data, [created.data]);

const refused = await shop.POST("/books", {
  // @ts-expect-error: the types know that a price is a number.
  body: { title: "Romola", author: "George Eliot", priceCents: "cheap" },
});
assert.equal(refused.error?.errors[0].name, "priceCents");

const account = { email: "typescript@example.com", password: "correct-horse" };
await shop.POST("/users", { body: { ...account, name: "Ts" } });
const token = (await shop.POST("/users/tokens", { body: account })).data?.data.token;
const headers = { authorization: `Bearer ${token}` };
assert.equal((await shop.GET("/users/me", { headers })).data?.data.email, account.email);

const png = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0, 255);
const form = new FormData();
form.set("cover", new Blob([png]), "cover.png");
const params = { path: { id } };
const covered = await shop.PUT("/books/{id}/cover", { params, body: { cover: "" }, bodySerializer: () => form });
assert.equal(covered.data?.hasCover, true);
const cover = await shop.GET("/books/{id}/cover", { params, parseAs: "arrayBuffer" });
assert.deepEqual(new Uint8Array(cover.data!), png);

const order = await shop.POST("/orders", {
  headers,
  params: { header: { "X-Request-Id": "ts-1" }, query: { coupon: "NOSUCH" } },
  body: { address: { street: "1 Rue Haute", city: "Lyon", country: "FR" }, lines: [{ bookId: id, quantity: 1 }] },
});
const kind: string | undefined = order.error?.kind;
assert.equal(kind, "unknown_coupon");

console.log(`Signed in, created book ${id}, moved its cover both ways, and read a typed error.`);
