//! The fields of each kind of record, and the headers that name them.

use validation::fold;

use super::header::{Rank, Words};

/// What a cell needs, beyond trimming, to become its field's value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Cell {
    Plain,
    Id,
    /// Digits of a fixed width, whose leading zeros a spreadsheet drops.
    Padded(usize),
    /// A latitude or longitude, between minus and plus this limit.
    Degrees(u8),
    Time,
    BirthDate,
    Status,
    Flag,
    Minutes,
    Days,
    Link,
    Postcode,
    /// A list or an object, which a table holds as JSON.
    Nested,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Need {
    /// A table must have a column for this field.
    Required,
    /// The column may be absent, but a row with a bad value is refused.
    Vital,
    /// The column may be absent. In requests and landlords' lists, a bad value is dropped with a
    /// note.
    Optional,
}

#[derive(Debug)]
pub(super) struct Field {
    pub(super) name: &'static str,
    pub(super) cell: Cell,
    pub(super) need: Need,
    /// Its other headers, best first, separated by `|`.
    aliases: &'static str,
    /// Word patterns that match further headers. See [`header`](super::header).
    pub(super) patterns: &'static str,
    /// Whether the stored value always survives an import that lacks this field.
    pub(super) is_kept: bool,
}

pub(super) const fn optional(name: &'static str, cell: Cell, aliases: &'static str) -> Field {
    Field { name, cell, need: Need::Optional, aliases, patterns: "", is_kept: false }
}

const fn vital(name: &'static str, cell: Cell, aliases: &'static str) -> Field {
    Field { need: Need::Vital, ..optional(name, cell, aliases) }
}

const fn required(name: &'static str, cell: Cell, aliases: &'static str) -> Field {
    Field { need: Need::Required, ..optional(name, cell, aliases) }
}

impl Field {
    const fn or(self, patterns: &'static str) -> Self {
        Self { patterns, ..self }
    }

    const fn kept(self) -> Self {
        Self { is_kept: true, ..self }
    }

    pub(super) fn is_required(&self) -> bool {
        self.need == Need::Required
    }

    pub(super) fn headers<'a>(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        [self.name]
            .into_iter()
            .chain(self.aliases.split_terminator('|'))
            .map(|header| header as &str)
    }

    /// Ranks how well a header names this field. `words` is the same header, split into words.
    pub(super) fn rank(&self, header: &str, words: &Words) -> Option<Rank> {
        // A derived column such as `location.latitude` is judged by the header of the point it came
        // from.
        if let (Degrees(_), Some((point, part @ ("latitude" | "longitude")))) =
            (self.cell, header.rsplit_once('.'))
        {
            let is_place = Words::of(point)
                .fits("location? latitude? longitude? street? address? coordinate?")
                .is_some();
            return (is_place && part.starts_with(self.name)).then_some(Rank::Worded(usize::MAX));
        }
        let header = fold(header);
        self.headers()
            .position(|own| fold(own) == header)
            .map(Rank::Listed)
            .or_else(|| words.rank(self.patterns))
    }
}

use Cell::*;

pub(super) const TICKETS: &[Field] = &[
    required("header", Nested, ""),
    optional("workSite", Nested, ""),
    required("timeline", Nested, ""),
    optional("excavator", Nested, ""),
    optional("memberList", Nested, ""),
    optional("responseHistory", Nested, ""),
    optional("geometry", Nested, ""),
    optional("markingInformation", Nested, ""),
    optional("project", Nested, ""),
    optional("customFieldGroupList", Nested, ""),
    optional("attachmentList", Nested, ""),
    optional("civicline", Nested, ""),
];

/// Where tickets go is taken only from a column that says so, and never from a plain "Email".
#[rustfmt::skip]
pub(super) const MEMBERS: &[Field] = &[
    required("code", Id, "memberId|member code|service area code|service area|district code|station code|id"),
    required("name", Plain, "member name|company name|company|utility name|utility|member"),
    optional("contactName", Plain, "contact|contact person"),
    optional("email", Plain, "contact email|email address"),
    optional("phone", Id, "contact phone|phone number|main phone|telephone"),
    vital("damagePhone", Id, "damage phone number|damage number|emergency phone|emergency number"),
    vital("ticketEmail", Plain, "ticket delivery email|delivery email"),
    vital("webhookUrl", Link, "webhook"),
    vital("webhookSecret", Id, "").kept(),
    optional("language", Plain, ""),
];

/// These have no patterns, because a header such as "Not safe to dig" must never match.
#[rustfmt::skip]
pub(super) const RESPONSE_CODES: &[Field] = &[
    required("code", Id, "response code|responseCode|status code|action"),
    optional("description", Plain, "response description|meaning|definition"),
    vital("final", Flag, "is final|closes ticket|final response"),
    vital("safeToDig", Flag, "is safe to dig|clear to dig|ok to dig"),
    vital("commentRequired", Flag, "requires comment|comments required"),
    vital("systemOnly", Flag, "system|system code|system use only"),
    vital("ticketTypes", Nested, "ticket type|valid ticket types"),
];

