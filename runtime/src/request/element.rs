//! An XML element that has attributes or children, and what it means to each kind of type.
//!
//! | Element | An object gets | A scalar gets | A list may get |
//! |---|---|---|---|
//! | `<a unit="kg">5</a>` | `unit` and `$text` | `5` | only the element itself |
//! | `<a total="0"/>` | `total` | empty text | no items |
//! | `<a total="2"><b/><b/></a>` | `total` and `b` | nothing | each `b` |
//! | `<a>1<b/>2</a>` | `b` and `$text` | nothing | only the element itself |

use super::{Entry, Node};

#[derive(Debug)]
pub(crate) struct Element<'r> {
    /// The attributes, the children and any text, under distinct keys.
    pub members: &'r [Entry<'r>],
    /// The children alone, under distinct keys.
    pub children: &'r [Entry<'r>],
    /// The text around the children, joined.
    pub text: &'r str,
}

impl<'r> Element<'r> {
    /// Whether it has nothing but attributes.
    pub fn is_empty(&self) -> bool {
        self.children.is_empty() && self.text.trim().is_empty()
    }

    /// The items of the list that it wraps, if it has no text, and its children all have one name.
    pub fn items(&self) -> Option<&'r [Node<'r>]> {
        if !self.text.trim().is_empty() {
            return None;
        }
        match self.children {
            [] => Some(&[]),
            [only] => Some(match &only.node {
                Node::Many(items) => items,
                item => std::slice::from_ref(item),
            }),
            _ => None,
        }
    }

    /// Whether it wraps structs with these `fields`, and is not itself such a struct. An attribute
    /// such as `id` may be a field too, so children that have fields outweigh it.
    pub fn wraps_structs(&self, fields: &[&str]) -> bool {
        let has_field =
            |entries: &[Entry<'_>]| entries.iter().any(|entry| fields.contains(&entry.key));
        let is_struct =
            |item: &Node<'_>| matches!(item, Node::Element(item) if has_field(item.members));
        self.items().is_some_and(|items| {
            !has_field(self.children) && (!has_field(self.members) || items.iter().any(is_struct))
        })
    }

    /// Its keys in one text, which elements of the same build share.
    pub fn outline(&self) -> String {
        let entries = self.members.iter().chain(self.children);
        entries.flat_map(|entry| [entry.key, " "]).collect()
    }
}
