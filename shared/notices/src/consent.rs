//! What a recipient can choose on the page that their link opens.

use jiff::Timestamp;
use store::{Error, Plan, Store, Stored};

use crate::{Block, Consent, Mailbox, News, Origin, Recipient, Subject};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Choice {
    /// Confirms the address, or undoes an unsubscription.
    Start,
    StopThis,
    StopAll,
}

impl Recipient {
    /// What a mail program's own unsubscribe button does. Somebody who asked for this one subject
    /// means that subject. Anybody else never asked, and means everything.
    pub fn one_click(&self) -> Choice {
        let has_asked = self.origin == Origin::Typed && self.consent != Consent::Unconfirmed;
        if has_asked { Choice::StopThis } else { Choice::StopAll }
    }

    /// The other subjects that confirming this recipient confirms too, since they were sent no
    /// invitation of their own.
    pub fn also_invited<'a>(&'a self, mailbox: &'a Mailbox) -> impl Iterator<Item = &'a Subject> {
        let is_invited = self.consent == Consent::Unconfirmed;
        mailbox.invited_to.iter().filter(move |other| is_invited && **other != self.subject)
    }
}

impl Choice {
    pub async fn plan(
        self,
        store: &Store,
        recipient: Stored<Recipient>,
        now: Timestamp,
    ) -> Result<Plan, Error> {
        let service = recipient.subject.service;
        let mut mailbox = Mailbox::load(store, service, &recipient.address).await?;
        match (self, recipient.consent) {
            (Self::StopAll, _) => Ok(mailbox.changed(|it| it.add_block(Block::Unsubscribed))),
            (Self::StopThis, Consent::Given) => {
                Ok(recipient.changed(|it| it.consent = Consent::Withdrawn))
            }
            (Self::StopThis, _) => Ok(Plan::new()),
            (Self::Start, consent) => {
                let others = recipient.also_invited(&mailbox);
                let keys: Vec<_> = others
                    .map(|it| Recipient::key_of(service, &it.id(), &recipient.id()))
                    .collect();
                let mut starting = store.get_each::<Recipient>(&keys).await?;
                starting.retain(|other| other.consent == Consent::Unconfirmed);
                starting.extend((consent != Consent::Dropped).then_some(recipient));
                let mut plan = Plan::new();
                for recipient in starting {
                    News::of(recipient.subject.clone(), now).add_to(&mut plan);
                    plan.include(recipient.changed(|it| it.consent = Consent::Given));
                }
                if consent == Consent::Unconfirmed {
                    (mailbox.record.invited_at, mailbox.record.invited_to) = (None, Vec::new());
                }
                plan.include(
                    mailbox.changed(|it| _ = it.block.take_if(|it| *it == Block::Unsubscribed)),
                );
                Ok(plan)
            }
        }
    }
}