#[rustfmt::skip]
pub(super) const SERVICES: &[Field] = &[
    required("service_code", Id, "code").or("service? type? code|service? type? id"),
    required("service_name", Plain, "name").or("service? type? name|service? title|service|service? type"),
    optional("description", Plain, "").or("service? description"),
    optional("keywords", Plain, ""),
    optional("group", Plain, ""),
    optional("attributes", Nested, ""),
    optional("type", Plain, ""),
    vital("target_days", Days, "target working days|working days|sla days").kept(),
    optional("translations", Nested, "").kept(),
];

/// The names are GeoReport's, which its bulk format shares. The listed headers are those of Boston,
/// New York, Chicago, San Francisco and Los Angeles.
#[rustfmt::skip]
pub(super) const REQUESTS: &[Field] = &[
    required("service_request_id", Id, "case_enquiry_id|Unique Key|SR_NUMBER|CaseID|id")
        .or("request id|problem id|id|request|request code|record id|feature id"),
    vital("status", Status, "case_status").or("status|status description|status name|status code"),
    optional("status_notes", Plain, "closure_reason|Resolution Description|status_description")
        .or("status notes|closed description|closed reason|status reason"),
    vital("service_code", Id, "SR_SHORT_CODE").or("service code type?|type code|problem code|service id type?"),
    vital("service_name", Plain, "Complaint Type|SR_TYPE|Category|RequestType|type")
        .or("service name type?|service? type name?|type title|problem name?|service code description|service type? description|type description|service|reason"),
    optional("description", Plain, "case_title|Descriptor|Request Details|service_subtype")
        .or("public description|description|long description|short description|service description|service? sub type|reason"),
    optional("agency_responsible", Plain, "Agency Name|OWNER_DEPARTMENT|Responsible Agency|subject|agency|Owner")
        .or("city? agency responsible? name?"),
    optional("service_notice", Plain, ""),
    required("requested_datetime", Time, "open_dt|Created Date|Opened|requested_date").or("created date?|request date|date"),
    optional("updated_datetime", Time, "Resolution Action Updated Date|LAST_MODIFIED_DATE|Updated|UpdatedDate")
        .or("last? updated date?|status updated? date").kept(),
    optional("closed_datetime", Time, "closed_dt|Closed Date|Closed").or("closed date?").kept(),
    optional("expected_datetime", Time, "target_dt|sla_target_dt|Due Date").or("service? due closed? by? date?"),
    optional("address", Plain, "Incident Address|STREET_ADDRESS|location")
        .or("location? street? address|location description?|location? street name?"),
    optional("address_id", Id, "").or("address identifier|uprn"),
    optional("zipcode", Padded(5), "location_zipcode|Incident Zip|zip").or("zip code? location? address?"),
    optional("lat", Degrees(90), "latitude").or("latitude coordinate?|y coordinate? location?|latitude location"),
    optional("long", Degrees(180), "longitude|lon|lng").or("longitude coordinate?|x coordinate? location?|longitude location"),
    optional("media_url", Link, "submittedphoto").or("photo url?"),
    optional("summary", Plain, "").or("title").kept(),
    optional("tags", Nested, "").kept(),
    optional("display_name", Plain, "").kept(),
    optional("attributes", Nested, "").kept(),
    optional("reporter", Nested, "").kept(),
    vital("hidden", Flag, "").or("private flag?|non public").kept(),
    vital("erased", Flag, "").kept(),
    vital("detailed_status", Plain, "").kept(),
    optional("more_media_urls", Nested, "").kept(),
    vital("visibility", Plain, "").or("public private|privacy").kept(),
    vital("also_hidden", Flag, "").kept(),
];

/// A district that has only a name takes that as its code.
#[rustfmt::skip]
pub(super) const DISTRICTS: &[Field] = &[
    required("code", Id, "district code|district id|district number|district|council district|ward code|ward id|ward number|ward|id"),
    optional("name", Plain, "district name|ward name|neighborhood|neighbourhood|label"),
    required("geometry", Nested, ""),
];

/// OpenAddresses' columns are LON, LAT, NUMBER, STREET, UNIT, CITY, DISTRICT, REGION, POSTCODE, ID and
/// HASH. A number and a street stand in for the address.
#[rustfmt::skip]
pub(super) const ADDRESSES: &[Field] = &[
    required("address", Plain, "full address|street address|site address|address label").or("location? street? address"),
    vital("number", Id, "house number|street number|address number|building number|add_number"),
    vital("direction", Plain, "street direction|pre direction|predir|st_predir"),
    vital("street", Plain, "full street name|street name|st_name|thoroughfare"),
    vital("street_type", Plain, "street suffix|st_postyp"),
    vital("post_direction", Plain, "street suffix direction|postdir|st_posdir"),
    optional("city", Plain, "town|post town|municipality|locality"),
    optional("zipcode", Padded(5), "postcode|zip").or("zip code?"),
    optional("address_id", Id, "uprn|id"),
    required("lat", Degrees(90), "latitude").or("latitude coordinate?|y coordinate? location?"),
    required("long", Degrees(180), "longitude|lon|lng").or("longitude coordinate?|x coordinate? location?"),
];

