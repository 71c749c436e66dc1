//! A list of modifications, and a picker that searches Unimod by name or mass.

use ionladder_core::chem::{ModificationRule, UnimodEntry, unimod};
use ionladder_core::settings::Settings;
use leptos::ev::SubmitEvent;
use leptos::html::Input;
use leptos::prelude::*;

use super::field::Refusal;
use crate::components::dialog::Dialog;
use crate::components::icon::{self, icon_button};
use crate::format::parse_decimal;
use crate::state::use_settings;

const COMMON: [&str; 12] = [
    "Oxidation",
    "Carbamidomethyl",
    "Deamidated",
    "Phospho",
    "Acetyl",
    "Methyl",
    "GG",
    "Gln->pyro-Glu",
    "Carbamyl",
    "TMT6plex",
    "TMTpro",
    "iTRAQ4plex",
];
const MAX_MATCHES: usize = 40;

type Rules = fn(&mut Settings) -> &mut Vec<ModificationRule>;

#[component]
pub fn Modifications(label: &'static str, rules: Rules) -> impl IntoView {
    let (settings, refusal, open) = (use_settings(), Refusal::new(), RwSignal::new(false));
    let chip = move |(index, rule): (usize, &ModificationRule)| {
        let remove = move || {
            refusal.attempt(|settings| {
                rules(settings).remove(index);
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
            <ul>{move || rules(&mut settings.current.get()).iter().enumerate().map(chip).collect_view()}</ul>
            {refusal.view()}
            <Dialog title=label open>
                <Picker rules open />
            </Dialog>
        </div>
    }
}

fn matches(query: &str) -> Vec<&'static UnimodEntry> {
    let query = query.trim().to_lowercase();
    let mut found: Vec<&UnimodEntry> = unimod().iter().collect();
    match parse_decimal(&query) {
        _ if query.is_empty() => found.retain(|entry| COMMON.contains(&entry.name)),
        Some(mass) => {
            found.retain(|entry| (entry.mass.0 - mass).abs() <= 0.5);
            found.sort_by(|a, b| (a.mass.0 - mass).abs().total_cmp(&(b.mass.0 - mass).abs()));
        }
        None => {
            found.retain(|entry| entry.name.to_lowercase().contains(&query));
            found.sort_by_key(|entry| {
                (
                    !entry.name.to_lowercase().starts_with(&query),
                    entry.name.len(),
                )
            });
        }
    }
    found.truncate(MAX_MATCHES);
    found
}

#[component]
fn Picker(rules: Rules, open: RwSignal<bool>) -> impl IntoView {
    let refusal = Refusal::new();
    let [name, sites] = [(); 2].map(|()| RwSignal::new(String::new()));
    let sites_input = NodeRef::<Input>::new();
    let add = move |event: SubmitEvent| {
        event.prevent_default();
        let added = refusal.attempt(|settings| {
            let (name, sites) = (name.get(), sites.get());
            // Some of Unimod's names start with a digit too.
            let name = parse_decimal(&name).map_or(name, |mass| format!("{mass:+}"));
            let at = if sites.trim().is_empty() { "" } else { "@" };
            let rule = super::parsed(&format!("{}{at}{}", name.trim(), sites.trim()))?;
            if !rules(settings).contains(&rule) {
                rules(settings).push(rule);
            }
            Ok(())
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
    view! {
        <form class="stack" on:submit=add>
            <label class="stack">"Unimod name, or mass in Da" <input spellcheck="false" placeholder="Phospho, or 79.966" bind:value=name /></label>
            <ul class="unimod">{move || open.get().then(|| matches(&name.read()).into_iter().map(entry).collect_view())}</ul>
            <label class="stack">"Sites" <input spellcheck="false" placeholder="STY, N-term, N-term:Q" node_ref=sites_input bind:value=sites /></label>
            {refusal.view()}
            <button class="primary" type="submit">"Add"</button>
        </form>
    }
}
