//! Finds, erases and redacts residents' details. An open emergency keeps its contact, because somebody
//! may have to ring them.

use jiff::Timestamp;
use outbox::Delivery;
use privacy::{Contact, Finding, Goal, PAGE_SIZE, Records};
use store::{Error, Page, Plan, Range, Rejection, Service, Store, Stored};
use validation::Text;
use words::Redactor;

use crate::raise::emergency_webhook;
use crate::{Note, Repair, RepairFile, WorkOrder};

/// The service's repairs, as a data request or retention sees them.
#[non_exhaustive]
pub struct Residents;

impl Records for Residents {
    const SERVICE: Service = Service::Repairs;
    const COLLECTION: &str = "repairs";

    fn lists(goal: &Goal) -> Vec<Range> {
        let orders = matches!(goal, Goal::Contact(_)).then(WorkOrder::newest);
        [Repair::newest()].into_iter().chain(orders).collect()
    }

    async fn candidates(
        store: &Store,
        list: usize,
        range: Range,
        goal: &Goal,
    ) -> Result<Page<String>, Error> {
        if let (1, Goal::Contact(contact)) = (list, goal) {
            let mentions =
                |order: &WorkOrder, _: &str| order.notes.iter().any(|it| contact.is_in(&it.text));
            return Ok(store
                .page(range, PAGE_SIZE, mentions)
                .await?
                .map(|it| it.repair.to_string()));
        }
        let may_match = |repair: &Repair, _: &str| match goal {
            Goal::Contact(contact) => {
                repair.is_for(contact) || repair.free_text(&[]).any(|it| contact.is_in(it))
            }
            Goal::ClosedBefore(time) => repair.contact.is_some() && repair.raised_at < *time,
        };
        Ok(store.page(range, PAGE_SIZE, may_match).await?.map(|it| it.reference.to_string()))
    }

    async fn erasure(
        store: &Store,
        id: &str,
        goal: &Goal,
        _: Timestamp,
    ) -> Result<Option<Plan<Finding>>, Error> {
        let Ok(reference) = id.parse() else { return Ok(None) };
        let Some(mut repair) = store.get::<Repair>(&Repair::key_of(&reference)).await? else {
            return Ok(None);
        };
        let file = RepairFile::of(store, repair.clone()).await?;
        let (orders, closed_at) = (&file.held.orders, file.progress.closed_at);
        let (is_theirs, sought) = match goal {
            // Their other address or number must go from the text too, while it is still known.
            Goal::Contact(contact) if repair.is_for(contact) => {
                (true, contact.and(repair.contacts()))
            }
            Goal::Contact(contact) => (false, vec![contact.clone()]),
            Goal::ClosedBefore(time) => (closed_at.is_some_and(|at| at < *time), Vec::new()),
        };
        let mentions: Vec<_> = repair
            .free_text(orders)
            .flat_map(|text| sought.iter().flat_map(|it| it.mentions(text)))
            .collect();
        let (redactor, has_mentions) = (Redactor::new(&mentions), !mentions.is_empty());
        let fields = repair.record.contact.take_if(|_| is_theirs).map(|_| "contact".to_owned());
        let Some(finding) = Finding::new(id, Vec::from_iter(fields), has_mentions) else {
            return Ok(None);
        };
        if closed_at.is_none() && repair.priority.is_emergency() {
            let kept_because = Some("it is an emergency that is still open".to_owned());
            return Ok(Some(Plan::nothing(Finding { kept_because, ..finding })));
        }
        Ok(Some(redact_with(store, repair, file, &redactor).await?.yielding(finding)))
    }
}

impl Repair {
    fn contacts(&self) -> impl Iterator<Item = &str> {
        let fields = self
            .contact
            .iter()
            .flat_map(|it| [Some(&*it.telephone_number), it.email_address.as_deref()]);
        fields.flatten()
    }

    fn is_for(&self, sought: &Contact) -> bool {
        self.contacts().any(|field| sought.is(field))
    }

    /// All that people have typed in the repair and in `orders`, its work orders.
    pub fn free_text<'a>(
        &'a self,
        orders: &'a [Stored<WorkOrder>],
    ) -> impl Iterator<Item = &'a str> {
        let notes = self.notes.iter().chain(orders.iter().flat_map(|order| &order.notes));
        let callback = self.contact.as_ref().and_then(|contact| contact.callback_time.as_deref());
        [&*self.problem].into_iter().chain(callback).chain(notes.map(|note| &*note.text))
    }
}

/// Plans to remove each phrase from a repair's description and notes, and from its orders' notes.
pub async fn redact(
    store: &Store,
    repair: Stored<Repair>,
    phrases: &[Text<4000>],
) -> Result<Plan, Rejection> {
    let (redactor, file) = (Redactor::new(phrases), RepairFile::of(store, repair.clone()).await?);
    let plan = redact_with(store, repair, file, &redactor).await?;
    redactor.check_found("the repair or its work orders")?;
    Ok(plan)
}

async fn redact_with(
    store: &Store,
    mut repair: Stored<Repair>,
    file: RepairFile,
    redactor: &Redactor,
) -> Result<Plan, Error> {
    let redact_notes = |notes: &mut [Note]| {
        notes
            .iter_mut()
            .map(|note| redactor.redact_required(&mut note.text))
            .filter(|it| *it)
            .count()
            > 0
    };
    let mut plan = Plan::new();
    for mut order in file.held.orders {
        if redact_notes(&mut order.record.notes) {
            plan.put(&*order, order.unchanged());
        }
    }
    redact_notes(&mut repair.record.notes);
    if let Some(contact) = &mut repair.record.contact {
        redactor.redact(&mut contact.callback_time);
    }
    if redactor.redact_required(&mut repair.record.problem) {
        // An emergency must still be announced, so its webhook is reworded and not withdrawn.
        let key = Delivery::webhook_key(Service::Repairs, &repair.reference);
        if let Some(delivery) = store.get::<Delivery>(&key).await? {
            let reworded = emergency_webhook(&repair, &file.progress).message;
            plan.include(delivery.changed(|it| it.message = reworded));
        }
    }
    plan.put(&*repair, repair.unchanged());
    Ok(plan)
}
