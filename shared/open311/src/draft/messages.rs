//! The messages that Open311's pages use most, as fields, so that the compiler checks their names.

use std::sync::OnceLock;

use issues::{Stage, Status};
use messages::Language;
use validation::{Fault, Rule};

/// Declares a struct with a field for each message's id, beside any other fields.
macro_rules! messages {
    ($(#[$doc:meta])* $name:ident { $($vis:vis $other:ident: $kind:ty,)* } { $($field:ident = $id:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug)]
        #[non_exhaustive]
        pub struct $name {
            $(pub $field: String,)*
            $($vis $other: $kind,)*
        }

        impl $name {
            fn read(source: &Language, $($other: $kind),*) -> Self {
                // We fill `{least}` and `{most}` with themselves, so that a message about limits
                // keeps its placeholders.
                let gaps = || [("least", "{least}".into()), ("most", "{most}".into())];
                Self { $($field: source.format($id, gaps()),)* $($other,)* }
            }
        }
    };
}

messages! {
    /// The messages of the draft API and its pages, in one language.
    Messages {
        pub(super) language: &'static Language,
        stages: Vec<(Stage, String)>,
        pub site: SiteMessages,
    } {
        failure_title = "form-problem",
        issue = "open311-issue",
        status = "open311-status",
        tags = "open311-tags",
        reported_by = "open311-reported-by",
        position = "open311-position",
        created = "open311-created",
        issues = "open311-issues",
        older = "open311-older",
        nothing_found = "open311-nothing-found",
        versions = "open311-versions",
        about = "open311-about",
        contact = "open311-contact",
        languages = "page-languages",
        area = "open311-area",
    }
}

messages! {
    /// The messages that only the residents' site uses.
    SiteMessages {} {
        language = "language",
        skip = "page-skip",
        intro = "report-intro",
        report = "report-report",
        search = "report-search",
        search_label = "report-search-label",
        search_results = "report-search-results",
        history = "report-history",
        comment = "report-comment",
        photo = "report-photo",
        photo_alt = "report-photo-alt",
        sent = "report-sent",
        sent_hint = "report-sent-hint",
        sent_held = "report-sent-held",
        sent_private = "report-sent-private",
        reference = "report-reference",
        map = "map",
        error = "form-error",
        what = "report-what",
        place = "report-place",
        place_hint = "report-place-hint",
        locate = "report-locate",
        locate_failed = "report-locate-failed",
        use_centre = "report-use-centre",
        picked = "report-picked",
        address = "report-address",
        coordinates = "report-coordinates",
        latitude = "report-latitude",
        longitude = "report-longitude",
        next = "report-next",
        change = "report-change",
        nearby = "report-nearby",
        nearby_hint = "report-nearby-hint",
        details = "report-details",
        description = "report-description",
        public_hint = "report-public-hint",
        private_hint = "report-private-hint",
        optional = "form-optional",
        photo_hint = "report-photo-hint",
        photo_again = "report-photo-again",
        you = "report-you",
        you_hint = "report-you-hint",
        notify = "report-notify",
        notify_hint = "report-notify-hint",
        notify_email = "report-notify-email",
        notify_text = "report-notify-text",
        notify_no = "report-notify-no",
        first_name = "report-first-name",
        last_name = "report-last-name",
        email = "report-email",
        phone = "report-phone",
        send = "report-send",
        choose_service = "report-choose-service",
        give_place = "report-give-place",
        outside = "report-outside",
        answer = "advice-required",
        shorten = "advice-too-long",
        within = "advice-range",
        correct = "advice-invalid",
        bad_photo = "report-bad-photo",
    }
}

impl Messages {
    pub(super) fn of(language: &'static Language) -> &'static Self {
        static ALL: [OnceLock<Messages>; Language::COUNT] =
            [const { OnceLock::new() }; Language::COUNT];
        let at = Language::all().iter().position(|it| it.tag() == language.tag()).unwrap_or(0);
        ALL[at].get_or_init(|| {
            let name = |stage: Stage| (stage, stage.name(language));
            Self::read(
                language,
                language,
                Stage::all().map(name).collect(),
                SiteMessages::read(language),
            )
        })
    }

    pub fn status_name(&self, status: &Status) -> &str {
        self.stage_name((*status).into())
    }

    pub fn stage_name(&self, stage: Stage) -> &str {
        self.stages.iter().find(|(own, _)| *own == stage).map_or("", |(_, name)| name)
    }

    /// Builds the fault, in this language, for a parameter that broke a rule.
    pub fn fault(&self, name: &str, rule: &Rule) -> Fault {
        self.language.fault(name, rule)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_finer_status_has_a_name() {
        let english = Messages::of(Language::english());
        assert!(Stage::all().all(|stage| !english.stage_name(stage).starts_with("stage-")));
        assert_eq!(english.site.shorten, "Use at most {most} characters");
    }
}
