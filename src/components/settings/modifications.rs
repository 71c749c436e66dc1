//! A list of modifications, and a picker that searches Unimod by name, accession or mass.

use ionladder_core::chem::{ModificationRule, UnimodEntry};
use ionladder_core::settings::Settings;
use leptos::ev::SubmitEvent;
use leptos::html::Input;
use leptos::prelude::*;

use super::field::Refusal;
use super::unimod_search::{MASS_WINDOW, parse_mass, search};
use crate::components::dialog::Dialog;
use crate::components::icon::{self, icon_button};
use crate::state::use_settings;

const MAX_MATCHES: usize = 40;

#[derive(Clone, Copy)]
pub enum List {
    Fixed,
    Variable,
}

impl List {
    fn of(self, settings: &mut Settings) -> &mut Vec<ModificationRule> {
        match self {
            List::Fixed => &mut settings.chemistry.fixed,
            List::Variable => &mut settings.chemistry.variable,
        }
    }

    fn add(self, rule: ModificationRule, settings: &mut Settings) -> Result<(), String> {
        let rules = Some([&self.of(settings)[..], &[rule]].concat());
        let outcome = match self {
            List::Fixed => settings.chemistry.set_rules(rules, None),
            List::Variable => settings.chemistry.set_rules(None, rules),
        };
        outcome.map_err(|error| error.to_string())
    }
}

#[component]
pub fn RuleWarnings() -> impl IntoView {
    let settings = use_settings().current;
    let line = |warning| view! { <p class="field-error" role="status">{warning}</p> };
    move || (settings.read().chemistry.warnings().into_iter().map(line)).collect_view()
}

#[component]
pub fn Modifications(label: &'static str, list: List) -> impl IntoView {
    let (settings, refusal, open) = (use_settings(), Refusal::new(), RwSignal::new(false));
    let chip = move |(index, rule): (usize, &ModificationRule)| {
        let remove = move || {
            refusal.attempt(|settings| {
                list.of(settings).remove(index);
                Ok(())
            });
        };
        view! {
            <li title=format!("{:+.4} Da", rule.modification.mass().0)>
                <span>{rule.to_string().replacen('@', " ", 1)}</span>
                {icon_button(icon::CLOSE, format!("Remove {rule}"), remove)}
            </li>
        }
    };
    view! {
        <div class="modifications" role="group" aria-label=label>
            <div class="row">
                <span class="grow">{label}</span>
                {icon_button(icon::PLUS, format!("Add to the {}", label.to_lowercase()), move || open.set(true))}
            </div>
            <ul>{move || list.of(&mut settings.current.get()).iter().enumerate().map(chip).collect_view()}</ul>
            {refusal.view()}
            <Dialog title=label open>
                <Picker list open />
            </Dialog>
        </div>
    }
}

#[component]
fn Picker(list: List, open: RwSignal<bool>) -> impl IntoView {
    let refusal = Refusal::new();
    let [name, sites] = [(); 2].map(|()| RwSignal::new(String::new()));
    let sites_input = NodeRef::<Input>::new();
    let add = move |event: SubmitEvent| {
        event.prevent_default();
        let added = refusal.attempt(|settings| {
            let (name, sites) = (name.get(), sites.get());
            // Some of Unimod's names start with a digit too.
            let name = parse_mass(&name).map_or(name, |mass| format!("{mass:+}"));
            let at = if sites.trim().is_empty() { "" } else { "@" };
            let rule = super::parsed(&format!("{}{at}{}", name.trim(), sites.trim()))?;
            list.add(rule, settings)
        });
        if added {
            [name, sites]
                .iter()
                .for_each(|text| text.set(String::new()));
            open.set(false);
        }
    };
    let entry = move |entry: &'static UnimodEntry| {
        let choose = move |_| {
            name.set(entry.name.to_owned());
            sites.set(entry.sites.to_owned());
            sites_input.get().map(|input| input.focus());
        };
        view! {
            <li>
                <button type="button" class="quiet" on:click=choose>
                    <span>{entry.name}</span>
                    <span class="muted">{entry.sites}</span>
                    <code>{format!("{:+.4}", entry.mass.0)}</code>
                </button>
            </li>
        }
    };
    let found = move || {
        let query = name.read();
        let found = search(&query);
        let remark = match (found.len(), parse_mass(&query)) {
            (0, Some(_)) => Some(format!(
                "Nothing matched within {MASS_WINDOW} Da. Give its sites to add this mass as it is."
            )),
            (0, None) => Some("Nothing matched. Try a part of the name, or the mass.".to_owned()),
            (..=MAX_MATCHES, _) => None,
            (count, _) => Some(format!("And {} more.", count - MAX_MATCHES)),
        };
        (
            found
                .into_iter()
                .take(MAX_MATCHES)
                .map(entry)
                .collect_view(),
            remark.map(|remark| view! { <li class="remark"><p role="status">{remark}</p></li> }),
        )
    };
    view! {
        <form class="stack" on:submit=add>
            <label class="stack">"Unimod name or accession, or mass in Da" <input spellcheck="false" placeholder="Phospho, UNIMOD:21 or 79.966" bind:value=name /></label>
            <ul class="unimod">{move || open.get().then(found)}</ul>
            <label class="stack">"Sites" <input spellcheck="false" placeholder="STY, Lys, N-term:Q, Protein N-term" node_ref=sites_input bind:value=sites /></label>
            {refusal.view()}
            <button class="primary" type="submit">"Add"</button>
        </form>
    }
}
