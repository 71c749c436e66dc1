//! How a value of the engine and its stored form turn into one another.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::chem::{Enzyme, Labelling, Mz, Tolerance};
use crate::index::{
    EntryId, FileId, PeptideId, ProteinGroupId, ProteinId, PsmId, SharedList, TiVec,
};
use crate::spectrum::Peaks;

/// Implemented by the stored form of a `T`.
pub trait Form<T> {
    fn of(value: &T) -> Self;

    fn restore(self) -> T;
}

/// Declares the stored form of a struct or an enum. The names given here are those in the file, and each must
/// also be one of the engine's type. So when that type changes, this does not compile until the format has an answer.
macro_rules! form {
    ($(#[$outer:meta])* struct $name:ident for $engine:path { $($(#[$inner:meta])* $field:ident: $type:ty,)* }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        $(#[$outer])*
        pub struct $name {
            $($(#[$inner])* pub $field: $type,)*
        }

        impl Form<$engine> for $name {
            fn of(value: &$engine) -> Self {
                Self { $($field: Form::of(&value.$field),)* }
            }

            fn restore(self) -> $engine {
                use $engine as Engine;
                Engine { $($field: self.$field.restore(),)* }
            }
        }
    };
    ($(#[$outer:meta])* enum $name:ident for $engine:path { $($variant:ident $(($value:ident: $type:ty))?,)* }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        $(#[$outer])*
        pub enum $name {
            $($variant $(($type))?,)*
        }

        impl Form<$engine> for $name {
            fn of(value: &$engine) -> Self {
                use $engine as Engine;
                match value {
                    $(Engine::$variant $(($value))? => Self::$variant $((Form::of($value)))?,)*
                }
            }

            fn restore(self) -> $engine {
                use $engine as Engine;
                match self {
                    $(Self::$variant $(($value))? => Engine::$variant $(($value.restore()))?,)*
                }
            }
        }
    };
}

pub(super) use form;

macro_rules! stored_as_they_are {
    ($($type:ty),*) => {$(
        impl Form<$type> for $type {
            fn of(value: &$type) -> Self {
                value.clone()
            }

            fn restore(self) -> $type {
                self
            }
        }
    )*};
}

stored_as_they_are!(
    bool,
    u8,
    i8,
    u32,
    u64,
    usize,
    f32,
    f64,
    String,
    Range<usize>
);
// Plain numbers, and packed pairs of them.
stored_as_they_are!(Mz, Peaks);
stored_as_they_are!(EntryId, FileId, PeptideId, ProteinGroupId, ProteinId, PsmId);
// Text, as in a settings file.
stored_as_they_are!(Enzyme, Labelling, Tolerance);

impl<T, F: Form<T>> Form<Option<T>> for Option<F> {
    fn of(value: &Option<T>) -> Self {
        value.as_ref().map(F::of)
    }

    fn restore(self) -> Option<T> {
        self.map(F::restore)
    }
}

impl<T, U, F: Form<T>, G: Form<U>> Form<(T, U)> for (F, G) {
    fn of((first, second): &(T, U)) -> Self {
        (F::of(first), G::of(second))
    }

    fn restore(self) -> (T, U) {
        (self.0.restore(), self.1.restore())
    }
}

impl<T, F: Form<T>, const N: usize> Form<[T; N]> for [F; N] {
    fn of(values: &[T; N]) -> Self {
        values.each_ref().map(F::of)
    }

    fn restore(self) -> [T; N] {
        self.map(F::restore)
    }
}

macro_rules! stored_as_lists {
    ($($list:ident<$($index:ident,)? _>),*) => {$(
        impl<$($index: From<usize> + Into<usize>,)? T, F: Form<T>> Form<$list<$($index,)? T>> for Vec<F> {
            fn of(values: &$list<$($index,)? T>) -> Self {
                values.iter().map(F::of).collect()
            }

            fn restore(self) -> $list<$($index,)? T> {
                self.into_iter().map(F::restore).collect()
            }
        }
    )*};
}

stored_as_lists!(Vec<_>, TiVec<I, _>, SharedList<I, _>);

impl<K: Copy + Ord, T, F: Form<T>> Form<BTreeMap<K, T>> for Vec<(K, F)> {
    fn of(values: &BTreeMap<K, T>) -> Self {
        (values.iter().map(|(&key, value)| (key, F::of(value)))).collect()
    }

    fn restore(self) -> BTreeMap<K, T> {
        (self.into_iter().map(|(key, value)| (key, value.restore()))).collect()
    }
}
