//! A stage's result is an immutable value, kept under a key made of all that the stage could read.
//! When an input changes, the key no longer fits and the result is dropped; no stage undoes another.

use std::cell::RefCell;
use std::ops::Deref;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::remote::{Registration, encode};
use super::{Cancelled, Host, Results, Run, portable_hash};
use crate::store::Sources;

/// Implemented by each stage's result.
pub(super) trait Stage: Sized {
    /// The results and settings that it reads. It gets nothing else of the run, so its key leaves nothing out.
    type Inputs<'a>: Serialize;
    /// What it gives the workers to do.
    const TASKS: &'static [Registration];
    /// Whether it can take over parts of its outdated results, which are then kept until it has run again.
    const REUSES: bool = false;

    /// `None` while a stage that it needs is not finished.
    fn inputs(run: &Run) -> Option<Self::Inputs<'_>>;

    async fn compute(
        inputs: Self::Inputs<'_>,
        context: Context<'_, Self, impl Host>,
    ) -> Result<Self, Cancelled>;
}

/// What a stage works with, beside its inputs.
pub(super) struct Context<'a, S, H> {
    pub host: &'a H,
    pub sources: Sources<'a>,
    /// See [`Stage::REUSES`].
    pub earlier: &'a [Arc<S>],
    /// Shows an unfinished result, which also stays if the run is cancelled.
    pub show: &'a dyn Fn(S),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub(super) struct Key(pub u64);

impl Key {
    pub fn of(value: &impl Serialize) -> Self {
        Self(portable_hash(
            &encode(value).expect("inputs can be encoded"),
        ))
    }
}

/// A result as another stage's input. In that stage's key, its own key stands for it.
#[derive(Debug)]
pub(super) struct Keyed<'a, S>(Option<Key>, &'a S);

impl<'a, S> Keyed<'a, S> {
    pub fn get(self) -> &'a S {
        self.1
    }
}

impl<S> Clone for Keyed<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Keyed<'_, S> {}

impl<S> Deref for Keyed<'_, S> {
    type Target = S;

    fn deref(&self) -> &S {
        self.1
    }
}

impl<S> Serialize for Keyed<'_, S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        self.0.serialize(serializer)
    }
}

/// A run's place for the result of one stage.
#[derive(Debug)]
pub struct Slot<S> {
    result: Option<Arc<S>>,
    /// Only a finished result has one.
    key: Option<Key>,
    earlier: Vec<Arc<S>>,
}

impl<S> Default for Slot<S> {
    fn default() -> Self {
        Self {
            result: None,
            key: None,
            earlier: Vec::new(),
        }
    }
}

impl<S> Clone for Slot<S> {
    fn clone(&self) -> Self {
        Self {
            result: self.result.clone(),
            key: self.key,
            earlier: self.earlier.clone(),
        }
    }
}

impl<S> Slot<S> {
    /// A result from a project. [`Run::restore`] gives it its key.
    pub(crate) fn saved(result: S, is_finished: bool) -> Self {
        Self {
            result: Some(Arc::new(result)),
            key: is_finished.then(Key::default),
            earlier: Vec::new(),
        }
    }

    /// The result for the run's present files and settings.
    pub fn finished(&self) -> Option<&S> {
        self.key.and(self.shown())
    }

    /// The result, even if it covers only some entries: its stage is under way, or files have been added since.
    pub fn shown(&self) -> Option<&S> {
        self.result.as_deref()
    }

    pub(super) fn keyed(&self) -> Option<Keyed<'_, S>> {
        Some(Keyed(self.key, self.shown()?))
    }
}

/// What a run does with a slot, whatever its stage.
pub(super) trait AnySlot {
    /// The result stays on show, but counts as unfinished.
    fn reopen(&mut self);

    /// Drops the result, unless it is a finished one with this key, or an unfinished one that is to be reused.
    fn keep_if(&mut self, key: Option<Key>);

    fn drop_unfinished(&mut self);

    /// Takes a finished result as that of the inputs with this key.
    fn adopt(&mut self, key: Option<Key>);
}

impl<S: Stage> AnySlot for Slot<S> {
    fn reopen(&mut self) {
        self.key = None;
    }

