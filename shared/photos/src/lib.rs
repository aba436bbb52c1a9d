//! Makes residents' photos safe to publish, and stores them in S3 or a folder.
//!
//! [`Photo::clean`] (in `clean`) re-encodes an upload so that only its pixels remain. It first uses
//! `jpeg` to check that decoding will fit in memory. [`Album`] stores and fetches the result.
//! An [`Attachment`] is a photo or a PDF.

mod attachment;
mod clean;
mod jpeg;

use std::env;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey};
use object_store::local::LocalFileSystem;
use object_store::memory::InMemory;
use object_store::{ClientConfigKey, ObjectStore, ObjectStoreExt, RetryConfig};

pub use attachment::Attachment;
pub use clean::{Photo, Unusable};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("neither PHOTO_BUCKET nor PHOTO_FOLDER is set")]
    Nowhere,
    #[error(transparent)]
    Folder(#[from] std::io::Error),
    #[error(transparent)]
    Store(#[from] object_store::Error),
}

impl Error {
    /// Whether the photo's file is not there, as when it has been erased.
    pub fn is_missing(&self) -> bool {
        matches!(self, Self::Store(object_store::Error::NotFound { .. }))
    }
}

/// Where photos are kept. Cloning is cheap.
#[derive(Clone)]
pub struct Album(Arc<LazyStore>);

/// An object store that is opened on first use. Most reports have no photo, so opening it at
/// start-up would slow their cold starts for nothing.
struct LazyStore {
    open: Box<dyn Fn() -> Result<Objects, Error> + Send + Sync>,
    opened: OnceLock<Objects>,
}

type Objects = Box<dyn ObjectStore>;

impl Album {
    /// The bucket or folder that the environment names.
    pub fn from_env() -> Self {
        let var = |name| env::var(name).ok().filter(|value| !value.is_empty());
        match (var("PHOTO_FOLDER"), var("PHOTO_BUCKET")) {
            (Some(folder), _) => Self::in_folder(folder.into()),
            (None, Some(bucket)) => {
                Self::in_bucket(AmazonS3Builder::from_env().with_bucket_name(bucket))
            }
            (None, None) => Self::opened_by(|| Err(Error::Nowhere)),
        }
    }

    pub fn in_bucket(bucket: AmazonS3Builder) -> Self {
        Self::opened_by(move || {
            #[expect(
                deprecated,
                reason = "ring is what the store's client links; see docs/change/lambda.md"
            )]
            drop(rustls::crypto::ring::default_provider().install_default());
            // With the default timeout, one stalled call could use up the whole invocation.
            let bucket = bucket
                .clone()
                .with_config(AmazonS3ConfigKey::Client(ClientConfigKey::Timeout), "5s");
            Ok(Box::new(
                bucket
                    .with_retry(RetryConfig { max_retries: 3, ..RetryConfig::default() })
                    .build()?,
            ))
        })
    }

    pub fn in_folder(folder: PathBuf) -> Self {
        Self::opened_by(move || {
            std::fs::create_dir_all(&folder)?;
            Ok(Box::new(LocalFileSystem::new_with_prefix(&folder)?.with_fsync(true)))
        })
    }

    pub fn in_memory() -> Self {
        Self::opened_by(|| Ok(Box::new(InMemory::new())))
    }

    fn opened_by(open: impl Fn() -> Result<Objects, Error> + Send + Sync + 'static) -> Self {
        Self(Arc::new(LazyStore { open: Box::new(open), opened: OnceLock::new() }))
    }

    pub async fn put(&self, photo: &Photo) -> Result<(), Error> {
        self.write(&photo.name, &photo.jpeg).await
    }

    async fn write(&self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        self.store()?.put(&name.into(), bytes.to_vec().into()).await?;
        Ok(())
    }

    pub async fn get(&self, name: &str) -> Result<Vec<u8>, Error> {
        Ok(self.store()?.get(&name.into()).await?.bytes().await?.into())
    }

    fn store(&self) -> Result<&dyn ObjectStore, Error> {
        if let Some(store) = self.0.opened.get() {
            return Ok(store);
        }
        let store = (self.0.open)()?;
        Ok(self.0.opened.get_or_init(|| store))
    }
}
