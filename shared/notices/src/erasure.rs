//! Removes people from a subject's notices.

use store::{Error, Plan, Record, Store};

use crate::{Interest, Queue, Status, Subject, Thread, Weight};

pub enum Erasure {
    Nothing,
    Planned(Plan),
    /// One of them has been told "clear", or a stop is waiting. Erasing would lose that stop.
    Barred,
}

impl Erasure {
    /// Plans to delete each recipient who `is_sought`, with their notices, and any news that would add
    /// them again. It is given their address, and their interest if they are a follower.
    pub async fn of(
        store: &Store,
        subject: &Subject,
        is_sought: impl Fn(&str, Option<Interest>) -> bool,
    ) -> Result<Self, Error> {
        // News turns into a thread's items, so this order misses nothing that moves meanwhile.
        let queue = Queue::load(store, subject.service, &subject.id()).await?;
        let (thread, mut plan) = (Thread::load(store, subject).await?, Plan::new());
        for news in &queue.news {
            let (mut rest, interest) = (news.record.clone(), news.welcome.map(|it| it.interest));
            rest.joiners.retain(|joiner| !is_sought(&joiner.contact, interest));
            match rest.joiners.len() {
                all if all == news.joiners.len() => {}
                1.. if interest.is_some() => plan.put(&rest, news.unchanged()),
                _ => plan.delete(news.key(), news.unchanged()),
            }
        }
        let sought = Vec::from_iter(
            thread.recipients.iter().filter(|it| is_sought(it.address.as_str(), it.interest)),
        );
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