    fn keep_if(&mut self, key: Option<Key>) {
        if self.key.map_or(!S::REUSES, |own| Some(own) != key) {
            self.reopen();
            self.drop_unfinished();
        }
    }

    fn drop_unfinished(&mut self) {
        let dropped = self.result.take_if(|_| self.key.is_none());
        self.earlier.extend(dropped.filter(|_| S::REUSES));
    }

    fn adopt(&mut self, key: Option<Key>) {
        self.key = self.key.and(key);
    }
}

/// Lets a stage reuse the results that another run has of it.
pub(super) fn inherit<S: Stage>(slot: &mut Slot<S>, other: Slot<S>) {
    let results = other.earlier.into_iter().chain(other.result);
    slot.earlier.extend(results.filter(|_| S::REUSES));
}

pub(super) fn key<S: Stage>(run: &Run) -> Option<Key> {
    S::inputs(run).map(|inputs| Key::of(&inputs))
}

/// Runs a stage, unless it is finished or lacks an input.
pub(super) async fn complete<S: Stage>(
    run: &mut Run,
    slot: fn(&mut Results) -> &mut Slot<S>,
    sources: Sources<'_>,
    host: &impl Host,
) -> Result<(), Cancelled> {
    let before = run.clone();
    let own = slot(&mut run.results);
    let Some(inputs) = S::inputs(&before).filter(|_| own.key.is_none()) else {
        return Ok(());
    };
    let key = Key::of(&inputs);
    own.earlier.extend(own.result.clone().filter(|_| S::REUSES));
    let earlier = own.earlier.clone();
    let run = RefCell::new(run);
    let show = |unfinished: S| {
        let run = &mut **run.borrow_mut();
        run.drop_outdated();
        slot(&mut run.results).result = Some(Arc::new(unfinished));
        host.changed(run);
    };
    let context = Context {
        host,
        sources,
        earlier: &earlier,
        show: &show,
    };
    let result = S::compute(inputs, context).await?;
    let run = run.into_inner();
    *slot(&mut run.results) = Slot {
        result: Some(Arc::new(result)),
        key: Some(key),
        earlier: Vec::new(),
    };
    run.drop_outdated();
    host.changed(run);
    Ok(())
}

/// From the list of the stages, makes all that has to name each of them.
macro_rules! stages {
    ($($(#[$doc:meta])* $field:ident: $module:ident::$stage:ident,)*) => {
        /// How far a run is to go.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Goal {
            $($(#[$doc])* $stage,)*
        }

        #[derive(Debug, Clone, Default)]
        pub struct Results {
            $(pub $field: Slot<$module::$stage>,)*
        }

        const TASKS: &[&[remote::Registration]] = &[$(<$module::$stage as stage::Stage>::TASKS),*];

        impl Goal {
            const ALL: &[Goal] = &[$(Goal::$stage),*];
            pub const LAST: Goal = Self::ALL[Self::ALL.len() - 1];

            /// The key of the stage's inputs as they are now.
            fn key(self, run: &Run) -> Option<stage::Key> {
                match self {
                    $(Goal::$stage => stage::key::<$module::$stage>(run),)*
                }
            }

            /// Boxed to keep each stage's code out of its caller. Every answer of a worker passes through the
            /// callers, and a browser would spend a tenth of a second on optimising one huge function of all stages.
            fn complete<'a>(
                self,
                run: &'a mut Run,
                sources: crate::store::Sources<'a>,
                host: &'a impl Host,
            ) -> std::pin::Pin<Box<dyn Future<Output = Result<(), Cancelled>> + 'a>> {
                match self {
                    $(Goal::$stage => Box::pin(stage::complete(run, |results| &mut results.$field, sources, host)),)*
                }
            }
        }

        impl Results {
            fn is_finished(&self, goal: Goal) -> bool {
                match goal {
                    $(Goal::$stage => self.$field.finished().is_some(),)*
                }
            }

            fn slot(&mut self, goal: Goal) -> &mut dyn stage::AnySlot {
                match goal {
                    $(Goal::$stage => &mut self.$field,)*
                }
            }

            fn inherit(&mut self, other: Results) {
                $(stage::inherit(&mut self.$field, other.$field);)*
            }
        }
    };
}

pub(super) use stages;
