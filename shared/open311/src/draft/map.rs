use askama::Template;
use issues::Issue;
use pages::Pin;

use super::Visit;

/// The provider's map.
#[derive(Template)]
#[template(source = "{{ self.drawn()|safe }}", ext = "html")]
pub struct Map<'a> {
    pub visit: &'a Visit,
    /// Each gets a pin that leads to its page.
    pub issues: Vec<&'a Issue>,
}

impl Map<'_> {
    fn drawn(&self) -> pages::Map<'_> {
        let (visit, settings) = (self.visit, &self.visit.settings.map);
        let pin = |issue: &&Issue| {
            Some(Pin {
                at: issue.report.position?,
                href: visit.issue_link(issue),
                label: format!(
                    "{} ({})",
                    visit.headline(issue),
                    visit.text.status_name(&issue.status)
                ),
                status: issue.status.name().to_lowercase(),
            })
        };
        pages::Map {
            root: visit.call.url(""),
            language: visit.language(),
            settings,
            shape: None,
            pins: self.issues.iter().filter_map(pin).collect(),
        }
    }
}
