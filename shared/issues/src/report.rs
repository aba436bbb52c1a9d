use jiff::Timestamp;
use store::{Guard, Plan, random_digits};

use crate::index::Unindexed;
use crate::{Issue, IssueId, Report};

/// Plans a new issue. Its id is random: a counter would be one item that every report writes.
pub fn report(report: Report, now: Timestamp) -> Plan<Issue> {
    let issue = Issue::new(IssueId::known(random_digits(10)), report, now);
    let mut plan = Plan::new();
    plan.put(&issue, Guard::Absent);
    plan.put(&Unindexed { issue: issue.id.clone(), since: now }, Guard::None);
    plan.yielding(issue)
}
