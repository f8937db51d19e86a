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

// Swagger UI does not follow a reference inside an extension. This puts each component in its place, and stops where a type contains itself.
const inlined = (schema, components, enclosing = []) => {
  if (schema === null || typeof schema !== "object") return schema;
  if (Array.isArray(schema)) return schema.map((item) => inlined(item, components, enclosing));
  if (typeof schema.$ref !== "string") {
    return Object.fromEntries(Object.entries(schema).map(([key, value]) => [key, inlined(value, components, enclosing)]));
  }
  const title = schema.$ref.split("/").pop();
  return enclosing.includes(title) ? { title } : { title, ...inlined(components[title], components, [...enclosing, title]) };
};

// Swagger UI knows nothing of sockets. This shows their messages above the responses, as it shows any schema.
const socketMessages = ({ React: { createElement, Fragment } }) => {
  const TITLES = { receives: "Messages from the client", sends: "Messages from the server" };
  const withMessages = (Responses, system) => (props) => {
    const path = ["paths", props.path, props.method];
    const messages = system.specSelectors.specJson().getIn([...path, "x-messages"]);
    const ModelExample = system.getComponent("modelExample");
    const section = ([name, title]) => {
      const components = system.specSelectors.specJson().getIn(["components", "schemas"])?.toJS();
      const schema = system.Im.fromJS(inlined(messages.toJS()[name], components));
      const sample = system.fn.getSampleSchema(schema.toJS(), "application/json", { includeReadOnly: true, includeWriteOnly: true });
      const example = createElement(system.getComponent("HighlightCode", true), { language: "json" }, String(sample));
      const specPath = system.Im.List([...path, "x-messages", name]);
      return createElement(
        "div",
        { key: name, className: `socket-${name}` },
        createElement("div", { className: "opblock-section-header" }, createElement("h4", null, title)),
        createElement("div", { className: "responses-inner" }, createElement(ModelExample, { ...props, schema, example, specPath })),
      );
    };
    return createElement(Fragment, null, messages && Object.entries(TITLES).map(section), createElement(Responses, props));
  };
  return { wrapComponents: { responses: withMessages } };
};

const METHODS = ["get", "head", "post", "put", "patch", "delete", "options", "trace"];
const rank = (operation) => `${operation.get("path")} ${METHODS.indexOf(operation.get("method"))}`;

// A proxy may strip a prefix. It is what the browser's path has before the path that the server saw.
const { path } = document.getElementById("docs").dataset;
const stripped = location.pathname.endsWith(path) ? location.pathname.slice(0, -path.length) : "";
const url = beside("openapi.json");

// Only a server that the library has filled in leads to this page. One that the app has set stays.
const withStrippedPrefix = (response) => {
  if (!stripped || response.url !== url || !response.ok) return response;
  const spec = JSON.parse(response.text);
  for (const server of spec.servers ?? []) {
    const scope = server.url.replace(/\/$/, "");
    if (path.startsWith(`${scope}/`)) server.url = stripped + scope;
  }
  return Object.assign(response, { text: JSON.stringify(spec) });
};

SwaggerUIBundle({
  dom_id: "#docs",
  url,
  responseInterceptor: withStrippedPrefix,
  oauth2RedirectUrl: beside("oauth2-redirect.html"),
  validatorUrl: null,
  deepLinking: true,
  showCommonExtensions: true,
  operationsSorter: (one, other) => (rank(one) < rank(other) ? -1 : 1),
  plugins: [textOnly, socketMessages],
});
