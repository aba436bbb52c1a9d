use std::path::Path;

use anyhow::{Context, Result};
use dynoxide::Database;
use photos::Album;
use serde_json::json;
use store::{Service, Store};
use tokio::net::TcpListener;

use super::loader::FileLoader;
use super::template::{Table, Template};
use crate::tables::Tables;

/// An embedded DynamoDB with the template's tables, and a place for photos. The real SDK reaches it over loopback.
#[derive(Clone)]
pub struct Engine {
    pub(super) database: Database,
    pub(super) album: Album,
    pub endpoint: String,
}

impl Engine {
    /// Opens or creates the store in a folder. Several processes may have it open at once.
    pub async fn open(folder: &Path) -> Result<Self> {
        let open = || {
            let mut builder = std::fs::DirBuilder::new();
            // The store holds people's details, so only its owner may open a new folder.
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
            builder.recursive(true).create(folder)?;
            connect(&folder.join("store.db").to_string_lossy())
        };
        let database =
            open().with_context(|| format!("cannot open the store in {}", folder.display()))?;
        Self::start(database, Album::in_folder(folder.join("photos"))).await
    }

    pub async fn in_memory() -> Result<Self> {
        let name = format!("file:{}?mode=memory&cache=shared", store::random_token());
        Self::start(connect(&name)?, Album::in_memory()).await
    }

    async fn start(database: Database, album: Album) -> Result<Self> {
        for table in Template::embedded()?.tables {
            create(&database, table)?;
        }
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let engine =
            Self { database, album, endpoint: format!("http://{}", listener.local_addr()?) };
        engine.expose(listener);
        Ok(engine)
    }

    pub(crate) fn expose(&self, listener: TcpListener) {
        tokio::spawn(dynoxide::server::serve_on(listener, self.database.clone()));
    }

    pub fn store(&self) -> Store {
        Store::new(store::local_config(&self.endpoint), Store::LOCAL_PREFIX)
    }

    /// A store that writes imports faster, if the engine has a file.
    pub(crate) fn store_for_imports(&self) -> Result<Store> {
        Ok(match self.database.db_path()? {
            Some(path) => self.store().loading_by(FileLoader::open(&path)?),
            None => self.store(),
        })
    }

    /// Removes the items whose time to live has passed.
    pub(super) fn expire(&self) -> Result<()> {
        Ok(self.database.sweep_ttl().map(drop)?)
    }

    pub(crate) async fn is_empty(&self, service: Service) -> Result<bool> {
        let tables = Tables::new(store::local_config(&self.endpoint), Store::LOCAL_PREFIX);
        tables.is_empty(&table_name(service.name())).await
    }
}

fn connect(name: &str) -> Result<Database> {
    let database = Database::new(name)?;
    rusqlite::Connection::open(name)?.execute_batch(include_str!("streams.sql"))?;
    Ok(database)
}

pub(super) fn table_name(suffix: &str) -> String {
    format!("{}-{suffix}", Store::LOCAL_PREFIX)
}

fn create(database: &Database, Table { suffix, mut properties }: Table) -> Result<()> {
    let name = table_name(&suffix);
    let exists = || anyhow::Ok(database.get_table_metadata(&name)?.is_some());
    if exists()? {
        return Ok(());
    }
    properties["TableName"] = name.as_str().into();
    let mut properties = serde_json::to_value(properties)?;
    if let Some(stream) = properties.get_mut("StreamSpecification") {
        stream["StreamEnabled"] = true.into();
    }
    if let Err(error) = database.create_table(serde_json::from_value(properties.clone())?) {
        // Another process may have got there first.
        return if exists()? { Ok(()) } else { Err(error.into()) };
    }
    if let Some(expiry) = properties.get("TimeToLiveSpecification") {
        let request = json!({"TableName": name, "TimeToLiveSpecification": expiry});
        database.update_time_to_live(serde_json::from_value(request)?)?;
    }
    Ok(())
}
