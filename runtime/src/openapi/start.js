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
  const Text = ({ source, className = "" }) => {
    // Swagger UI's own labels come this way too, in tags.
    const text = String(source ?? "").replace(/^<i>(Default value|Available values|Example)<\/i> :/, "$1:");
    const children = text.split(/^```.*\n?/m).flatMap(blocks);
    return createElement("div", { className: `renderedMarkdown ${className}` }, ...children);
  };
  return { wrapComponents: { Markdown: () => Text } };
};

const METHODS = ["get", "head", "post", "put", "patch", "delete", "options", "trace"];
const rank = (operation) => `${operation.get("path")} ${METHODS.indexOf(operation.get("method"))}`;

SwaggerUIBundle({
  dom_id: "#docs",
  url: beside("openapi.json"),
  oauth2RedirectUrl: beside("oauth2-redirect.html"),
  validatorUrl: null,
  deepLinking: true,
  showCommonExtensions: true,
  operationsSorter: (one, other) => (rank(one) < rank(other) ? -1 : 1),
  plugins: [textOnly],
});
