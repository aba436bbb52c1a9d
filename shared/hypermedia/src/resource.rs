use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use staff::Level;
use store::{Page, Settings, Stored};
use web::Problem;

use crate::{Context, Window};

pub type Found<R> = Result<Option<Stored<<R as Resource>::Record>>, Problem>;

/// A kind of thing that staff can see. It is implemented by a marker type.
pub trait Resource: Send + Sync + 'static {
    /// The collection's path under the service. A nested one looks like
    /// `tickets/{parent}/responses`.
    const PATH: &str;
    /// The name of its schema.
    const NAME: &str;
    /// What people call the collection.
    const TITLE: &str;
    /// Who may read it. A level above viewer is needed for the whole service.
    const READERS: Level = Level::Viewer;
    const WRITERS: Level = Level::Editor;
    /// Whether it has private details, so that each reading of it is audited.
    const IS_PRIVATE: bool = false;
    /// Whether it is a part of its parent, in whose audit trail it then shows too.
    const IS_PART: bool = false;
    /// Whether its representation links to its audit trail.
    const HAS_TRAIL: bool = true;
    /// The relation of the one of its links that leads to its history, if one does.
    const HISTORY: &str = "";
    /// Likewise for a collection that is best shown on its own page, as a repair's work orders are.
    const PARTS: &str = "";
    /// What people call the making of one.
    const CREATE_TITLE: &str = "Create";

    type Settings: Settings;
    type Record: Clone + Send + Sync;
    /// The fields of its representation, and of a PUT if it can be edited.
    type View: Serialize + JsonSchema;

    /// The item's id, which is empty for a singleton resource.
    fn id(record: &Self::Record) -> String;

    fn view(context: &Context<Self::Settings>, record: &Self::Record) -> Self::View;

    fn load(
        context: &Context<Self::Settings>,
        id: &str,
    ) -> impl Future<Output = Found<Self>> + Send;

    /// Its links beyond `self`, `up` and `type`, as relation and URL.
    fn links(_: &Context<Self::Settings>, _: &Self::Record) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    /// Runs before every request to the resource. Use it to refuse a missing parent, or a key that
    /// may not see the resource at all.
    fn enter(_: &Context<Self::Settings>) -> impl Future<Output = Result<(), Problem>> + Send {
        async { Ok(()) }
    }

    /// The URLs of other records whose private details it shows. A reading is in their trails too.
    fn shows(_: &Context<Self::Settings>, _: &Self::Record) -> Vec<String> {
        Vec::new()
    }

    /// What its audit entries say of it. This must be nobody's private detail.
    fn audit_note(_: &Self::Record) -> Option<String> {
        None
    }

    /// Runs once a create or an action has been committed, before the reply is sent.
    fn after_write(_: &Context<Self::Settings>, _id: &str) -> impl Future<Output = ()> + Send {
        async {}
    }

    /// Whether the record is within the key's scope.
    fn is_in_scope(context: &Context<Self::Settings>, _: &Self::Record) -> bool {
        context.has_full_scope()
    }

    /// Whether the key may change what it can see. Its scope here is that of the level `WRITERS`.
    fn may_write(context: &Context<Self::Settings>) -> bool {
        context.has_full_scope()
    }

    /// Whether a key that may write can also do this action to this record. Its scope is as above.
    fn may_act(_: &Context<Self::Settings>, _: &Self::Record, _action: &str) -> bool {
        true
    }
}

/// A resource that has a collection.
pub trait Listed: Resource {
    /// The fields of the view that a collection shows for each item.
    const SUMMARY: &[&str];

    /// The collection's query parameters.
    type Filter: DeserializeOwned + JsonSchema + Send;

    fn list(
        context: &Context<Self::Settings>,
        filter: Self::Filter,
        window: &Window,
    ) -> impl Future<Output = Result<Page<Self::Record>, Problem>> + Send;
}

#[derive(Deserialize, JsonSchema)]
pub struct NoFilter {}
