//! Comparing a number with a rule's bound.

use std::cmp::Ordering;
use std::num::NonZero;
use std::ops::Mul;
use std::str::FromStr;

/// Compares with a bound that is not a literal, and so has the value's own type.
pub fn order<T: PartialOrd>(value: &T, bound: &T) -> Option<Ordering> {
    value.partial_cmp(bound)
}

/// A number type of the language. The bounds' types make `max = 300` on a `u8` a compile error.
pub trait Primitive {
    type Whole;
    type Fraction;
    fn whole(&self, bound: Self::Whole) -> Option<Ordering>;
    fn fraction(&self, bound: Self::Fraction) -> Option<Ordering>;
}

macro_rules! primitives {
    ($($number:ty: $whole:ty, $fraction:ty, |$value:ident, $bound:ident| $get:expr, $widen:expr;)*) => {$(
        impl Primitive for $number {
            type Whole = $whole;
            type Fraction = $fraction;

            #[allow(clippy::cast_precision_loss)]
            fn whole(&self, $bound: $whole) -> Option<Ordering> {
                self.fraction($widen)
            }

            fn fraction(&self, bound: $fraction) -> Option<Ordering> {
                let $value = *self;
                $get.partial_cmp(&bound)
            }
        }
    )*};
    ($($integer:ty)*) => {$(
        primitives! {
            $integer: $integer, $integer, |value, bound| value, bound;
            NonZero<$integer>: $integer, $integer, |value, bound| value.get(), bound;
        }
    )*};
}

primitives!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
primitives! {
    f32: i128, f32, |value, bound| value, bound as f32;
    f64: i128, f64, |value, bound| value, bound as f64;
}

/// A number type of another crate, such as a decimal, which reads the bound exactly from its text.
#[diagnostic::on_unimplemented(
    message = "this rule compares numbers, but `{Self}` is not a number",
    label = "not a rule for this type",
    note = "for the length of text or of a list, use `length = 1..=9`"
)]
pub trait Decimal: PartialOrd + FromStr {}

#[diagnostic::do_not_recommend]
impl<T: PartialOrd + FromStr + Mul<Output = T>> Decimal for T {}

/// A value to compare with a literal. Method lookup tries [`ComparePrimitive`] first.
pub struct Compare<'v, T>(pub &'v T);

/// See [`Compare`].
pub trait ComparePrimitive<T: Primitive> {
    /// Compares with an integer literal.
    fn whole(&self, bound: T::Whole, text: &str) -> Option<Ordering>;
    /// Compares with a floating-point literal.
    fn fraction(&self, bound: T::Fraction, text: &str) -> Option<Ordering>;
}

impl<T: Primitive> ComparePrimitive<T> for Compare<'_, T> {
    fn whole(&self, bound: T::Whole, _: &str) -> Option<Ordering> {
        self.0.whole(bound)
    }

    fn fraction(&self, bound: T::Fraction, _: &str) -> Option<Ordering> {
        self.0.fraction(bound)
    }
}

/// See [`Compare`].
pub trait CompareByText<T> {
    /// Compares with an integer literal.
    fn whole(&self, bound: i128, text: &str) -> Option<Ordering>
    where
        T: Decimal;
    /// Compares with a floating-point literal.
    fn fraction(&self, _bound: f64, text: &str) -> Option<Ordering>
    where
        T: Decimal,
    {
        self.whole(0, text)
    }
}

impl<T> CompareByText<T> for &Compare<'_, T> {
    fn whole(&self, _: i128, text: &str) -> Option<Ordering>
    where
        T: Decimal,
    {
        self.0.partial_cmp(&text.parse().ok()?)
    }
}
