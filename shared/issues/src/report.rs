use jiff::Timestamp;
use store::{Guard, Plan, random_digits};

use crate::{Issue, IssueId, Report, Status};

/// Plans a new issue. Its id is random: a counter would be one item that every report writes.
pub fn report(report: Report, now: Timestamp) -> Plan<Issue> {
    let id = IssueId::known(random_digits(10));
    let issue = Issue {
        id,
        report,
        status: Status::Open,
        status_notes: None,
        created_at: now,
        updated_at: now,
    };
    let mut plan = Plan::new();
    plan.put(&issue, Guard::Absent);
    plan.yielding(issue)
}
