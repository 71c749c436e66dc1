//! Agents and custom rules that act together, and their text.

use std::fmt;
use std::str::FromStr;

use super::agents::{AGENTS, index_of};
use super::rule::{ANY, Rule, between, not};
use crate::chem::ParseError;

const MAX_CUSTOM_RULES: usize = 4;

/// However it was spelt, the same agents and rules give an equal value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Mixture {
    /// A bit for each of [`AGENTS`].
    pub(super) agents: u32,
    /// In falling order, which leaves the empty ones last.
    custom: [Rule; MAX_CUSTOM_RULES],
}

const _: () = assert!(AGENTS.len() <= u32::BITS as usize);

impl Mixture {
    pub(super) fn of_agent(index: usize) -> Self {
        Self {
            agents: 1 << index,
            ..Self::default()
        }
    }

    pub(super) fn agent_indices(&self) -> impl Iterator<Item = usize> + use<> {
        let mut left = self.agents;
        std::iter::from_fn(move || {
            let index = left.trailing_zeros() as usize;
            left &= left.checked_sub(1)?;
            Some(index)
        })
    }

    fn custom(&self) -> impl Iterator<Item = &Rule> {
        self.custom.iter().take_while(|rule| !rule.is_empty())
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = &Rule> {
        (self.agent_indices().flat_map(|index| AGENTS[index].rules)).chain(self.custom())
    }

    fn add_rule(&mut self, rule: Rule) -> Result<(), ParseError> {
        if let Some(index) = AGENTS.iter().position(|agent| agent.rules == [rule]) {
            self.agents |= 1 << index;
        } else if !rule.is_empty() && !self.custom.contains(&rule) {
            let free = self.custom.iter_mut().find(|rule| rule.is_empty());
            *free.ok_or_else(|| {
                ParseError(format!(
                    "an enzyme may have at most {MAX_CUSTOM_RULES} custom rules"
                ))
            })? = rule;
            self.custom.sort_unstable_by(|a, b| b.cmp(a));
        }
        Ok(())
    }

    fn add(&mut self, text: &str) -> Result<(), ParseError> {
        if text.contains(['|', '[', '{']) {
            return self.add_rule(text.parse()?);
        }
        if let Some(index) = index_of(text) {
            // Beside other agents "no cleavage" says nothing.
            self.agents |= u32::from(!AGENTS[index].rules.is_empty()) << index;
            return Ok(());
        }
        let (first, rest) = text.split_once('/').unwrap_or_default();
        match (index_of(first).map(|index| AGENTS[index].rules), rest) {
            // As in Arg-C/P: proline does not hinder it.
            (Some(&[rule]), "p" | "P") if rule == between(rule.left(), not(b"P")) => {
                self.add_rule(between(rule.left(), ANY))
            }
            // As in Trypsin/Lys-C.
            (Some(_), _) if index_of(rest).is_some() => self.add(first).and(self.add(rest)),
            _ => {
                let names = Vec::from_iter(AGENTS.iter().map(|agent| agent.name)).join(", ");
                Err(ParseError(format!(
                    "\"{text}\" is not an enzyme: write a rule like [KR]|{{P}}, or join with + any of {names}"
                )))
            }
        }
    }
}

impl fmt::Display for Mixture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = (self.agent_indices()).map(|index| AGENTS[index].name.to_owned());
        let parts = Vec::from_iter(names.chain(self.custom().map(Rule::to_string)));
        match parts[..] {
            [] => f.write_str("no cleavage"),
            _ => f.write_str(&parts.join("+")),
        }
    }
}

impl FromStr for Mixture {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut mixture = Self::default();
        (text.split(['+', ','])).try_for_each(|part| mixture.add(part.trim()))?;
        Ok(mixture)
    }
}
