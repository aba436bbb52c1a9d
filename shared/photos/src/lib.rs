//! Residents' photos: made safe to publish, and kept in S3 or a folder.

mod clean;

use std::env;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use object_store::aws::AmazonS3Builder;
use object_store::local::LocalFileSystem;
use object_store::memory::InMemory;
use object_store::{ObjectStore, ObjectStoreExt};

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

/// Where photos are kept. Cloning is cheap.
#[derive(Clone)]
pub struct Album(Arc<OnceLock<Box<dyn ObjectStore>>>);

impl Album {
    /// The bucket or folder that the environment names. It is opened on first use, because most
    /// reports have no photo and should not pay for it in a cold start.
    pub fn from_env() -> Self {
        Self(Arc::default())
    }

    pub fn in_folder(folder: &Path) -> Result<Self, Error> {
        Ok(Self(Arc::new(open_folder(folder)?.into())))
    }

    pub fn in_memory() -> Self {
        Self(Arc::new(OnceLock::from(Box::new(InMemory::new()) as Box<dyn ObjectStore>)))
    }

    pub async fn put(&self, photo: &Photo) -> Result<(), Error> {
        self.store()?.put(&photo.name.as_str().into(), photo.jpeg.clone().into()).await?;
        Ok(())
    }

    pub async fn get(&self, name: &str) -> Result<Vec<u8>, Error> {
        Ok(self.store()?.get(&name.into()).await?.bytes().await?.into())
    }

    fn store(&self) -> Result<&dyn ObjectStore, Error> {
        if let Some(store) = self.0.get() {
            return Ok(store);
        }
        let var = |name| env::var(name).ok().filter(|value| !value.is_empty());
        let store = match (var("PHOTO_FOLDER"), var("PHOTO_BUCKET")) {
            (Some(folder), _) => open_folder(folder.as_ref())?,
            (None, Some(bucket)) => {
                #[expect(
                    deprecated,
                    reason = "ring is what the store's client links; see docs/lambda.md"
                )]
                drop(rustls::crypto::ring::default_provider().install_default());
                Box::new(AmazonS3Builder::from_env().with_bucket_name(bucket).build()?)
            }
            (None, None) => return Err(Error::Nowhere),
        };
        Ok(self.0.get_or_init(|| store))
    }
}

fn open_folder(folder: &Path) -> Result<Box<dyn ObjectStore>, Error> {
    std::fs::create_dir_all(folder)?;
    Ok(Box::new(LocalFileSystem::new_with_prefix(folder)?.with_fsync(true)))
}