const ADDRESS: Field =
    required("address", Plain, "").or("property? location? street? address|property");
const POSTCODE: Field =
    required("postcode", Postcode, "").or("property? location? address? zip code?");

#[rustfmt::skip]
pub(super) const PROPERTIES: &[Field] = &[
    required("propertyReference", Padded(8), "property ref|reference").or("uprn property? id?|property id|property code|id"),
    ADDRESS,
    POSTCODE,
    vital("maintainable", Flag, "").or("maintainable property? flag?"),
];

#[rustfmt::skip]
pub(super) const SOR_CODES: &[Field] = &[
    required("sorCode", Id, "code").or("sor item? code|sor item? id|sor|item code|item id|id"),
    required("description", Plain, "").or("sor? item? work? description|sor? short description|sor? medium description|sor? long description|sor? item? title"),
    required("supplierReference", Padded(8), "supplier ref").or("supplier id|supplier code|supplier"),
    optional("duration", Minutes, "duration minutes").or("sor? item? due? duration minutes?|sor? item? due? minutes date?"),
    vital("targetWorkingDays", Days, "").or("due closed? working? days|working days"),
];

#[rustfmt::skip]
pub(super) const SUPPLIERS: &[Field] = &[
    required("supplierReference", Padded(8), "supplier ref|reference").or("supplier id|supplier code|id|code"),
    required("name", Plain, "").or("supplier name|supplier"),
    vital("slots", Nested, ""),
];

#[rustfmt::skip]
pub(super) const ACCOUNTS: &[Field] = &[
    required("parisReferenceNumber", Id, "paris reference|paris ref").or("account id|account code|account|id"),
    POSTCODE,
    ADDRESS,
];

#[rustfmt::skip]
pub(super) const REPAIRS: &[Field] = &[
    required("repairRequestReference", Id, "repair reference|repair ref|repair number|repair id|job number|job ref|job id|reference|id"),
    required("propertyReference", Padded(8), "property ref|property id|uprn"),
    required("problemDescription", Plain, "description|problem|repair description|job description|details"),
    required("priority", Plain, "priority code|repair priority|job priority"),
    required("raisedAt", Time, "date raised|raised|raised date|date logged|logged|created|created date|date reported|reported|reported date"),
    vital("reportedAt", Time, "date reported|reported|reported date"),
    vital("targetDate", Time, "target|due|due date|target completion date"),
    vital("status", Plain, "repair status|job status|order status"),
    vital("completedAt", Time, "date completed|completed|completed date|completion date"),
    vital("cancelledAt", Time, "date cancelled|cancelled|cancelled date"),
    optional("contact", Nested, ""),
    optional("contactName", Plain, "tenant name|tenant|reported by"),
    optional("contactPhone", Id, "contact number|phone|telephone|phone number|mobile"),
    optional("contactEmail", Plain, "email|email address"),
    vital("notes", Nested, ""),
    vital("workOrders", Nested, ""),
    vital("workOrderReference", Id, "work order|work order ref|work order number|order number|order ref"),
    vital("sorCode", Id, "sor"),
    vital("supplierReference", Padded(8), "supplier ref|supplier id|contractor ref|contractor code"),
    vital("visitBegins", Time, "appointment start|appointment date|appointment"),
    vital("visitEnds", Time, "appointment end"),
];

#[rustfmt::skip]
pub(super) const QUESTIONS: &[Field] = &[
    required("question", Id, "question id|id"),
    required("text", Plain, "question text|title"),
    required("answer", Plain, "answer text|option"),
    vital("next", Id, "next question|go to"),
    vital("priority", Plain, ""),
    vital("sorCode", Id, "sor|code"),
    vital("hazard", Id, "hazard kind"),
    vital("advice", Plain, ""),
];

/// The aliases are the national site's upload format.
pub(super) const OFFENDERS: &[Field] = &[
    required("id", Id, "offenderId"),
    required("name", Nested, ""),
    optional("aliases", Nested, ""),
    optional("gender", Plain, ""),
    optional("dob", BirthDate, ""),
    optional("locations", Nested, ""),
    required("offenderUri", Plain, "url"),
    optional("imageUri", Plain, "thumbnail"),
    optional("absconder", Plain, "isAbsconder"),
    optional("jurisdictionId", Plain, ""),
];
