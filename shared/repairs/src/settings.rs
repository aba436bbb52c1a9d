use std::num::{NonZeroU8, NonZeroU32};

use jiff::civil::Date;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::Service;
use validation::{Email, Faults, List, Phone, Webhook, Zone};

use crate::HazardKind;
use crate::target::Targets;

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Settings {
    /// The zone of working days and suppliers' slots.
    #[schemars(extend("x-group" = "Targets and appointments"))]
    pub time_zone: Zone,
    /// How soon work is due, by priority.
    #[schemars(extend("x-group" = "Targets and appointments"))]
    pub(crate) targets: Targets,
    /// Days off beyond the regular bank holidays of England and Wales.
    #[schemars(with = "List<String, 0, 1000>")]
    #[schemars(extend("x-group" = "Targets and appointments"))]
    pub(crate) extra_holidays: List<Date, 0, 1000>,
    /// For how many days, from the next working day, appointments are offered.
    #[schemars(extend("x-group" = "Targets and appointments"))]
    pub(crate) booking_days: NonZeroU8,
    /// Whether tenants can report repairs at /repairs. It needs both of the landlord's numbers.
    #[schemars(extend("x-group" = "The site for tenants"))]
    pub tenant_site: bool,
    /// The landlord's number for repairs. It is also printed on a hazard's summary.
    #[schemars(extend("x-group" = "The site for tenants"))]
    pub phone: Option<Phone>,
    /// The landlord's number for emergencies, at any hour.
    #[schemars(extend("x-group" = "The site for tenants"))]
    pub emergency_phone: Option<Phone>,
    /// Whom to ring about a smell of gas.
    #[schemars(extend("x-group" = "The site for tenants"))]
    pub gas_phone: String,
    /// Of the tenants' pages, for one network address.
    #[schemars(extend("x-group" = "The site for tenants"))]
    pub pages_per_minute: NonZeroU32,
    /// Of tenants' reports, and of their photos, for one network address.
    #[schemars(extend("x-group" = "The site for tenants"))]
    pub reports_per_minute: NonZeroU32,
    /// What a case under Awaab's Law can be about. Tenants who report damp or mould open the first.
    #[schemars(extend("x-group" = "Hazards"))]
    pub hazard_kinds: List<HazardKind, 0, 50>,
    /// Who is warned of a hazard case's deadlines.
    #[schemars(extend("x-group" = "Hazards"))]
    pub(crate) hazard_emails: List<Email, 0, 20>,
    /// Where emergency repairs and hazards' deadlines are announced.
    #[schemars(extend("x-group" = "Other systems"))]
    pub webhook: Option<Webhook>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            time_zone: Zone::known("Europe/London"),
            targets: Targets::default(),
            extra_holidays: List::default(),
            booking_days: const { NonZeroU8::new(28).unwrap() },
            tenant_site: false,
            phone: None,
            emergency_phone: None,
            gas_phone: "0800 111 999".to_owned(),
            pages_per_minute: const { NonZeroU32::new(60).unwrap() },
            reports_per_minute: const { NonZeroU32::new(5).unwrap() },
            hazard_kinds: HazardKind::first_phase(),
            hazard_emails: List::default(),
            webhook: None,
        }
    }
}

impl store::Settings for Settings {
    const SERVICE: Service = Service::Repairs;

    fn webhook(&mut self) -> Option<&mut Webhook> {
        self.webhook.as_mut()
    }

    fn check(&self, faults: &mut Faults) {
        self.targets.check(faults);
        for (pointer, phone) in
            [("/phone", &self.phone), ("/emergencyPhone", &self.emergency_phone)]
        {
            if self.tenant_site && phone.is_none() {
                faults.add(pointer, "is required with tenantSite");
            }
        }
        faults.check("/gasPhone", Phone::try_from(self.gas_phone.clone()));
        if self.hazard_kinds.first().is_none_or(|kind| kind.emergency_only) {
            faults
                .add("/hazardKinds", "must begin with damp and mould, which is not emergencyOnly");
        }
    }
}
