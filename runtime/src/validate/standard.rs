//! `Validate` for the standard library's types.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::num::NonZero;
use std::rc::Rc;
use std::sync::Arc;

use serde::Serialize;

use super::collections::{diagnose_items, diagnose_values};
use super::diagnose::FirstFault;
use super::traits::{HasRules, Validate};
use crate::decode::Input;
use crate::describe::Shape;
use crate::request::Upload;
use crate::rules::{Items, Report, escape_html};

macro_rules! scalars {
    ($($type:ty $(as $read:ty)?),* => $extra:tt) => {$(scalars!(@one $type, $($read,)? $type => $extra);)*};
    (@one $type:ty, $read:ty $(, $unused:ty)? => {$($extra:tt)*}) => {
        impl Validate for $type {
            fn __check(&mut self, _: &mut Report) {}

            fn __has_no_rules() -> bool {
                true
            }

            fn __diagnose(input: Input<'_, '_>, first_fault: FirstFault<'_>, report: &mut Report) {
                if first_fault.is_none() && let Err(error) = input.read::<$read>() {
                    report.push(error.into_finding());
                }
                report.extend(input.take_audited());
            }

            $($extra)*
        }
    };
}

scalars!((), bool, char, f32, f64, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize,
    NonZero<u8>, NonZero<u16>, NonZero<u32>, NonZero<u64>, NonZero<u128>, NonZero<usize>,
    NonZero<i8>, NonZero<i16>, NonZero<i32>, NonZero<i64>, NonZero<i128>, NonZero<isize>,
    IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, std::path::PathBuf, std::time::Duration,
    std::time::SystemTime, &str as String, serde_json::Value, Upload => {});

scalars!(String, Box<str>, Arc<str> as String, Cow<'_, str> as String => {
    fn __escape(&mut self) {
        escape_html(self);
    }

    fn __shape() -> Shape {
        Shape::Text
    }
});

macro_rules! wrappers {
    ($([$($bounds:tt)*] $wrapper:ident |$outer:ident| $inner:expr, |$input:ident| $is_empty:expr;)*) => {$(
        impl<T: HasRules<W>, W> HasRules<W> for $wrapper<T> {}

        impl<T: Validate $($bounds)*> Validate for $wrapper<T> {
            fn __check(&mut self, report: &mut Report) {
                let $outer = self;
                if let Some(inner) = $inner {
                    T::__check(inner, report);
                }
            }

            fn __escape(&mut self) {
                let $outer = self;
                if let Some(inner) = $inner {
                    T::__escape(inner);
                }
            }

            fn __shape() -> Shape {
                T::__shape()
            }

            fn __has_no_rules() -> bool {
                T::__has_no_rules()
            }

            fn __diagnose($input: Input<'_, '_>, first_fault: FirstFault<'_>, report: &mut Report) {
                if !$is_empty {
                    T::__diagnose($input, first_fault, report);
                }
            }
        }
    )*};
}

wrappers! {
    [] Option |option| option.as_mut(), |input| input.node().is_blank();
    [] Box |boxed| Some(&mut **boxed), |input| false;
    [+ Clone] Rc |shared| Some(Rc::make_mut(shared)), |input| false;
    [+ Clone] Arc |shared| Some(Arc::make_mut(shared)), |input| false;
}

macro_rules! collections {
    ($($shape:ident $diagnose:ident [$($plain:tt)*] [$($bounded:tt)*] $collection:ty;)*) => {$(
        impl<T: HasRules<W>, W, $($plain)*> HasRules<W> for $collection {}

        impl<$($bounded)*> Validate for $collection {
            fn __check(&mut self, report: &mut Report) {
                if !T::__has_no_rules() {
                    self.each(report, T::__check);
                }
            }

            fn __escape(&mut self) {
                self.each(&mut Report::default(), |item, _| item.__escape());
            }

            fn __shape() -> Shape {
                Shape::$shape(T::__shape)
            }

            fn __has_no_rules() -> bool {
                T::__has_no_rules()
            }

            fn __diagnose(input: Input<'_, '_>, first_fault: FirstFault<'_>, report: &mut Report) {
                $diagnose(input.with_shape(Self::__shape()), &[T::__diagnose], first_fault, report);
            }
        }
    )*};
}

collections! {
    List diagnose_items [] [T: Validate] Vec<T>;
    List diagnose_items [] [T: Validate] VecDeque<T>;
    List diagnose_items [] [T: Validate] LinkedList<T>;
    List diagnose_items [] [T: Validate] Box<[T]>;
    List diagnose_items [const N: usize] [T: Validate, const N: usize] [T; N];
    List diagnose_items [] [T: Validate + Ord] BTreeSet<T>;
    List diagnose_items [S] [T: Validate + Eq + Hash, S: BuildHasher + Default] HashSet<T, S>;
    Map diagnose_values [K] [K: Serialize, T: Validate] BTreeMap<K, T>;
    Map diagnose_values [K, S] [K: Serialize, T: Validate, S] HashMap<K, T, S>;
}

// These cannot lend their items for rewriting, so with rules inside they are a compile error.
impl<T: HasRules<W>, W> HasRules<W> for Rc<[T]> {}
impl<T: HasRules<W>, W> HasRules<W> for Arc<[T]> {}
impl<T: HasRules<W>, W> HasRules<W> for BinaryHeap<T> {}
impl<T: HasRules<W> + Clone, W> HasRules<W> for Cow<'_, T> {}
impl<T: HasRules<W> + Clone, W> HasRules<W> for Cow<'_, [T]> {}

macro_rules! tuples {
    ($(($($item:ident $index:tt),*))*) => {$(tuples!(@one [$($item),*] $($item $index)*);)*};
    (@declares [$($all:ident),*] $item:ident $index:tt) => {
        impl<W, $($all),*> HasRules<([(); $index], W)> for ($($all,)*) where $item: HasRules<W> {}
    };
    (@one $all:tt $($item:ident $index:tt)*) => {
        $(tuples!(@declares $all $item $index);)*

        impl<$($item: Validate),*> Validate for ($($item,)*) {
            fn __check(&mut self, report: &mut Report) {
                $(
                    let mark = report.mark();
                    self.$index.__check(report);
                    report.in_item(mark, $index);
                )*
            }

            fn __escape(&mut self) {
                $(self.$index.__escape();)*
            }

            fn __shape() -> Shape {
                Shape::Tuple(&[$($item::__shape),*])
            }

            fn __diagnose(input: Input<'_, '_>, first_fault: FirstFault<'_>, report: &mut Report) {
                diagnose_items(input.with_shape(Self::__shape()), &[$($item::__diagnose),*], first_fault, report);
            }
        }
    };
}

tuples! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
}
