// Calls the chat example with the stream helper of OpenAI's Node SDK. The argument is the example's address.

import assert from "node:assert/strict";
import OpenAI from "openai";

const client = new OpenAI({ baseURL: `${process.argv[2]}/v1`, apiKey: "sk-example", maxRetries: 0, timeout: 30_000 });
const ask = (content) => client.chat.completions.stream({ model: "echo", messages: [{ role: "user", content }] });

for (const content of ["one two three", "one", ""]) {
  const [choice] = (await ask(content).finalChatCompletion()).choices;
  assert.deepEqual([choice.message.role, choice.message.content ?? "", choice.finish_reason], ["assistant", content, "stop"]);
}

await assert.rejects(ask("one crash two").finalChatCompletion(), { message: "The model has crashed", code: "crashed" });

console.log("The stream helper put every answer together.");
