//! Inputs for one setting each, with its error beside it.

use ionladder_core::settings::Settings;
use leptos::prelude::*;

use crate::state::{SettingsState, use_settings};

/// A setting as text.
#[derive(Clone, Copy)]
pub struct Setting {
    pub label: &'static str,
    pub hint: &'static str,
    pub get: fn(&Settings) -> String,
    pub set: fn(&mut Settings, &str) -> Result<(), String>,
}

/// Why the last change was refused. It clears when the settings do change.
#[derive(Clone, Copy)]
pub struct Refusal {
    settings: SettingsState,
    message: RwSignal<Option<String>>,
}

impl Refusal {
    pub fn new() -> Self {
        let (settings, message) = (use_settings(), RwSignal::new(None));
        Effect::watch(
            move || settings.current.track(),
            move |_, _, _| message.set(None),
            false,
        );
        Self { settings, message }
    }

    /// Whether the change was taken.
    pub fn attempt(self, change: impl FnOnce(&mut Settings) -> Result<(), String>) -> bool {
        let outcome = self.settings.change(change);
        self.message.set(outcome.clone().err());
        outcome.is_ok()
    }

    pub fn view(self) -> impl IntoView {
        move || {
            self.message
                .get()
                .map(|message| view! { <p class="field-error" role="alert">{message}</p> })
        }
    }
}

#[component]
pub fn TextField(
    setting: Setting,
    #[prop(optional, into)] placeholder: Signal<String>,
    #[prop(optional)] suggestions: &'static [&'static str],
) -> impl IntoView {
    let (settings, refusal) = (use_settings(), Refusal::new());
    let list = (!suggestions.is_empty()).then(|| format!("suggested-{}", setting.label));
    let options = suggestions
        .iter()
        .map(|&value| view! { <option value=value /> })
        .collect_view();
    let text = RwSignal::new(String::new());
    Effect::new(move || text.set(settings.current.with(setting.get)));
    view! {
        <label class="field" title=setting.hint>
            <span>{setting.label}</span>
            <input
                spellcheck="false"
                placeholder=placeholder
                list=list.clone()
                aria-invalid=move || refusal.message.read().is_some().to_string()
                bind:value=text
                on:change=move |event| {
                    refusal.attempt(|settings| (setting.set)(settings, event_target_value(&event).trim()));
                }
            />
        </label>
        <datalist id=list>{options}</datalist>
        {refusal.view()}
    }
}

/// `options` are values with their names. Where the setting is none of them, it shows as "Custom".
#[component]
pub fn Choice(
    setting: Setting,
    options: Vec<(&'static str, &'static str)>,
    /// What a preset sets. Choosing one can be undone.
    #[prop(optional)]
    sets: Option<&'static str>,
) -> impl IntoView {
    let (settings, refusal) = (use_settings(), Refusal::new());
    let current = Memo::new(move |_| settings.current.with(setting.get));
    let values: Vec<&str> = options.iter().map(|option| option.0).collect();
    let is_custom = Memo::new(move |_| !values.contains(&current.read().as_str()));
    let option = |(value, name): (&'static str, &'static str)| {
        view! { <option value=value prop:selected=move || current.get() == value>{name}</option> }
    };
    let choose = move |event| {
        let (value, before) = (event_target_value(&event), settings.current.get());
        refusal.attempt(|settings| (setting.set)(settings, &value));
        if let Some(part) = sets {
            settings.offer_undo(format!("The preset {value} has set the {part}."), before);
        }
    };
    view! {
        <label class="field" title=setting.hint>
            <span>{setting.label}</span>
            <select on:change=choose>
                {options.into_iter().map(option).collect_view()}
                {move || is_custom.get().then(|| view! { <option disabled selected>"Custom"</option> })}
            </select>
        </label>
        {refusal.view()}
    }
}

#[component]
pub fn Switch(label: &'static str, flag: fn(&mut Settings) -> &mut bool) -> impl IntoView {
    let (settings, refusal) = (use_settings(), Refusal::new());
    let change = move |event| {
        refusal.attempt(|settings| {
            *flag(settings) = event_target_checked(&event);
            Ok(())
        });
    };
    view! {
        <label class="switch">
            <input type="checkbox" prop:checked=move || *flag(&mut settings.current.get()) on:change=change />
            {label}
        </label>
        {refusal.view()}
    }
}
