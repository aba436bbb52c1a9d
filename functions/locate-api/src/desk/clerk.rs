//! Who is at the desk: somebody with a client key, or a person who has signed in.

use std::sync::Arc;

use store::{ApiKey, Role, Service};
use web::{Call, Problem};

/// It holds the key itself, so revoking the key also signs its browsers out.
pub(super) const COOKIE: &str = "__Host-civicline-desk";

pub(crate) struct Clerk {
    /// Its scope is the members whose tickets they may read.
    pub(crate) reader: Arc<ApiKey>,
    /// The same for answering. A person who is only a viewer has none.
    pub(super) writer: Option<Arc<ApiKey>>,
    pub(super) is_person: bool,
}

impl Clerk {
    pub(crate) async fn of(call: &Call) -> Result<Self, Problem> {
        let kept = call.session_cookie(COOKIE)?.filter(|secret| !secret.is_empty());
        if let Some(key) = call.optional_key(Service::Locate, Role::Client, kept).await? {
            return Ok(Self { reader: key.clone(), writer: Some(key), is_person: false });
        }
        let [reader, writer] = hypermedia::signed_in_keys(call, Service::Locate).await?;
        Ok(Self { reader: reader.ok_or(Problem::Unauthorized)?, writer, is_person: true })
    }
}
