//! Writes an import straight into the embedded engine's file.
//!
//! Through DynamoDB's API, the engine waits for the disk after every item, and a request has a dozen.
//! Here all the changes that are waiting share one transaction, which is as durable as any other.

use std::collections::HashMap;
use std::sync::mpsc;

use aws_sdk_dynamodb::types::AttributeValue as Value;
use dynoxide::storage::{Storage, compute_hash_prefix};
use dynoxide::storage_backend::BaseItemRow;
use dynoxide::{AttributeValue, DynoxideError, Item};
use futures_util::future::BoxFuture;
use store::{Error, Guard, ItemChange, Loader};
use tokio::sync::oneshot;

use super::engine::table_name;
use super::template::Template;

/// An import adds to the ends of thousands of lists. A larger cache holds those pages, and with a
/// longer log each is copied into the file less often.
const TUNING: &str = "PRAGMA cache_size = -32000; PRAGMA wal_autocheckpoint = 16000;";

type Request = (Vec<ItemChange>, oneshot::Sender<Result<bool, String>>);
type Outcome<T = ()> = Result<T, DynoxideError>;

/// Hands changes to the thread that writes them, which ends when this is dropped.
pub(super) struct FileLoader(mpsc::Sender<Request>);

impl FileLoader {
    pub(super) fn open(path: &str) -> anyhow::Result<Self> {
        let storage = Storage::new(path)?;
        storage.conn().execute_batch(TUNING)?;
        let mut indexes = HashMap::new();
        for table in Template::embedded()?.tables {
            indexes.insert(table_name(&table.suffix), table.indexes());
        }
        let (writer, (sender, receiver)) = (Writer { storage, indexes }, mpsc::channel());
        std::thread::spawn(move || writer.serve(&receiver));
        Ok(Self(sender))
    }
}

impl Loader for FileLoader {
    fn load(&self, changes: Vec<ItemChange>) -> BoxFuture<'_, Result<bool, Error>> {
        Box::pin(async move {
            if changes.is_empty() {
                return Ok(true);
            }
            let (reply, outcome) = oneshot::channel();
            self.0.send((changes, reply)).map_err(|error| Error::Failed(error.to_string()))?;
            outcome.await.unwrap_or_else(|error| Err(error.to_string())).map_err(Error::Failed)
        })
    }
}

struct Writer {
    storage: Storage,
    /// For each table, the names of its indexes with those of their two keys. They project only keys.
    indexes: HashMap<String, Vec<[String; 3]>>,
}

impl Writer {
    fn serve(&self, receiver: &mpsc::Receiver<Request>) {
        while let Ok(first) = receiver.recv() {
            let (group, replies): (Vec<_>, Vec<_>) =
                [first].into_iter().chain(receiver.try_iter()).unzip();
            let outcomes = self.transact(group).map_err(|error| {
                drop(self.storage.rollback());
                error.to_string()
            });
            for (index, reply) in replies.into_iter().enumerate() {
                // An import that has stopped is not listening.
                drop(reply.send(outcomes.as_ref().map(|all| all[index]).map_err(String::clone)));
            }
        }
    }

    /// Applies each list of changes whose guards all hold, and says which those were.
    fn transact(&self, group: Vec<Vec<ItemChange>>) -> Outcome<Vec<bool>> {
        self.storage.begin_transaction()?;
        let outcomes = group.into_iter().map(|changes| {
            for change in &changes {
                if !self.holds(change)? {
                    return Ok(false);
                }
            }
            changes.into_iter().try_for_each(|change| self.apply(change)).map(|()| true)
        });
        let outcomes = outcomes.collect::<Outcome<_>>()?;
        self.storage.commit().map(|()| outcomes)
    }

    fn holds(&self, change: &ItemChange) -> Outcome<bool> {
        let stored = || {
            let [pk, sk] = keys(change);
            self.storage.get_item(&change.table_name, &pk, &sk)
        };
        Ok(match &change.guard {
            Guard::None => true,
            Guard::Absent => stored()?.is_none(),
            Guard::Revision(read) => stored()?
                .and_then(|json| serde_json::from_str::<Item>(&json).ok())
                .is_some_and(|item| item.get("revision") == Some(&AttributeValue::S(read.clone()))),
        })
    }

