"""Calls the chat example with OpenAI's own SDK. The argument is the example's address."""

import sys

import openai

client = openai.OpenAI(base_url=f"{sys.argv[1]}/v1", api_key="sk-example", max_retries=0, timeout=30)


def ask(content, model="echo", **options):
    return client.chat.completions.create(model=model, messages=[{"role": "user", "content": content}], **options)


def raised(kind, call):
    try:
        call()
    except kind as error:
        return error
    raise AssertionError(f"no {kind.__name__} was raised")


assert ask("Hello there").choices[0].message.content == "Hello there"
assert ask([{"type": "text", "text": "In parts"}]).choices[0].message.content == "In parts"

assert [chunk.choices[0].delta.content for chunk in ask("one two", stream=True)] == ["one ", "two"]
with client.chat.completions.with_streaming_response.create(
    model="echo", messages=[{"role": "user", "content": "one"}], stream=True
) as reply:
    assert [line for line in reply.iter_lines() if line][-1] == "data: [DONE]"

words = []
error = raised(
    openai.APIError,
    lambda: [words.append(chunk.choices[0].delta.content) for chunk in ask("one crash two", stream=True)],
)
assert (words, error.message, error.code) == (["one "], "The model has crashed", "crashed")

error = raised(openai.RateLimitError, lambda: ask("Hello", model="busy"))
assert error.response.headers["retry-after"] == "20"

error = raised(openai.BadRequestError, lambda: ask([{"type": "text"}]))
assert (error.param, error.code) == ("messages[0].content[0].text", "missing")

print("The SDK read every reply as it was meant.")
