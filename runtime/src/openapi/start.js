"use strict";

const beside = (name) => new URL(name, document.currentScript.src).href;

// Swagger UI would read `Vec<Book>` in a doc comment as a tag. This shows every description as
// text, with only paragraphs, list items and code set apart.
const textOnly = ({ React: { createElement } }) => {
  const spans = (text) =>
    text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? createElement("code", null, part) : part));
  const paragraph = (text) =>
    createElement(
      "p",
      { style: { whiteSpace: "pre-line" } },
      ...spans(text.replace(/\n(?!\s*([-*]|\d+\.) )/g, " ")),
    );
  const blocks = (text, at) =>
    at % 2
      ? [createElement("pre", null, text)]
      : text.split(/\n\s*\n/).map((part) => part.trim()).filter(Boolean).map(paragraph);
  const Text = ({ source }) =>
    createElement(
      "div",
      { className: "renderedMarkdown" },
      ...String(source ?? "").split(/^```.*\n?/m).flatMap(blocks),
    );
  return { wrapComponents: { Markdown: () => Text } };
};

SwaggerUIBundle({
  dom_id: "#docs",
  url: beside("openapi.json"),
  oauth2RedirectUrl: beside("oauth2-redirect.html"),
  validatorUrl: null,
  deepLinking: true,
  showCommonExtensions: true,
  plugins: [textOnly],
});