    fn apply(&self, change: ItemChange) -> Outcome {
        let ([pk, sk], table) = (keys(&change), &change.table_name);
        let indexes = self.indexes.get(table).map_or(&[][..], Vec::as_slice);
        // Neither a new item nor an entry of a list is in any index yet.
        let is_entry = change.item.as_ref().is_some_and(|item| item.contains_key("toPk"));
        if change.guard != Guard::Absent && !is_entry {
            for [index, ..] in indexes {
                self.storage.delete_gsi_item(table, index, &pk, &sk)?;
            }
        }
        let Some(item) = change.item else {
            return self.storage.delete_item(table, &pk, &sk).map(drop);
        };
        let item: Item = item.into_iter().map(attribute).collect::<Outcome<_>>()?;
        for [index, partition, sort] in indexes {
            let key = |name| item.get(name).and_then(AttributeValue::to_key_string);
            let Some((index_pk, index_sk)) = key(partition).zip(key(sort)) else { continue };
            let names = ["pk", "sk", partition, sort];
            let projected = item.iter().filter(|(name, _)| names.contains(&name.as_str()));
            let json =
                serde_json::to_string(&HashMap::<_, _>::from_iter(projected)).map_err(failed)?;
            self.storage.insert_gsi_item(table, index, &index_pk, &index_sk, &pk, &sk, &json)?;
        }
        let row = BaseItemRow {
            pk,
            sk,
            item_json: serde_json::to_string(&item).map_err(failed)?,
            item_size: dynoxide::types::item_size(&item),
            cached_at: None,
            hash_prefix: compute_hash_prefix(&AttributeValue::S(change.partition)),
        };
        self.storage.put_base_items(table, &[row])
    }
}

fn keys(change: &ItemChange) -> [String; 2] {
    [&change.partition, &change.sort]
        .map(|key| AttributeValue::S(key.clone()).to_key_string().unwrap_or_default())
}

fn attribute((name, value): (String, Value)) -> Outcome<(String, AttributeValue)> {
    match value {
        Value::S(text) => Ok((name, AttributeValue::S(text))),
        Value::N(number) => Ok((name, AttributeValue::N(number))),
        _ => Err(failed(format_args!("{name} is neither a string nor a number"))),
    }
}

fn failed(why: impl std::fmt::Display) -> DynoxideError {
    DynoxideError::InternalServerError(why.to_string())
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use imports::{Importer, Kind};
    use issues::{Issue, IssueId};
    use jiff::Timestamp;
    use serde_json::{Value, json};
    use store::{Guard, Plan, Store};

    use crate::Engine;

    async fn import(store: &Store, id: &str, status: &str, description: &str) {
        let record = json!({
            "service_request_id": id, "service_name": "Pothole", "status": status, "description": description,
            "requested_datetime": "2026-03-04T09:00:00Z", "lat": 41.5, "long": -87.5,
        });
        let importer = Importer::new(store.clone(), Kind::Requests, None);
        store.commit(|| importer.plan(&record, Timestamp::now())).await.unwrap();
    }

    /// Every row of the table and its indexes, without the random revisions.
    fn rows(folder: &Path) -> Vec<Vec<Value>> {
        let file = rusqlite::Connection::open(folder.join("store.db")).unwrap();
        let mut rows = Vec::new();
        for table in ["", "::gsi::list1", "::gsi::list2", "::gsi::list3"] {
            let sql = format!(r#"SELECT * FROM "civicline-issues{table}" ORDER BY 1, 2"#);
            let mut select = file.prepare(&sql).unwrap();
            let (width, before) = (select.column_count(), rows.len());
            let cell = |cell: rusqlite::types::Value| match cell {
                rusqlite::types::Value::Text(text) if text.starts_with('{') => {
                    let mut item: Value = text.parse().unwrap();
                    item["revision"].take();
                    item
                }
                other => json!(format!("{other:?}")),
            };
            let found =
                select.query_map([], |row| (0..width).map(|at| row.get(at).map(cell)).collect());
            rows.extend(found.unwrap().map(Result::unwrap));
            assert!(rows.len() > before, "{table}");
        }
        rows
    }

    #[tokio::test]
    async fn it_leaves_the_rows_that_the_api_leaves() {
        let mut outcomes = Vec::new();
        for is_loaded in [false, true] {
            let folder = tempfile::tempdir().unwrap();
            let engine = Engine::open(folder.path()).await.unwrap();
            let store =
                if is_loaded { engine.store_for_imports().unwrap() } else { engine.store() };
            assert_eq!(store.has_loader(), is_loaded);
            import(&store, "1", "open", "A deep hole").await;
            import(&store, "2", "open", "A wide crack").await;
            import(&store, "1", "closed", "A deep rut").await;
            outcomes.push(rows(folder.path()));
        }
        assert_eq!(outcomes[0], outcomes[1]);
    }

    #[tokio::test]
    async fn a_plan_whose_guard_fails_writes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let engine = Engine::open(folder.path()).await.unwrap();
        let store = engine.store_for_imports().unwrap();
        import(&store, "1", "open", "A deep hole").await;
        let key = Issue::key_of(&"1".parse::<IssueId>().unwrap());
        let stale = store.get::<Issue>(&key).await.unwrap().unwrap();
        import(&engine.store(), "1", "closed", "A deep hole").await;
        let before = rows(folder.path());
        for guard in [stale.unchanged(), Guard::Absent] {
            let mut attempts = 0;
            let plan = || {
                attempts += 1;
                let mut plan = Plan::in_bulk();
                if attempts == 1 {
                    plan.put(&stale.record, guard.clone());
                }
                async { Ok::<_, store::Error>(plan) }
            };
            store.commit(plan).await.unwrap();
            assert_eq!((attempts, &rows(folder.path())), (2, &before));
        }
    }
}
