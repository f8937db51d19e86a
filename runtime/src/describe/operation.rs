//! What a type, an interceptor or a function adds to an operation of the OpenAPI document.
#![cfg_attr(not(feature = "openapi"), allow(dead_code))]

use std::fmt;

use serde_json::Value;

use super::{Schema, Source};

/// Takes down what is to be added to one route in the OpenAPI document. It only documents, and checks nothing.
///
/// [`DescribeInput`](crate::DescribeInput), [`DescribeReply`](crate::DescribeReply), [`IntoReply`](crate::IntoReply)
/// and [`Interceptor`](crate::Interceptor) get one, and so does the function of the option `describe`.
///
/// ```
/// use actix_controller::{Operation, prelude::*};
///
/// fn slow(operation: &mut Operation) {
///     operation.failure(503, "The report took too long").edit(|json| json["x-cost"] = 5.into());
/// }
///
/// struct Reports;
///
/// #[controller]
/// impl Reports {
///     #[get("/report", describe = slow)]
///     fn report() {}
/// }
/// ```
///
/// See [extending the library](crate::manual::extending) in the manual.
pub struct Operation {
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) bodies: Vec<(String, Schema)>,
    /// A request has to have one of the `bodies`.
    pub(crate) needs_body: bool,
    /// The body is any bytes, in the formats that the route `consumes`.
    pub(crate) takes_bytes: bool,
    pub(crate) body_note: &'static str,
    pub(crate) contents: Vec<(String, Schema)>,
    pub(crate) headers: Vec<(String, String)>,
    pub(crate) statuses: Vec<(u16, String)>,
    pub(crate) failures: Vec<(u16, String)>,
    pub(crate) edits: Vec<Edit>,
    /// A reply without a body that stands in place of the usual success: its status, and its response object.
    pub(crate) success: Option<(&'static str, Value)>,
    /// The `contents` describe one item of a stream.
    pub(crate) is_stream: bool,
    /// The method may choose the status and the headers of its success.
    pub(crate) chooses_head: bool,
    /// What a socket receives, and what it sends.
    pub(crate) messages: Option<(Schema, Schema)>,
}

pub(crate) type Edit = Box<dyn FnOnce(&mut Value)>;

pub(crate) struct Parameter {
    pub source: Source,
    /// `None` for a struct or a tuple whose members are the parameters.
    pub name: Option<String>,
    pub schema: Schema,
    pub doc: String,
    pub is_required: bool,
}

impl Operation {
    /// Adds an optional parameter. One that the route shows already is not shown again.
    pub fn parameter(
        &mut self,
        source: Source,
        name: impl Into<String>,
        schema: Schema,
        doc: impl Into<String>,
    ) -> &mut Self {
        self.add_parameter(source, name.into(), schema, doc.into(), false)
    }

    /// Adds a parameter that a request must have.
    pub fn required_parameter(
        &mut self,
        source: Source,
        name: impl Into<String>,
        schema: Schema,
        doc: impl Into<String>,
    ) -> &mut Self {
        self.add_parameter(source, name.into(), schema, doc.into(), true)
    }

    fn add_parameter(
        &mut self,
        source: Source,
        name: String,
        schema: Schema,
        doc: String,
        is_required: bool,
    ) -> &mut Self {
        self.parameters.push(Parameter {
            source,
            name: Some(name),
            schema,
            doc,
            is_required,
        });
        self
    }

    /// Adds a format of the request's body.
    pub fn body(&mut self, media_type: impl Into<String>, schema: Schema) -> &mut Self {
        self.bodies.push((media_type.into(), schema));
        self.needs_body = true;
        self
    }

    /// Adds a format of the success.
    pub fn content(&mut self, media_type: impl Into<String>, schema: Schema) -> &mut Self {
        self.contents.push((media_type.into(), schema));
        self
    }

    /// Adds a header of the success.
    pub fn header(&mut self, name: impl Into<String>, doc: impl Into<String>) -> &mut Self {
        self.headers.push((name.into(), doc.into()));
        self
    }

    /// Adds another reply, which has no body. A status outside 200 to 599 is a mount error.
    pub fn status(&mut self, status: u16, doc: impl Into<String>) -> &mut Self {
        self.statuses.push((status, doc.into()));
        self
    }

    /// Adds a failure in the route's envelope, beside any others of that status. A status outside 400 to 599 is a mount error.
    pub fn failure(&mut self, status: u16, doc: impl Into<String>) -> &mut Self {
        self.failures.push((status, doc.into()));
        self
    }

    /// Adds any other change. The function gets the finished operation object, before `Api::edit_openapi` has run.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Value) + 'static) -> &mut Self {
        self.edits.push(Box::new(edit));
        self
    }

    /// What `describe` adds.
    pub(crate) fn of(describe: impl FnOnce(&mut Self)) -> Self {
        let mut operation = Self {
            parameters: Vec::new(),
            bodies: Vec::new(),
            needs_body: false,
            takes_bytes: false,
            body_note: "",
            contents: Vec::new(),
            headers: Vec::new(),
            statuses: Vec::new(),
            failures: Vec::new(),
            edits: Vec::new(),
            success: None,
            is_stream: false,
            chooses_head: false,
            messages: None,
        };
        describe(&mut operation);
        operation
    }

    /// Adds each member of a struct or a tuple as a parameter.
    pub(crate) fn members(&mut self, source: Source, schema: Schema) -> &mut Self {
        self.parameters.push(Parameter {
            source,
            name: None,
            schema,
            doc: String::new(),
            is_required: true,
        });
        self
    }

    /// Adds a format of a success that is sent item by item.
    pub(crate) fn stream(&mut self, media_type: &str, item: Schema) -> &mut Self {
        self.is_stream = true;
        self.content(media_type, item)
    }

    /// Adds what `describe` adds, but requires none of its inputs.
    pub(super) fn optional(&mut self, describe: impl FnOnce(&mut Self)) {
        let (known, needs_body) = (self.parameters.len(), self.needs_body);
        describe(self);
        self.needs_body = needs_body;
        for parameter in &mut self.parameters[known..] {
            parameter.is_required = false;
        }
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Operation").finish_non_exhaustive()
    }
}
