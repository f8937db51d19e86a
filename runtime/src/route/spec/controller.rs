//! A controller and its methods, as the macro describes them.

use std::sync::Arc;

use super::extractor::{ArgumentSpec, DescribeExtractor};
use super::handler::{Handler, MethodHandler};
use super::options::{Options, RouteSpec};
use crate::bind::{Argument, Common};
#[cfg(feature = "openapi")]
use crate::describe::{Described, ReturnInfo};

/// Where a `&mut` argument is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Output {
    /// To the body, under a name whose dots nest.
    Body(&'static str),
    /// To a header.
    Header(&'static str),
    /// To a cookie.
    Cookie(&'static str),
    /// To the status.
    Status,
}

/// One `&mut` argument.
pub(crate) struct OutputSpec {
    pub target: Output,
    #[cfg(feature = "openapi")]
    pub doc: &'static str,
    #[cfg(feature = "openapi")]
    pub described: Described,
}

/// One Rust method with routes.
pub struct Action {
    pub(crate) name: &'static str,
    pub(crate) doc: &'static str,
    pub(crate) deprecated: bool,
    pub(crate) routes: Vec<RouteSpec>,
    pub(crate) arguments: Vec<ArgumentSpec>,
    pub(crate) outputs: Vec<OutputSpec>,
    #[cfg(feature = "openapi")]
    pub(crate) answer: ReturnInfo,
    pub(crate) handler: Arc<dyn Handler>,
}

macro_rules! adders {
    ($($(#[$doc:meta])* $name:ident($this:ident $(, $value:ident: $type:ty)*) $add:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(&mut $this $(, $value: $type)*) -> &mut Self {
            $add;
            $this
        }
    )*};
}

impl Action {
    adders! {
        /// The doc comment.
        doc(self, doc: &'static str) self.doc = doc;
        /// `#[deprecated]`.
        deprecated(self) self.deprecated = true;
        /// One route attribute.
        route(self, route: RouteSpec) self.routes.push(route);
        /// The next input, with the `#[extractor]` that its type is or wraps.
        argument(self, argument: Argument, extractor: Option<DescribeExtractor>)
            self.arguments.push(ArgumentSpec { argument, extractor });
        /// The next output.
        #[cfg(not(feature = "openapi"))]
        output(self, target: Output) self.outputs.push(OutputSpec { target });
        /// The next output, with its doc comment and its type.
        #[cfg(feature = "openapi")]
        output(self, target: Output, doc: &'static str, described: Described)
            self.outputs.push(OutputSpec { target, doc, described });
        /// What the return type says.
        #[cfg(feature = "openapi")]
        answer(self, answer: ReturnInfo) self.answer = answer;
    }
}

/// A controller without its type.
#[derive(Default)]
pub struct ErasedController {
    /// The Rust type's name, for mount errors.
    pub(crate) ident: &'static str,
    pub(crate) name: &'static str,
    pub(crate) namespace: Option<&'static str>,
    pub(crate) prefix: &'static str,
    pub(crate) doc: &'static str,
    pub(crate) camel_case: bool,
    pub(crate) options: Options,
    pub(crate) commons: Vec<Common>,
    pub(crate) actions: Vec<Action>,
}

impl ErasedController {
    pub(crate) fn of<C: Send + Sync + 'static>(
        controller: C,
        describe: impl FnOnce(&mut ControllerSpec<C>),
    ) -> Self {
        let mut spec = ControllerSpec {
            controller: Arc::new(controller),
            erase: |controller, handler| Arc::new((controller, handler)),
            mounted: Self::default(),
        };
        describe(&mut spec);
        spec.mounted
    }

    adders! {
        /// `namespace = "…"`.
        namespace(self, namespace: &'static str) self.namespace = Some(namespace);
        /// The doc comment of the impl block.
        doc(self, doc: &'static str) self.doc = doc;
        /// `rename_all = "camelCase"`.
        camel_case(self) self.camel_case = true;
        /// The options shared with routes.
        options(self, options: Options) self.options = options;
        /// `common = …`.
        common(self, common: Common) self.commons.push(common);
    }
}

/// Takes down what the macro says of a controller.
pub struct ControllerSpec<C> {
    controller: Arc<C>,
    /// This function holds the bounds on `C`, so that a controller that lacks them fails only at its impl.
    erase: fn(Arc<C>, MethodHandler<C>) -> Arc<dyn Handler>,
    mounted: ErasedController,
}

impl<C> ControllerSpec<C> {
    /// Starts with the Rust type's name, the controller's name and its prefix.
    pub fn named(
        &mut self,
        ident: &'static str,
        name: &'static str,
        prefix: &'static str,
    ) -> &mut ErasedController {
        (self.mounted.ident, self.mounted.name, self.mounted.prefix) = (ident, name, prefix);
        &mut self.mounted
    }

    /// Adds a method.
    pub fn action(&mut self, name: &'static str, handler: MethodHandler<C>) -> &mut Action {
        let at = self.mounted.actions.len();
        self.mounted.actions.push(Action {
            name,
            doc: "",
            deprecated: false,
            routes: Vec::new(),
            arguments: Vec::new(),
            outputs: Vec::new(),
            #[cfg(feature = "openapi")]
            answer: ReturnInfo::default(),
            handler: (self.erase)(Arc::clone(&self.controller), handler),
        });
        &mut self.mounted.actions[at]
    }
}
