//! The services, as the site presents them.

use store::Service;
use web::{Call, Problem};

use crate::section::{Section, section_file};

pub(crate) struct Entry {
    pub(crate) service: Service,
    pub(crate) title: &'static str,
    pub(crate) purpose: &'static str,
    /// The service's public pages, as link text and path.
    pub(crate) pages: &'static [(&'static str, &'static str)],
    /// The service's two sections of the API reference: one for its callers, and one for staff.
    reference: [&'static str; 2],
}

static ENTRIES: [Entry; 4] = [
    Entry {
        service: Service::Issues,
        title: "Street reports",
        purpose: "Report a pothole, a broken light or graffiti, and follow it until it is fixed. Apps use Open311.",
        pages: &[("Report a problem", "/open311/report"), ("See reported issues", "/open311")],
        reference: [
            include_str!("../reference/issues.jsonl"),
            include_str!("../reference/issues-staff.jsonl"),
        ],
    },
    Entry {
        service: Service::Locate,
        title: "811 dig safety",
        purpose: "Check that every utility has answered before you dig. Utilities use Open Positive Response.",
        pages: &[("Check a ticket", "/tickets"), ("Members' desk", "/members")],
        reference: [
            include_str!("../reference/locate.jsonl"),
            include_str!("../reference/locate-staff.jsonl"),
        ],
    },
    Entry {
        service: Service::Repairs,
        title: "Housing repairs",
        purpose: "Report a repair to your home, and book a visit. A landlord's apps use the Hackney repairs API.",
        pages: &[("Report a repair", "/repairs")],
        reference: [
            include_str!("../reference/repairs.jsonl"),
            include_str!("../reference/repairs-staff.jsonl"),
        ],
    },
    Entry {
        service: Service::Registry,
        title: "Registry search",
        purpose: "The national site, NSOPW, searches a state's or tribe's public registry by name or place.",
        pages: &[],
        reference: [
            include_str!("../reference/registry.jsonl"),
            include_str!("../reference/registry-staff.jsonl"),
        ],
    },
];

/// The services that are switched on.
pub(crate) fn entries(call: &Call) -> impl Iterator<Item = &'static Entry> {
    ENTRIES.iter().filter(|entry| call.app.services.contains(&entry.service))
}

/// The reference's sections for the services that are switched on, and for the site itself.
pub(crate) fn sections(call: &Call) -> Result<Vec<Section>, Problem> {
    let services =
        entries(call).flat_map(|Entry { service, title, reference: [public, staff], .. }| {
            [
                Section::read(service.to_string(), (*title).to_owned(), public),
                Section::read(format!("{service}-staff"), format!("{title}: staff"), staff),
            ]
        });
    let own = Section::read(
        "site".to_owned(),
        "This site".to_owned(),
        &section_file("site", crate::router().operations()),
    );
    services.chain([own]).collect::<Result<_, _>>().map_err(Problem::failed)
}
