//! Each member's list of the tickets on which it owes a final answer.
//!
//! A ticket can have more members than a transaction has room for, so list entries may be added
//! before the ticket's transaction and removed after it. The ticket records each member's current
//! entry, and readers skip any other as stale.

use jiff::Timestamp;
use store::{Error, Page, Plan, Store};

use crate::{Member, MemberCode, Settings, Ticket, table};

impl Member {
    pub fn owes(&self, settings: &Settings) -> bool {
        !self.facilities.iter().all(|facility| facility.is_final(settings))
    }
}

impl Ticket {
    pub(crate) fn has_every_answer(&self, settings: &Settings) -> bool {
        !self.members.is_empty() && !self.members.iter().any(|member| member.owes(settings))
    }

    /// Whether a member still owes an answer on a live ticket.
    pub(crate) fn is_awaited(&self) -> bool {
        self.members.iter().any(|member| member.listed_at.is_some())
    }

    /// The earliest deadline of those members.
    pub fn awaited_by(&self) -> Option<Timestamp> {
        self.members
            .iter()
            .filter(|it| it.listed_at.is_some())
            .filter_map(|it| self.due_from(it))
            .min()
    }

    /// Brings the members' lists in line with the ticket, which was `earlier` before this change.
    pub(crate) fn relist(
        &mut self,
        earlier: Option<&Self>,
        settings: &Settings,
        now: Timestamp,
        plan: &mut Plan,
    ) {
        let (is_live, usual) = (self.is_live(now), self.particulars.response_due);
        for member in &mut self.members {
            let due = usual.max(member.agreed_due);
            let held = earlier.and_then(|earlier| {
                earlier
                    .member(&member.code)
                    .filter(|it| earlier.due_from(it) == due)?
                    .listed_at
                    .clone()
            });
            member.listed_at = (is_live && member.owes(settings)).then(|| {
                held.unwrap_or_else(|| {
                    let position = table::outstanding_position(&self.number, due);
                    plan.point(table::outstanding_entry(&member.code, &position, &self.number));
                    position
                })
            });
        }
        for member in earlier.iter().flat_map(|earlier| &earlier.members) {
            let kept = self.member(&member.code).and_then(|member| member.listed_at.as_ref());
            if let Some(stale) =
                member.listed_at.as_ref().filter(|position| Some(*position) != kept)
            {
                plan.tidy(table::outstanding_entry(&member.code, stale, &self.number).at);
            }
        }
    }
}

/// The live tickets on which a member owes a final answer, soonest due first.
pub async fn outstanding(
    store: &Store,
    code: &MemberCode,
    after: Option<&str>,
    limit: usize,
    now: Timestamp,
) -> Result<Page<Ticket>, Error> {
    let is_current = |ticket: &Ticket, position: &str| {
        ticket.is_live(now)
            && ticket
                .member(code)
                .is_some_and(|member| member.listed_at.as_deref() == Some(position))
    };
    store.page(table::outstanding(code).after(after), limit, is_current).await
}
