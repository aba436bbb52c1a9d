use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use axum::extract::FromRequestParts;
use axum::http::Extensions;
use axum::http::request::Parts;
use jiff::Timestamp;
use staff::Level;
use store::{ApiKey, Record, Settings, Store, Stored};
use trail::Actor;
use web::{Call, Path, Problem, segment};

use crate::Resource;
use crate::access::Access;

/// A request by one service's staff.
#[derive(Clone)]
pub struct Context<S> {
    pub call: Call,
    /// Its scope is all that the caller may see. A person has one too.
    pub key: Arc<ApiKey>,
    pub settings: Arc<S>,
    /// For a nested collection, the id of the parent item. Otherwise empty.
    pub parent: String,
    pub(crate) id: String,
    pub(crate) access: Arc<Access>,
    extensions: Arc<Extensions>,
    names: Arc<Mutex<HashMap<String, String>>>,
}

impl<S: Settings> Context<S> {
    pub fn store(&self) -> &Store {
        self.call.store()
    }

    pub fn now(&self) -> Timestamp {
        self.call.now
    }

    pub fn actor(&self) -> &Actor {
        &self.access.actor
    }

    /// Something that the function gave its router as an extension, such as the photos.
    pub fn extension<T: Send + Sync + 'static>(&self) -> Result<&T, Problem> {
        let missing = || store::Error::Failed(format!("no {}", std::any::type_name::<T>())).into();
        self.extensions.get().ok_or_else(missing)
    }

    /// Keeps the names of other records, by their ids, for this request's views, which read nothing.
    pub fn remember(&self, names: impl IntoIterator<Item = (String, String)>) {
        self.names.lock().unwrap_or_else(PoisonError::into_inner).extend(names);
    }

    pub fn name_of(&self, id: &str) -> Option<String> {
        self.names.lock().unwrap_or_else(PoisonError::into_inner).get(id).cloned()
    }

    /// Whether the caller has `level` for the whole service.
    pub(crate) fn has_everywhere(&self, level: Level) -> bool {
        self.access.key(level).is_some_and(|key| key.covers("*"))
    }

    /// Fails if a resource is only for a higher level than the caller has for the whole service.
    pub(crate) fn check_read<R: Resource>(&self) -> Result<(), Problem> {
        let may_read = R::READERS == Level::Viewer || self.has_everywhere(R::READERS);
        may_read.then_some(()).ok_or_else(|| self.access.refusal(R::READERS))
    }

    pub(crate) fn check_write<R: Resource<Settings = S>>(&self) -> Result<(), Problem> {
        self.check_writer::<R>(R::may_write)
    }

    pub(crate) fn check_action<R: Resource<Settings = S>>(
        &self,
        record: &R::Record,
        action: &str,
    ) -> Result<(), Problem> {
        self.check_writer::<R>(|writer| R::may_write(writer) && R::may_act(writer, record, action))
    }

    fn check_writer<R: Resource>(&self, may: impl Fn(&Self) -> bool) -> Result<(), Problem> {
        let key = self.access.key(R::WRITERS);
        let may = key.is_some_and(|key| may(&Self { key, ..self.clone() }));
        may.then_some(()).ok_or_else(|| self.access.refusal(R::WRITERS))
    }

    pub(crate) fn has_full_scope(&self) -> bool {
        self.key.covers("*")
    }

    /// Fails unless the caller may see the whole service.
    pub fn require_full_scope(&self) -> Result<(), Problem> {
        self.has_full_scope().then_some(()).ok_or_else(|| self.access.refusal(Level::Viewer))
    }

    /// Loads a record by an id from a URL. A malformed id gives `None`.
    pub async fn find<Id: std::str::FromStr, T: Record>(
        &self,
        id: &str,
        key: impl FnOnce(&Id) -> store::Key,
    ) -> Result<Option<Stored<T>>, Problem> {
        let Some(key) = id.parse().ok().map(|id| key(&id)) else { return Ok(None) };
        Ok(self.store().get(&key).await?)
    }

    /// The parsed id of the parent item, which is a `P`.
    pub fn parent_id<P: Resource, Id: std::str::FromStr>(&self) -> Result<Id, Problem> {
        self.parent.parse().map_err(|_| Problem::NotFound(P::NAME))
    }

    /// Loads the parent item, which must exist and be in the key's scope.
    pub async fn parent_item<P: Resource<Settings = S>>(
        &self,
    ) -> Result<Stored<P::Record>, Problem> {
        crate::item::find::<P>(self, &self.parent).await?.ok_or(Problem::NotFound(P::NAME))
    }

    /// Like [`Self::parent_item`], and the caller must be allowed to change it.
    pub async fn parent_to_change<P: Resource<Settings = S>>(
        &self,
    ) -> Result<Stored<P::Record>, Problem> {
        let parent = self.parent_item::<P>().await?;
        self.check_action::<P>(&parent, "update").map(|()| parent)
    }

    /// The URL of a path under the service.
    pub fn url(&self, path: &str) -> String {
        self.call.url(format!("/manage/{}/{path}", S::SERVICE).trim_end_matches('/'))
    }

    /// The URL of an item.
    pub fn link<R: Resource>(&self, id: &str) -> String {
        format!("{}/{}", self.collection::<R>(), segment(id)).trim_end_matches('/').to_owned()
    }

    pub fn collection<R: Resource>(&self) -> String {
        self.url(&R::PATH.replace("{parent}", &segment(&self.parent)))
    }

    /// A copy of the context with another parent, for building links to that item's nested
    /// resources.
    pub fn inside(&self, parent: &str) -> Self {
        Self { parent: parent.to_owned(), ..self.clone() }
    }

    pub(crate) fn schema_url(&self, name: &str) -> String {
        self.url(&format!("schemas/{name}"))
    }

    /// The URL that was asked for, byte for byte.
    pub(crate) fn request_url(&self) -> String {
        let separator = if self.call.query.is_empty() { "" } else { "?" };
        self.call.url(&format!("{}{separator}{}", self.call.path, self.call.query))
    }
}

impl<S: Settings, State: Send + Sync> FromRequestParts<State> for Context<S> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &State) -> Result<Self, Problem> {
        let call = Call::from_request_parts(parts, state).await?;
        let access: Arc<Access> = parts.extensions.get().cloned().ok_or(Problem::Unauthorized)?;
        let key = access.key(Level::Viewer).ok_or(Problem::Unauthorized)?;
        let Path(mut ids) =
            Path::<HashMap<String, String>>::from_request_parts(parts, state).await?;
        let [parent, id] = ["parent", "id"].map(|name| ids.remove(name).unwrap_or_default());
        // Bypass the cache, because staff expect to see what they have just changed.
        let settings = Arc::new(call.store().current_settings().await?.record);
        Ok(Self {
            call,
            key,
            settings,
            parent,
            id,
            access,
            extensions: Arc::new(parts.extensions.clone()),
            names: Arc::default(),
        })
    }
}
