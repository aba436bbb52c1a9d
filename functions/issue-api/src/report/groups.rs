//! Puts a long list of services into groups.

use std::collections::BTreeMap;

use issues::ServiceDefinition;

/// A list this long still fits on a phone's screen or two.
const MAX_UNGROUPED: usize = 10;

/// Each group's name and services. The services that have no group come last, and there are no groups
/// at all if the list is short.
pub(super) fn of(services: &[ServiceDefinition]) -> Vec<(Option<&str>, Vec<&ServiceDefinition>)> {
    let mut groups = BTreeMap::new();
    for service in services.iter().filter(|_| services.len() > MAX_UNGROUPED) {
        let name = service.group.as_deref();
        let order = (name.is_none(), name.map(issues::plain));
        groups.entry(order).or_insert((name, Vec::new())).1.push(service);
    }
    groups.into_values().collect()
}
