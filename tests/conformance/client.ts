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

console.log(`Created and listed book ${id}.`);
