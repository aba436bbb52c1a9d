//! Adds the recipients of emails and texts to what a search finds and erases.

use std::marker::PhantomData;

use jiff::Timestamp;
use notices::{Erasure, Interest, Recipient, Subject};
use store::{Error, Page, Plan, Range, Service, Store};

use crate::{Finding, Goal, PAGE_SIZE, Records};

const FIELD: &str = "notices";

/// The records `R`, each with its recipients.
pub(crate) struct WithRecipients<R>(PhantomData<R>);

impl<R: Records> Records for WithRecipients<R> {
    const SERVICE: Service = R::SERVICE;
    const COLLECTION: &str = R::COLLECTION;

    /// A recipient need not be named in the record, so their own list is walked too.
    fn lists(goal: &Goal) -> Vec<Range> {
        let own = matches!(goal, Goal::Contact(_)).then(|| Recipient::all(R::SERVICE));
        R::lists(goal).into_iter().chain(own).collect()
    }

    async fn candidates(
        store: &Store,
        list: usize,
        range: Range,
        goal: &Goal,
    ) -> Result<Page<String>, Error> {
        match goal {
            Goal::Contact(contact) if list == R::lists(goal).len() => {
                let is_sought = |it: &Recipient, _: &str| contact.is(it.address.as_str());
                Ok(store
                    .page(range, PAGE_SIZE, is_sought)
                    .await?
                    .map(|it| it.subject.record().to_owned()))
            }
            _ => R::candidates(store, list, range, goal).await,
        }
    }

    async fn erasure(
        store: &Store,
        id: &str,
        goal: &Goal,
        now: Timestamp,
    ) -> Result<Option<Plan<Finding>>, Error> {
        let own = R::erasure(store, id, goal, now).await?;
        // When a record loses its own person, that takes in their other address or number too. Its
        // followers stay until retention comes.
        let is_theirs = own.as_ref().is_some_and(|plan| plan.outcome.is_theirs);
        let is_sought = |address: &str, interest: Option<Interest>| match goal {
            Goal::Contact(contact) => contact.is(address) || is_theirs && interest.is_none(),
            Goal::ClosedBefore(_) => is_theirs,
        };
        let erasure =
            Erasure::of(store, &Subject::new(R::SERVICE, R::COLLECTION, id), is_sought).await?;
        if matches!(erasure, Erasure::Nothing) {
            return Ok(own);
        }
        let blank =
            Finding { id: id.to_owned(), is_theirs: false, fields: Vec::new(), kept_because: None };
        let mut plan = own.unwrap_or_else(|| Plan::nothing(blank));
        plan.outcome.fields.push(FIELD.to_owned());
        match erasure {
            Erasure::Planned(erasure) => plan.include(erasure),
            _ => {
                plan.outcome.kept_because =
                    Some("they may yet have to be told to stop digging".to_owned())
            }
        }
        Ok(Some(if plan.outcome.kept_because.is_some() {
            Plan::nothing(plan.outcome)
        } else {
            plan
        }))
    }
}
