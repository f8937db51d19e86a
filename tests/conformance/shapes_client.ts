// Calls `shapes.rs` through the types that openapi-typescript made of its document.

import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import type { paths } from "./shapes.js";

const shapes = createClient<paths>({ baseUrl: process.argv[2] });

const renamed = await shapes.PATCH("/record", { body: { title: "Persuasion" } });
assert.deepEqual(renamed.data, { title: "Persuasion", year: 1815, extra: null });

const cleared = await shapes.PATCH("/record", { body: { year: null, extra: [1, "two"] } });
assert.deepEqual(cleared.data, { title: "Emma", year: null, extra: [1, "two"] });

const paid = await shapes.POST("/payment", { body: { Voucher: "", tip: 1 } });
assert.equal(paid.response.status, 204);

console.log("Left fields out of a PATCH, sent any value, and sent an enum beside an argument.");
