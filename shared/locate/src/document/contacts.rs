//! The excavator's contacts, which each version of the format spells in its own way.

use messages::Language;
use serde::Serialize;
use serde_json::Value;
use validation::{Email, Phone, fold};

use super::{OpenTicket, fields, is_blank, items, text};
use crate::excavator::Excavator;

/// The most addresses and numbers of one ticket that are written to.
const MAX_CONTACTS: usize = 8;

/// One entry of version 1.0's `contactList`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Contact {
    pub(super) contact_type: Option<String>,
    pub(super) name: Option<String>,
    pub(super) phone: Option<String>,
    pub(super) phone_extension: Option<String>,
    pub(super) email: Option<String>,
}

impl Contact {
    /// The contact whose fields' names begin with `prefix`, if `owner` has any of them.
    fn read(owner: &Value, prefix: &str, kind: Option<&str>) -> Option<Self> {
        let get = |names: &[&str]| {
            let is_named = |own: &str| {
                fold(own).strip_prefix(prefix).is_some_and(|rest| names.contains(&rest))
            };
            fields(owner).filter(|(own, _)| is_named(own)).find_map(|(_, value)| text(value))
        };
        let contact = Self {
            contact_type: kind.map(str::to_owned).or(get(&["contacttype"])),
            name: get(&["name"]),
            phone: get(&["phone", "phonenumber"]),
            phone_extension: get(&["phoneextension", "extension"]),
            email: get(&["email", "emailaddress"]),
        };
        (contact.name.is_some() || contact.phone.is_some() || contact.email.is_some())
            .then_some(contact)
    }

    /// Those in the list, and the two that versions 0.3 and 0.5 have in the excavator's own fields.
    pub(super) fn all(excavator: &Value) -> Vec<Self> {
        let listed = items(&excavator["contactList"]).map(|contact| Self::read(contact, "", None));
        let older = [("caller", "Caller"), ("contact", "Field Contact")];
        listed
            .chain(older.map(|(prefix, kind)| Self::read(excavator, prefix, Some(kind))))
            .flatten()
            .collect()
    }
}

impl OpenTicket {
    /// Takes the contacts that this document itself gives, if it has an excavator.
    pub(crate) fn name_contacts(&self, known: &mut Excavator) {
        let excavator = &self.json["excavator"];
        if is_blank(excavator) {
            return;
        }
        known.language = text(&excavator["language"])
            .and_then(|tag| Some(Language::find(&tag)?.tag().to_owned()));
        known.contacts.clear();
        for contact in Contact::all(excavator).into_iter().chain(Contact::read(excavator, "", None))
        {
            let email = contact.email.filter(|it| Email::try_from(it.clone()).is_ok());
            // A number with an extension is a switchboard's, which takes no texts.
            let phone = contact.phone.filter(|it| {
                contact.phone_extension.is_none() && Phone::try_from(it.clone()).is_ok()
            });
            for address in email.into_iter().chain(phone) {
                if !known.contacts.contains(&address) && known.contacts.len() < MAX_CONTACTS {
                    known.contacts.push(address);
                }
            }
        }
    }
}
