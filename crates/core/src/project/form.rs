//! How a value of the engine and its stored form turn into one another.

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::ops::Range;

use serde::{Serialize, Serializer};

use crate::chem::{Enzyme, Labelling, Mz, Tolerance};
use crate::index::{
    EntryId, FileId, IonId, PeptideId, ProteinGroupId, ProteinId, PsmId, SharedList, TiVec,
};
use crate::spectrum::StoredPeaks;

/// Implemented by the stored form of a `T`.
pub trait Form<T>: Serialize + Sized {
    fn of(value: &T) -> Self;

    fn restore(self) -> T;

    /// Writes what [`Self::of`] gives. Whatever can be large does so piece by piece: a run that fills memory has no
    /// room for a copy of itself.
    fn write<S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
        Self::of(value).serialize(serializer)
    }
}

/// A value that is written in the form `F`.
pub struct Streamed<'a, F, T>(&'a T, PhantomData<F>);

pub fn streamed<F: Form<T>, T>(value: &T) -> Streamed<'_, F, T> {
    Streamed(value, PhantomData)
}

impl<T, F: Form<T>> Serialize for Streamed<'_, F, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        F::write(self.0, serializer)
    }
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

            fn write<S: serde::Serializer>(value: &$engine, serializer: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeStruct;
                let mut fields = serializer.serialize_struct(stringify!($name), [$(stringify!($field)),*].len())?;
                $(fields.serialize_field(stringify!($field), &super::form::streamed::<$type, _>(&value.$field))?;)*
                fields.end()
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
stored_as_they_are!(Mz, StoredPeaks);
stored_as_they_are!(
    EntryId,
    FileId,
    IonId,
    PeptideId,
    ProteinGroupId,
    ProteinId,
    PsmId
);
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

impl<T, F: Form<T>, const N: usize> Form<[T; N]> for [F; N]
where
    Self: Serialize,
{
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

            fn write<S: Serializer>(values: &$list<$($index,)? T>, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_seq(values.iter().map(streamed::<F, T>))
            }
        }
    )*};
}

stored_as_lists!(Vec<_>, TiVec<I, _>, SharedList<I, _>);

impl<K: Copy + Ord + Serialize, T, F: Form<T>> Form<BTreeMap<K, T>> for Vec<(K, F)> {
    fn of(values: &BTreeMap<K, T>) -> Self {
        (values.iter().map(|(&key, value)| (key, F::of(value)))).collect()
    }

    fn restore(self) -> BTreeMap<K, T> {
        (self.into_iter().map(|(key, value)| (key, value.restore()))).collect()
    }

    fn write<S: Serializer>(values: &BTreeMap<K, T>, serializer: S) -> Result<S::Ok, S::Error> {
        let pairs = values.iter();
        serializer.collect_seq(pairs.map(|(key, value)| (key, streamed::<F, T>(value))))
    }
}
