//! Removes people from a subject's notices.

use store::{Error, Plan, Record, Store};

use crate::{Queue, Status, Subject, Thread, Weight};

pub enum Erasure {
    Nothing,
    Planned(Plan),
    /// One of them has been told "clear", or a stop is waiting. Erasing would lose that stop.
    Barred,
}

impl Erasure {
    /// Plans to delete each recipient whose address `is_sought`, with their notices, and any news that
    /// would add them again.
    pub async fn of(
        store: &Store,
        subject: &Subject,
        is_sought: impl Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        // News turns into a thread's items, so this order misses nothing that moves meanwhile.
        let queue = Queue::load(store, subject.service, &subject.id()).await?;
        let (thread, mut plan) = (Thread::load(store, subject).await?, Plan::new());
        for news in &queue.news {
            if news.joiners.iter().any(|joiner| is_sought(&joiner.contact)) {
                plan.delete(news.key(), news.unchanged());
            }
        }
        let sought =
            Vec::from_iter(thread.recipients.iter().filter(|it| is_sought(it.address.as_str())));
        for recipient in &sought {
            plan.tidy(recipient.key());
            let theirs = thread.notices.iter().filter(|notice| notice.recipient == recipient.id());
            theirs.for_each(|notice| plan.tidy(notice.key()));
        }
        let owes_stop = queue.news.iter().any(|news| news.is(Weight::Stop))
            || thread
                .notices
                .iter()
                .any(|it| it.event.weight == Weight::Stop && it.status == Status::Waiting);
        let owes_stop = owes_stop || sought.iter().any(|recipient| recipient.was_told_clear);
        Ok(match (plan.is_empty(), owes_stop) {
            (true, _) => Self::Nothing,
            (false, true) => Self::Barred,
            (false, false) => Self::Planned(plan),
        })
    }
}
